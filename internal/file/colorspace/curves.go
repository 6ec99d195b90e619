package colorspace

import (
	"math"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A curve turns a sample, from 0 to 1, into linear light, in which diffuse white is 1.
type curve func(sample float64) float64

func identity(v float64) float64 { return v }

func power(exponent float64) curve {
	return func(v float64) float64 { return math.Copysign(math.Pow(math.Abs(v), exponent), v) }
}

// Luminances in cd/m², from ITU-R BT.2408 and BT.2100.
const (
	diffuseWhite = 203
	// nominalPeak is that of the reference display for HLG. It is also assumed for PQ where a file states none.
	nominalPeak = 1000
	pqPeak      = 10000
)

// decodePQ is the EOTF of SMPTE ST 2084.
func decodePQ(v float64) float64 {
	const m1, m2, c1, c2, c3 = 2610.0 / 16384, 2523.0 / 32, 107.0 / 128, 2413.0 / 128, 2392.0 / 128
	p := math.Pow(clamp(v), 1/m2)
	return math.Pow(max(p-c1, 0)/(c2-c3*p), 1/m1) * pqPeak / diffuseWhite
}

// decodeHLG is the inverse OETF of BT.2100. It gives scene light, from 0 to 1, to be multiplied by hlgGain.
func decodeHLG(v float64) float64 {
	const a, b, c = 0.17883277, 0.28466892, 0.55991073
	if v = clamp(v); v <= 0.5 {
		return v * v / 3
	}
	return (math.Exp((v-c)/a) + b) / 12
}

// hlgGain is HLG's OOTF on the reference display, whose system gamma is 1.2.
func hlgGain(luminance float32) float32 {
	return float32(math.Pow(float64(max(luminance, 0)), 0.2)) * nominalPeak / diffuseWhite
}

// toneMapGain returns the factor that brings a colour into the range of SDR, given its largest component. Light up to the
// knee is unchanged. The rest follows an extended Reinhard curve, which joins smoothly and takes the peak to 1.
func toneMapGain(level, peak float32) float32 {
	const knee = 0.5
	if level <= knee || peak <= 1 {
		return 1
	}
	x, white := (level-knee)/(1-knee), (peak-knee)/(1-knee)
	return (knee + (1-knee)*min(x*(1+x/(white*white))/(1+x), 1)) / level
}

// fromLimitedRange returns c for samples in which black is 16 and white is 235, of 255.
func fromLimitedRange(c curve) curve {
	return func(v float64) float64 { return c(clamp((255*v - 16) / 219)) }
}

// clamp limits v to the range from 0 to 1. NaN becomes 0.
func clamp[T float32 | float64](v T) T {
	switch {
	case v >= 1:
		return 1
	case v > 0:
		return v
	}
	return 0
}

// resembles reports whether two curves are within a few 8-bit levels of each other, once shown in sRGB.
// The smallest sRGB profiles in use are off by about one.
func (c curve) resembles(other curve) bool {
	const steps, tolerance = 32, 2.5 / 255
	for i := range steps + 1 {
		if v := float64(i) / steps; !(math.Abs(pixel.EncodeSRGB(c(v))-pixel.EncodeSRGB(other(v))) <= tolerance) {
			return false
		}
	}
	return true
}
