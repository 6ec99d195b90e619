package formats

import (
	"encoding/binary"
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

func TestBMPKeepsPixelsAndResolution(t *testing.T) {
	for _, l := range []picture.Layout{{}, {Color: true}, {Color: true, Alpha: true}} {
		want := noise(t, l, image.Pt(5, 3), 1)
		want.Metadata.Resolution = picture.Resolution{X: 300, Y: 72}
		got := mustDecode(t, encode(t, bmpFormat, want))
		assert.Equal(t, want.Image, got.Image)
		assert.Equal(t, l, got.Layout)
		assert.InDelta(t, 300, got.Metadata.Resolution.X, 0.02)
		assert.InDelta(t, 72, got.Metadata.Resolution.Y, 0.02)
	}
}

func TestBMPRefusals(t *testing.T) {
	p := noise(t, picture.Layout{Color: true}, image.Pt(2, 2), 1)
	p.Metadata.ICC = colorspace.AdobeRGB().Profile(p.Layout.Color)
	for want, field := range map[string][2]uint32{
		"a BMP with PNG compression cannot be read; convert it": {30, 5},
		"profile is over the limit":                             {130, picture.MaxMetadata + 1},
		"truncated":                                             {130, uint32(len(p.Metadata.ICC)) + 1},
	} {
		data := encode(t, bmpFormat, p)
		binary.LittleEndian.PutUint32(data[field[0]:], field[1])
		_, err := decode(data)
		require.ErrorContains(t, err, want)
	}
}
