package simd

import (
	"testing"

	"github.com/gpuresize/gpuresize/internal/testkit/guarded"
)

func TestRoutinesStayInsideTheirRows(t *testing.T) {
	regions := make([]guarded.Region, 57)
	for i := range regions {
		regions[i] = guarded.New(t, 1<<18)
	}
	for _, atEnd := range []bool{false, true} {
		compareWithPortable(t, func() func([]byte) []byte {
			free := regions
			return func(row []byte) []byte {
				region := free[0]
				free = free[1:]
				return region.Place(row, atEnd)
			}
		})
	}
}
