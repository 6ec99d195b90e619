package simd

import "slices"

// anyRange returns a padded range of n samples. About half of its least samples are above the greatest.
func anyRange[T byte | float32](a generator, n int, next func(generator) T) Range {
	both := Bytes(row(a, 2*(n+Padding), next))
	return Range{both, len(both) / 2}
}

func extremesCase[T byte | float32](
	a generator, n int, next, held func(generator) T, run func(Range, [][]byte, bool),
) []byte {
	var sources [][]byte
	for _, source := range rows(a, 1+a.IntN(5), n, next) {
		sources = append(sources, Bytes(source))
	}
	r := Range{Bytes(row(a, 2*n, held)), len(sources[0])}
	run(r, sources, a.IntN(2) == 0)
	return r.Both
}

// spansCase runs spans that enlarge or shrink, from a start other than 0 where there is room for one.
func spansCase[T byte | float32](s *Set, a generator, n int, next func(generator) T) []byte {
	spans, step, channels := make([]Span, n), []float64{0.3, 1.2, 4, 40}[a.IntN(4)]*a.Float64(), 1+3*a.IntN(2)
	for x := range spans {
		first := int32(float64(x) * step)
		spans[x] = Span{first, max(first+int32(step)+1+a.Int32N(2), spans[max(x-1, 0)].End)}
	}
	f, x := s.SpanFilter(spans, channels, len(Bytes(make([]T, 1))) == 4), a.IntN(n)/Alignment*Alignment
	lo, hi := f.Columns(x, n)
	dst := anyRange(a, (n-x)*channels, next)
	// The rows are whole, and end with the last span.
	skipped, width := lo*f.pixelBytes, hi*channels
	upper, lower := Bytes(row(a, width, next)), Bytes(row(a, width, next))
	if n%2 == 0 || !f.RunPair(dst, upper, lower, x, n) {
		src, pair := Range{make([]byte, 2*(len(upper)+Padding)), len(upper) + Padding}, [][]byte{upper[skipped:], lower[skipped:]}
		if f.floats {
			portable.ExtremeFloats(src, pair, false)
		} else {
			portable.ExtremeBytes(src, pair, false)
		}
		f.Run(dst, src, x, n, lo)
	}
	return slices.Concat(dst.halves((n - x) * f.pixelBytes))
}

func limitFloatsCase(s *Set, a generator, n int) []byte {
	samples := scratch(a, row(a, n, specialFloat))
	s.LimitFloats(samples, anyRange(a, n, anyFloat), max(a.Float32()-0.3, 0))
	return Bytes(samples)
}

func limitedCase(a generator, n, dstBytes int, run func(*Batch[int16, int16], []Range)) []byte {
	near := func(a generator) int16 { return anyFixed(a) / 3 }
	return summed(a, n, dstBytes, 1, near, anyFixed, func(b *Batch[int16, int16]) {
		ranges := make([]Range, len(b.sums))
		for i := range ranges {
			ranges[i] = Range{row(a, 2*n, anyByte), n}
		}
		run(b, ranges)
	})
}

func limitedBytesCase(s *Set, a generator, n int, keep float32) []byte {
	return limitedCase(a, n, 1, func(b *Batch[int16, int16], r []Range) { s.SumLimitedToBytes(b, r, keep, n%8 == 0) })
}
