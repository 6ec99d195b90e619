package picture

import (
	"image"
	"image/draw"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A Transform maps stored pixels to the upright picture: it flips them, then swaps the axes. The zero Transform changes nothing.
type Transform struct{ flipX, flipY, swap bool }

// transforms has one for each EXIF orientation.
var transforms = [...]Transform{
	2: {flipX: true}, 3: {flipX: true, flipY: true}, 4: {flipY: true},
	5: {swap: true}, 6: {flipY: true, swap: true}, 7: {true, true, true}, 8: {flipX: true, swap: true},
}

// Transform returns what makes the picture upright.
func (m *Metadata) Transform() Transform {
	if uint(m.Orientation) >= uint(len(transforms)) {
		return Transform{}
	}
	return transforms[m.Orientation]
}

// Upright returns a stream of the picture, rotated and flipped according to its orientation, which is then cleared.
// It makes no second copy of the pixels, unless the chroma of a YCbCr would shift, and must become RGB first.
func (p *Picture) Upright() *Stream {
	t, upright := p.Metadata.Transform(), *p
	upright.Metadata.Orientation = 0
	if t == (Transform{}) {
		return StreamOf(&upright)
	}
	if t.swap {
		r := &upright.Metadata.Resolution
		r.X, r.Y = r.Y, r.X
		upright.Metadata.JPEG = p.Metadata.JPEG.transposed()
	}
	stored := p.Image
	if !t.KeepsChroma(stored, stored.Bounds().Size()) {
		stored = toRGB(stored)
	}
	upright.Image = NewLike(stored, image.Rectangle{})
	if m, ok := upright.Image.(*image.YCbCr); ok {
		m.SubsampleRatio = image.YCbCrSubsampleRatio(slices.Index(pixel.Subsampling[:], t.Size(ChromaFactor(stored))))
	}
	s := &Stream{Picture: upright, Size: t.Size(stored.Bounds().Size()), Step: ChromaFactor(upright.Image).Y}
	s.Read = func(band image.Image) error {
		from := planesOf(stored)
		for i, to := range planesOf(band) {
			t.fill(to, planeRect(band, i, band.Bounds()), from[i], planeRect(stored, i, stored.Bounds()).Size())
		}
		return nil
	}
	return s
}

func toRGB(m image.Image) image.Image {
	rgb := image.NewRGBA(m.Bounds())
	if cpu.Resize(rgb, m, nil) != nil { // which interpolates chroma
		draw.Draw(rgb, rgb.Rect, m, rgb.Rect.Min, draw.Src)
	}
	return rgb
}

// Flips reports whether the transform reverses an axis.
func (t Transform) Flips() bool { return t.flipX || t.flipY }

// Size returns the upright size for a stored one, and equally the stored size for an upright one.
func (t Transform) Size(size image.Point) image.Point {
	if t.swap {
		return image.Pt(size.Y, size.X)
	}
	return size
}

// StoredCrop returns where a crop of the upright picture lies in the stored one, which has the given size.
func (t Transform) StoredCrop(c gpuresize.Crop, stored image.Point) gpuresize.Crop {
	if t.swap {
		c = gpuresize.Crop{X: c.Y, Y: c.X, Width: c.Height, Height: c.Width}
	}
	// A crop may pass the far border by a rounding error.
	if t.flipX {
		c.X = max(float64(stored.X)-c.X-c.Width, 0)
	}
	if t.flipY {
		c.Y = max(float64(stored.Y)-c.Y-c.Height, 0)
	}
	return c
}

// UprightCrop is the inverse of StoredCrop.
func (t Transform) UprightCrop(c gpuresize.Crop, stored image.Point) gpuresize.Crop {
	inverse := t
	if t.swap {
		inverse.flipX, inverse.flipY = t.flipY, t.flipX
	}
	return inverse.StoredCrop(c, t.Size(stored))
}

// KeepsChroma reports whether an image of like's type and the given size can be transformed plane by plane. It cannot
// where that would shift the chroma, as when an odd side is flipped, or where package image has no ratio for the result.
func (t Transform) KeepsChroma(like image.Image, size image.Point) bool {
	factor := ChromaFactor(like)
	return slices.Contains(pixel.Subsampling[:], t.Size(factor)) &&
		(!t.flipX || size.X%factor.X == 0) && (!t.flipY || size.Y%factor.Y == 0)
}

// fill sets the rows r of an upright plane, with which to starts, from the whole of a stored plane of the given size.
func (t Transform) fill(to plane, r image.Rectangle, from plane, size image.Point) {
	// The upright pixel x, y is the one at start + x*across + y*down.
	start, across, down := 0, from.pixelSize, from.stride
	if t.flipX {
		start, across = (size.X-1)*across, -across
	}
	if t.flipY {
		start, down = start+(size.Y-1)*down, -down
	}
	if t.swap {
		across, down = down, across
	}
	// A strip reads from few enough rows for their cache lines to last until they are used up.
	const strip = 64
	for x := 0; x < r.Dx(); x += strip {
		for y := range r.Dy() {
			row := to.from(image.Pt(x, y))[:min(strip, r.Dx()-x)*to.pixelSize]
			gather(row, from.pix, start+x*across+(r.Min.Y+y)*down, across, to.pixelSize)
		}
	}
}

func gather(row, pix []byte, at, step, pixelBytes int) {
	switch pixelBytes {
	case 1:
		for i := range row {
			row[i] = pix[at+i*step]
		}
	case 4:
		for ; len(row) >= 4; row, at = row[4:], at+step {
			*(*[4]byte)(row) = [4]byte(pix[at:])
		}
	default:
		for ; len(row) > 0; row, at = row[pixelBytes:], at+step {
			copy(row, pix[at:][:pixelBytes])
		}
	}
}
