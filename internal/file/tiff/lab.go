package tiff

import (
	"errors"
	"math"
	"sync"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/file/colorspace"
)

// A labModel converts CIE L*a*b* to sRGB. The file's white becomes sRGB's, by the Bradford transform.
type labModel struct {
	// floats means that the samples are the bits of float32s, which hold L*, a* and b* as they are.
	floats bool
	// white and middle are the samples for a lightness of 100, and for no chroma once flip has been applied.
	white, middle float32
	// flip is the sign bit where a* and b* are signed.
	flip uint32
	// toRGB takes X, Y and Z, each relative to white's, to linear sRGB.
	toRGB [3][3]float32
	// onClip is called for the first colour that lies outside sRGB.
	onClip func()
}

func (d *decoder) parseLab() error {
	m := &labModel{floats: d.bits == 32}
	switch {
	case m.floats:
	case d.bits != 8 && d.bits != 16:
		return unsupported("CIELAB of %d bits", d.bits)
	case d.photometric == cieLab:
		m.white, m.middle, m.flip = float32(int(1)<<d.bits-1), float32(int(1)<<(d.bits-1)), 1<<(d.bits-1)
	default:
		m.white, m.middle = float32(int(255)<<(d.bits-8)), float32(int(1)<<(d.bits-1))
	}
	m.onClip = sync.OnceFunc(func() { d.in.Warnf("its CIELAB colours are converted to sRGB, and those outside it are clipped") })
	// Photoshop and libtiff take D50 where a file names no white.
	xy := d.ratios(tagWhitePoint, 0.3457, 0.3585)
	if xy[0] == 0 || xy[1] == 0 || xy[0]+xy[1] >= 1 {
		return errors.New("its white point is impossible")
	}
	m.toRGB, d.lab = colorspace.RelativeXYZToSRGB(xy[0], xy[1]), m
	return nil
}

// values returns L*, a* and b*. The last two are 0 for a pixel of lightness alone.
func (m *labModel) values(pixel []uint32) (lab [3]float32) {
	for c, sample := range pixel {
		switch {
		case m.floats:
			lab[c] = math.Float32frombits(sample)
		case c == 0:
			lab[c] = 100 * float32(sample) / m.white
		default:
			lab[c] = 128 * (float32(sample^m.flip)/m.middle - 1)
		}
	}
	return lab
}

// color converts lightness, alone or with a* and b*.
func (m *labModel) color(pixel []uint32) (color [4]uint16) {
	lab := m.values(pixel)
	fy := (lab[0] + 16) / 116
	fx, fz := fy+lab[1]/500, fy-lab[2]/200
	x, y, z, curve := labToLinear(fx), labToLinear(fy), labToLinear(fz), sRGBCurve()
	for c, weights := range m.toRGB {
		v := weights[0]*x + weights[1]*y + weights[2]*z
		// Rounding to 8 bits alone moves a colour on sRGB's border by up to this much.
		const rounding = 0.025
		if v < -rounding || v > 1+rounding {
			m.onClip()
		}
		if v > 0 {
			at := min(v, 1) * curveSteps
			i := min(int(at), curveSteps-1)
			color[c] = toUint16(curve[i] + (curve[i+1]-curve[i])*(at-float32(i)))
		}
	}
	return color
}

func labToLinear(f float32) float32 {
	const knee = 6.0 / 29
	if f > knee {
		return f * f * f
	}
	return 3 * knee * knee * (f - 4.0/29)
}

// curveSteps keeps interpolation in sRGBCurve within a tenth of a 16-bit level.
const curveSteps = 1 << 14

// sRGBCurve returns a table of sRGB's encoding of linear light.
var sRGBCurve = sync.OnceValue(func() []float32 {
	curve := make([]float32, curveSteps+1)
	for i := range curve {
		curve[i] = float32(pixel.EncodeSRGB(float64(i) / curveSteps))
	}
	return curve
})
