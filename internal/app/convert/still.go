package convert

import (
	"errors"
	"fmt"
	"image"
	"io"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/core/banded"
	"github.com/gpuresize/gpuresize/internal/file/atomicfile"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

// convertStill resizes a picture or an animation. whole is nil unless the input is a regular file.
func (c *Converter) convertStill(j Job, in io.Reader, whole *io.SectionReader) (*Report, error) {
	r := &Report{Job: j}
	clock := stopwatch()
	file, err := formats.NewFileReader(in, whole)
	if err != nil {
		return nil, message.WithName(j.InputName(), err)
	}
	options := c.Options.Pipeline()
	options.Format, options.BetweenFrames = j.Format, func() { c.Memory.collectFrame(area(file.Size)) }
	if c.Backends.Reference != nil {
		options.WholePicture, options.FullDecode = true, true
	}
	picture, err := pipeline.Plan(file, options)
	if err != nil {
		return nil, message.WithName(j.InputName(), err)
	}
	c.Backends.Start()
	opening := clock()
	defer c.Memory.acquireFor(picture.Pixels(), max(area(file.Size), area(picture.To)))()

	if err := picture.Decode(); err != nil {
		return nil, message.WithName(j.InputName(), err)
	}
	c.Memory.freeGarbage(picture.Pixels())

	resizer := &recorder{primary: c.Backends.Primary, verifier: backend.Verifier{Reference: c.Backends.Reference}}
	if err := picture.Resize(resizer); err != nil {
		return nil, message.WithName(j.InputName(), err)
	}

	switch err := c.write(j.Output, picture.Encode); {
	case errors.As(err, new(pipeline.InputError)):
		if picture.Wrote() && (j.Output == StandardStream || !atomicfile.Replaces(j.Output)) {
			err = fmt.Errorf("%w; %s holds an incomplete picture", err, j.OutputName())
		}
		return nil, message.WithName(j.InputName(), err)
	case err != nil:
		return nil, message.WithName(j.OutputName(), err)
	}
	r.Decode, r.Resize, r.Encode = picture.Times()
	r.Decode += opening
	r.From, r.To, r.Frames, r.Method = picture.From, picture.To, picture.Frames, picture.Method()
	r.InputWarnings, r.OutputWarnings = picture.Warnings()
	r.Placement, r.Difference = resizer.placement, resizer.verifier.Largest
	return r, nil
}

func area(size image.Point) int64 { return int64(size.X) * int64(size.Y) }

// A recorder is the resizer for one still or animation. It records where the resizes ran, and verifies them
// if the verifier has a reference.
type recorder struct {
	primary   backend.Backend
	verifier  backend.Verifier
	placement backend.Placement
}

// record keeps where a frame or band ran. The first to fall back is the one that is reported.
func (r *recorder) record(where backend.Placement) {
	if r.placement.Reason == nil {
		r.placement = where
	}
}

// StartBands implements banded.Starter. Verifying takes whole pictures.
func (r *recorder) StartBands() (banded.Runner, error) {
	if r.verifier.Reference != nil {
		return nil, banded.ErrUnsupported
	}
	return backend.StartBands(r.primary, r.record)
}

func (r *recorder) Resize(dst, src image.Image, opts *gpuresize.Options) error {
	where, err := r.primary.Resize(dst, src, opts)
	r.record(where)
	if err != nil || r.verifier.Reference == nil {
		return err
	}
	scratch, err := gpuresize.NewLike(dst, dst.Bounds().Dx(), dst.Bounds().Dy())
	if err != nil {
		return err
	}
	return r.verifier.Verify(dst, scratch, src, opts, "nothing was written")
}
