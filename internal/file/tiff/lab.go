package tiff

import (
	"errors"
	"math"
	"sync"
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

var (
	// bradford takes XYZ to the responses of the cones.
	bradford = [3][3]float64{{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}
	// conesToRGB takes those, each relative to white's, to linear sRGB.
	conesToRGB = [3][3]float64{{2.389642, -1.345786, -0.043856}, {-0.137442, 1.161775, -0.024333}, {-0.039809, -0.074485, 1.114294}}
)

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
	white := [3]float64{xy[0] / xy[1], 1, (1 - xy[0] - xy[1]) / xy[1]}
	for cone, weights := range bradford {
		response := weights[0]*white[0] + weights[1]*white[1] + weights[2]*white[2]
		for out := range 3 {
			for in := range 3 {
				m.toRGB[out][in] += float32(conesToRGB[out][cone] * weights[in] * white[in] / response)
			}
		}
	}
	d.lab = m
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
		if v := float64(i) / curveSteps; v > 0.0031308 {
			curve[i] = float32(1.055*math.Pow(v, 1/2.4) - 0.055)
		} else {
			curve[i] = float32(12.92 * v)
		}
	}
	return curve
})
