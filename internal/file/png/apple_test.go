package png

import (
	"image"
	"image/color"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

// appleFile returns a CgBI file of the given filtered rows.
func appleFile(h header, rows ...byte) []byte {
	stream := deflated(rows...)
	standard := file(h, chunk("IDAT", stream[2:len(stream)-4]), end)
	return slices.Concat([]byte(Signature), chunk(appleChunk, []byte{0x50, 0, 0x20, 2}), standard[len(Signature):])
}

func TestApplesVariantIsReverted(t *testing.T) {
	const rgb, rgba = colorBit, colorBit | alphaBit
	one := image.Pt(1, 1)
	for _, c := range []struct {
		header header
		stored []byte
		want   color.Color
	}{
		{header{one, 8, rgba, false}, []byte{10, 40, 200, 255}, color.NRGBA{200, 40, 10, 255}},
		{header{one, 8, rgba, false}, []byte{2, 8, 40, 51}, color.NRGBA{200, 40, 10, 51}},
		{header{one, 8, rgba, true}, []byte{0, 51, 99, 51}, color.NRGBA{255, 255, 0, 51}},
		{header{one, 8, rgba, false}, []byte{0, 0, 0, 0}, color.NRGBA{}},
		{header{one, 16, rgba, false}, []byte{0, 1, 0, 2, 0, 3, 0x33, 0x33}, color.NRGBA64{15, 10, 5, 0x3333}},
		{header{one, 8, rgb, false}, []byte{10, 40, 200}, color.RGBA{200, 40, 10, 255}},
		{header{one, 8, 0, false}, []byte{7}, color.Gray{7}},
	} {
		assert.Equal(t, c.want, mustDecode(t, appleFile(c.header, append([]byte{filterNone}, c.stored...)...)).Image.At(0, 0))
	}
}
