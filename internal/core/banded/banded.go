// Package banded resizes a picture from the top down, a band of rows at a time, in memory that does not grow with its
// height. The pixels are exactly those of the same back end's Resize.
//
// banded.go is for the caller, and backend.go for the back ends.
package banded

import (
	"context"
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/limit"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A Picture describes an image that is never held whole.
type Picture struct {
	// Sample has the picture's type and width, and its first row or rows. Its pixels are neither read nor written.
	Sample image.Image
	Height int
}

// A Source returns an image that holds at least the rows from first up to end of the source picture, in that picture's
// coordinates. It is used until the next call, or the end of the band. Neither first nor end ever decreases, and rows
// that no output depends on may be skipped.
type Source func(first, end int) (image.Image, error)

// A Resizer resizes one picture. It is for one goroutine at a time, and needs no closing.
type Resizer struct {
	// BandRows is the height of the bands that are made at a time. It is even.
	BandRows int
	// WindowRows is the most rows that a Source is asked for at once.
	WindowRows int

	runner Runner
	sample image.Image
	band   Band
}

// New prepares a resize with the given options, which may be nil. It returns [ErrUnsupported] for a resizer from
// outside this module, and for gpuresize.EdgeWrap, whose first rows depend on the last.
func New(resizer gpuresize.Resizer, dst, src Picture, opts *gpuresize.Options) (*Resizer, error) {
	for _, p := range []Picture{dst, src} {
		if err := limit.Check(p.Sample.Bounds().Dx(), p.Height); err != nil {
			return nil, fmt.Errorf("%w: %w", gpuresize.ErrInvalidSize, err)
		}
	}
	r := &Resizer{sample: src.Sample}
	b := &r.band
	if b.heights = (plan.Heights{Dst: dst.Height, Src: src.Height}); opts != nil {
		b.opts = *opts
	}
	err := b.PrepareBand(dst.Sample, src.Sample, b.heights, &b.opts)
	if err != nil {
		return nil, err
	}
	if b.opts.Edge == gpuresize.EdgeWrap {
		return nil, ErrUnsupported
	}
	if r.runner, err = Start(resizer); err != nil {
		return nil, err
	}
	r.BandRows = bandRows(&b.Call, dst.Height)
	r.WindowRows = r.windowRows()
	return r, nil
}

const (
	// bandBytes is the usual memory of a band, or of the source rows that are new to it, whichever is larger.
	bandBytes = 3 << 20
	// A patch computes the nodes around a band once for each side. Its bands grow up to maxBandBytes, to hold
	// radiiPerBand times the rows that a node depends on.
	radiiPerBand = 16
	maxBandBytes = 12 << 20
)

func bandRows(call *plan.Call, height int) int {
	g := &call.Jobs[0].Inputs[0].Geometry
	dstBytes, srcBytes := call.RowBytes()
	rowBytes := max(float64(dstBytes), float64(srcBytes)*g.Y.Step(), 1)
	rows := bandBytes / rowBytes
	if !g.Separable() {
		rows = max(rows, min(float64(radiiPerBand*g.Y.Radius())/g.Y.Patch().Step(), maxBandBytes/rowBytes))
	}
	return max(int(min(rows, float64(height+1)))&^1, 2)
}

func (r *Resizer) windowRows() (most int) {
	b := &r.band
	for top := 0; top < b.heights.Dst; top += r.BandRows {
		first, end := b.SourceRows(top, min(top+r.BandRows, b.heights.Dst))
		most = max(most, end-first)
	}
	if b.Jobs[0].LongKernel {
		return min(most, r.runner.LongKernelWindow()+2*b.Jobs[0].Inputs[0].Geometry.DenoisingMargin())
	}
	return most
}

// Resize fills dst, which holds the next rows of the output in that picture's coordinates. With subsampled chroma, it
// starts on a chroma sample. After an error the Resizer is of no more use.
func (r *Resizer) Resize(ctx context.Context, dst image.Image, source Source) error {
	b, bounds := &r.band, dst.Bounds()
	b.source = source
	for part := bounds; part.Min.Y < bounds.Max.Y; part.Min.Y = part.Max.Y {
		// Each part lies within one of the bands that WindowRows was found for.
		part.Max.Y = min((part.Min.Y/r.BandRows+1)*r.BandRows, bounds.Max.Y)
		if err := ctx.Err(); err != nil {
			return err
		}
		b.dst = subImage(dst, part)
		if err := b.PrepareBand(b.dst, r.sample, b.heights, &b.opts); err != nil {
			return err
		}
		if err := r.runner.Run(ctx, b); err != nil {
			return err
		}
	}
	return nil
}

func subImage(m image.Image, r image.Rectangle) image.Image {
	type subImager interface {
		SubImage(r image.Rectangle) image.Image
	}
	return m.(subImager).SubImage(r) //nolint:forcetypeassert // every type that a file is decoded to has it
}
