package simd

import (
	"testing"

	"github.com/gpuresize/gpuresize/internal/testkit/guarded"
)

func TestRoutinesStayInsideTheirRows(t *testing.T) {
	var regions [12]guarded.Region
	for i := range regions {
		regions[i] = guarded.New(t, 1<<12)
	}
	for _, atEnd := range []bool{false, true} {
		compareWithPortable(t, func() func([]byte) []byte {
			used := 0
			return func(row []byte) []byte {
				used++
				return regions[used-1].Place(row, atEnd)
			}
		})
	}
}
