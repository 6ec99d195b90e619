package formats_test

import (
	"bytes"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

const commands = "github.com/gpuresize/gpuresize/cmd/"

// A sample is a file of 4x2 pixels, and the format and name that a resized copy gets by default.
type sample struct {
	name, outputName, outputFormat string
	data                           []byte
}

// samples returns a file in every still format that can be read.
func samples(t *testing.T) []sample {
	t.Helper()
	all := []sample{
		{"plain.pbm", "plain.pgm", "PGM", []byte("P1 4 2 1010 0101")},
		{"binary.pbm", "binary.pgm", "PGM", []byte("P4 4 2\n\xa0\x50")},
	}
	for _, name := range formats.Names() {
		f, err := formats.ParseFormat(name)
		require.NoError(t, err)
		if f == formats.Y4M {
			continue
		}
		l := f.Fit(picture.Layout{Color: true})
		var data bytes.Buffer
		p := &picture.Picture{Image: picture.NewImage(l, image.Pt(4, 2), true), Layout: l}
		require.NoError(t, f.Encode(&data, p, picture.EncodeOptions{}))
		all = append(all, sample{"a." + name, "a." + name, strings.Replace(f.String(), "PNM", "PPM", 1), data.Bytes()})
	}
	return all
}

// check asserts that output is the sample at the default scale of 2, in its default format.
func (s sample) check(t *testing.T, output []byte) {
	t.Helper()
	r, err := formats.NewReader(bytes.NewReader(output))
	require.NoError(t, err, s.name)
	assert.Equal(t, s.outputFormat, r.Format.String(), s.name)
	p, err := r.Decode()
	require.NoError(t, err, s.name)
	assert.Equal(t, image.Pt(8, 4), p.Image.Bounds().Size(), s.name)
}

func TestThePipelineWritesEveryReadableFormatWithNoFormatNamed(t *testing.T) {
	for _, s := range samples(t) {
		r, err := formats.NewReader(bytes.NewReader(s.data))
		require.NoError(t, err, s.name)
		job, err := pipeline.Plan(r, pipeline.Options{})
		require.NoError(t, err, s.name)
		require.NoError(t, job.Decode(), s.name)
		require.NoError(t, job.Resize(new(cpu.Resizer)), s.name)
		var out bytes.Buffer
		require.NoError(t, job.Encode(&out), s.name)
		s.check(t, out.Bytes())
	}
}

// run returns the standard output of a program, which must succeed.
func run(t *testing.T, program string, args ...string) []byte {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, args...)
	var stderr strings.Builder
	command.Stderr = &stderr
	out, err := command.Output()
	require.NoError(t, err, "%s: %s", args, &stderr)
	return out
}

func TestTheCommandWritesEveryReadableFormatWithNoFormatNamed(t *testing.T) {
	if testing.Short() {
		t.Skip("builds the command")
	}
	program, in, out := filepath.Join(t.TempDir(), "gpuresize.exe"), t.TempDir(), t.TempDir()
	run(t, "go", "build", "-o", program, commands+"gpuresize")
	all := samples(t)
	for _, s := range all {
		path := filepath.Join(in, s.name)
		require.NoError(t, os.WriteFile(path, s.data, 0o600))
		s.check(t, run(t, program, "--backend", "cpu", path, "-"))
	}

	run(t, program, "--backend", "cpu", in, "-o", out)
	written, err := os.ReadDir(out)
	require.NoError(t, err)
	assert.Len(t, written, len(all))
	for _, s := range all {
		output, err := os.ReadFile(filepath.Join(out, s.outputName))
		require.NoError(t, err)
		s.check(t, output)
	}
}

func TestTheCommandsLinkOneJPEGDecoder(t *testing.T) {
	linked := strings.Fields(string(run(t, "go", "list", "-deps", commands+"...")))
	assert.Contains(t, linked, "github.com/gpuresize/gpuresize/internal/file/jpeg")
	assert.NotContains(t, linked, "image/jpeg")
}
