package jpeg

import (
	"image"
	"image/draw"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A source is an image as the components to write.
type source struct {
	image image.Image
	// sampling is each component's blocks in a unit.
	sampling []image.Point
	// planes is nil for an image that must be converted.
	planes []plane
}

func newSource(m image.Image) source {
	size, one := m.Bounds().Size(), image.Pt(1, 1)
	switch m := m.(type) {
	case *image.Gray:
		return source{m, []image.Point{one}, []plane{{m.Pix, m.Stride, 1, size}}}
	case *image.YCbCr:
		// A sub-image may start partway through a chroma sample.
		if factor := pixel.Subsampling[m.SubsampleRatio]; m.Rect.Min == (image.Point{}) {
			chroma := cover(size, factor)
			return source{
				m,
				[]image.Point{factor, one, one},
				[]plane{{m.Y, m.YStride, 1, size}, {m.Cb, m.CStride, 1, chroma}, {m.Cr, m.CStride, 1, chroma}},
			}
		}
	}
	return source{m, []image.Point{{2, 2}, one, one}, nil}
}

// newRows returns a function for one goroutine, which gives the planes from the top of a row of units on. They hold until
// its next call.
func (s source) newRows() func(row int) []plane {
	if s.planes != nil {
		planes := make([]plane, len(s.planes))
		return func(row int) []plane {
			for i, p := range s.planes {
				top := 8 * row * s.sampling[i].Y
				planes[i] = plane{p.pix[top*p.stride:], p.stride, 1, p.size.Sub(image.Pt(0, top))}
			}
			return planes
		}
	}
	bounds := s.image.Bounds()
	strip := image.NewRGBA(image.Rect(0, 0, bounds.Dx(), 16))
	half := cover(strip.Rect.Max, image.Pt(2, 2))
	planes := []plane{newPlane(strip.Rect.Max), newPlane(half), newPlane(half)}
	return func(row int) []plane {
		draw.Draw(strip, strip.Rect, s.image, bounds.Min.Add(image.Pt(0, 16*row)), draw.Src)
		height := min(16, bounds.Dy()-16*row)
		planes[0].size.Y, planes[1].size.Y, planes[2].size.Y = height, ceilDiv(height, 2), ceilDiv(height, 2)
		rgbToYCbCr420(planes[0], planes[1], planes[2], strip)
		return planes
	}
}

// rgbToYCbCr420 converts RGB to luma, and to chroma that is the mean of 2x2 pixels.
func rgbToYCbCr420(luma, cb, cr plane, src *image.RGBA) {
	for y := range luma.size.Y {
		in, out := src.Pix[y*src.Stride:], luma.pix[y*luma.stride:][:luma.size.X]
		for x := range out {
			p := (*[3]byte)(in[4*x:])
			out[x] = byte((19595*uint32(p[0]) + 38470*uint32(p[1]) + 7471*uint32(p[2]) + 1<<15) >> 16)
		}
	}
	for y := range cb.size.Y {
		above, below := src.Pix[2*y*src.Stride:], src.Pix[min(2*y+1, luma.size.Y-1)*src.Stride:]
		for x := range cb.size.X {
			left, right := 8*x, 4*min(2*x+1, luma.size.X-1)
			sum := func(c int) int32 {
				return int32(above[left+c]) + int32(above[right+c]) + int32(below[left+c]) + int32(below[right+c])
			}
			// Rounding just under a half keeps pure blue and pure red at 255.
			const offset = 128<<18 + 1<<17 - 1
			r, g, b := sum(0), sum(1), sum(2)
			cb.pix[y*cb.stride+x] = byte((32768*b - 11059*r - 21709*g + offset) >> 18)
			cr.pix[y*cr.stride+x] = byte((32768*r - 27439*g - 5329*b + offset) >> 18)
		}
	}
}

// blockAt returns 8x8 samples and their stride. Past the plane's edge it repeats the last, in padded.
func (p *plane) blockAt(x, y int, padded *[64]byte) (samples []byte, stride int) {
	if x+8 <= p.size.X && y+8 <= p.size.Y {
		return p.pix[y*p.stride+x:], p.stride
	}
	for i := range padded {
		padded[i] = p.pix[min(y+i/8, p.size.Y-1)*p.stride+min(x+i%8, p.size.X-1)]
	}
	return padded[:], 8
}
