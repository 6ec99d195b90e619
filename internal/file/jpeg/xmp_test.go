package jpeg

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
)

func TestExtendedXMPIsJoinedFromItsOwnParts(t *testing.T) {
	first, second := xmpPart{"ID", 4, 0, []byte("ab")}, xmpPart{"ID", 4, 2, []byte("cd")}
	stale := xmpPart{"OLD", 4, 2, []byte("xy")}
	extension, ok := joinXMP([]byte("has ID"), []xmpPart{stale, second, first, first})
	assert.True(t, ok)
	assert.Equal(t, "abcd", string(extension))

	_, ok = joinXMP([]byte("has ID"), []xmpPart{first, stale})
	assert.False(t, ok)
}

// FuzzApplicationSegments takes segments as a marker and a payload, with "|" between them.
func FuzzApplicationSegments(f *testing.F) {
	const guid = "0123456789ABCDEF0123456789ABCDEF"
	f.Add([]byte("\xe1" + xmpTag + guid + "|\xe1" + extendedXMPTag + guid + "\x00\x00\x00\x01\x00\x00\x00\x00a|\xfetext|\xed" +
		photoshopTag + "8BIM|\xe2" + profileTag + "\x01\x01a|\xe0" + jfifTag + "\x01\x02\x01\x00\x48\x00\x48"))
	f.Fuzz(func(t *testing.T, data []byte) {
		alloctest.Check(t, len(data), func() int {
			d := new(Decoder)
			for segment := range bytes.SplitSeq(data, []byte("|")) {
				if len(segment) > 0 {
					d.parseApplication(segment[0], segment[1:])
				}
			}
			d.joinProfile()
			appendMetadata(nil, d.Metadata)
			return 0
		})
	})
}
