// Package loss decides, for every output, what its format cannot hold, and words the warning. The rule is that what a file
// holds is carried over, if need be in another form, or else a warning names it. Where nothing is lost there is no warning.
//
// It knows no format, but only the picture.Capabilities of a row in the table of formats. Start with loss.go, which is about
// pixels and frames. metadata.go has a rule for each kind of metadata.
package loss

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// An Output is a format, and the layout that it gives to a picture.
type Output struct {
	// Name is the format's.
	Name string
	picture.Capabilities
	Layout picture.Layout
	// Warn, unless nil, is told of each loss.
	Warn func(message string)
}

func (o Output) warnf(format string, args ...any) {
	if o.Warn != nil {
		o.Warn(fmt.Sprintf(format, args...))
	}
}

// Pixels warns of the frames and the depth of a source that the output lacks.
func (o Output) Pixels(source picture.Layout, frames int) {
	if frames > 1 && !o.Animation {
		o.warnf("only the first of %d frames is kept, since %s is written without animation; use GIF to keep them", frames, o.Name)
	}
	if o.Layout.Depth < source.Depth {
		o.warnf("%s samples are reduced to %s, the most that %s holds", source.Depth, o.Layout.Depth, o.Name)
	}
}

// FourthChannel warns that a fourth channel which is plain data is dropped.
func (o Output) FourthChannel() { o.warnf("the fourth channel is dropped, since %s has none", o.Name) }

// Transparency warns if a band that is about to be laid on the default background is not opaque, and reports whether it did.
func (o Output) Transparency(band image.Image) bool {
	if m, ok := band.(interface{ Opaque() bool }); ok && m.Opaque() {
		return false
	}
	lost := anyPixel(band, func(c color.RGBA64) bool { return c.A != math.MaxUint16 })
	if lost {
		o.warnf("transparency is laid on white, since %s has no alpha; choose the colour with --background, or use PNG", o.Name)
	}
	return lost
}

// Color warns if a band for a format that has only grey is not grey, and reports whether it did.
func (o Output) Color(band image.Image) bool {
	lost := anyPixel(band, func(c color.RGBA64) bool { return c.R != c.G || c.G != c.B })
	if lost {
		o.warnf("colour is reduced to luma, since %s holds only grey", o.Name)
	}
	return lost
}

func anyPixel(m image.Image, matches func(color.RGBA64) bool) bool {
	at := func(x, y int) color.RGBA64 { return color.RGBA64Model.Convert(m.At(x, y)).(color.RGBA64) }
	if direct, ok := m.(image.RGBA64Image); ok {
		at = direct.RGBA64At
	}
	for r, y := m.Bounds(), m.Bounds().Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			if matches(at(x, y)) {
				return true
			}
		}
	}
	return false
}

// Clipping warns if a band of the source has floats that integer samples cannot hold, and reports whether it did.
// A resize's own overshoot is not a loss.
func (o Output) Clipping(band image.Image) bool {
	m, ok := band.(*gpuresize.FloatImage)
	if !ok || o.Layout.Depth == picture.DepthFloat {
		return false
	}
	// Less than half an 8-bit level is lost to rounding anyway.
	const reach = 0.5 + 0.5/math.MaxUint8
	for y := range m.Rect.Dy() {
		for _, v := range m.Pix[y*m.Stride:][:m.Rect.Dx()*m.Channels] {
			if v > 0.5+reach || v < 0.5-reach {
				o.warnf("samples outside 0 to 1 are clipped, since %s holds no floats; use --normalize, TIFF or PFM", o.Name)
				return true
			}
		}
	}
	return false
}
