package exif

import (
	"encoding/binary"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
)

// noteOffset is where shortNote puts the note.
const noteOffset = 44

// shortNote returns a block whose MakerNote declares only its header and first IFD. After those come some other bytes, a sub-IFD
// and its value.
func shortNote(header string, origin int, other string) string {
	const value = "a lens"
	ifd := func(tag Tag, kind Type, count, offset int) string {
		entry, _ := binary.Append(nil, binary.BigEndian, []uint32{uint32(tag)<<16 | uint32(kind), uint32(count), uint32(offset), 0})
		return "\x00\x01" + string(entry)
	}
	const ifdSize = 18
	declared := len(header) + ifdSize
	sub := origin + declared + len(other)
	return "MM\x00*\x00\x00\x00\x08" + ifd(exifIFD, Long, 1, 8+ifdSize) + ifd(MakerNote, 7, declared, noteOffset) +
		header + ifd(0x2010, pointer, 1, sub) + other + ifd(0x0203, 7, len(value), sub+ifdSize) + value
}

func TestAMakerNoteKeepsWhatLiesPastItsDeclaredSize(t *testing.T) {
	const other = "part of a thumbnail!"
	for header, origin := range map[string]int{
		"OLYMPUS\x00MM\x03\x00": 0, "OM SYSTEM\x00\x00\x00MM\x04\x00": 0, "OLYMP\x00\x01\x00": noteOffset,
	} {
		block := shortNote(header, origin, other)
		file, err := Parse([]byte(block))
		require.NoError(t, err)
		assert.Zero(t, file.Skipped)
		want := strings.Replace(block, other, string(make([]byte, len(other))), 1)
		again, err := Parse(file.Encode())
		require.NoError(t, err)
		note := again.child(exifIFD).Get(MakerNote)
		assert.Equal(t, want[noteOffset:], string(note.Data), "%q", header)
		assert.EqualValues(t, noteOffset, note.sourceOffset)
	}
}

func TestAMakerNoteIsNotExtendedOverWhatIsNoIFD(t *testing.T) {
	// The pointer is short by the length of these pixels, as if the note had been moved.
	const header, pixels = "OLYMP\x00\x01\x00", "\x00\x01 some pixels"
	file, err := Parse([]byte(shortNote(header, noteOffset-len(pixels), pixels)))
	require.NoError(t, err)
	assert.NotContains(t, string(file.Encode()), "pixels")
}

func TestAPartOfAMakerNoteThatIsTooFarCountsAsSkipped(t *testing.T) {
	file, err := Parse([]byte(shortNote("OLYMPUS\x00MM\x03\x00", 0, strings.Repeat("x", maxNoteSize))))
	require.NoError(t, err)
	assert.Positive(t, file.Skipped)
}

func FuzzMakerNote(f *testing.F) {
	f.Add([]byte(shortNote("OLYMPUS\x00MM\x03\x00", 0, "ab")))
	f.Add([]byte(shortNote("OLYMP\x00\x01\x00", noteOffset, "")))
	f.Fuzz(func(t *testing.T, block []byte) {
		alloctest.Check(t, len(block), func() int {
			if file, err := Parse(block); err == nil {
				_, err = Parse(file.Encode())
				require.NoError(t, err)
			}
			return 0
		})
	})
}
