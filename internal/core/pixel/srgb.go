package pixel

import "math"

// DecodeSRGB is the inverse of EncodeSRGB.
func DecodeSRGB(v float64) float64 {
	if math.Abs(v) <= 0.04045 {
		return v / 12.92
	}
	return math.Copysign(math.Pow((math.Abs(v)+0.055)/1.055, 2.4), v)
}

// EncodeSRGB turns linear light into an sRGB sample. It continues past 0 and 1, for floats.
func EncodeSRGB(v float64) float64 {
	if math.Abs(v) <= 0.0031308 {
		return v * 12.92
	}
	return math.Copysign(1.055*math.Pow(math.Abs(v), 1/2.4)-0.055, v)
}
