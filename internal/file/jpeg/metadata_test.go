package jpeg

import (
	"image"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

var onePixel = image.NewGray(image.Rect(0, 0, 1, 1))

func TestMetadataRoundTrip(t *testing.T) {
	for _, size := range []int{1, maxProfilePart, 2*maxProfilePart + 1} {
		want := Metadata{ICC: make([]byte, size), EXIF: make([]byte, min(2*size, MaxEXIF))}
		want.Resolution = picture.Resolution{X: 300, Y: 150}
		fillNoise(1, want.ICC, want.EXIF)
		_, d := mustDecode(t, encodeWith(t, onePixel, want, Options{}))
		d.Metadata.JPEG = nil
		assert.Equal(t, want, d.Metadata)
		assert.Empty(t, d.Warnings)
	}
}

func TestDensity(t *testing.T) {
	for _, c := range []struct{ in, want picture.Resolution }{
		{picture.Resolution{}, picture.Resolution{}},
		{picture.Resolution{X: 96.012, Y: 96.012}, picture.Resolution{X: 96, Y: 96}},
		{picture.Resolution{X: 299.72, Y: 71.12}, picture.Resolution{X: 299.72, Y: 71.12}},
		{picture.Resolution{X: 4, Y: 3, Relative: true}, picture.Resolution{X: 4, Y: 3, Relative: true}},
		{picture.Resolution{X: 1, Y: 0.2, Relative: true}, picture.Resolution{X: 65535, Y: 13107, Relative: true}},
		{picture.Resolution{X: 5e6, Y: 1e6}, picture.Resolution{X: 65535, Y: 13107, Relative: true}},
		{picture.Resolution{X: math.NaN(), Y: math.Inf(1)}, picture.Resolution{}},
	} {
		_, d := mustDecode(t, encodeWith(t, onePixel, Metadata{Resolution: c.in}, Options{}))
		got := d.Metadata.Resolution
		assert.InDeltaSlice(t, []float64{c.want.X, c.want.Y}, []float64{got.X, got.Y}, 1e-9, c.in)
		assert.Equal(t, c.want.Relative, got.Relative, c.in)
	}
}

func TestProfileParts(t *testing.T) {
	for name, c := range map[string]struct {
		parts []string
		want  string
	}{
		"out of order":  {[]string{"\x02\x02b", "\x01\x02a"}, "ab"},
		"repeated":      {[]string{"\x01\x01a", "\x01\x01a"}, "a"},
		"missing":       {[]string{"\x01\x03a", "\x03\x03c"}, ""},
		"contradictory": {[]string{"\x01\x01a", "\x01\x01b"}, ""},
		"miscounted":    {[]string{"\x01\x01a", "\x02\x02b"}, ""},
		"number 0":      {[]string{"\x00\x01a"}, ""},
	} {
		var segments []byte
		for _, part := range c.parts {
			segments = appendSegment(segments, markerAPP2, []byte(profileTag+part))
		}
		data := encode(t, onePixel, Options{})
		_, d := mustDecode(t, insert(data, find(data, markerSOS), string(segments)))
		assert.Equal(t, c.want, string(d.Metadata.ICC), name)
		assert.Equal(t, c.want == "", len(d.Warnings) == 1, name)
	}
}
