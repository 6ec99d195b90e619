package pipeline

import (
	"errors"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/limit"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// These are variables so that tests can stream small pictures.
var (
	// A source of up to smallSource bytes is decoded whole, since it is too little work to share among the stages.
	smallSource int64 = 4 << 20
	// An output of up to smallOutput bytes is finished before any of it is written. So a damaged upload leaves nothing
	// of a thumbnail in the writer, and a server can still answer with an error.
	smallOutput int64 = 8 << 20
	// partBytes is about the size of a band that the decoder's goroutine passes on.
	partBytes int64 = 1 << 20
)

// usualPixel is the bytes in a pixel of a picture whose type is not known yet.
const usualPixel = 4

func bytesOf(s *picture.Stream) int64 { return picture.Bytes(s.Image, s.Size) }

// rowsIn returns how many rows of s, at least one Step, take about so many bytes.
func rowsIn(s *picture.Stream, bytes int64) int {
	return s.RoundUp(int(max(min(bytes*2/picture.Bytes(s.Image, image.Pt(s.Size.X, 2)), int64(s.Size.Y)), 1)))
}

// resizesWhole reports whether the options rule out a resize in bands.
func (o *Options) resizesWhole() bool {
	return o.WholePicture || o.Normalize || o.Filter != nil || o.Resampling.Edge == gpuresize.EdgeWrap
}

// holdsSource reports whether a decoder's stream is read whole before any other stage.
func (j *Job) holdsSource(s *picture.Stream) bool {
	return j.options.resizesWhole() || bytesOf(s) <= smallSource
}

// holdsOutput reports whether the finished picture is in memory before the encoder starts.
func (j *Job) holdsOutput(s *picture.Stream) bool { return bytesOf(s) <= smallOutput }

// readAll returns the whole picture, which must not be changed. It reads in parts, so that it can be cancelled.
func (j *Job) readAll(s *picture.Stream) (*picture.Picture, error) {
	if s.InMemory() {
		return s.ReadAll()
	}
	return s.WithRead(func(whole image.Image) error {
		rows := rowsIn(s, smallSource)
		for top := 0; top < s.Size.Y; top += rows {
			if err := j.ctx.Err(); err != nil {
				return err
			}
			if err := s.Read(picture.SubImage(whole, image.Rect(0, top, s.Size.X, top+rows))); err != nil {
				return err
			}
		}
		return nil
	}).ReadAll()
}

// hold runs the stages so far to their end, and returns a stream of the result.
func (j *Job) hold(s *picture.Stream) (*picture.Stream, error) {
	p, err := j.readAll(s)
	if err != nil {
		return nil, err
	}
	return picture.StreamOf(p), nil
}

// Pixels estimates the memory that the job holds at once, in pixels of four bytes.
func (j *Job) Pixels() int64 { return j.memory / usualPixel }

// planWhole estimates the memory for a file that is decoded whole. Which way is up may be known only after the pixels,
// so it refuses an output only if that is too large both ways.
func (j *Job) planWhole() error {
	size := j.file.Size
	stored, storedErr := j.options.resolve(size, j.Frames)
	turned, turnedErr := j.options.resolve(image.Pt(size.Y, size.X), j.Frames)
	if storedErr != nil && turnedErr != nil && !errors.Is(storedErr, sizing.ErrOutside) {
		return storedErr
	}
	pixel := int64(max(j.file.PixelBytes(), usualPixel))
	in, out := pixel*area(size), pixel*max(area(stored.Size), area(turned.Size))
	if j.Frames > 1 {
		in, out = 3*in, 3*out // the first frame, the current one, and a codec's copy of the one before
	}
	j.memory = in + out + j.optionMemory(size, out) + weightMemory(size)
	return nil
}

// streamMemory estimates the memory for a source that can be read in bands.
func (j *Job) streamMemory(s *picture.Stream) int64 {
	o := &j.options
	// A stage may widen a pixel of fewer than four bytes.
	in := max(bytesOf(s), usualPixel*area(s.Size))
	out := max(picture.Bytes(picture.NewImage(o.Format.Fit(s.Layout), image.Point{}, false), j.To), usualPixel*area(j.To))
	if o.resizesWhole() {
		return s.Memory + in + out + j.optionMemory(s.Size, out) + weightMemory(s.Size)
	}
	if j.turnsOutput() || s.Metadata.Transform() == (picture.Transform{}) {
		in = min(in, bandMemory(in, s.Size.Y, 3*s.Step+j.noDataRows(s)))
	}
	if !j.turnsOutput() && o.Format.Streams() {
		out = min(out, bandMemory(out, j.To.Y, 0))
	}
	return s.Memory + in + out + weightMemory(image.Pt(s.Size.X, 0))
}

// bandMemory estimates the bytes of the bands on one side of the resize, for a picture of so many bytes and rows. It
// grows with the width only where a row is megabytes long, or where a decoder needs many extra rows at once.
func bandMemory(whole int64, height, extraRows int) int64 {
	const usualBytes, fewestRows = 16 << 20, 48
	return max(usualBytes, whole/int64(height)*int64(fewestRows+extraRows))
}

// optionMemory returns the bytes that a filter and normalising add, for a source of this size and an output of out bytes.
func (j *Job) optionMemory(source image.Point, out int64) (bytes int64) {
	if j.options.Normalize {
		bytes += 4 * out // in floats
	}
	if j.options.Filter != nil {
		bytes += usualPixel * j.options.Filter.Pixels(source)
	}
	return bytes
}

// weightMemory estimates the bytes of the resize's weights for a source. They count only on a side of extreme length.
func weightMemory(size image.Point) int64 {
	const usualSide, bytesPerSample = 1 << 16, 64
	return bytesPerSample * int64(max(size.X, size.Y, usualSide)-usualSide)
}

func (j *Job) checkMemory() error {
	if most := j.options.MaxMemory; most > 0 && j.memory > most {
		return limit.Errorf("%dx%d needs about %d MiB, which is over the limit of %.4g MiB; raise it with Options.MaxMemory",
			j.file.Size.X, j.file.Size.Y, j.memory>>20+1, float64(most)/(1<<20))
	}
	return nil
}

// announceFrames returns the animation with the calls of Options.BetweenFrames.
func (j *Job) announceFrames(a *picture.Animation) *picture.Animation {
	between := j.options.BetweenFrames
	if between == nil || a == nil {
		return a
	}
	announced := *a
	announced.Frames = func(yield func(picture.Frame, error) bool) {
		between()
		for frame, err := range a.Frames {
			if between(); !yield(frame, err) {
				return
			}
		}
	}
	return &announced
}
