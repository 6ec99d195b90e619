package simd

import (
	"encoding/binary"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// BytesToFloats scales bytes to 0..1, and applies the conversion, whose curve must be Decode. It prefetches the row
// that starts ahead bytes after src.
func (s *Set) BytesToFloats(dst []float32, src []byte, ahead int, conversion *Conversion) {
	s, src = s.forRow(4*len(dst)), src[:len(dst)]
	// A table gives the same bits as the curve, and takes less time unless a vector holds 16 samples.
	if steps := plan.Steps(conversion.steps); steps&(plan.Divide|plan.Transfer) == plan.Transfer && s.vector < 64 {
		decodeBytes(dst, src, conversion.channels, steps&plan.Multiply != 0)
		return
	}
	s.bytesToFloats(dst, src, ahead, conversion)
}

func decodeBytes(dst []float32, src []byte, channels int, multiply bool) {
	table := &decodedBytes
	if dst = dst[:len(src)]; channels == 1 {
		for i, v := range src {
			dst[i] = table[v]
		}
		return
	}
	for i := 0; i < len(src)-3; i += 4 {
		in, out := src[i:i+4:i+4], dst[i:i+4:i+4]
		if in[3] == 0xff {
			out[0], out[1], out[2], out[3] = table[in[0]], table[in[1]], table[in[2]], 1
			continue
		}
		alpha, factor := float32(in[3])*(1.0/0xff), float32(1)
		if multiply {
			factor = alpha
		}
		out[0], out[1], out[2], out[3] = table[in[0]]*factor, table[in[1]]*factor, table[in[2]]*factor, alpha
	}
}

func bytesToFloatsGo(dst []float32, src []byte, _ int, conversion *Conversion) {
	for i, v := range src {
		dst[i] = float32(v) * (1.0 / 0xff)
	}
	conversion.apply(dst)
}

// WordsToFloats is BytesToFloats for big-endian 16-bit samples.
func (s *Set) WordsToFloats(dst []float32, src []byte, ahead int, conversion *Conversion) {
	s.forRow(4*len(dst)).wordsToFloats(dst, src[:2*len(dst)], ahead, conversion)
}

func wordsToFloatsGo(dst []float32, src []byte, _ int, conversion *Conversion) {
	for i := range dst {
		dst[i] = float32(binary.BigEndian.Uint16(src[2*i:])) * (1.0 / 0xffff)
	}
	conversion.apply(dst)
}

// SumFloats adds each sum's rows in their order.
func (s *Set) SumFloats(b *Batch[float32, float32]) {
	n := b.samples(4)
	s.forRow(4*n).sumFloats(n, b.sums, b.terms, 0)
}

// StreamFloats is SumFloats with non-temporal stores, for a destination that is too large for the cache. The batch must
// be reset afterwards.
func (s *Set) StreamFloats(b *Batch[float32, float32]) {
	s.stream(b, 4, 4, func(s *Set, n, stream int) { s.sumFloats(n, b.sums, b.terms, stream) })
}

func sumFloatsGo(n int, sums []sum, terms []term[float32, float32], _ int) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[float32, float32]) {
		sumFloatsFrom(samplesIn[float32](dst)[at:end], at, terms)
	})
}

// sumFloatsFrom fills totals with a sum from sample at on, and returns them.
func sumFloatsFrom(totals []float32, at int, terms []term[float32, float32]) []float32 {
	first := terms[0].weights[0]
	for i, v := range terms[0].row[at:][:len(totals)] {
		totals[i] = v * first
	}
	for _, t := range terms[1:] {
		weight := t.weights[0]
		for i, v := range t.row[at:][:len(totals)] {
			totals[i] += float32(v * weight)
		}
	}
	return totals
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
