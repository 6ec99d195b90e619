package plan

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

func TestAFrameOfVideoGoesPlaneByPlane(t *testing.T) {
	layout := pixel.Layout{Is16Bit: true, Subsampling: image.Pt(2, 2), Left: true}
	src, dst := pixel.NewPlanar(layout, image.Pt(5, 3)), pixel.NewPlanar(layout, image.Pt(10, 6))
	var c Call
	require.NoError(t, c.Prepare(dst, src, nil))
	require.Len(t, c.Jobs, 3)
	cr := c.Jobs[2]
	assert.Equal(t, pixel.Plane{Format: pixel.Gray16, Width: 5, Height: 3, Pix: dst.Pix[150:], Stride: 10}, cr.Dst)
	assert.Equal(t, -0.125, cr.Inputs[0].Geometry.X.Position(0))
	assert.Equal(t, -0.25, cr.Inputs[0].Geometry.Y.Position(0))

	short := *src
	short.Pix = short.Pix[1:]
	gray, mono := image.NewGray(src.Bounds()), pixel.NewPlanar(pixel.Layout{}, src.Size)
	for _, pair := range [][2]image.Image{{dst, &short}, {dst, gray}, {gray, src}, {mono, src}, {src, src}} {
		require.ErrorIs(t, c.Prepare(pair[0], pair[1], nil), gpuresize.ErrInvalidImage)
	}
	require.ErrorIs(t, c.Prepare(dst, src, &gpuresize.Options{Linear: true}), gpuresize.ErrInvalidOptions)
}
