package photoshop

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
)

const (
	block   = "8BIM\x04\x0b\x00\x00\x00\x00\x00\x03url\x00" + "8BIM\x07\xd0\x03cut\x00\x00\x00\x02xy"
	version = "\x1c\x02\x00\x00\x02\x00\x04"
	caption = "\x1c\x02\x78\x00\x03Ann"
	// preview has an extended length.
	preview = "\x1c\x02\xca\x80\x04\x00\x00\x00\x05pixel"
)

func never([]byte) bool { return false }

func TestResources(t *testing.T) {
	resources, err := Parse([]byte(block + "\x00\x00\x00"))
	require.NoError(t, err)
	assert.Equal(t, []Resource{{URL, []byte{}, []byte("url")}, {firstPath, []byte("cut"), []byte("xy")}}, resources)
	assert.Equal(t, block, string(Append(nil, resources...)))

	resources, err = Parse([]byte(block[:len(block)-1]))
	require.Error(t, err)
	assert.Len(t, resources, 1)
}

func TestIPTCLosesItsPreview(t *testing.T) {
	kept, err := FilterIPTC([]byte(version+preview+caption+"\x1c\x08\x0a\x00\x05pixel\x00"), never)
	require.NoError(t, err)
	assert.Equal(t, version+caption, string(kept))

	kept, err = FilterIPTC([]byte(version+preview), never)
	require.NoError(t, err)
	assert.Nil(t, kept)

	kept, err = FilterIPTC([]byte(caption+preview[:10]), never)
	require.Error(t, err)
	assert.Equal(t, caption, string(kept))
}

func FuzzWhatIsKeptIsWellFormed(f *testing.F) {
	f.Add([]byte(block))
	f.Add([]byte(version + preview + caption))
	f.Fuzz(func(t *testing.T, data []byte) {
		alloctest.Check(t, len(data), func() int {
			resources, _ := Parse(data)
			again, err := Parse(Append(nil, resources...))
			require.NoError(t, err)
			require.Equal(t, resources, again)

			record, _ := FilterIPTC(data, never)
			same, err := FilterIPTC(record, never)
			require.NoError(t, err)
			require.Equal(t, record, same)
			return 0
		})
	})
}
