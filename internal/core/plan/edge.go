package plan

import "github.com/gpuresize/gpuresize"

// A Fold is the result of an edge rule. It gives a sample of the extended axis in terms of those inside the image:
// Sign*f[Index] + First*f[0] + Last*f[size-1]. Only gpuresize.EdgeExtrapolate uses First and Last, or a Sign of -1.
// With gpuresize.EdgeTrim, Sign is 0 outside the image.
type Fold struct {
	Index             int
	Sign, First, Last float64
}

// FoldIndex applies the edge rule to sample i, at any distance from an axis of the given size.
func FoldIndex(edge gpuresize.Edge, i, size int) Fold {
	last := size - 1
	switch {
	case i >= 0 && i < size:
		return Fold{Index: i, Sign: 1}
	case edge == gpuresize.EdgeTrim:
		return Fold{Index: min(max(i, 0), last)}
	case edge == gpuresize.EdgeClamp || size == 1:
		return Fold{Index: min(max(i, 0), last), Sign: 1}
	case edge == gpuresize.EdgeWrap:
		return Fold{Index: Wrap(i, size), Sign: 1}
	case edge == gpuresize.EdgeReflect:
		k := Wrap(i, 2*size)
		return Fold{Index: min(k, 2*size-1-k), Sign: 1}
	}
	period := 2 * last
	k := Wrap(i, period)
	if edge == gpuresize.EdgeMirror {
		return Fold{Index: min(k, period-k), Sign: 1}
	}
	// Two odd reflections shift the row by one period and raise it by twice its rise.
	rise := 2 * float64((i-k)/period)
	if k < last {
		return Fold{Index: k, Sign: 1, First: -rise, Last: rise}
	}
	return Fold{Index: period - k, Sign: -1, First: -rise, Last: rise + 2}
}

// Wrap returns i modulo size, from 0 to size-1.
func Wrap(i, size int) int {
	if uint(i) < uint(size) {
		return i
	}
	return (i%size + size) % size
}
