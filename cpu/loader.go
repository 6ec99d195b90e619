package cpu

import (
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A loader reads a range of a source's columns, and converts them to the floats that are filtered.
type loader struct {
	task       *task
	set        *simd.Set
	source     *pixel.Plane
	conversion simd.Conversion
	// approximate selects the cheaper sRGB curve.
	approximate bool
	x, n        int
	bytes       []byte
	// denoises means that the rows come from the denoiser.
	denoises bool
	denoiser *neuralPass
}

// start prepares to load the rows that an input's first pass reads.
func (l *loader) start(t *task, in *plan.Input, lo, hi int) {
	l.startPlain(t, &in.Plane, lo, hi)
	if l.denoises = in.Geometry.DenoisesFirst(); l.denoises {
		if l.denoiser == nil {
			l.denoiser = new(neuralPass)
		}
		l.denoiser.start(t, in, lo, hi)
	}
}

func (l *loader) release() {
	l.task, l.source = nil, nil
	l.denoiser.release()
}

// startPlain prepares to load the source's own rows.
func (l *loader) startPlain(t *task, source *pixel.Plane, lo, hi int) {
	l.task, l.set, l.source, l.x, l.n, l.denoises = t, t.set, source, lo, hi-lo, false
	l.conversion = simd.NewConversion(source.Format.Channels(), t.steps(t.job.Load), simd.Decode)
	// The filter multiplies the curve's error by its gain, and half a level of the tolerance is left after rounding.
	g := &t.job.Inputs[0].Geometry
	l.approximate = t.storesOpaqueSRGBBytes() && g.Separable() && !g.DenoisesFirst() && t.gain*simd.ByteCurveError < 0.25
	if !source.Direct() && !source.Format.IsFloat() {
		l.bytes = simd.Scratch(l.bytes, l.n*source.Format.Size())
	}
}

// view returns row y, taken modulo the height: the source's own memory if that needs no conversion, and else buffer.
// It fills buffer only if it is stale.
func (l *loader) view(buffer []float32, stale bool, y int) []float32 {
	if l.source.Direct() && l.source.Format.IsFloat() && !l.denoises {
		return pixel.Floats(l.source.Row(l.x, plan.Wrap(y, l.source.Height), l.n))
	}
	if stale {
		l.load(buffer, y)
	}
	return buffer
}

// load fills dst with row y, taken modulo the height.
func (l *loader) load(dst []float32, y int) {
	if l.denoises {
		copy(dst, l.denoiser.denoisedRow(y))
		return
	}
	y = plan.Wrap(y, l.source.Height)
	switch format := l.source.Format; format.SampleSize() {
	case 1:
		row := readBytes(l.set, l.source, l.bytes, l.x, y, l.n)
		if l.approximate {
			l.set.SRGBBytesToFloats(dst, row, l.source.Stride)
		} else {
			l.set.BytesToFloats(dst, row, l.source.Stride, &l.conversion)
		}
	case 2:
		l.set.WordsToFloats(dst, l.source.Read(l.bytes, l.x, y, l.n), l.source.Stride, &l.conversion)
	default:
		if row := l.source.Read(pixel.Bytes(dst), l.x, y, l.n); l.source.Direct() {
			copy(dst, pixel.Floats(row))
		}
	}
}

// readBytes is Plane.Read for 8-bit samples, in vector instructions.
func readBytes(set *simd.Set, source *pixel.Plane, buffer []byte, x, y, n int) []byte {
	pairs, which := source.Pairs(x, y, n)
	if pairs == nil {
		return source.Read(buffer, x, y, n)
	}
	set.SplitPairs(buffer[:n], pairs, which)
	return buffer[:n]
}

// finite reports whether a row made from this source is free of NaN and infinity. A row made from integers always is.
func (l *loader) finite(row []float32) bool { return !l.source.Format.IsFloat() || l.set.Finite(row) }
