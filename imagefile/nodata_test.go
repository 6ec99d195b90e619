package imagefile_test

import (
	"bytes"
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/imagefile"
)

func TestNoDataFromFileToFile(t *testing.T) {
	value := gpuresize.NoDataValue(200)
	grid := &image.Gray{Pix: []byte{10, 200, 30, 50}, Stride: 4, Rect: image.Rect(0, 0, 4, 1)}
	var file bytes.Buffer
	source := &imagefile.Picture{Image: grid, NoData: value}
	_, err := imagefile.Encode(t.Context(), &file, source, &imagefile.Options{Format: "tiff"})
	require.NoError(t, err)
	halved := func(given gpuresize.NoData, ignore bool) ([]byte, gpuresize.NoData) {
		out, result, err := resize(t, file.Bytes(), &imagefile.Options{
			Size:       gpuresize.Size{Width: 2, Height: 1},
			Resampling: gpuresize.Options{Method: gpuresize.Area(), NoData: given}, IgnoreNoData: ignore,
		})
		require.NoError(t, err)
		assert.Empty(t, result.Warnings)
		p := decode(t, out)
		return p.Image.(*image.Gray).Pix, p.NoData
	}
	for _, c := range []struct {
		given, want gpuresize.NoData
		ignore      bool
		pix         []byte
	}{
		{want: value, pix: []byte{10, 40}},
		{given: gpuresize.NoDataValue(30), want: gpuresize.NoDataValue(30), pix: []byte{105, 50}},
		{ignore: true, pix: []byte{105, 40}},
	} {
		pix, declared := halved(c.given, c.ignore)
		assert.Equal(t, c.pix, pix)
		assert.Equal(t, c.want, declared)
	}

	_, result, err := resize(t, file.Bytes(), &imagefile.Options{Format: "png"})
	require.NoError(t, err)
	require.Len(t, result.Warnings, 1)
	assert.Contains(t, result.Warnings[0], "no-data value")
}
