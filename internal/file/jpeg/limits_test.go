package jpeg

import (
	"bytes"
	"context"
	"image"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
)

// flatProgressive returns a grey square, whose side is a multiple of 1024. Its scans of details say that there are none.
func flatProgressive(side int, withDC bool, detailScans int) []byte {
	oneCode := "\x01" + string(make([]byte, 15))
	data := appendSegment([]byte{0xff, markerSOI}, markerDQT, []byte{0}, bytes.Repeat([]byte{1}, 64))
	data = appendSegment(data, markerSOF2, []byte{8, byte(side >> 8), 0, byte(side >> 8), 0, 1, 1, 0x11, 0})
	data = appendSegment(data, markerDHT, []byte("\x00"+oneCode+"\x00"+"\x10"+oneCode+"\xe0"))
	blocks := side * side / 64
	if withDC {
		data = append(appendSegment(data, markerSOS, []byte{1, 1, 0, 0, 0, 0}), make([]byte, blocks/8)...)
	}
	// Each run of 2^14 blocks takes 15 zero bits.
	scan := append(appendSegment(nil, markerSOS, []byte{1, 1, 0, 1, 63, 0x21}), make([]byte, ceilDiv(15*blocks>>14, 8))...)
	return slices.Concat(data, bytes.Repeat(scan, detailScans), []byte{0xff, markerEOI})
}

func discard(s *picture.Stream) error { return s.EachBand(16, func(image.Image) error { return nil }) }

func TestLimitsScans(t *testing.T) {
	require.NoError(t, discard(open(t, flatProgressive(1024, true, maxScans-1))))
	require.NoError(t, discard(open(t, flatProgressive(4096, true, maxLargeScans-1))))
	endless := flatProgressive(1024, true, 1)
	for cause, data := range map[string][]byte{
		"500 scans":      flatProgressive(1024, true, maxScans),
		"64 scans":       flatProgressive(4096, true, maxLargeScans),
		"bytes a sample": slices.Concat(endless[:len(endless)-2], make([]byte, 6<<20)),
	} {
		err := discard(open(t, data))
		require.ErrorIs(t, err, picture.ErrLimit)
		require.ErrorContains(t, err, cause)
	}
	_, _, err := decode(flatProgressive(8192, false, 1))
	assert.ErrorContains(t, err, "before the first scan")
}

func TestMemoryDoesNotGrowWithHeight(t *testing.T) {
	progressive := flatProgressive(4096, true, 3)
	assert.Less(t, alloctest.Bytes(func() { require.NoError(t, discard(open(t, progressive))) }), int64(1<<20))

	allocated := func(height int) (encoding, decoding float64) {
		tile := noise(image.Pt(256, 256), image.YCbCrSubsampleRatio420, 1)
		s := picture.StreamOf(&picture.Picture{Image: tile})
		s.Size.Y, s.Read = height, func(band image.Image) error {
			picture.Copy(picture.MoveBand(band, 0, band.Bounds().Dy()), tile)
			return nil
		}
		file := bytes.NewBuffer(make([]byte, 0, 4<<20))
		encoding = float64(alloctest.Bytes(func() {
			e, err := newEncoder(file, s, Options{Quality: 50, Threads: 1})
			require.NoError(t, err)
			e.maxHeld = 1 << 16
			require.NoError(t, e.encode(s))
		}))
		return encoding, float64(alloctest.Bytes(func() { require.NoError(t, discard(open(t, file.Bytes()))) }))
	}
	shortEncoding, shortDecoding := allocated(1024)
	tallEncoding, tallDecoding := allocated(10240)
	// The taller picture has 3.5 MB more of samples.
	assert.InDelta(t, shortEncoding, tallEncoding, 1.5e6)
	assert.InDelta(t, shortDecoding, tallDecoding, 1.5e6)
}

func TestScansInMemoryStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	d, err := NewDecoder(bytes.NewReader(testFile(t, "progressive")))
	require.NoError(t, err)
	d.canceled = ctx.Err
	row := make([]byte, 3*d.Size.X)
	err = d.ReadRow(row)
	for cancel(); err == nil; {
		err = d.ReadRow(row)
	}
	assert.ErrorIs(t, err, context.Canceled)
}

func FuzzDecode(f *testing.F) {
	for i, name := range testFiles {
		f.Add(testFile(f, name), uint8(i))
	}
	metadata := Metadata{ICC: []byte("profile"), EXIF: []byte("II*\x00"), Resolution: picture.Resolution{X: 72, Y: 72}}
	f.Add(encodeWith(f, noise(image.Pt(9, 40), image.YCbCrSubsampleRatio422, 1), metadata, Options{Quality: 10}), uint8(1))
	f.Add(without(recipe{
		size: image.Pt(9, 9), sampling: []image.Point{{2, 2}, {1, 1}, {1, 2}, {2, 1}}, ids: "1234", segments: adobe(2),
		separate: true, sample: func(_ int, x, _ float64) byte { return byte(x) },
	}.file(), markerDHT), uint8(3))
	f.Fuzz(func(t *testing.T, data []byte, halvings uint8) {
		var p *picture.Picture
		alloctest.Check(t, len(data), func() (pixels int) {
			h, err := Codec{}.Open(picture.NewSource(bytes.NewReader(data), "", nil))
			if err != nil || int64(h.Size.X)*int64(h.Size.Y) > 1<<18 {
				return 0
			}
			s, err := h.Stream()
			if err != nil {
				return 0
			}
			if s.Reduced != nil && halvings%4 > 0 {
				s = s.Reduced(1<<(halvings%4), halvings&4 != 0)
			}
			p, err = s.ReadAll()
			require.NotErrorIs(t, err, io.EOF)
			// A band is at least a unit tall.
			return h.Size.X * max(h.Size.Y, 32)
		})
		if p != nil {
			got, _ := mustDecode(t, encodeWith(t, p.Image, p.Metadata, Options{PixelRatio: 1}))
			require.Equal(t, p.Image.Bounds(), got.Bounds())
		}
	})
}
