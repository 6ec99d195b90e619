package pixel

import (
	"fmt"
	"image"
	"image/color"
	"reflect"
	"unsafe"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/limit"
)

type kind uint8

const (
	kindDirect kind = iota // its memory is in a Format
	kindFloat2
	kindFloat3
	kindPaletted
	kindCMYK
	kindYCbCr
	kindNYCbCrA
	kindPlanar
	kindGeneric
)

// An Image is a validated image.Image. Planes point back to it, so it must not be copied while they are in use.
type Image struct {
	Width, Height int
	// ChromaX and ChromaY describe the Cb and Cr planes of a YCbCr or Planar image.
	ChromaX, ChromaY Chroma

	kind     kind
	format   Format
	alpha    Alpha
	original image.Image
	origin   image.Point
	// blocks[0] holds the pixels, or the luma; Cb, Cr and alpha follow. If paired, blocks[1] holds both Cb and Cr.
	blocks [4]block
	paired bool
	// These say how the components of a YCbCr, Planar or grey image are stored, and what their codes mean.
	depth    depth
	standard gpuresize.Matrix
	limited  bool
	encoders [3]encoder
	// palette holds straight colours in the layout of RGBA16.
	palette [256][8]byte
}

// A block is a rectangle of bytes.
type block struct {
	pix                 []byte
	stride, width, rows int
	// top is the row at which pix starts. It is 0 except in a band.
	top int
}

func (b *block) row(y int) []byte { return b.pix[(y-b.top)*b.stride:][:b.width] }

func (b *block) fits() bool {
	return b.width > 0 && b.rows > 0 && len(b.pix) >= b.width &&
		(b.rows == 1 || b.stride >= b.width && (len(b.pix)-b.width)/b.stride >= b.rows-1)
}

// Inspect checks m and describes it in im. The role, "source" or "destination", names it in errors.
func (im *Image) Inspect(m image.Image, role string, siting gpuresize.Siting) error {
	if v := reflect.ValueOf(m); m == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return fmt.Errorf("%w: the %s is nil", gpuresize.ErrInvalidImage, role)
	}
	r := m.Bounds()
	if err := limit.Check(r.Dx(), r.Dy()); err != nil {
		return fmt.Errorf("%w: the %s: %w", gpuresize.ErrInvalidSize, role, err)
	}
	im.Release()
	im.Width, im.Height, im.original, im.origin = r.Dx(), r.Dy(), m, r.Min
	im.paired, im.depth, im.standard, im.limited = false, depth{bits: 8}, gpuresize.MatrixBT601, false
	used, err := im.classify(m, siting)
	if err != nil {
		return fmt.Errorf("%w: the %s %w", gpuresize.ErrInvalidImage, role, err)
	}
	for i := range used {
		if b := &im.blocks[i]; !b.fits() {
			return fmt.Errorf("%w: the %s has %d bytes%s at a stride of %d, too few for %d rows of %d bytes",
				gpuresize.ErrInvalidImage, role, len(b.pix), im.blockName(i), b.stride, b.rows, b.width)
		}
	}
	return nil
}

// blockName returns the words that name a block in an error, if the image has several.
func (im *Image) blockName(i int) string {
	switch {
	case !im.HasChroma():
		return ""
	case im.paired && i == 1:
		return " of CbCr"
	}
	return [...]string{" of Y", " of Cb", " of Cr", " of A"}[i]
}

// Release drops the references to the image, so that a pooled Image does not keep its pixels alive.
func (im *Image) Release() { im.original, im.blocks = nil, [4]block{} }

// classify sets the image's kind, format, alpha and blocks from its Go type, and returns the number of blocks.
func (im *Image) classify(m image.Image, siting gpuresize.Siting) (int, error) {
	packed := func(k kind, f Format, a Alpha, pix []byte, stride, size int) (int, error) {
		im.kind, im.format, im.alpha = k, f, a
		im.blocks[0] = block{pix, stride, im.Width * size, im.Height, 0}
		return 1, nil
	}
	switch m := m.(type) {
	case *image.Gray:
		return packed(kindDirect, Gray8, Opaque, m.Pix, m.Stride, 1)
	case *image.Gray16:
		im.depth = gray16Depth
		return packed(kindDirect, Gray16, Opaque, m.Pix, m.Stride, 2)
	case *image.RGBA:
		return packed(kindDirect, RGBA8, Premultiplied, m.Pix, m.Stride, 4)
	case *image.NRGBA:
		return packed(kindDirect, RGBA8, Straight, m.Pix, m.Stride, 4)
	case *image.RGBA64:
		return packed(kindDirect, RGBA16, Premultiplied, m.Pix, m.Stride, 8)
	case *image.NRGBA64:
		return packed(kindDirect, RGBA16, Straight, m.Pix, m.Stride, 8)
	case *image.CMYK:
		return packed(kindCMYK, RGBA16, Opaque, m.Pix, m.Stride, 4)
	case *image.Paletted:
		im.loadPalette(m.Palette)
		return packed(kindPaletted, RGBA16, Straight, m.Pix, m.Stride, 1)
	case *gpuresize.FloatImage:
		pix, stride := Bytes(m.Pix), 4*min(max(m.Stride, 0), len(m.Pix))
		switch m.Channels {
		case 1:
			return packed(kindDirect, Float1, Opaque, pix, stride, 4)
		case 2:
			return packed(kindFloat2, Float4, Opaque, pix, stride, 8)
		case 3:
			return packed(kindFloat3, Float4, Opaque, pix, stride, 12)
		case 4:
			return packed(kindDirect, Float4, Premultiplied, pix, stride, 16)
		}
		return 0, fmt.Errorf("has %d channels, and a FloatImage has 1 to 4", m.Channels)
	case *image.YCbCr:
		im.kind, im.format, im.alpha = kindYCbCr, RGBA16, Opaque
		return 3, im.loadYCbCr(m, siting)
	case *image.NYCbCrA:
		im.kind, im.format, im.alpha = kindNYCbCrA, RGBA16, Straight
		im.blocks[3] = block{m.A, m.AStride, im.Width, im.Height, 0}
		return 4, im.loadYCbCr(&m.YCbCr, siting)
	case *gpuresize.VideoFrame:
		im.kind, im.format, im.alpha = kindYCbCr, RGBA16, Opaque
		return im.loadVideoFrame(m, siting)
	case *Planar:
		return im.loadPlanar(m)
	}
	im.kind, im.format, im.alpha = kindGeneric, RGBA16, Premultiplied
	if model := m.ColorModel(); model == color.NRGBAModel || model == color.NRGBA64Model {
		im.alpha = Straight
	}
	return 0, nil
}

// IsYCbCr reports whether the image is an image.YCbCr or a gpuresize.VideoFrame, whose components can be resized one
// by one.
func (im *Image) IsYCbCr() bool { return im.kind == kindYCbCr }

// HasChroma reports whether the image is YCbCr, with or without alpha.
func (im *Image) HasChroma() bool { return im.kind == kindYCbCr || im.kind == kindNYCbCrA }

// IsGray reports whether the image has one channel.
func (im *Image) IsGray() bool { return im.format.Channels() == 1 }

func (im *Image) direct() Plane {
	b := &im.blocks[0]
	return Plane{Format: im.format, Alpha: im.alpha, Width: im.Width, Height: im.Height, Pix: b.pix, Stride: b.stride, Top: b.top}
}

func (im *Image) converted(format Format, convert func(*Image, []byte, int, int)) Plane {
	p := Plane{Format: format, Width: im.Width, Height: im.Height, Serial: im.kind == kindGeneric, image: im, convert: convert}
	if format.Channels() == 4 {
		p.Alpha = im.alpha
	}
	return p
}

// Bytes returns the memory of samples.
func Bytes(samples []float32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(samples))), 4*len(samples))
}

// Floats returns the samples in a row of Float1 or Float4.
func Floats(row []byte) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(row))), len(row)/4)
}
