package formats

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"io"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

func standardPNG(t require.TestingT, m image.Image) []byte {
	var out bytes.Buffer
	require.NoError(t, png.Encode(&out, m))
	return out.Bytes()
}

const pngSignature = "\x89PNG\r\n\x1a\n"

// pngHeader returns the IHDR of an 8-bit grey picture.
func pngHeader(r *picture.Rows) []byte {
	data := binary.BigEndian.AppendUint32(nil, uint32(r.Width))
	return append(binary.BigEndian.AppendUint32(data, uint32(r.Height)), 8, 0, 0, 0, 0)
}

// A chunkWriter makes one chunk of each write.
type chunkWriter struct {
	w    io.Writer
	name string
}

func (c chunkWriter) Write(data []byte) (int, error) {
	chunk := slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(data))), []byte(c.name), data)
	_, err := c.w.Write(binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:])))
	return len(data), err
}

// withChunk inserts a chunk after IHDR.
func withChunk(t require.TestingT, file []byte, name, data string) []byte {
	const afterHeader = 33
	out := bytes.NewBuffer(bytes.Clone(file[:afterHeader]))
	_, err := chunkWriter{out, name}.Write([]byte(data))
	require.NoError(t, err)
	return append(out.Bytes(), file[afterHeader:]...)
}

func TestPNGHeaderStatesTheLayout(t *testing.T) {
	for layout, want := range map[picture.Layout][2]byte{
		{}:                                    {8, 0},
		{Color: true}:                         {8, 2},
		{Alpha: true}:                         {8, 4},
		{Alpha: true, Depth: picture.Depth16}: {16, 4},
		{Color: true, Alpha: true, Depth: picture.Depth16}: {16, 6},
	} {
		assert.Equal(t, want[:], encode(t, pngFormat, noise(t, layout, image.Pt(3, 3), 1))[24:26], "%s", layout)
	}
}

func TestAnUnusedAlphaChannelIsKeptButNotComputedWith(t *testing.T) {
	for depth, want := range map[picture.Depth]image.Image{picture.Depth8: &image.RGBA{}, picture.Depth16: &image.RGBA64{}} {
		opaque := noise(t, picture.Layout{Color: true, Depth: depth}, image.Pt(4, 4), 1)
		opaque.Layout.Alpha = true
		p := mustDecode(t, encode(t, pngFormat, opaque))
		assert.Equal(t, opaque, p)
		blank := pngFormat.Blank(p, image.Pt(8, 8), true)
		assert.IsType(t, want, blank.Image)
		assert.True(t, blank.Layout.Alpha)
	}
}

func TestPalettesAreExpanded(t *testing.T) {
	r := image.Rect(0, 0, 2, 1)
	m := &image.Paletted{Pix: []byte{1, 0}, Stride: 2, Rect: r}

	m.Palette = color.Palette{color.NRGBA{1, 2, 3, 255}, color.NRGBA{4, 5, 6, 255}}
	assert.Equal(t, &picture.Picture{
		Image: &image.RGBA{Pix: []byte{4, 5, 6, 255, 1, 2, 3, 255}, Stride: 8, Rect: r}, Layout: picture.Layout{Color: true},
	}, mustDecode(t, standardPNG(t, m)))

	m.Palette[0] = color.NRGBA{201, 102, 3, 1}
	assert.Equal(t, &picture.Picture{
		Image:  &image.NRGBA{Pix: []byte{4, 5, 6, 255, 201, 102, 3, 1}, Stride: 8, Rect: r},
		Layout: picture.Layout{Color: true, Alpha: true},
	}, mustDecode(t, standardPNG(t, m)))
}

func TestATransparentGreyBecomesAlpha(t *testing.T) {
	r := image.Rect(0, 0, 2, 1)
	file := withChunk(t, standardPNG(t, &image.Gray{Pix: []byte{7, 9}, Stride: 2, Rect: r}), "tRNS", "\x00\x07")
	assert.Equal(t, &picture.Picture{
		Image: &image.NRGBA{Pix: []byte{7, 7, 7, 0, 9, 9, 9, 255}, Stride: 8, Rect: r}, Layout: picture.Layout{Alpha: true},
	}, mustDecode(t, file))
}

func TestPhotosAreAboutAsSmallAsTheStandardLibrarys(t *testing.T) {
	for _, name := range []string{"coffee.png", "camera.png"} {
		data, err := os.ReadFile("../../../testdata/" + name)
		require.NoError(t, err)
		p := mustDecode(t, data)
		ours := encode(t, pngFormat, p)
		assert.Equal(t, p, mustDecode(t, ours))
		assert.Less(t, float64(len(ours))/float64(len(standardPNG(t, p.Image))), 1.10, name)
	}
}

func FuzzPNG(f *testing.F) {
	paletted := image.NewPaletted(image.Rect(0, 0, 3, 2), color.Palette{color.Transparent, color.White})
	grayAlpha := noise(f, picture.Layout{Alpha: true, Depth: picture.Depth16}, image.Pt(2, 2), 1)
	fuzzDecoder(f, pngFormat, string(standardPNG(f, paletted)), string(encode(f, pngFormat, grayAlpha)))
}
