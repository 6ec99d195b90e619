package bmp

import (
	"bufio"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// intentPerceptual is the rendering intent LCS_GM_IMAGES.
const intentPerceptual = 4

// Encode writes an image of the given size with 1 channel (grey), 3 (RGB) or 4 (RGB and straight alpha) of 8 bits.
// pack fills out with the samples of row y.
func Encode(w io.Writer, size image.Point, channels int, pack func(out []byte, y int), m Metadata) error {
	var palette []color.NRGBA
	if channels == 1 {
		palette = grayRamp()
	}
	return encode(w, size, channels, palette, pack, m)
}

// EncodeIndexed writes an image with its own palette, which is opaque.
func EncodeIndexed(w io.Writer, indexed *image.Paletted, m Metadata) error {
	pack := func(out []byte, y int) { copy(out, indexed.Pix[y*indexed.Stride:]) }
	return encode(w, indexed.Rect.Size(), 1, picture.Entries(indexed.Palette), pack, m)
}

// grayRamp returns the palette in which each index is its own grey.
func grayRamp() []color.NRGBA {
	ramp := make([]color.NRGBA, 256)
	for i := range ramp {
		ramp[i] = color.NRGBA{R: uint8(i), G: uint8(i), B: uint8(i), A: 0xff}
	}
	return ramp
}

func encode(w io.Writer, size image.Point, channels int, palette []color.NRGBA, pack func(out []byte, y int), m Metadata) error {
	row := make([]byte, rowSize(size.X, 8*channels))
	head, err := newHeader(size, channels, palette, int64(len(row))*int64(size.Y), m)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 64<<10)
	if _, err := out.Write(head); err != nil {
		return err
	}
	samples := row[:size.X*channels]
	for y := size.Y - 1; y >= 0; y-- {
		pack(samples, y)
		for i := 0; channels > 1 && i < len(samples); i += channels {
			samples[i], samples[i+2] = samples[i+2], samples[i]
		}
		if _, err := out.Write(row); err != nil {
			return err
		}
	}
	if _, err := out.Write(m.ICC); err != nil {
		return err
	}
	return out.Flush()
}

// newHeader returns all that precedes the pixels. It uses the version that every program reads, unless alpha or a
// profile needs the latest.
func newHeader(size image.Point, channels int, palette []color.NRGBA, imageSize int64, m Metadata) ([]byte, error) {
	headerSize, colors := infoSize, len(palette)
	if channels == 4 || len(m.ICC) > 0 {
		headerSize = v5Size
	}
	head := make([]byte, fileHeaderSize+headerSize+4*colors)
	pixelsEnd := int64(len(head)) + imageSize
	if pixelsEnd+int64(len(m.ICC)) > math.MaxUint32 {
		return nil, fmt.Errorf("%dx%d is over BMP's limit of 4 GiB; use PNG", size.X, size.Y)
	}
	copy(head, "BM")
	le.PutUint32(head[2:], uint32(pixelsEnd)+uint32(len(m.ICC)))
	le.PutUint32(head[10:], uint32(len(head)))

	h := head[fileHeaderSize:]
	put := func(at int, values ...uint32) {
		for i, v := range values {
			le.PutUint32(h[at+4*i:], v)
		}
	}
	put(0, uint32(headerSize), uint32(size.X), uint32(size.Y))
	h[offsetPlanes], h[offsetBitCount] = 1, uint8(8*channels)
	put(offsetImageSize, uint32(imageSize), uint32(m.PixelsPerMetre.X), uint32(m.PixelsPerMetre.Y), uint32(colors))
	for i, c := range palette {
		put(headerSize+4*i, uint32(c.R)<<16|uint32(c.G)<<8|uint32(c.B))
	}
	if headerSize == v5Size {
		copy(h[offsetColorSpace:], standardRGB)
		put(offsetIntent, intentPerceptual)
	}
	if channels == 4 {
		put(offsetCompression, bitFields)
		put(offsetMasks, 0xff0000, 0xff00, 0xff, 0xff000000)
	}
	if len(m.ICC) > 0 {
		copy(h[offsetColorSpace:], embeddedProfile)
		put(offsetProfile, uint32(pixelsEnd-fileHeaderSize), uint32(len(m.ICC)))
	}
	return head, nil
}
