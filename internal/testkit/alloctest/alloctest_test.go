package alloctest

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

type recorder struct{ failed bool }

func (*recorder) Helper()                 {}
func (r *recorder) Fatalf(string, ...any) { r.failed = true }

var sink []byte

func TestCheckFailsOnlyPastTheAllowance(t *testing.T) {
	for pixels, want := range map[int]bool{1: true, 1 << 18: false} {
		var r recorder
		Check(&r, 100, func() int {
			sink = make([]byte, 16<<20)
			return pixels
		})
		assert.Equal(t, want, r.failed, "%d bytes for %d pixels", len(sink), pixels)
	}
}
