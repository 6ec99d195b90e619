package tiff

import (
	"encoding/hex"
	"image"
	"slices"
	"strings"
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

// faxLines returns a file of lines 8 pixels wide, from their code words.
func faxLines(compression, options uint32, height int, lines ...string) []byte {
	bits := strings.Join(lines, "")
	coded := make([]byte, (len(bits)+7)/8)
	for i, bit := range bits {
		coded[i/8] |= byte(bit-'0') << (7 - i%8)
	}
	return build(tags{
		tagWidth: {8}, tagHeight: {uint32(height)}, tagBitsPerSample: {1}, tagCompression: {compression}, tagT4Options: {options},
	}, string(coded))
}

func TestBadFaxLinesRepeatTheLineAbove(t *testing.T) {
	// A line is white, or half white and half black.
	const eol, white, half, same = "000000000001", "10011", "1011" + "011", "11"
	for name, c := range map[string]struct {
		file []byte
		// want has a letter for each line.
		want string
	}{
		"too long":       {faxLines(faxGroup3, 0, 4, eol, half, eol, "10100", eol, white, eol, half), "hhwh"},
		"too short":      {faxLines(faxGroup3, 0, 4, eol, half, eol, "1011", eol, white, eol, half), "hhwh"},
		"no such code":   {faxLines(faxGroup3, 0, 4, eol, half, eol, "0000000011111", eol, white, eol, half), "hhwh"},
		"two are joined": {faxLines(faxGroup3, 0, 5, eol, half, eol, white, "000001000001", white, eol, white, eol, half), "hhwhh"},
		"with one that is coded against it": {
			faxLines(faxGroup3, 1, 6, eol, "1", half, eol, "1", "10100", eol, "0", same, eol, "1", white, eol, "1", half, eol, "0", same),
			"hhhwhh",
		},
		"the last of Group 4": {faxLines(faxGroup4, 0, 3, "1", "001", half, "0000000000000"), "whh"},
	} {
		got, warnings, err := decode(c.file)
		require.NoError(t, err, name)
		want := strings.NewReplacer("w", strings.Repeat("\xff", 8), "h", "\xff\xff\xff\xff\x00\x00\x00\x00").Replace(c.want)
		assert.Equal(t, gray(8, []byte(want)...), got, name)
		assert.Equal(t, []string{"some of its fax lines are damaged, and are replaced by the line above"}, warnings, name)
	}
	good, bad := eol+white, eol+"10100"
	for name, file := range map[string][]byte{
		"many in a row":   faxLines(faxGroup3, 0, 409, strings.Repeat(good, 200), strings.Repeat(bad, 9), strings.Repeat(good, 200)),
		"one in ten":      faxLines(faxGroup3, 0, 400, slices.Repeat([]string{strings.Repeat(good, 9), bad}, 40)...),
		"the only one":    faxLines(faxGroup3, 0, 1, bad),
		"one is missing":  faxLines(faxGroup3, 0, 4, good, good, good),
		"most of Group 4": faxLines(faxGroup4, 0, 100, "1", "00000000", strings.Repeat("1", 98)),
	} {
		_, _, err := decode(file)
		require.Error(t, err, name)
	}
}
