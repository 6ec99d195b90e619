package png

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"io"
	"runtime"
	"time"

	"github.com/gpuresize/gpuresize/internal/core/panics"
)

// Options say how to write a file.
type Options struct {
	Layout   Layout
	Metadata Metadata
	// Palette, unless nil, takes the place of Layout. Rows then have indices, at the least depth that reaches every entry.
	Palette color.Palette
	// Frames is the length of an animation, and 0 for a still. Plays is as in Animation.
	Frames, Plays int
	// Level is from 1, the fastest, to 9, the smallest. Zero chooses by the content.
	Level int
	// Threads is the most goroutines that compress, or 0 for one per core. It has no effect on the bytes written.
	Threads int
	// Canceled, unless nil, returns an error once the work should stop.
	Canceled func() error
}

// Pixels is the source of a still image, or of the rectangle that a frame replaces in the previous frame.
type Pixels struct {
	// Rect is the whole picture for a still or a first frame.
	Rect image.Rectangle
	// Pack fills row with the big-endian samples of the y-th row of Rect. It is called from many goroutines at once.
	Pack func(row []byte, y int)
	// Load, unless nil, takes the place of Pack for pixels that come in bands. It is called for one band at a time, in
	// order. Its result packs the rows from top-1 up to bottom, until the same worker's next call.
	Load  func(worker, top, bottom int) (pack func(row []byte, y int), err error)
	Delay time.Duration
}

// An Encoder writes one file.
type Encoder struct {
	header
	opts     Options
	chunks   chunkWriter
	written  int
	sequence int
	workers  []*bandWriter
}

// NewEncoder starts a file. Call Write for the still or for each frame, and then Close. They report any failure.
func NewEncoder(w io.Writer, size image.Point, opts Options) *Encoder {
	e := &Encoder{header: headerOf(size, opts.Layout), opts: opts, chunks: chunkWriter{w: w}}
	if opts.Palette != nil {
		e.header = e.withPalette(len(opts.Palette))
	}
	e.chunks.raw([]byte(Signature))
	e.chunks.write("IHDR", e.bytes())
	writeMetadata(&e.chunks, opts.Metadata)
	if opts.Palette != nil {
		writePalette(&e.chunks, opts.Palette)
	}
	if opts.Frames > 0 {
		e.chunks.write("acTL", appendInts(nil, opts.Frames, min(opts.Plays, maxInt)))
	}
	return e
}

// Write adds the still, or the next frame.
func (e *Encoder) Write(p Pixels) error {
	if e.opts.Frames > 0 {
		numerator, denominator := delayFraction(p.Delay)
		control := appendInts(e.nextSequence(), p.Rect.Dx(), p.Rect.Dy(), p.Rect.Min.X, p.Rect.Min.Y)
		const replace = 0
		e.chunks.write("fcTL", append(be.AppendUint16(be.AppendUint16(control, numerator), denominator), disposeNone, replace))
	}
	head, sum := []byte("\x78\x9c"), uint32(1)
	var failure error
	e.compress(p, func(b band) bool {
		if failure = b.err; failure != nil {
			return false
		}
		var tail []byte
		if sum = combineAdler32(sum, b.adler, b.size); b.last {
			tail = be.AppendUint32(nil, sum)
		}
		if e.written == 0 {
			e.chunks.write("IDAT", head, b.data, tail)
		} else {
			e.chunks.write("fdAT", e.nextSequence(), head, b.data, tail)
		}
		head = nil
		return e.chunks.err == nil
	})
	e.written++
	return cmp.Or(failure, e.chunks.err)
}

// Close ends the file.
func (e *Encoder) Close() error {
	if want := max(e.opts.Frames, 1); e.written != want {
		return fmt.Errorf("the PNG got %d of its %d frames", e.written, want)
	}
	e.chunks.write("IEND")
	return e.chunks.err
}

func (e *Encoder) nextSequence() []byte {
	e.sequence++
	return appendInts(nil, e.sequence-1)
}

const (
	// bandSize is about how many bytes are deflated independently. Each band starts with an empty window, which
	// costs a drawing too much when bands are smaller.
	bandSize = 1 << 20
	// maxBytesInFlight limits the total size of the bands that are compressed at once. With its output and its tables, a
	// band takes about five times its size in memory.
	maxBytesInFlight = 8 * bandSize
)

// compress yields the bands in order. Where they are cut depends only on the picture's size.
func (e *Encoder) compress(p Pixels, yield func(band) bool) {
	stride, height := 1+e.rowSize(p.Rect.Dx()), p.Rect.Dy()
	rows := max(bandSize/stride, 1)
	bands := (height + rows - 1) / rows
	rows = (height + bands - 1) / bands
	threads := max(min(cmp.Or(e.opts.Threads, runtime.GOMAXPROCS(0)), bands, maxBytesInFlight/max(stride, bandSize)), 1)
	for len(e.workers) < threads {
		e.workers = append(e.workers, &bandWriter{header: e.header, level: e.opts.Level, canceled: e.opts.Canceled})
	}

	var running panics.Group
	defer running.Wait()
	stop := make(chan struct{})
	defer close(stop)
	// The channels are unbuffered: once a band has been received, the one before it has been written, and its buffer can
	// be reused.
	results := make([]chan band, threads)
	// The workers load their bands in turn. One that fails keeps the turn, so nothing is read after an error.
	turns := make([]chan struct{}, threads)
	for i := range turns {
		turns[i] = make(chan struct{}, 1)
	}
	turns[0] <- struct{}{}
	work := func(i, top, bottom int) band {
		own := p
		if p.Load != nil {
			var err error
			if own.Pack, err = p.Load(i, top, bottom); err != nil {
				return band{err: err}
			}
		}
		turns[(i+1)%threads] <- struct{}{}
		return e.workers[i].compress(own, top, bottom)
	}
	for i := range results {
		results[i] = make(chan band)
		running.Go(func() {
			defer close(results[i])
			for y := i * rows; y < height; y += threads * rows {
				select {
				case <-turns[i]:
				case <-stop:
					return
				}
				select {
				case results[i] <- work(i, y, min(y+rows, height)):
				case <-stop:
					return
				}
			}
		})
	}
	for i := 0; i*rows < height; i++ {
		// A channel is closed early only by a panic, which Wait passes on.
		if b, ok := <-results[i%threads]; !ok || !yield(b) {
			return
		}
	}
}

// combineAdler32 returns the Adler-32 of two runs of bytes together, from that of each and the second one's size.
func combineAdler32(first, second uint32, size int) uint32 {
	const modulus = 65521
	a1, b1, a2, b2 := uint64(first&0xffff), uint64(first>>16), uint64(second&0xffff), uint64(second>>16)
	// The second run's sums started from 1, and not from a1.
	carried := a1 + modulus - 1
	return uint32((b1+b2+carried*uint64(size%modulus))%modulus<<16 | (carried+a2)%modulus)
}
