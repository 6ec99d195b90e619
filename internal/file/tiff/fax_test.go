package tiff

import (
	"encoding/hex"
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// faxes are libtiff's codings of the picture in TestFax.
var faxes = []struct {
	compression, options uint32
	coded                string
}{
	{faxRuns, 0, "35bc0f05f100c0b01d1c0f0a031680be807900c52080012a803501205c"},
	{faxGroup3, 0, "00135bc0f05f100c0b0011d1c0f0a03168006fa01e4031482000809540026a0240b8"},
	{faxGroup3, 1, "0019ade0782f8806058009a0c10c0077d00f2018a410004224062506e0033501205c"},
	{faxGroup3, 5, "00019ade0782f880605800013418218001df403c8062904001089018941b80019a80902e"},
	{faxGroup4, 0, "26b1f03c1738ad0608625f0611018a4104480c4a0dc9a80902e0020020"},
}

func faxFile(i int) []byte {
	coded, _ := hex.DecodeString(faxes[i].coded)
	return build(tags{
		tagWidth: {2000}, tagHeight: {5}, tagBitsPerSample: {1},
		tagCompression: {faxes[i].compression}, tagT4Options: {faxes[i].options},
	}, string(coded))
}

func TestFax(t *testing.T) {
	want := image.NewGray(image.Rect(0, 0, 2000, 5))
	for i := range want.Pix {
		want.Pix[i] = 0xff
	}
	rows := [][][2]int{{{0, 3}, {10, 90}, {95, 96}}, {{1, 2}, {12, 87}}, {{4, 6}, {15, 85}, {1990, 2000}}, {}, {{0, 2000}}}
	for y, black := range rows {
		for _, run := range black {
			clear(want.Pix[y*want.Stride:][run[0]:run[1]])
		}
	}
	for i, fax := range faxes {
		got, _, err := decode(faxFile(i))
		require.NoError(t, err, fax)
		assert.Equal(t, want, got, fax)
	}
}
