package imagefile

import (
	"context"
	"errors"
	"io"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

// A guard is the reader and the writer of one call. It passes nothing on once the context is done, so that the call can
// return while its work is still ending. It also bounds the length of a file that does not stream, which may be held in memory.
type guard struct {
	ctx context.Context

	r     io.Reader
	whole *io.SectionReader
	// room is how many more bytes may be read, of most in all.
	room, most int64

	w       io.Writer
	rewrite io.WriterAt
	// writing is held during a Write or a WriteAt.
	writing sync.Mutex
	wrote   atomic.Bool
}

// newGuard returns the guard for a call that has a writer, a reader or both, and puts it in the settings.
func newGuard(ctx context.Context, w io.Writer, r io.Reader, settings *pipeline.Options) *guard {
	// A buffer that grows is held twice for a moment, and the pixels need room too.
	most := settings.MaxMemory / 4
	g := &guard{ctx: ctx, r: r, whole: formats.UnreadPart(r), room: most, most: most, w: w, rewrite: pipeline.RewriterOf(w)}
	if g.rewrite != nil {
		settings.Encoding.Rewrite = g
	}
	return g
}

// open reads the file's header.
func (g *guard) open() (*formats.Reader, error) {
	if g.whole == nil {
		return formats.NewReader(g)
	}
	return formats.NewFileReader(g, io.NewSectionReader(g, 0, g.whole.Size()))
}

// plan opens the file, and checks it against the limits. A file that streams may then have any length.
func (g *guard) plan(settings pipeline.Options) (*pipeline.Job, error) {
	file, err := g.open()
	if err != nil {
		return nil, err
	}
	job, err := pipeline.Plan(file, settings)
	if file.Streams() {
		g.room = math.MaxInt64
	}
	return job, err
}

func (g *guard) Read(p []byte) (int, error) {
	if err := g.ctx.Err(); err != nil {
		return 0, err
	}
	if g.room < 0 {
		return 0, picture.Limitf("it is over the limit of %.4g MiB for a file that does not stream; raise Options.MaxMemory",
			float64(g.most)/(1<<20))
	}
	n, err := g.r.Read(p)
	g.room -= int64(n)
	return n, err
}

func (g *guard) ReadAt(p []byte, offset int64) (int, error) {
	if err := g.ctx.Err(); err != nil {
		return 0, err
	}
	return g.whole.ReadAt(p, offset)
}

func (g *guard) Write(p []byte) (int, error) {
	return g.write(func() (int, error) { return g.w.Write(p) })
}

func (g *guard) WriteAt(p []byte, offset int64) (int, error) {
	return g.write(func() (int, error) { return g.rewrite.WriteAt(p, offset) })
}

func (g *guard) write(call func() (int, error)) (int, error) {
	g.writing.Lock()
	defer g.writing.Unlock()
	if err := g.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := call()
	if n > 0 {
		g.wrote.Store(true)
	}
	return n, err
}

// grace is how long a cancelled call waits for its work to end. Most stages notice within a few milliseconds.
const grace = 15 * time.Millisecond

// run returns the result of work, or soon after the context is done, that context's error. A panic becomes an error, so
// that a bug which one upload triggers does not end a server.
func run[T any](g *guard, work func() (*T, error)) (*T, error) {
	var result *T
	done := make(chan error, 1)
	go func() {
		done <- panics.Catch(func() (err error) {
			result, err = work()
			return err
		})
	}()
	var err error
	select {
	case err = <-done:
	case <-g.ctx.Done():
		select {
		case err = <-done:
		case <-time.After(grace):
			_, err = g.write(nil) // which waits for a write that is under way, and returns the context's error
		}
	}
	switch {
	case err == nil:
		return result, nil
	case g.ctx.Err() != nil:
		err = g.ctx.Err()
	case errors.Is(err, sizing.ErrOutside), errors.As(err, new(pipeline.ConflictError)):
		err = invalidOptions(err)
	}
	return nil, fileError{cause: err, partial: g.wrote.Load()}
}
