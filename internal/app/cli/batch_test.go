package cli

import (
	"errors"
	"fmt"
	"image"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/batch"
	"github.com/gpuresize/gpuresize/internal/app/convert"
)

// dot is a whole image, whatever the name of its file.
const dot = "P2 1 1 255 77\n"

func writeTree(t *testing.T, data string, paths ...string) {
	for _, path := range paths {
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		writeFile(t, path, data)
	}
}

// writeDots fills the folder "in".
func writeDots(t *testing.T, n int) {
	for i := range n {
		writeTree(t, dot, fmt.Sprintf("in/%03d.pgm", i))
	}
}

// tree lists the files below a folder, hidden ones too, and the folders that are empty.
func tree(t *testing.T, folder string) (paths []string) {
	require.NoError(t, filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if inside, _ := os.ReadDir(path); len(inside) == 0 && path != folder {
			paths = append(paths, filepath.ToSlash(strings.TrimPrefix(path, folder+string(filepath.Separator))))
		}
		return err
	}))
	return paths
}

func TestABatchKeepsPathsAndGivesTheBytesOfSingleCalls(t *testing.T) {
	t.Chdir(t.TempDir())
	inputs := map[string]string{
		"a b.png": "in/a b.png", "sub/deep/ünï.PNG": "in/sub/deep/ünï.PNG",
		"-x.ppm": "in/-x.ppm", "-y.jpg": "-y.jpg", "z.png": "far/z.png",
	}
	for output, input := range inputs {
		writeTree(t, "", input)
		writePNG(t, input, noisyNRGBA(len(output), 5))
	}
	succeed(t, "-s 3 --background white -o new/out in/ far/z.png -- -y.jpg")
	assert.Len(t, tree(t, "new"), len(inputs))
	for output, input := range inputs {
		single := "single" + filepath.Ext(output)
		succeed(t, "-s 3 --background white --", input, single)
		assert.Equal(t, readFile(t, single), readFile(t, "new/out/"+output), output)
	}
}

func TestFormatRenamesABatchsOutputs(t *testing.T) {
	t.Chdir(t.TempDir())
	writeTree(t, dot, "in/a.png", "in/b.JPEG", "in/scan.001", "in/bare", "in/c.jxl")
	writeTree(t, smallClip.noisy(2, 2, 1), "in/clip.y4m")
	succeed(t, "in -o stills --format jpeg")
	assert.Equal(t, []string{"a.jpg", "b.JPEG", "bare.jpg", "c.jpg", "scan.001.jpg"}, tree(t, "stills"))
	_, format := load(t, "stills/bare.jpg")
	assert.Equal(t, "JPEG", format)
	succeed(t, "in -o videos --format y4m")
	assert.Equal(t, []string{"clip.y4m"}, tree(t, "videos"))
	succeed(t, "in -o all")
	assert.Equal(t, tree(t, "in"), tree(t, "all"))
}

func TestBadFilesAreReportedAndTheRestGoOn(t *testing.T) {
	t.Chdir(t.TempDir())
	writeTree(t, dot, "in/a.pgm", "in/z", "in/still.y4m")
	writeTree(t, "\x89PNG\r\n\x1a\n", "in/bad/cut.png", "in/nameless")
	writeTree(t, "<html>", "in/page.png", "in/phone.heic", "named.txt")
	for name, data := range map[string]string{
		"notes.txt": "BMW parts", "empty": "",
		"film.mp4": "\x00\x00\x00\x20ftypisom", "film": "\x1a\x45\xdf\xa3", "bill.pdf": "%PDF-1.4",
	} {
		writeFile(t, "in/"+name, data)
	}
	o := run("in named.txt missing.png -o out --json")
	assert.Equal(t, exitFailed, o.status)
	var named []string
	for line := range strings.Lines(filepath.ToSlash(o.stderr)) {
		named = append(named, strings.Split(line, ": ")[1])
	}
	assert.ElementsMatch(t, strings.Fields(
		"in/bad/cut.png in/nameless in/page.png in/phone.heic in/still.y4m named.txt missing.png"), named, o.stderr)
	assert.Equal(t, []string{"a.pgm", "z"}, tree(t, "out"))

	named = nil
	for line := range strings.Lines(o.stdout) {
		named = append(named, filepath.ToSlash(outcome{stdout: line}.record(t).Output))
	}
	assert.ElementsMatch(t, []string{"out/a.pgm", "out/z"}, named)
}

func TestAFolderSkipsAppleDoublesQuietlyAndNamesOtherImages(t *testing.T) {
	t.Chdir(t.TempDir())
	writeTree(t, dot, "in/a.pgm", "in/._real.pgm")
	writeTree(t, "\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X", "in/._a.pgm", "in/._b.tga", "in/__MACOSX/._c.heic", "in/._d.y4m")
	assert.Equal(t, outcome{}, run("in -o out"))

	writeTree(t, "\x00\x00\x02\x00", "in/b.TGA")
	writeTree(t, "qoif\x00\x00\x00\x01", "in/bare")
	o := run("in -o out")
	o.stderr = filepath.ToSlash(o.stderr)
	assert.Equal(t, outcome{stderr: "gpuresize: warning: in/b.TGA: skipped, since TGA cannot be read; convert it to PNG or JPEG\n" +
		"gpuresize: warning: in/bare: skipped, since QOI cannot be read; convert it to PNG or JPEG\n"}, o)
	assert.Equal(t, []string{"._real.pgm", "a.pgm"}, tree(t, "out"))
}

func TestAnOutputNamedForAnotherImageFormatIsAUsageError(t *testing.T) {
	t.Chdir(t.TempDir())
	writeTree(t, dot, "in.pgm")
	for _, name := range strings.Fields("out.dds out.TGA out.qoi out.hdr out.pcx out.ktx2 out.icns out.xcf out.jxl") {
		o := run("in.pgm " + name)
		assert.Equal(t, exitUsage, o.status, name)
		assert.Contains(t, o.stderr, "cannot be written; use one of png", name)
	}
	succeed(t, "in.pgm out.tmp")
	assert.Equal(t, []string{"in.pgm", "out.tmp"}, tree(t, "."))
}

func TestAnOutputFolderInsideTheInputIsNotReadBack(t *testing.T) {
	t.Chdir(t.TempDir())
	writeTree(t, dot, "in/a.pgm", "in/small/b.pgm", "in/smaller/c.pgm")
	for range 2 {
		succeed(t, "in -o in/small/../small")
		assert.Equal(t, []string{"a.pgm", "b.pgm", "smaller/c.pgm"}, tree(t, "in/small"))
	}
	// The other way round, everything is read.
	succeed(t, "in -o .")
	assert.FileExists(t, "smaller/c.pgm")
}

func TestAnInvalidBatchWritesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	writeTree(t, dot, "one/a.pgm", "one/x.pgm", "two/x.pgm", "three/x.pgm/y.pgm", "one/sub/b.pgm", "four/sub/b.pgm")
	before := tree(t, ".")
	for line, text := range map[string]string{
		"one two -o out":        "would both be written to",
		"one three -o out":      "would be both a file",
		"three one -o out":      "would be both a file",
		"one -o one":            "is also the input",
		"four one/sub -o one":   "is also the input",
		"one -o out --format x": "unknown format",
	} {
		o := run(line + " --skip-existing")
		assert.Equal(t, exitUsage, o.status, line)
		assert.Contains(t, o.stderr, text, line)
		require.Equal(t, before, tree(t, "."), line)
	}
}

func TestAFolderWithoutImages(t *testing.T) {
	t.Chdir(t.TempDir())
	writeTree(t, "text", "in/notes.txt")
	assert.Equal(t, outcome{stderr: "gpuresize: warning: in: there is no image in this folder\n"}, run("in -o out"))
	succeed(t, "in -o out -q")
	assert.NoDirExists(t, "out")
}

func TestSkipExisting(t *testing.T) {
	t.Chdir(t.TempDir())
	writeDots(t, 2)
	writeTree(t, "earlier", "out/000.pgm")
	assert.Contains(t, run("in -o out --skip-existing --json").record(t).Output, "001.pgm")
	assert.Contains(t, run("in/000.pgm out/000.pgm --skip-existing -v").stderr, "out/000.pgm exists, so in/000.pgm is skipped")
	assert.Equal(t, "earlier", readFile(t, "out/000.pgm"))
	succeed(t, "in -o out")
	assert.Equal(t, readFile(t, "out/001.pgm"), readFile(t, "out/000.pgm"))
}

// A gatedBackend holds each resize until the gate is closed.
type gatedBackend struct {
	idleBackend
	gate    chan struct{}
	waiting sync.Map
	err     error
}

func (b *gatedBackend) Resize(dst, _ image.Image, _ *gpuresize.Options) (backend.Placement, error) {
	b.waiting.Store(dst, true)
	<-b.gate
	return backend.Placement{}, b.err
}

func (b *gatedBackend) calls() (n int) {
	for range b.waiting.Range {
		n++
	}
	return n
}

func batchFor(t *testing.T, p *process, args ...string) (rig, *batch.Plan) {
	r := newRig(t, p, args...)
	plan, err := batch.NewPlan(r.config.paths, r.config.folder, &r.Options)
	require.NoError(t, err)
	return r, plan
}

func TestFilesOverlapWithinTheBudget(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	t.Chdir(t.TempDir())
	writeDots(t, 9)
	// A dot and its output have 5 pixels, and 4 cores have 5 workers.
	for limit, want := range map[int64]int{1000: 5, 14: 2, 5: 1, 3: 1} {
		synctest.Test(t, func(t *testing.T) {
			c, plan := batchFor(t, &process{}, "in", "-o", "out")
			b := &gatedBackend{gate: make(chan struct{})}
			c.Backends.Primary, c.Memory = b, convert.NewBudget(limit, false)
			results := plan.Run(c.Converter, c.config.cores(), new(atomic.Bool))
			synctest.Wait()
			assert.Equal(t, want, b.calls(), "a budget of %d", limit)
			close(b.gate)
			for r := range results {
				require.NoError(t, r.Err)
			}
			assert.Equal(t, 9, b.calls())
		})
	}
}

func TestWhatFailsEveryFileIsPrintedOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	writeDots(t, 20)
	for failure, lines := range map[error]int{backend.ErrNoGPU: 1, errors.New("this one only"): 20} {
		var stderr strings.Builder
		c, plan := batchFor(t, &process{stderr: &stderr}, "in", "-o", "out", "--threads=2")
		b := &gatedBackend{gate: make(chan struct{}), err: failure}
		close(b.gate)
		c.Backends.Primary = b
		assert.Equal(t, exitFailed, c.exitStatus(c.runPlan(plan)))
		assert.Equal(t, lines, strings.Count(stderr.String(), "\n"), stderr.String())
	}
}

func TestAMismatchOutranksOtherFailures(t *testing.T) {
	t.Chdir(t.TempDir())
	writeDots(t, 1)
	var stderr strings.Builder
	c, plan := batchFor(t, &process{stderr: &stderr}, "x", "in", "y", "z", "-o", "out", "--verify")
	c.Backends.Primary = &idleBackend{}
	assert.Equal(t, exitMismatch, c.exitStatus(c.runPlan(plan)))
	assert.Empty(t, tree(t, "out"))
}
