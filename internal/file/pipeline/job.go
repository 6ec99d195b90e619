// Package pipeline takes one picture or animation from file to file: limits, orientation, an optional filter,
// flattening, resizing, normalising, padding and encoding. Programs that save through it get the same pixels from the
// same options.
//
// Read job.go first, which has the stages in order. Their options are in options.go, and the optional stages in
// filter.go, normalize.go and pad.go.
package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"
	"slices"

	"golang.org/x/image/colornames"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A Job is the conversion of one file. After [Plan], call Decode, Resize and Encode, once each and in that order.
type Job struct {
	// From is the upright picture's size, and To the output's. Decode sets them.
	From, To image.Point
	// Frames is the number of frames in the output.
	Frames int

	file     *formats.Reader
	options  Options
	output   sizing.Output
	pixels   int64
	src, dst *picture.Picture
	warnings []string
	// frameErr is why an animation ended early.
	frameErr error
}

// Plan refuses whatever can be refused from the header, and takes no memory for pixels.
func Plan(file *formats.Reader, opts Options) (*Job, error) {
	opts.Format = cmp.Or(opts.Format, file.Format.DefaultOutput())
	if err := cmp.Or(opts.Validate(), sizing.CheckFrames(file.Size, file.Frames, opts.maxPixels())); err != nil {
		return nil, err
	}
	j := &Job{Frames: 1, file: file, options: opts}
	if opts.Format.Animates() {
		j.Frames = file.Frames
	}
	// Which way is up may be known only after the pixels, so an output is refused here if it is too large both ways.
	stored, storedErr := opts.resolve(file.Size, j.Frames)
	turned, turnedErr := opts.resolve(image.Pt(file.Size.Y, file.Size.X), j.Frames)
	if storedErr != nil && turnedErr != nil && !errors.Is(storedErr, sizing.ErrOutside) {
		return nil, storedErr
	}
	in, out := area(file.Size), max(area(stored.Size), area(turned.Size))
	if stored.HasBars() || turned.HasBars() {
		out += max(area(stored.Picture.Size()), area(turned.Picture.Size()))
	}
	if j.Frames > 1 {
		in, out = 3*in, 3*out // the first frame, the current one, and a codec's copy of the one before
	}
	if opts.Normalize {
		out *= 5 // a pixel of floats counts as four
	}
	if opts.Filter != nil {
		in += opts.Filter.Pixels(file.Size)
	}
	j.pixels = in + out
	return j, nil
}

func area(size image.Point) int64 { return int64(size.X) * int64(size.Y) }

// Pixels estimates how many pixels the job holds at once.
func (j *Job) Pixels() int64 { return j.pixels }

// Decode reads the picture, and makes it ready to resize.
func (j *Job) Decode() (err error) {
	if j.src, err = j.file.Decode(); err != nil {
		return err
	}
	j.src.Upright()
	if j.options.Strip {
		j.src.Metadata.Strip()
	}
	j.From = j.src.Image.Bounds().Size()
	if j.output, err = j.options.resolve(j.From, j.Frames); err != nil {
		return err
	}
	j.To, j.options.Resampling.Crop = j.output.Size, j.output.Crop
	if err := j.filter(); err != nil {
		return err
	}
	j.adapt()
	return nil
}

// adapt removes, or warns of, what the output's format cannot hold. Transparency is flattened before the resize, so that the
// output is a resize of what a viewer shows, in linear light too.
func (j *Job) adapt() {
	src, format := j.src, j.options.Format
	if j.file.Frames > j.Frames {
		j.warn(fmt.Sprintf("only the first of %d frames is kept, since %s is written without animation; use GIF to keep them",
			j.file.Frames, format))
		src.Animation = nil
	}
	held := format.Fit(src.Layout)
	if held.Depth < src.Layout.Depth {
		j.warn(fmt.Sprintf("%s samples are reduced to %s, the most that %s holds", src.Layout.Depth, held.Depth, format))
	}
	if j.options.Encoding.Lossless && format.String() == "JPEG" {
		j.warn("JPEG is never lossless; use PNG or WebP")
	}
	switch {
	case held.Alpha || src.Opaque():
	case j.options.Resampling.IndependentAlpha:
		j.warn(fmt.Sprintf("the fourth channel is dropped, since %s has none", format))
		src.DropAlpha()
	default:
		src.Flatten(cmp.Or(j.options.Background, colornames.White))
	}
}

// Resize makes the output. An animation's frames are made one at a time during Encode, so r must last until then.
func (j *Job) Resize(r gpuresize.Resizer) error {
	src, o := j.src, &j.options
	j.src = nil // a still's source is garbage while it is encoded
	if bars := o.Background; j.output.HasBars() && (bars.R != bars.G || bars.G != bars.B) {
		src.Layout.Color = true
	}
	// Bars may end partway through a chroma sample, so they are added in RGB.
	planar := !o.Resampling.Linear && !o.Normalize && !j.output.HasBars()
	blank := func() *picture.Picture { return o.Format.Blank(src, j.output.Picture.Size(), planar) }
	j.dst = blank()
	if o.Normalize {
		var err error
		if r, err = newNormalizer(r, j.dst, src.Animation, o); err != nil {
			return err
		}
	}
	if src.Animation != nil {
		j.dst.Animation = j.animate(r, blank().Image, src.Animation)
	}
	if err := r.Resize(j.dst.Image, src.Image, &o.Resampling); err != nil {
		return err
	}
	return j.pad()
}

// animate resizes each frame into canvas, as it is asked for.
func (j *Job) animate(r gpuresize.Resizer, canvas image.Image, src *picture.Animation) *picture.Animation {
	resized := *src
	resized.Frames = func(yield func(picture.Frame, error) bool) {
		for frame, err := range src.Frames {
			if err == nil {
				err = r.Resize(canvas, frame.Image, &j.options.Resampling)
			}
			frame.Image, j.frameErr = canvas, err
			if !yield(frame, err) || err != nil {
				return
			}
		}
	}
	return &resized
}

// A FrameError is a failure of Encode that lies with decoding or resizing a frame, and not with the output.
type FrameError struct{ error }

func (e FrameError) Unwrap() error { return e.error }

// Encode writes the file.
func (j *Job) Encode(w io.Writer) error {
	encoding := j.options.Encoding
	encoding.Warn = j.warn
	err := j.options.Format.Encode(w, j.dst, encoding)
	j.dst = nil
	if j.frameErr != nil {
		return FrameError{j.frameErr}
	}
	return err
}

func (j *Job) warn(message string) {
	if !slices.Contains(j.warnings, message) {
		j.warnings = append(j.warnings, message)
	}
}

// Warnings returns what has been repaired or skipped in the input so far, and what the output cannot keep.
func (j *Job) Warnings() (input, output []string) { return j.file.Warnings(), j.warnings }
