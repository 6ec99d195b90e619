package simd

import "math"

// A Range is the least and the greatest samples for one row, of bytes or of floats. tools/simdgen depends on its layout,
// which has the size of a sum.
type Range struct {
	// Both holds the least samples at its start, and the greatest from byte Offset on.
	Both   []byte
	Offset int
}

// halves returns the first n bytes of the least samples, and of the greatest.
func (r Range) halves(n int) (low, high []byte) { return r.Both[:n], r.Both[r.Offset:][:n] }

// ExtremeBytes fills r with the least and the greatest sample in each column of the rows. With resume, what r holds
// counts too.
func (s *Set) ExtremeBytes(r Range, rows [][]byte, resume bool) {
	low, high, flag := extremeArguments(r, rows, resume)
	s.forRow(len(low)).extremeBytes(low, high, rows, flag)
}

// ExtremeFloats is ExtremeBytes for the memory of floats. NaN does not count, so a column of them runs from +Inf down to
// -Inf. A zero comes out positive, since instruction sets differ on which of two zeros is less.
func (s *Set) ExtremeFloats(r Range, rows [][]byte, resume bool) {
	low, high, flag := extremeArguments(r, rows, resume)
	s.forRow(len(low)).extremeFloats(low, high, rows, flag)
}

func extremeArguments(r Range, rows [][]byte, resume bool) (low, high []byte, flag int) {
	low, high = r.halves(len(rows[0]))
	for _, row := range rows {
		_ = row[len(low)-1]
	}
	if resume {
		flag = 1
	}
	return low, high, flag
}

var infinity = float32(math.Inf(1))

func extremeBytesGo(low, high []byte, rows [][]byte, resume int) {
	if resume == 0 {
		copy(low, rows[0])
		copy(high, rows[0])
	}
	for _, row := range rows[1-resume:] {
		for i, v := range row[:len(low)] {
			low[i], high[i] = min(low[i], v), max(high[i], v)
		}
	}
}

func extremeFloatsGo(lowBytes, highBytes []byte, rows [][]byte, resume int) {
	low, high := samplesIn[float32](lowBytes), samplesIn[float32](highBytes)
	for i := 0; resume == 0 && i < len(low); i++ {
		low[i], high[i] = infinity, -infinity
	}
	for _, row := range rows {
		for i, v := range samplesIn[float32](row)[:len(low)] {
			if v == 0 {
				v = 0 // not -0
			}
			if v < low[i] {
				low[i] = v
			}
			if v > high[i] {
				high[i] = v
			}
		}
	}
}
