//go:build unix

package docs_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

// A shell runs blocks with the programs of testdata/commands.sh.
type shell struct{ root, built, samples string }

// makeSamples writes a sample for each extension. A block gets a copy under every file name that it mentions.
const makeSamples = `
gpuresize "$ROOT/testdata/coffee.png" sample.png --width 300
for format in jpg jpeg gif webp bmp tif tiff ppm pfm; do gpuresize sample.png sample.$format --scale 1; done
cat "$ROOT/internal/file/heif/testdata/ramp.heic" >sample.heic
cat "$ROOT/internal/file/heif/testdata/ramp.avif" >sample.avif
echo '{"version": 1, "width": 80}' >sample.json
ffmpeg -f lavfi -i testsrc=size=64x36:rate=1:duration=1 -pix_fmt yuv420p sample.y4m \
  -pix_fmt yuv420p sample.mp4 -pix_fmt yuv420p sample.mkv -pix_fmt yuv420p sample.mov
`

var fileName = regexp.MustCompile(`[\w./-]*\w\.[A-Za-z]\w+`)

func newShell(t *testing.T) shell {
	checkout, err := filepath.Abs(root)
	require.NoError(t, err)
	s := shell{root: checkout, built: t.TempDir(), samples: t.TempDir()}
	goCommand(t, ".", "build", "-buildvcs=false", "-ldflags=-s", "-o", s.built, "./cmd/...")
	requireRan(t, s.runIn(t, s.samples, makeSamples))
	return s
}

// run runs a block in a new folder, which has each file that the block names, and a folder called photos.
func (s shell) run(t *testing.T, script string) error {
	dir := t.TempDir()
	for _, name := range append(fileName.FindAllString(script, -1), "photos/a.jpg", "photos/more/b.png") {
		data, err := os.ReadFile(filepath.Join(s.root, name))
		if err != nil {
			data, err = os.ReadFile(filepath.Join(s.samples, "sample"+strings.ToLower(filepath.Ext(name))))
		}
		if err == nil && filepath.IsLocal(name) {
			require.NoError(t, os.MkdirAll(filepath.Join(dir, filepath.Dir(name)), 0o700))
			require.NoError(t, os.WriteFile(filepath.Join(dir, name), data, 0o600))
		}
	}
	return s.runIn(t, dir, script)
}

func (s shell) runIn(t *testing.T, dir, script string) error {
	failures := filepath.Join(t.TempDir(), "failures")
	command := exec.CommandContext(t.Context(), "bash", "-c", `source "$ROOT/docs/testdata/commands.sh"`+"\n"+script)
	var stderr strings.Builder
	command.Dir, command.Stderr = dir, &stderr
	command.Env = append(os.Environ(), "ROOT="+s.root, "BUILT="+s.built, "FAILURES="+failures, fmt.Sprint("SHORT=", testing.Short()))
	err := command.Run()
	// The file also tells of a failure that the shell passes over, as before "&&".
	if failed, _ := os.ReadFile(failures); len(failed) > 0 {
		err = errors.New(string(failed))
	}
	if err != nil {
		return fmt.Errorf("%w\n%s", err, stderr.String())
	}
	return nil
}

// lacking matches the errors of a system without one of the programs, libheif or OpenGL.
var lacking = regexp.MustCompile(`^not installed: |libheif|no OpenGL|no GPU|without (cgo|OpenGL)`)

func requireRan(t *testing.T, err error) {
	if err != nil && lacking.MatchString(err.Error()) {
		gputest.Need(t, err)
	}
	require.NoError(t, err)
}

func TestCommandLines(t *testing.T) {
	t.Parallel()
	s := newShell(t)
	blocks := allBlocks(t, "sh")
	require.NotEmpty(t, blocks)
	for _, b := range allBlocks(t, "json") {
		if strings.Contains(b.text, `"version"`) && !strings.Contains(b.text, `"devices"`) {
			b.text = "cat >s.json <<'END'\n" + b.text + "END\ngpuresize --settings s.json in.png out.png"
			blocks = append(blocks, b)
		}
	}
	for _, b := range blocks {
		t.Run(b.place, func(t *testing.T) {
			t.Parallel()
			requireRan(t, s.run(t, b.text))
		})
	}

	// Inline code is often part of a command line, so its flags and their values are parsed, and nothing is resized.
	t.Run("inline", func(t *testing.T) {
		t.Parallel()
		for _, p := range allPages(t) {
			for _, span := range p.spans {
				switch program, args, _ := strings.Cut(span.text, " "); program {
				case "gpuresize":
					assert.NoError(t, s.run(t, "gpuresize --help "+args), span.place)
				case "gpuresize-view", "make":
					assert.NoError(t, s.run(t, span.text), span.place)
				}
			}
		}
	})

	t.Run("broken ones are found", func(t *testing.T) {
		t.Parallel()
		for script, fault := range map[string]string{
			"gpuresize in.png out.png --wide 3\nls":         "unknown flag",
			"gpuresize in.png && ls\nls":                    "need two files",
			"gpuresize - - --width 0 <in.png | cat":         "--width",
			"gpuresize-view in.png --compare sharpest":      "sharpest",
			"frobnicate in.png":                             "frobnicate is not in",
			"make nothing":                                  "nothing",
			"go run ./examples/none":                        "examples/none",
			"go test -run NoSuchTest ./cpu":                 "NoSuch",
			"scripts/with-wine.sh go -C tools run ./absent": "absent",
			".ci/run none":                                  "step_none",
		} {
			assert.ErrorContains(t, s.run(t, script), fault, script)
		}
	})
}
