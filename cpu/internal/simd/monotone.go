package simd

// LimitSlopes gives the central difference, limited to 1.5 times the smaller one-sided difference, and 0 where those
// differ in sign. What it gives beside a NaN is not defined.
func (s *Set) LimitSlopes(dst, before, at, after []float32) {
	n := len(dst)
	s.forRow(4*n).limitSlopes(dst, before[:n], at[:n], after[:n])
}

func limitSlopesGo(dst, before, at, after []float32) {
	for i, v := range at {
		left, right := v-before[i], after[i]-v
		low, high := min(max(left, right), 0)*1.5, max(min(left, right), 0)*1.5
		dst[i] = min(max((left+right)*0.5, low), high)
	}
}
