package picture

import (
	"image"
	"image/color"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func threePixels(layout Layout, pix ...byte) *Picture {
	return &Picture{Image: &image.NRGBA{Pix: pix, Stride: 12, Rect: image.Rect(0, 0, 3, 1)}, Layout: layout}
}

func readAll(t *testing.T, s *Stream) *Picture {
	p, err := s.ReadAll()
	require.NoError(t, err)
	return p
}

func TestFlatten(t *testing.T) {
	p := threePixels(Layout{Alpha: true}, 10, 10, 10, 255, 10, 10, 10, 0, 100, 100, 100, 51)
	p = readAll(t, StreamOf(p).Flatten(color.RGBA{R: 255, G: 0, B: 51, A: 255}))
	want := []byte{10, 10, 10, 255, 255, 0, 51, 255, 224, 20, 61, 255}
	assert.Equal(t, &image.RGBA{Pix: want, Stride: 12, Rect: image.Rect(0, 0, 3, 1)}, p.Image)
	assert.Equal(t, Layout{Color: true}, p.Layout)
}

func TestFlattenSixteenBitsOntoGrey(t *testing.T) {
	m := image.NewNRGBA64(image.Rect(0, 0, 1, 1))
	m.SetNRGBA64(0, 0, color.NRGBA64{R: 1001, G: 1001, B: 1001, A: 65535 / 5})
	p := &Picture{Image: m, Layout: Layout{Alpha: true, Depth: Depth16}}
	p = readAll(t, StreamOf(p).Flatten(color.RGBA{R: 255, G: 255, B: 255, A: 255}))
	assert.Equal(t, color.RGBA64{R: 52628, G: 52628, B: 52628, A: 65535}, p.Image.At(0, 0))
	assert.Equal(t, Layout{Depth: Depth16}, p.Layout)
}

func TestDropAlpha(t *testing.T) {
	p := threePixels(Layout{Color: true, Alpha: true}, 1, 2, 3, 255, 4, 5, 6, 0, 7, 8, 9, 51)
	p = readAll(t, StreamOf(p).DropAlpha())
	want := []byte{1, 2, 3, 255, 4, 5, 6, 255, 7, 8, 9, 255}
	assert.Equal(t, &image.RGBA{Pix: want, Stride: 12, Rect: image.Rect(0, 0, 3, 1)}, p.Image)
}
