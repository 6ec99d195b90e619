// Package limit holds the library's bounds on image sizes.
package limit

import (
	"fmt"
	"math"
)

const (
	// MaxSide keeps positions exact in float64, and byte offsets within a row inside an int32.
	MaxSide = 1 << 24
	// maxPixels also keeps the bytes of the widest pixel type, at 16 each, inside an int on 32-bit machines.
	maxPixels = min(1<<32, math.MaxInt/16)
)

// Check reports a size that is empty or too large.
func Check(width, height int) error {
	switch {
	case width <= 0 || height <= 0:
		return fmt.Errorf("%dx%d is empty", width, height)
	case width > MaxSide || height > MaxSide:
		return fmt.Errorf("%dx%d is over the limit of %d pixels a side", width, height, MaxSide)
	case int64(width)*int64(height) > maxPixels:
		return fmt.Errorf("%dx%d is over the limit of %d pixels", width, height, int64(maxPixels))
	}
	return nil
}
