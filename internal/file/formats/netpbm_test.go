package formats

import (
	"fmt"
	"image"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// pam returns the header of two pixels.
func pam(channels, maximum int, tupleType string) string {
	return fmt.Sprintf("P7\n# a\nHEIGHT 1\nWIDTH 2\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n", channels, maximum, tupleType)
}

func TestNetpbmSaysWhenImagesAreDropped(t *testing.T) {
	for _, one := range []string{
		"P1 1 1 1\n", "P4 1 1\n\x00", "P2 1 1 9 3\n\n", "P5 1 1 255\na", pam(1, 255, "") + "ab", "Pf 1 1 1\nabcd",
	} {
		for data, want := range map[string]int{one: 0, one + "\nPadding": 0, one + one: 1} {
			r, err := NewReader(strings.NewReader(data))
			require.NoError(t, err)
			_, err = r.Decode()
			require.NoError(t, err)
			assert.Len(t, r.Warnings(), want, "%q", data)
		}
	}
}

func TestPAMHoldsEveryIntegerLayout(t *testing.T) {
	for i := range 8 {
		want := noise(t, picture.Layout{Color: i&1 != 0, Alpha: i&2 != 0, Depth: picture.Depth(i / 4)}, image.Pt(5, 3), 1)
		assert.Equal(t, want, mustDecode(t, encode(t, pamFormat, want)))
	}
}

func TestNetpbmSamples(t *testing.T) {
	twoByOne := image.Rect(0, 0, 2, 1)
	gray := func(pix ...byte) image.Image { return &image.Gray{Pix: pix, Stride: 2, Rect: twoByOne} }
	gray16 := func(pix ...byte) image.Image { return &image.Gray16{Pix: pix, Stride: 4, Rect: twoByOne} }
	rgb := &image.RGBA{Pix: []byte{1, 2, 3, 255, 4, 5, 6, 255}, Stride: 8, Rect: twoByOne}
	for data, want := range map[string]image.Image{
		"P5\n2 1\n255\n\x01\x02":               gray(1, 2),
		"P5 2 1 255\n\n ":                      gray('\n', ' '),
		"P5 2 1 255\n#a":                       gray('#', 'a'),
		"P5\r2 1\r255\r\n\x02":                 gray('\n', 2),
		"P5\r\n2 1\r\n255\r\n\x01\x02":         gray(1, 2),
		"P5\r\n2 1\r\n255\r\x01\x02":           gray(1, 2),
		"P5#a\n2#b 9\n\t1 255#c\n\x01\x02":     gray(1, 2),
		"P5 2 1 100\n\x32\x64":                 gray(128, 255),
		"P2\r\n# a\r\n2 1\r\n100\r\n50\r\n100": gray(128, 255),
		"P5 2 1 65535\n\x01\x02\x03\x04":       gray16(1, 2, 3, 4),
		"P5 2 1 1023\n\x02\x00\x03\xff":        gray16(0x80, 0x20, 0xff, 0xff),
		"P2 2 1 256 0 256\n":                   gray16(0, 0, 0xff, 0xff),
		"P6 2 1 255\n\x01\x02\x03\x04\x05\x06": rgb,
		"P3 2 1 255 1 2 3 4 5 6":               rgb,
		"P1 2 1 10":                            gray(0, 255),
		"P1\r\n# a\r\n2 1\r\n0 #b\r\n 1\r\n":   gray(255, 0),
		"P4 2 1\n\x7f":                         gray(255, 0),
		"P4 9 2\n\x80\x80\x7f\x7f": &image.Gray{
			Pix: []byte{0, 255, 255, 255, 255, 255, 255, 255, 0, 255, 0, 0, 0, 0, 0, 0, 0, 255}, Stride: 9, Rect: image.Rect(0, 0, 9, 2),
		},
		pam(1, 1, "BLACKANDWHITE") + "\x00\x01":                               gray(0, 255),
		pam(3, 255, "") + "\x01\x02\x03\x04\x05\x06":                          rgb,
		pam(4, 255, "RGB_ALPHA") + "\x01\x02\x03\xff\x04\x05\x06\xff":         rgb,
		strings.ReplaceAll(pam(1, 255, "GRAYSCALE"), "\n", "\r\n") + "\n\x02": gray('\n', 2),
		pam(2, 15, "GRAYSCALE_ALPHA") + "\x01\x02\x0f\x00": &image.NRGBA{
			Pix: []byte{17, 17, 17, 34, 255, 255, 255, 0}, Stride: 8, Rect: twoByOne,
		},
		"P6 1 1 65535\nabcdef": &image.RGBA64{
			Pix: []byte("abcdef\xff\xff"), Stride: 8, Rect: image.Rect(0, 0, 1, 1),
		},
	} {
		assert.Equal(t, want, mustDecode(t, []byte(data)).Image, "%q", data)
	}
}

func TestNetpbmRefusals(t *testing.T) {
	for data, want := range map[string]string{
		"P5 1 1 0\n\x00":                  "maximum value is 0",
		"P5 1 1 65536\n\x00\x00":          "maximum value is 65536",
		"P5 -1 1 255\n\x00":               `width is "-1"`,
		"P5 1 99999999999 255\n\x00":      `height is "99999999999"`,
		"P5 1 1 100\n\x65":                "101, above the maximum value of 100",
		"P2 1 1 255 256\n":                "256, above the maximum",
		"P2 2 1 255 1 x\n":                `next sample is "x"`,
		"P2 2 1 255 1\n":                  "truncated",
		"P5 # and no end":                 "truncated",
		"P5 " + strings.Repeat("1", 1000): "over 64 characters",
		"P1 2 1 1 2":                      "not 0 or 1",
		"P4 9 1\n\x00":                    "truncated",
		pam(4, 255, "CMYK"):               `4 channels of type "CMYK"`,
		pam(5, 255, ""):                   "5 channels",
		pam(1, 0, ""):                     "maximum value is 0",
		"P7 332\n":                        `unknown word "332"`,
		"P7\nWIDTH 2\nHEI":                "truncated",
		"Pf 1 1 0\nabcd":                  `scale is "0"`,
		"Pf 1 1 nan\nabcd":                `scale is "nan"`,
		"Pf 1 1 -inf\nabcd":               `scale is "-inf"`,
	} {
		_, err := decode([]byte(data))
		assert.ErrorContains(t, err, want, "%q", data)
	}
}

func TestNetpbmIsWrittenInItsPlainestForm(t *testing.T) {
	for _, data := range []string{"P5\n2 1\n255\nab", "P5\n1 2\n65535\nabcd", "P6\n1 1\n255\nabc", "P6\n1 1\n65535\nabcdef"} {
		assert.Equal(t, data, string(encode(t, pnmFormat, mustDecode(t, []byte(data)))))
	}
}

func TestPFMGoesFromTheBottomUpInEitherByteOrder(t *testing.T) {
	const little = "Pf\n1 2\n-1.0\n\x00\x00\x80\x3f\x00\x00\x20\xc1"
	const big = "Pf\n1 2\n1\n\x3f\x80\x00\x00\xc1\x20\x00\x00"
	want := &gpuresize.FloatImage{Pix: []float32{-10, 1}, Stride: 1, Rect: image.Rect(0, 0, 1, 2), Channels: 1}
	for _, data := range []string{little, big} {
		p := mustDecode(t, []byte(data))
		assert.Equal(t, want, p.Image)
		assert.Equal(t, little, string(encode(t, pfmFormat, p)))
	}
}

func TestPFMKeepsItsUnitAndItsNaNs(t *testing.T) {
	const data = "PF\n1 1\n-0.25\n\x00\x00\xc0\x7f\x00\x00\x80\x7f\x00\x00\x80\x3f"
	p := mustDecode(t, []byte(data))
	m, ok := p.Image.(*gpuresize.FloatImage)
	require.True(t, ok)
	assert.True(t, math.IsNaN(float64(m.Pix[0])))
	assert.Equal(t, []float32{float32(math.Inf(1)), 1}, m.Pix[1:])
	assert.Equal(t, data, string(encode(t, pfmFormat, p)))
	assert.Contains(t, string(encode(t, pfmFormat, pfmFormat.Blank(p, image.Pt(2, 2), false))), "\n-0.25\n")
}

func FuzzNetpbm(f *testing.F) {
	fuzzDecoder(f, pamFormat, "P1 2 1 10", "P4 2 1\na", pam(2, 255, "GRAYSCALE_ALPHA")+"abcd",
		"P5 2 1 255\nab", "P6\r\n#c\r\n1 1\r\n1000\r\n\x00a\x00b\x00c", "P2 2 1 9 0 9", "P3 1 1 65535 1 2 3")
}

func FuzzPFM(f *testing.F) {
	fuzzDecoder(f, pfmFormat, "Pf\n1 2\n-1.0\nabcdefgh", "PF 1 1 2e3\nabcdefghijkl")
}
