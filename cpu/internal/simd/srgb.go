package simd

import "math"

// A Curve is one direction of the sRGB transfer function: its knee, its slope below the knee, and for the rest the
// coefficients, highest first, of a polynomial in sqrt(x) - 1/2. The root spreads out the dark end, where x bends most.
type Curve []float32

// The polynomials are minimax fits from the knee to 1. Together they stay under half a 16-bit level.
var (
	Decode = Curve{
		0.04045, 1 / 12.92,
		0.00962825, -0.0417164, 0.6223662, 1.9262439, 2.2392616, 1.3191415, 0.40033656, 0.050876,
	}
	Encode = Curve{
		0.0031308, 12.92,
		36.9268, -23.683521, -11.786259, 7.7195525, 2.2010136, -1.4018666,
		0.051304635, -0.0705175, 0.13160478, -0.16588695, 0.98679745, 0.5371034,
	}
	// EncodeBytes is within 0.04 of an 8-bit level.
	EncodeBytes = Curve{
		0.0031308, 12.92,
		-0.94774216, 0.57569355, -0.010200286, 0.069639236, -0.1716514, 0.9886927, 0.53716815,
	}
)

func (c Curve) at(x float32) float32 {
	if x < c[0] {
		return x * c[1]
	}
	u, y := float32(math.Sqrt(float64(x)))-0.5, c[2]
	for _, coefficient := range c[3:] {
		y = float32(y*u) + coefficient
	}
	return y
}

// decodedBytes is Decode at each 8-bit level.
var decodedBytes = func() (table [256]float32) {
	for level := range table {
		table[level] = Decode.at(float32(level) * (1.0 / 0xff))
	}
	return table
}()

// byteCurve is a cheaper Decode for 8-bit levels: its knee, its slope below that, and a polynomial in the level itself.
var byteCurve = [9]float32{
	10.5, 1 / 12.92 / 255,
	-2.4833916e-16, 2.4996669e-13, -1.1489193e-10, 4.4990289e-08, 7.7454088e-06, 0.00013338943, 0.00088540728,
}

// ByteCurveError is the largest error of SRGBBytesToFloats, counted in the 8-bit levels near black, which are the smallest.
const ByteCurveError = 0.034

func approximateLinear(level float32, curve *[9]float32) float32 {
	if level < curve[0] {
		return level * curve[1]
	}
	y := curve[2]
	for _, coefficient := range curve[3:] {
		y = float32(y*level) + coefficient
	}
	return y
}

var approximatedBytes = func() (table [256]float32) {
	for level := range table {
		table[level] = approximateLinear(float32(level), &byteCurve)
	}
	return table
}()

// SRGBBytesToFloats is BytesToFloats with plan.Transfer, for a result of 8 bits. It decodes alpha too, so that must be 255.
func (s *Set) SRGBBytesToFloats(dst []float32, src []byte, ahead int) {
	s.forRow(4*len(dst)).srgbBytesToFloats(dst, src[:len(dst)], ahead, &byteCurve)
}

func srgbBytesToFloatsGo(dst []float32, src []byte, _ int, _ *[9]float32) {
	for i, v := range src {
		dst[i] = approximatedBytes[v]
	}
}

// srgbScale and srgbOffset map linear light from 0..1 onto the eight octaves from 1 to 256, such that the first octave
// ends at the curve's knee. tools/simdgen repeats the offset.
const srgbScale, srgbOffset = 254.8125, 1.1875

// srgbCubics holds a cubic in the mantissa for each octave, by power and then by octave, so that one byte shuffle looks
// up a coefficient. Each is a minimax fit of the level, with 6 fraction bits, plus a half for rounding.
var srgbCubics = [4][8]int16{
	{-124, 705, 1768, 2942, 4397, 6275, 8742, 12009},
	{3315, 6198, 6136, 7358, 9373, 12240, 16166, 21476},
	{-16, -11639, -7884, -8215, -9826, -12455, -16209, -21392},
	{0, 15476, 8447, 8197, 9464, 11785, 15206, 19958},
}

// srgbLevel encodes finite linear light, already multiplied by srgbScale, to 8-bit sRGB with 6 fraction bits. It is as
// accurate as EncodeBytes, but works in 16 bits and needs no square root.
func srgbLevel(scaled float32, cubics *[4][8]int16) int16 {
	// The code is 3 bits of the float's exponent and 13 of its mantissa.
	code := min(max(int32(math.Float32bits(scaled+srgbOffset))>>10-127<<13, 0), math.MaxUint16)
	octave, fraction := code>>13, int16(code&(1<<13-1))
	level := mulRound(cubics[3][octave], fraction) + cubics[2][octave]
	return mulRound(mulRound(level, fraction)+cubics[1][octave], fraction) + cubics[0][octave]
}
