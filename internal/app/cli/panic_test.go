package cli

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/convert"
	"github.com/gpuresize/gpuresize/internal/core/panics"
)

// A panickyBackend panics on a worker goroutine when a picture or a frame starts with the sample 120, "x".
type panickyBackend struct{ idleBackend }

func (b *panickyBackend) Stream() (backend.Stream, error) {
	return backend.Unbuffered(b, backend.Placement{}), nil
}

func (*panickyBackend) Resize(_, src image.Image, _ *gpuresize.Options) (backend.Placement, error) {
	var workers panics.Group
	workers.Go(func() {
		if color.GrayModel.Convert(src.At(0, 0)) == (color.Gray{Y: 'x'}) {
			panic("a bug")
		}
	})
	workers.Wait()
	return backend.Placement{}, nil
}

func TestAPanicFailsOneFileOfABatch(t *testing.T) {
	t.Chdir(t.TempDir())
	writeDots(t, 6)
	good := tree(t, "in")
	// The animation and the video panic on their second frame, when the temporary file exists.
	writeFile(t, "in/000-still.pgm", "P5 1 1 255 x")
	writeGIF(t, "in/001-animation.gif")
	writeFile(t, "in/002-video.y4m", "YUV4MPEG2 W1 H1 Cmono\nFRAME\naFRAME\nxFRAME\nb")
	synctest.Test(t, func(t *testing.T) { // which fails on a deadlock, or if a goroutine is left
		var stderr strings.Builder
		c, plan := batchFor(t, &process{stderr: &stderr}, "in", "-o", "out")
		// Each file needs the whole budget, so one that kept its share would block the rest.
		c.Backends.Primary, c.Memory = &panickyBackend{}, convert.NewBudget(1, false)
		var stop atomic.Bool
		for r := range plan.Run(c.Converter, 2, &stop) {
			if r.Err != nil {
				assert.Equal(t, exitFailed, c.exitStatus(r.Err))
			}
		}
		for _, name := range []string{"000-still.pgm", "001-animation.gif", "002-video.y4m"} {
			assert.Contains(t, stderr.String(), "gpuresize: "+filepath.Join("in", name)+": internal error: a bug, in cli.")
		}
		assert.Equal(t, 3, strings.Count(stderr.String(), "\n"))
	})
	assert.Equal(t, good, tree(t, "out"))
}

// A panickyWriter takes the header of a video, and panics on a frame.
type panickyWriter struct{}

func (panickyWriter) Write(data []byte) (int, error) {
	if bytes.Contains(data, []byte("FRAME")) {
		panic("a bug")
	}
	return len(data), nil
}

func TestAPanicInAVideosReaderOrWriterIsAnError(t *testing.T) {
	video := func() io.Reader { return strings.NewReader("YUV4MPEG2 W1 H1 Cmono\nFRAME\na") }
	for _, p := range []*process{
		{stdin: io.MultiReader(video(), readerFunc(func() { panic("a bug") })), stdout: io.Discard},
		{stdin: video(), stdout: panickyWriter{}},
	} {
		var stderr strings.Builder
		p.stderr = &stderr
		assert.Equal(t, exitFailed, p.run([]string{"-", "-", "--backend=cpu"}))
		assert.Contains(t, stderr.String(), "gpuresize: standard input: internal error: a bug")
	}
}
