package simd

import "encoding/binary"

// The routines of this file sum floats and store integers. SumFloatsToBytes and SumFloatsToWords take any samples and any
// conversion. The others are faster, and each does one common conversion. They are for sums whose magnitude is under
// MaxSum, and after them the batch must be reset.

// MaxSum is the bound under which a sum's level fits an int32, even after division by minAlpha.
const MaxSum = 1 << 11

// minAlpha is the alpha up to which SumToStraightBytes gives black. It is a sixteenth of a level, so such a pixel is
// stored as transparent. As a factor it takes any sum under half a level. tools/simdgen repeats it.
const minAlpha = 1.0 / (1 << 12)

// SumFloatsToBytes is SumFloats followed by the conversion, a clamp to 0..1 with NaN as 0, and rounding to bytes.
func (s *Set) SumFloatsToBytes(b *Batch[float32, float32], conversion *Conversion) {
	n := b.samples(1)
	s.forRow(4*n).sumFloatsToBytes(n, b.sums, b.terms, conversion, conversion.clampMask(&alphaMask8))
}

func sumFloatsToBytesGo(n int, sums []sum, terms []term[float32, float32], conversion *Conversion, clampMask *[16]byte) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[float32, float32]) {
		levels := sumFloatsFrom(new([chunkSamples]float32)[:end-at], at, terms)
		packBytes(dst[at:], conversion.toLevels(levels, 0xff), clampMask)
	})
}

// SumFloatsToWords is SumFloatsToBytes for big-endian 16-bit samples.
func (s *Set) SumFloatsToWords(b *Batch[float32, float32], conversion *Conversion) {
	n := b.samples(2)
	s.forRow(4*n).sumFloatsToWords(n, b.sums, b.terms, conversion, conversion.clampMask(&alphaMask16))
}

func sumFloatsToWordsGo(n int, sums []sum, terms []term[float32, float32], conversion *Conversion, clampMask *[16]byte) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[float32, float32]) {
		levels := sumFloatsFrom(new([chunkSamples]float32)[:end-at], at, terms)
		packWords(dst[2*at:], conversion.toLevels(levels, 0xffff), clampMask)
	})
}

// SumToBytes rounds the sums to bytes. With clampToAlpha, each colour is also clamped to its pixel's fourth sample.
func (s *Set) SumToBytes(b *Batch[float32, float32], clampToAlpha bool) {
	n := b.samples(1)
	s.forRow(4*n).sumLevelsToBytes(n, b.sums, scaled(b.terms, 0xff), chooseClampMask(clampToAlpha, &alphaMask8))
}

func sumLevelsToBytesGo(n int, sums []sum, terms []term[float32, float32], clampMask *[16]byte) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[float32, float32]) {
		packBytes(dst[at:], sumFloatsFrom(new([chunkSamples]float32)[:end-at], at, terms), clampMask)
	})
}

// SumToWords is SumToBytes for big-endian 16-bit samples. With stream, it stores as StreamFloats does.
func (s *Set) SumToWords(b *Batch[float32, float32], clampToAlpha, stream bool) {
	terms, clampMask, pixelBytes := scaled(b.terms, 0xffff), chooseClampMask(clampToAlpha, &alphaMask16), 2
	if clampToAlpha {
		pixelBytes = 8
	}
	routine := func(s *Set, n, stream int) { s.sumLevelsToWords(n, b.sums, terms, clampMask, stream) }
	if stream {
		s.stream(b, 2, pixelBytes, routine)
		return
	}
	n := b.samples(2)
	routine(s.forRow(4*n), n, 0)
}

// sumLevelsToWordsGo stands for assembly that uses fused multiply-adds. A product is exact in float64, so the
// two differ only where rounding the sum twice changes its last bit.
func sumLevelsToWordsGo(n int, sums []sum, terms []term[float32, float32], clampMask *[16]byte, _ int) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[float32, float32]) {
		levels := sumFloatsFrom(new([chunkSamples]float32)[:end-at], at, terms[:1])
		for _, t := range terms[1:] {
			weight := float64(t.weights[0])
			for i, v := range t.row[at:end] {
				levels[i] = float32(float64(levels[i]) + float64(v)*weight)
			}
		}
		packWords(dst[2*at:], levels, clampMask)
	})
}

// SumToStraightBytes divides the sums' colours by their alpha, and rounds them to bytes. Pixels have four channels.
func (s *Set) SumToStraightBytes(b *Batch[float32, float32]) {
	n := b.samples(1)
	s.forRow(4*n).sumToStraightBytes(n, b.sums, b.terms)
}

func sumToStraightBytesGo(n int, sums []sum, terms []term[float32, float32]) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[float32, float32]) {
		levels := sumFloatsFrom(new([chunkSamples]float32)[:end-at], at, terms)
		for i := 0; i < len(levels); i += 4 {
			p := (*[4]float32)(levels[i:])
			factor := float32(minAlpha)
			if p[3] > minAlpha {
				factor = 0xff / p[3]
			}
			*p = [4]float32{p[0] * factor, p[1] * factor, p[2] * factor, p[3] * 0xff}
		}
		packBytes(dst[at:], levels, &identityMask)
	})
}

// SumToSRGBBytes encodes the sums from linear light to 8-bit sRGB. It encodes alpha too, so that must be 1.
func (s *Set) SumToSRGBBytes(b *Batch[float32, float32]) {
	n := b.samples(1)
	s.forRow(4*n).sumToSRGBBytes(n, b.sums, scaled(b.terms, srgbScale), &srgbCubics)
}

func sumToSRGBBytesGo(n int, sums []sum, terms []term[float32, float32], cubics *[4][8]int16) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[float32, float32]) {
		for i, total := range sumFloatsFrom(new([chunkSamples]float32)[:end-at], at, terms) {
			dst[at+i] = byte(max(srgbLevel(total, cubics)>>6, 0))
		}
	})
}

// scaled multiplies the weights of terms in place, which saves multiplying each sample of their sums.
func scaled(terms []term[float32, float32], by float32) []term[float32, float32] {
	for i := range terms {
		terms[i].weights[0] *= by
	}
	return terms
}

// packBytes rounds levels to bytes, and limits each to the one that clampMask names.
func packBytes(dst []byte, levels []float32, clampMask *[16]byte) {
	for i, level := range levels {
		dst[i] = byte(min(quantize(level, 0xff), quantize(levels[i&^15+int(clampMask[i&15])], 0xff)))
	}
}

// packWords is packBytes for big-endian 16-bit samples.
func packWords(dst []byte, levels []float32, clampMask *[16]byte) {
	for i, level := range levels {
		limit := levels[i&^7+int(clampMask[2*i&15]/2)]
		binary.BigEndian.PutUint16(dst[2*i:], min(quantize(level, 0xffff), quantize(limit, 0xffff)))
	}
}

// quantize clamps a level to 0..white, with NaN as 0, and rounds it.
func quantize(level, white float32) uint16 {
	switch {
	case level > white:
		return uint16(white)
	case level > 0:
		// From 2^23 on a float32 has no fraction, so adding that rounds to nearest, with halves to even.
		const whole = 1 << 23
		return uint16(float32(level+whole) - whole)
	}
	return 0
}
