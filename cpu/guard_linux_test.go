package cpu

import (
	"image"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/guarded"
)

// guard moves each buffer of m against an unmapped page.
func guard(m image.Image, regions []guarded.Region, atEnd bool) image.Image {
	place := func(i int, pix *[]byte) { *pix = regions[i].Place(*pix, atEnd) }
	switch m := m.(type) {
	case *image.Gray:
		place(0, &m.Pix)
	case *image.Gray16:
		place(0, &m.Pix)
	case *image.RGBA:
		place(0, &m.Pix)
	case *image.NRGBA:
		place(0, &m.Pix)
	case *image.RGBA64:
		place(0, &m.Pix)
	case *gpuresize.FloatImage:
		m.Pix = pixel.Floats(regions[0].Place(pixel.Bytes(m.Pix), atEnd))
	case *image.YCbCr:
		place(0, &m.Y)
		place(1, &m.Cb)
		place(2, &m.Cr)
	}
	return m
}

func TestNothingOutsideTheImagesIsTouched(t *testing.T) {
	regions := make([]guarded.Region, 6)
	for i := range regions {
		regions[i] = guarded.New(t, 1<<16)
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	pairs := [][2]conformance.Type{
		{conformance.Gray, conformance.Gray},
		{conformance.RGBA, conformance.RGBA},
		{conformance.NRGBA, conformance.NRGBA},
		{conformance.Gray16, conformance.Gray16},
		{conformance.RGBA64, conformance.RGBA64},
		{conformance.Float1, conformance.Float1},
		{conformance.Float4, conformance.Float4},
		{conformance.YCbCr420, conformance.RGBA},
	}
	for _, set := range simd.Available() {
		r := &Resizer{set: set, threads: 1}
		for _, pair := range pairs {
			// The longest block is 128 samples.
			for width := 1; width <= 140; width++ {
				for _, size := range []image.Point{{width, 5}, {141 - width, 2}} {
					c := testCase{src: pair[0].Noise(image.Rect(0, 0, width, 3), 1), kind: pair[1], size: size}
					c.opts.AntiRing = max(float64(width%3-1), 0)
					want := c.run(t, r)
					for _, atEnd := range []bool{false, true} {
						dst := guard(pair[1].New(want.Bounds()), regions[3:], atEnd)
						require.NoError(t, r.Resize(dst, guard(c.src, regions, atEnd), &c.opts))
						require.True(t, assert.ObjectsAreEqual(want, dst), "%s %v, width %d", set.Name, pair, width)
					}
				}
			}
		}
	}
}
