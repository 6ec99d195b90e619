package cli

import (
	"bytes"
	"encoding/json"
	"image"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// asCommand makes the test binary act as the command, for tests that need a process of their own.
const asCommand = "GPURESIZE_TEST_AS_COMMAND"

// root is absolute, since tests change folder.
var root, _ = filepath.Abs("../../..")

var coffee = filepath.Join(root, "testdata", "coffee.png")

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		Main()
	}
	os.Exit(m.Run())
}

type outcome struct {
	status         int
	stdout, stderr string
}

func runWith(stdin io.Reader, args ...string) outcome {
	var stdout, stderr strings.Builder
	status := (&process{stdin: stdin, stdout: &stdout, stderr: &stderr}).run(args)
	return outcome{status, stdout.String(), stderr.String()}
}

// run splits its line at spaces, and runs on the CPU unless the line says otherwise.
func run(line string, more ...string) outcome {
	return runWith(strings.NewReader(""), append(strings.Fields("--backend cpu "+line), more...)...)
}

// succeed also demands silence.
func succeed(t require.TestingT, line string, more ...string) {
	require.Equal(t, outcome{}, run(line, more...), line)
}

func (o outcome) record(t require.TestingT) record {
	require.Equal(t, exitOK, o.status, o.stderr)
	var r record
	require.NoError(t, json.Unmarshal([]byte(o.stdout), &r))
	return r
}

func writeFile(t require.TestingT, path, data string) {
	require.NoError(t, os.WriteFile(path, []byte(data), 0o600))
}

func readFile(t require.TestingT, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func writePNG(t require.TestingT, path string, m image.Image) {
	var data bytes.Buffer
	require.NoError(t, png.Encode(&data, m))
	writeFile(t, path, data.String())
}

func load(t require.TestingT, path string) (*picture.Picture, string) {
	r, err := formats.NewReader(strings.NewReader(readFile(t, path)))
	require.NoError(t, err)
	p, err := r.Decode()
	require.NoError(t, err)
	return p, r.Format.String()
}

func loadImage(t require.TestingT, path string) image.Image {
	p, _ := load(t, path)
	return p.Image
}

// folder returns the names in the current folder, hidden ones too.
func folder(t require.TestingT) []string {
	names, err := filepath.Glob("*")
	require.NoError(t, err)
	return names
}

func noise(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

func noisyNRGBA(width, height int) *image.NRGBA {
	return &image.NRGBA{Pix: noise(4 * width * height), Stride: 4 * width, Rect: image.Rect(0, 0, width, height)}
}

// requireResized holds a file to the float64 reference, within the tolerance of its type.
func requireResized(t require.TestingT, output, input string, opts *gpuresize.Options) {
	dst := loadImage(t, output)
	got, want := reference.Read(dst), reference.Expect(dst, loadImage(t, input), opts)
	weighted := got.Straight && (opts == nil || !opts.IndependentAlpha)
	tolerance := 1.0
	switch {
	case got.White == reference.WhiteFloat:
		tolerance = 2e-5
	case got.White == reference.White16 || weighted:
		tolerance = 2
	}
	at := func(s *reference.Samples, plane, i int) float64 {
		if weighted && plane < 3 {
			return s.Planes[plane].Pix[i] * s.Planes[3].Pix[i] / s.White
		}
		return s.Planes[plane].Pix[i]
	}
	largest := 0.0
	for plane := range want.Planes {
		for i := range want.Planes[plane].Pix {
			largest = max(largest, math.Abs(at(&got, plane, i)-at(&want, plane, i)))
		}
	}
	require.LessOrEqual(t, largest, tolerance, "%s from %s with %+v", output, input, opts)
}
