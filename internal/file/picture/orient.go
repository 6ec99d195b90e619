package picture

import (
	"image"
	"image/draw"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A transform maps stored pixels to the upright picture: it flips them, then swaps the axes.
type transform struct{ flipX, flipY, swap bool }

// transforms has one for each EXIF orientation.
var transforms = [...]transform{
	2: {flipX: true}, 3: {flipX: true, flipY: true}, 4: {flipY: true},
	5: {swap: true}, 6: {flipY: true, swap: true}, 7: {true, true, true}, 8: {flipX: true, swap: true},
}

// Upright rotates and flips the pixels according to the orientation, and then clears it.
func (p *Picture) Upright() {
	orientation := p.Metadata.Orientation
	if p.Metadata.Orientation = 0; orientation < 2 || orientation >= len(transforms) {
		return
	}
	t := transforms[orientation]
	p.Image = t.apply(p.Image)
	if t.swap {
		p.Metadata.swapAxes()
	}
	if p.Animation != nil {
		transformed, frames := *p.Animation, p.Animation.Frames
		transformed.Frames = func(yield func(Frame, error) bool) {
			for frame, err := range frames {
				if err == nil {
					frame.Image = t.apply(frame.Image)
				}
				if !yield(frame, err) {
					return
				}
			}
		}
		p.Animation = &transformed
	}
}

func (t transform) size(stored image.Point) image.Point {
	if t.swap {
		return image.Pt(stored.Y, stored.X)
	}
	return stored
}

// apply returns a transformed copy of a Picture's image.
func (t transform) apply(m image.Image) image.Image {
	size := m.Bounds().Size()
	r := image.Rectangle{Max: t.size(size)}
	move := func(pix []byte, stride, pixelBytes int) ([]byte, int, image.Rectangle) {
		return t.plane(pix, stride, pixelBytes, size), r.Dx() * pixelBytes, r
	}
	switch m := m.(type) {
	case *image.Gray:
		out := new(image.Gray)
		out.Pix, out.Stride, out.Rect = move(m.Pix, m.Stride, 1)
		return out
	case *image.Gray16:
		out := new(image.Gray16)
		out.Pix, out.Stride, out.Rect = move(m.Pix, m.Stride, 2)
		return out
	case *image.RGBA:
		out := new(image.RGBA)
		out.Pix, out.Stride, out.Rect = move(m.Pix, m.Stride, 4)
		return out
	case *image.RGBA64:
		out := new(image.RGBA64)
		out.Pix, out.Stride, out.Rect = move(m.Pix, m.Stride, 8)
		return out
	case *image.NRGBA:
		return (*image.NRGBA)(t.apply((*image.RGBA)(m)).(*image.RGBA))
	case *image.CMYK:
		return (*image.CMYK)(t.apply((*image.RGBA)(m)).(*image.RGBA))
	case *image.NRGBA64:
		return (*image.NRGBA64)(t.apply((*image.RGBA64)(m)).(*image.RGBA64))
	case *gpuresize.FloatImage:
		pix, stride, _ := move(pixel.Bytes(m.Pix), 4*m.Stride, 4*m.Channels)
		return &gpuresize.FloatImage{Pix: pixel.Floats(pix), Stride: stride / 4, Rect: r, Channels: m.Channels}
	case *image.YCbCr:
		if out := t.planes(m); out != nil {
			return out
		}
	}
	rgb := image.NewRGBA(m.Bounds())
	if cpu.Resize(rgb, m, nil) != nil { // which interpolates chroma
		draw.Draw(rgb, rgb.Rect, m, rgb.Rect.Min, draw.Src)
	}
	return t.apply(rgb)
}

// chromaFactors has the subsamplings that are still one of package image's when their axes swap.
var chromaFactors = pixel.Subsampling[:image.YCbCrSubsampleRatio411]

// planes transforms each plane. It returns nil where that would shift the chroma, as when an odd side is flipped.
func (t transform) planes(m *image.YCbCr) *image.YCbCr {
	if uint(m.SubsampleRatio) >= uint(len(chromaFactors)) {
		return nil
	}
	size, factor := m.Rect.Size(), chromaFactors[m.SubsampleRatio]
	if m.Rect.Min != (image.Point{}) || t.flipX && size.X%factor.X != 0 || t.flipY && size.Y%factor.Y != 0 {
		return nil
	}
	chroma := image.Pt((size.X+factor.X-1)/factor.X, (size.Y+factor.Y-1)/factor.Y)
	out := &image.YCbCr{
		Y: t.plane(m.Y, m.YStride, 1, size), Cb: t.plane(m.Cb, m.CStride, 1, chroma), Cr: t.plane(m.Cr, m.CStride, 1, chroma),
		YStride: t.size(size).X, CStride: t.size(chroma).X, Rect: image.Rectangle{Max: t.size(size)},
	}
	out.SubsampleRatio = image.YCbCrSubsampleRatio(slices.Index(chromaFactors, t.size(factor)))
	return out
}

// plane returns the transformed pixels, with no gap between rows.
func (t transform) plane(pix []byte, stride, pixelBytes int, size image.Point) []byte {
	// The output's pixel x, y is the one at start + x*across + y*down.
	start, across, down := 0, pixelBytes, stride
	if t.flipX {
		start, across = (size.X-1)*across, -across
	}
	if t.flipY {
		start, down = start+(size.Y-1)*down, -down
	}
	if t.swap {
		across, down = down, across
	}
	size = t.size(size)
	out := make([]byte, size.X*size.Y*pixelBytes)
	// A strip reads from few enough rows for their cache lines to last until they are used up.
	const strip = 64
	for x := 0; x < size.X; x += strip {
		for y := range size.Y {
			row := out[(y*size.X+x)*pixelBytes:][:min(strip, size.X-x)*pixelBytes]
			gather(row, pix, start+x*across+y*down, across, pixelBytes)
		}
	}
	return out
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
