// Package limit holds the library's bounds on image sizes.
package limit

import (
	"errors"
	"fmt"
	"math"
)

const (
	// MaxSide is the largest width or height. It keeps positions exact in float64, and byte offsets within a row inside
	// an int32.
	MaxSide = 1 << 24
	// maxPixels is the largest area. On 32-bit machines it is lower, so that the bytes of an image of the widest pixel
	// type, at 16 each, fit an int.
	maxPixels = min(1<<32, math.MaxInt/16)
)

// ErrExceeded is the class of every error for a size or an amount of work that is over a limit.
var ErrExceeded = errors.New("over a limit")

type exceededError struct{ error }

func (exceededError) Is(target error) bool { return target == ErrExceeded }

// Errorf formats an error that matches [ErrExceeded].
func Errorf(format string, args ...any) error { return exceededError{fmt.Errorf(format, args...)} }

// Check reports a size that is empty or too large.
func Check(width, height int) error {
	switch {
	case width <= 0 || height <= 0:
		return fmt.Errorf("%dx%d is empty", width, height)
	case width > MaxSide || height > MaxSide:
		return Errorf("%dx%d is over the limit of %d pixels a side", width, height, MaxSide)
	case int64(width)*int64(height) > maxPixels:
		return Errorf("%dx%d is over the limit of %d pixels", width, height, int64(maxPixels))
	}
	return nil
}

// CheckFloats is Check for whole numbers that may be too large for an int.
func CheckFloats(width, height float64) error {
	if max(width, height) > MaxSide {
		return Errorf("%.12gx%.12g is over the limit of %d pixels a side", width, height, MaxSide)
	}
	return Check(int(width), int(height))
}
