package exif

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
)

// camera is a block as a camera writes it, laid out byte by byte.
const camera = "MM\x00*\x00\x00\x00\x08" +
	"\x00\x04" + // at 8: the first directory
	"\x01\x00\x00\x03\x00\x00\x00\x01\x0f\xa0\x00\x00" + // width 4000
	"\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00" + // orientation 6
	"\x01\x3b\x00\x02\x00\x00\x00\x04Ann\x00" + // artist
	"\x87\x69\x00\x04\x00\x00\x00\x01\x00\x00\x00\x3e" + // the photo directory
	"\x00\x00\x00\x64" +
	"\x00\x02" + // at 62
	"\x92\x7c\x00\x07\x00\x00\x00\x08\x00\x00\x00\x5c" + // the maker's note
	"\xa0\x02\x00\x04\x00\x00\x00\x01\x00\x00\x0f\xa0" + // width 4000
	"\x00\x00\x00\x00" +
	"the note" + // at 92
	"\x00\x01" + // at 100: the thumbnail's directory
	"\x02\x01\x00\x04\x00\x00\x00\x01\x00\x00\x00\x76" +
	"\x00\x00\x00\x00" +
	"THUMBNAIL"

func TestAResizedCopyKeepsOnlyTheDescription(t *testing.T) {
	f, err := Parse([]byte(camera))
	require.NoError(t, err)
	assert.Len(t, f.Subfiles, 2)
	assert.Equal(t, uint64(6), f.Number(Orientation, 0))
	assert.Equal(t, uint64(4000), f.Get(exifIFD).sub.Number(40962, 0))

	f.KeepDescription()
	block := f.Encode()
	assert.NotContains(t, string(block), "THUMBNAIL")
	assert.Equal(t, "the note", string(block[92:100]), "offsets inside the note must stay right")
	f, err = Parse(block)
	require.NoError(t, err)
	assert.Len(t, f.Subfiles, 1)
	assert.Equal(t, uint64(1), f.Number(Orientation, 0))
	assert.Equal(t, "Ann\x00", string(f.Get(315).Data))
	assert.Nil(t, f.Get(256))
	assert.Len(t, f.Get(exifIFD).sub.Fields, 2)
}

func TestRoundTripInBothByteOrders(t *testing.T) {
	for _, order := range []ByteOrder{binary.LittleEndian, binary.BigEndian} {
		d := &Directory{Order: order}
		d.SetNumbers(XResolution, Rational, 601, 2)
		d.SetNumbers(258, Short, 8, 8, 8)
		d.SetNumbers(256, Long, 70000)
		f, err := Parse(d.Encode())
		require.NoError(t, err)
		assert.Equal(t, 300.5, f.Ratio(XResolution))
		assert.Equal(t, []uint64{8, 8, 8}, f.Numbers(258))
		assert.Equal(t, uint64(70000), f.Number(256, 0))
		assert.Equal(t, uint64(7), f.Number(257, 7))
	}
}

func TestBigTIFF(t *testing.T) {
	f, err := Parse([]byte("II+\x00\x08\x00\x00\x00\x10\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00" +
		"\x11\x01\x10\x00\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"))
	require.NoError(t, err)
	assert.Equal(t, uint64(1<<33), f.Number(273, 0))
}

func TestDamage(t *testing.T) {
	f, err := Parse([]byte(camera[:95]))
	require.NoError(t, err)
	assert.Equal(t, 1, f.Skipped, "the note is cut off")
	assert.Equal(t, uint64(6), f.Number(Orientation, 0))

	_, err = Parse([]byte(camera[:30]))
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	_, err = Read(io.NewSectionReader(bytes.NewReader([]byte(camera)), 0, int64(len(camera))), 90)
	require.ErrorIs(t, err, ErrTooLarge)

	circle := []byte(camera)
	circle[57], circle[61] = 8, 8
	f, err = Parse(circle)
	require.NoError(t, err)
	assert.Len(t, f.Subfiles, 1)
}

func sameFields(t *testing.T, want, got *Directory) {
	kept := slices.DeleteFunc(slices.Clone(want.Fields), func(f Field) bool { return f.Type > 13 })
	require.Len(t, got.Fields, len(kept))
	for _, f := range kept {
		other := got.Get(f.Tag)
		require.NotNil(t, other)
		require.Equal(t, f.Data, other.Data)
		if f.sub != nil {
			sameFields(t, f.sub, other.sub)
		}
	}
}

func FuzzWhatIsReadCanBeWritten(f *testing.F) {
	f.Add([]byte(camera))
	f.Fuzz(func(t *testing.T, block []byte) {
		var file *File
		alloctest.Check(t, len(block), func() int {
			file, _ = Parse(block)
			return 0
		})
		if file == nil {
			return
		}
		file.Ratio(XResolution)
		file.Numbers(Orientation)
		again, err := Parse(file.Encode())
		require.NoError(t, err)
		sameFields(t, &file.Directory, &again.Directory)
	})
}
