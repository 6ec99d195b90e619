package picture

import (
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A plane is the bytes of one array of pixels. It starts at the corner of its image's bounds.
type plane struct {
	pix               []byte
	stride, pixelSize int
}

// planesOf returns the planes of a Picture's image: luma, Cb and Cr for a YCbCr, and otherwise one.
// A new type of image needs a case here and in withPlanes.
func planesOf(m image.Image) []plane {
	switch m := m.(type) {
	case *image.Gray:
		return []plane{{m.Pix, m.Stride, 1}}
	case *image.Paletted:
		return []plane{{m.Pix, m.Stride, 1}}
	case *image.Gray16:
		return []plane{{m.Pix, m.Stride, 2}}
	case *image.RGBA:
		return []plane{{m.Pix, m.Stride, 4}}
	case *image.NRGBA:
		return []plane{{m.Pix, m.Stride, 4}}
	case *image.CMYK:
		return []plane{{m.Pix, m.Stride, 4}}
	case *image.RGBA64:
		return []plane{{m.Pix, m.Stride, 8}}
	case *image.NRGBA64:
		return []plane{{m.Pix, m.Stride, 8}}
	case *gpuresize.FloatImage:
		return []plane{{pixel.Bytes(m.Pix), 4 * m.Stride, 4 * m.Channels}}
	case *image.YCbCr:
		return []plane{{m.Y, m.YStride, 1}, {m.Cb, m.CStride, 1}, {m.Cr, m.CStride, 1}}
	}
	panic(fmt.Sprintf("gpuresize: no picture is a %T", m))
}

// withPlanes returns an image of like's type that has the given pixels and bounds.
func withPlanes(like image.Image, planes []plane, r image.Rectangle) image.Image {
	pix, stride := planes[0].pix, planes[0].stride
	switch like := like.(type) {
	case *image.Gray:
		return &image.Gray{Pix: pix, Stride: stride, Rect: r}
	case *image.Paletted:
		return &image.Paletted{Pix: pix, Stride: stride, Rect: r, Palette: like.Palette}
	case *image.Gray16:
		return &image.Gray16{Pix: pix, Stride: stride, Rect: r}
	case *image.RGBA:
		return &image.RGBA{Pix: pix, Stride: stride, Rect: r}
	case *image.NRGBA:
		return &image.NRGBA{Pix: pix, Stride: stride, Rect: r}
	case *image.CMYK:
		return &image.CMYK{Pix: pix, Stride: stride, Rect: r}
	case *image.RGBA64:
		return &image.RGBA64{Pix: pix, Stride: stride, Rect: r}
	case *image.NRGBA64:
		return &image.NRGBA64{Pix: pix, Stride: stride, Rect: r}
	case *gpuresize.FloatImage:
		return &gpuresize.FloatImage{Pix: pixel.Floats(pix), Stride: stride / 4, Rect: r, Channels: like.Channels}
	case *image.YCbCr:
		return &image.YCbCr{
			Y: pix, Cb: planes[1].pix, Cr: planes[2].pix, YStride: stride, CStride: planes[1].stride,
			SubsampleRatio: like.SubsampleRatio, Rect: r,
		}
	}
	panic(fmt.Sprintf("gpuresize: no picture is a %T", like))
}

// ChromaFactor returns how many pixels share a chroma sample, across and down. It is 1 by 1 for all but a YCbCr.
func ChromaFactor(m image.Image) image.Point {
	if m, ok := m.(*image.YCbCr); ok {
		return pixel.Subsampling[m.SubsampleRatio]
	}
	return image.Pt(1, 1)
}

// planeRect returns the samples of m's i-th plane that the pixels in r use.
func planeRect(m image.Image, i int, r image.Rectangle) image.Rectangle {
	if i == 0 {
		return r
	}
	f := ChromaFactor(m)
	return image.Rect(r.Min.X/f.X, r.Min.Y/f.Y, (r.Max.X+f.X-1)/f.X, (r.Max.Y+f.Y-1)/f.Y)
}

// NewLike returns a zeroed image of like's type, with the bounds r.
func NewLike(like image.Image, r image.Rectangle) image.Image {
	planes := planesOf(like)
	for i := range planes {
		size := planeRect(like, i, r).Size()
		planes[i].stride = size.X * planes[i].pixelSize
		planes[i].pix = make([]byte, size.Y*planes[i].stride)
	}
	return withPlanes(like, planes, r)
}

// Bytes returns the memory that an image of like's type takes at the given size.
func Bytes(like image.Image, size image.Point) (n int64) {
	for i, p := range planesOf(like) {
		samples := planeRect(like, i, image.Rectangle{Max: size}).Size()
		n += int64(samples.X) * int64(samples.Y) * int64(p.pixelSize)
	}
	return n
}

// MoveBand returns an image that shares the first rows of buffer, and numbers them from top up to bottom.
func MoveBand(buffer image.Image, top, bottom int) image.Image {
	r := buffer.Bounds()
	r.Min.Y, r.Max.Y = top, bottom
	planes := planesOf(buffer)
	for i, p := range planes {
		size := planeRect(buffer, i, r).Size()
		planes[i].pix = p.pix[:max((size.Y-1)*p.stride+size.X*p.pixelSize, 0)]
	}
	return withPlanes(buffer, planes, r)
}

// Copy copies the pixels that lie within the bounds of both images, whose pixels have the same size. They may share a
// buffer if the rows move toward its start.
func Copy(dst, src image.Image) {
	shared := dst.Bounds().Intersect(src.Bounds())
	if shared.Empty() {
		return
	}
	from := planesOf(src)
	for i, to := range planesOf(dst) {
		r := planeRect(dst, i, shared)
		out, in := to.from(r.Min.Sub(planeRect(dst, i, dst.Bounds()).Min)), from[i].from(r.Min.Sub(planeRect(src, i, src.Bounds()).Min))
		for y := range r.Dy() {
			copy(out[y*to.stride:][:r.Dx()*to.pixelSize], in[y*from[i].stride:])
		}
	}
}

// from returns the bytes from the pixel at the given offset on.
func (p plane) from(at image.Point) []byte { return p.pix[at.Y*p.stride+at.X*p.pixelSize:] }

// SubImage returns the part of a Picture's image that lies in r. It shares the pixels, and keeps their coordinates.
func SubImage(m image.Image, r image.Rectangle) image.Image {
	part, ok := m.(interface {
		SubImage(r image.Rectangle) image.Image
	})
	if !ok {
		panic("gpuresize: a picture's image has no SubImage method")
	}
	return part.SubImage(r)
}

// View returns m's pixels as an image of like's type, whose pixels have the same size, with its corner at the given point.
func View(m, like image.Image, corner image.Point) image.Image {
	r := m.Bounds()
	return withPlanes(like, planesOf(m), r.Add(corner.Sub(r.Min)))
}

// Fill gives every pixel of m the value of the first pixel of from. Both have one plane, and pixels of the same size.
func Fill(m, from image.Image) {
	p, size := planesOf(m)[0], m.Bounds().Size()
	first := p.pix[:size.X*p.pixelSize]
	for done := copy(first, planesOf(from)[0].pix[:p.pixelSize]); done < len(first); done *= 2 {
		copy(first[done:], first[:done])
	}
	for y := 1; y < size.Y; y++ {
		copy(p.from(image.Pt(0, y)), first)
	}
}
