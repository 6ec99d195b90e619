package backend

import (
	"errors"
	"fmt"
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/nodata"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// Each back end may be this far from the exact result, so the two may be twice as far from each other.
const (
	tolerance8        = 1 // levels
	toleranceStraight = 2 // 8-bit levels, in products of colour and alpha
	toleranceAdaptive = 2 // 8-bit levels, also for neural
	tolerance16       = 2 // levels
	toleranceFloat    = 2e-5
)

// ErrMismatch is part of the error when --verify finds a difference past the tolerance.
var ErrMismatch = errors.New("the GPU and the CPU disagree")

// A Verifier does the work of --verify for one file.
type Verifier struct {
	Reference Backend
	// Largest is the largest difference in any frame so far, and nil before the first.
	Largest *Difference
}

// Verify resizes src into scratch on the reference back end, and compares that with dst. The error for a mismatch
// includes consequence, which says what becomes of the output.
func (v *Verifier) Verify(dst, scratch, src image.Image, opts *gpuresize.Options, consequence string) error {
	if _, err := v.Reference.Resize(scratch, src, opts); err != nil {
		return err
	}
	d := Compare(dst, scratch, src, opts)
	if v.Largest == nil || d.Largest > v.Largest.Largest {
		v.Largest = &d
	}
	return d.check(consequence)
}

// A Difference is the largest difference between two pictures' samples, and the tolerance for it.
type Difference struct {
	Largest, Allowed float64
	Unit             string
}

func (d Difference) String() string {
	return fmt.Sprintf("the largest difference is %.3g, and %.3g is allowed, in %s", d.Largest, d.Allowed, d.Unit)
}

// OK reports whether the difference is within the tolerance.
func (d Difference) OK() bool { return d.Largest <= d.Allowed }

// check returns an error if the difference is past the tolerance.
func (d Difference) check(consequence string) error {
	if d.OK() {
		return nil
	}
	return fmt.Errorf("%w, so %s: %s", ErrMismatch, consequence, d)
}

// Compare measures the difference between two resizes of src, of one type and size. Straight colour is compared
// after weighting by alpha, since under an alpha near 0 it is both invisible and ill-defined.
func Compare(a, b, src image.Image, opts *gpuresize.Options) Difference {
	if a, ok := a.(*gpuresize.FloatImage); ok {
		b, _ := b.(*gpuresize.FloatImage)
		return compareFloats(a, b, src, opts.NoData)
	}
	first, second := samplesOf(a), samplesOf(b)
	weighted := first.straight && !opts.IndependentAlpha
	d := Difference{Allowed: 2 * tolerance8, Unit: "8-bit levels"}
	switch {
	case first.wide:
		d = Difference{Allowed: 2 * tolerance16, Unit: "16-bit levels"}
	case weighted:
		d.Allowed = 2 * toleranceStraight
	case method.Spec(opts.Method).Kind().HasNetwork():
		d.Allowed = 2 * toleranceAdaptive
	}
	for plane := range first.planes {
		for i := range first.count(plane) {
			d.Largest = max(d.Largest, math.Abs(first.at(plane, i, weighted)-second.at(plane, i, weighted)))
		}
	}
	return d
}

// samples are the planes of an integer image without padding.
type samples struct {
	planes         [][]byte
	wide, straight bool
}

func samplesOf(m image.Image) samples {
	switch m := m.(type) {
	case *image.Gray:
		return samples{planes: [][]byte{m.Pix}}
	case *image.Gray16:
		return samples{planes: [][]byte{m.Pix}, wide: true}
	case *image.RGBA:
		return samples{planes: [][]byte{m.Pix}}
	case *image.RGBA64:
		return samples{planes: [][]byte{m.Pix}, wide: true}
	case *image.NRGBA:
		return samples{planes: [][]byte{m.Pix}, straight: true}
	case *image.NRGBA64:
		return samples{planes: [][]byte{m.Pix}, wide: true, straight: true}
	case *image.YCbCr:
		return samples{planes: [][]byte{m.Y, m.Cb, m.Cr}}
	case *pixel.Planar:
		return samples{planes: [][]byte{m.Pix}, wide: m.Is16Bit}
	}
	panic(fmt.Sprintf("gpuresize: no output is a %T", m))
}

func (s *samples) count(plane int) int {
	if s.wide {
		return len(s.planes[plane]) / 2
	}
	return len(s.planes[plane])
}

func (s *samples) at(plane, i int, weighted bool) float64 {
	pix := s.planes[plane]
	v, white := float64(pix[i]), float64(math.MaxUint8)
	if s.wide {
		v, white = 256*float64(pix[2*i])+float64(pix[2*i+1]), math.MaxUint16
	}
	if alpha := i | 3; weighted && i != alpha {
		return v * s.at(plane, alpha, false) / white
	}
	return v
}

// compareFloats is Compare for floats. It scales the tolerance to the range of the source and the result.
// That range includes 0, since float32 rounds in proportion to magnitude.
func compareFloats(a, b *gpuresize.FloatImage, src image.Image, noData gpuresize.NoData) Difference {
	source := []float32{1} // white, for integers
	if m, ok := src.(*gpuresize.FloatImage); ok {
		source = m.Pix
	}
	var low, high float64
	value, hasNoData := noData.Value()
	widen := func(pix []float32) (allFinite bool) {
		allFinite = true
		for _, sample := range pix {
			switch v := float64(sample); {
			case hasNoData && nodata.Float(value).Is(v): // which would make the tolerance vast
			case isFinite(v):
				low, high = min(low, v), max(high, v)
			default:
				allFinite = false
			}
		}
		return allFinite
	}
	finiteSource := widen(source)
	widen(a.Pix)

	d := Difference{Allowed: 2 * toleranceFloat * (high - low), Unit: "the samples' own unit"}
	for i, sample := range a.Pix {
		switch gap := math.Abs(float64(sample) - float64(b.Pix[i])); {
		case isFinite(gap):
			d.Largest = max(d.Largest, gap)
		case finiteSource && !nodata.Value(sample).Is(float64(b.Pix[i])):
			// A NaN in the source may or may not spoil an output that gives it no weight. Without one, it is an error.
			d.Largest = math.Inf(1)
		}
	}
	return d
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
