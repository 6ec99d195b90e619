// Package loss decides, for every output, what its format cannot hold, and words the warning. The rule is that what a file
// holds is carried over, if need be in another form, or else a warning names it. Where nothing is lost there is no warning.
//
// It knows no format, but only the picture.Capabilities of a row in the table of formats. Start with loss.go, which is about
// pixels and frames. metadata.go has a rule for each kind of metadata.
package loss

import (
	"fmt"
	"image"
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

// FourthChannel warns that a fourth channel which is plain data is dropped. Alpha that is laid on a background gets no
// warning, and nor does colour that is written as PGM: the choice of format asks for both, and scripts may rely on the silence.
func (o Output) FourthChannel() { o.warnf("the fourth channel is dropped, since %s has none", o.Name) }

// Clipping warns if a band of the source has floats that integer samples cannot hold. A resize's own overshoot is not a loss.
func (o Output) Clipping(band image.Image) {
	m, ok := band.(*gpuresize.FloatImage)
	if !ok || o.Layout.Depth == picture.DepthFloat {
		return
	}
	// Less than half an 8-bit level is lost to rounding anyway.
	const reach = 0.5 + 0.5/math.MaxUint8
	for y := range m.Rect.Dy() {
		for _, v := range m.Pix[y*m.Stride:][:m.Rect.Dx()*m.Channels] {
			if v > 0.5+reach || v < 0.5-reach {
				o.warnf("samples outside 0 to 1 are clipped, since %s holds no floats; use --normalize, TIFF or PFM", o.Name)
				return
			}
		}
	}
}
