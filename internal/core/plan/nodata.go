package plan

import (
	"fmt"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/neural"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// HasNoData reports whether the options name a value for missing samples. The call then has one job, with one input.
func (c *Call) HasNoData() bool { return c.opts.NoData != gpuresize.NoData{} }

// Options returns the call's options.
func (c *Call) Options() *gpuresize.Options { return &c.opts }

// Packed returns the memory of both images, for a call that HasNoData.
func (c *Call) Packed() (dst, src pixel.Packed) {
	dst, _ = c.dst.Packed()
	src, _ = c.src.Packed()
	return dst, src
}

// checkNoData refuses the types and conversions in which a missing sample would not stay recognisable.
func (c *Call) checkNoData() error {
	if !c.HasNoData() {
		return nil
	}
	dst, dstOK := c.dst.Packed()
	src, srcOK := c.src.Packed()
	switch {
	case !dstOK || !srcOK:
		return fmt.Errorf("%w: NoData needs both images to be Gray, RGBA or NRGBA, of 8 or 16 bits, or FloatImage; convert them first",
			gpuresize.ErrInvalidOptions)
	case (src.Channels == 2) != (dst.Channels == 2):
		return fmt.Errorf("%w: with NoData, a FloatImage of two channels is resized only to or from another",
			gpuresize.ErrInvalidOptions)
	}
	return nil
}

// A Neighborhood tells which samples along an axis are near an output: all that either back end reads for it, and all
// that it covers. An output with a missing sample near it on both axes is computed again.
type Neighborhood struct {
	line Line
	// radius is the number of samples on each side of the output's cell.
	radius int
	// A linear method's neighbourhood includes its reach, which may be generous, since computing again changes nothing
	// where no weight falls on a hole. Any other's is exactly that of docs/definitions.md.
	reach         Reach
	linear, whole bool
}

// Neighborhoods returns the neighbourhood along each axis.
func (g Geometry) Neighborhoods() (x, y Neighborhood) {
	linear := g.Separable() && !g.DenoisesFirst()
	along := func(a Axis, reach Reach) Neighborhood {
		n := Neighborhood{line: a.Line, radius: a.Radius(), reach: reach, linear: linear}
		switch step := a.Step(); {
		case linear:
			n.radius = int(math.Ceil(step / 2))
		case step > 1:
			// The prefilter reaches two steps, the patch two more, and the denoising its own radius. The patch wraps
			// around the outputs, which are not the whole axis in a crop.
			n.radius, n.whole = int(math.Ceil(4*step))+neural.Radius, reach.wraps
		}
		return n
	}
	reachX, reachY := g.Reach()
	return along(g.X, reachX), along(g.Y, reachY)
}

// Of returns the samples that are near any of the outputs from and up to to. Its ends advance as those of [Reach.Of].
func (n *Neighborhood) Of(from, to int) (first, end int) {
	l := &n.line
	if n.whole {
		return 0, l.Size
	}
	first, end = n.reach.inside(l.cell(l.Position(from))-n.radius, l.cell(l.Position(to-1))+n.radius+2, 2*n.radius+2, l.Size)
	if n.linear {
		low, high := n.reach.Of(from, to)
		return min(first, low), max(end, high)
	}
	return first, end
}
