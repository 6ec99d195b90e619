package simd

import "encoding/binary"

// BytesToFloats scales bytes to 0..1, and applies the conversion.
func (s *Set) BytesToFloats(dst []float32, src []byte, conversion *Conversion) {
	s.forRow(4*len(dst)).bytesToFloats(dst, src[:len(dst)], conversion)
}

func bytesToFloatsGo(dst []float32, src []byte, conversion *Conversion) {
	for i, v := range src {
		dst[i] = float32(v) * (1.0 / 0xff)
	}
	conversion.apply(dst)
}

// WordsToFloats is BytesToFloats for big-endian 16-bit samples.
func (s *Set) WordsToFloats(dst []float32, src []byte, conversion *Conversion) {
	s.forRow(4*len(dst)).wordsToFloats(dst, src[:2*len(dst)], conversion)
}

func wordsToFloatsGo(dst []float32, src []byte, conversion *Conversion) {
	for i := range dst {
		dst[i] = float32(binary.BigEndian.Uint16(src[2*i:])) * (1.0 / 0xffff)
	}
	conversion.apply(dst)
}

// SumFloats adds each sum's rows in their order.
func (s *Set) SumFloats(b *Batch[float32, float32]) {
	n := b.samples(4)
	s.forRow(4*n).sumFloats(n, b.sums, b.terms)
}

func sumFloatsGo(n int, sums []sum, terms []term[float32, float32]) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[float32, float32]) {
		sumFloatsFrom(samplesIn[float32](dst)[at:end], at, terms)
	})
}

func sumFloatsFrom(totals []float32, at int, terms []term[float32, float32]) {
	clear(totals)
	for _, t := range terms {
		weight := t.weights[0]
		for i, v := range t.row[at:][:len(totals)] {
			totals[i] += float32(v * weight)
		}
	}
}

// convertedSums fills totals with the sums from sample at on, applies the conversion, and returns them.
func convertedSums(totals []float32, at int, terms []term[float32, float32], conversion *Conversion) []float32 {
	sumFloatsFrom(totals, at, terms)
	conversion.apply(totals)
	return totals
}

// SumFloatsToBytes is SumFloats followed by the conversion, a clamp to 0..1 with NaN as 0, and rounding to bytes.
func (s *Set) SumFloatsToBytes(b *Batch[float32, float32], conversion *Conversion) {
	n := b.samples(1)
	s.forRow(4*n).sumFloatsToBytes(n, b.sums, b.terms, conversion, conversion.clampMask(&alphaMask8))
}

func sumFloatsToBytesGo(n int, sums []sum, terms []term[float32, float32], conversion *Conversion, clampMask *[16]byte) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[float32, float32]) {
		totals := convertedSums(new([chunkSamples]float32)[:end-at], at, terms, conversion)
		for i, total := range totals {
			dst[at+i] = byte(min(quantize(total, 0xff), quantize(totals[i&^15+int(clampMask[i&15])], 0xff)))
		}
	})
}

// SumFloatsToWords is SumFloatsToBytes for big-endian 16-bit samples.
func (s *Set) SumFloatsToWords(b *Batch[float32, float32], conversion *Conversion) {
	n := b.samples(2)
	s.forRow(4*n).sumFloatsToWords(n, b.sums, b.terms, conversion, conversion.clampMask(&alphaMask16))
}

func sumFloatsToWordsGo(n int, sums []sum, terms []term[float32, float32], conversion *Conversion, clampMask *[16]byte) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[float32, float32]) {
		totals := convertedSums(new([chunkSamples]float32)[:end-at], at, terms, conversion)
		for i, total := range totals {
			limit := totals[i&^7+int(clampMask[2*i&15]/2)]
			binary.BigEndian.PutUint16(dst[2*(at+i):], min(quantize(total, 0xffff), quantize(limit, 0xffff)))
		}
	})
}

func quantize(v, white float32) uint16 {
	// From 2^23 on a float32 has no fraction, so adding that rounds to nearest, with halves to even.
	const whole = 1 << 23
	return uint16(float32(float32(clampUnit(v)*white)+whole) - whole)
}

// clampUnit clamps to 0..1, with NaN as 0.
func clampUnit(v float32) float32 {
	switch {
	case v > 1:
		return 1
	case v > 0:
		return v
	}
	return 0
}
