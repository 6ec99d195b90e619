package jpeg

import (
	"image"
	"image/draw"

	"github.com/gpuresize/gpuresize/internal/file/jpeg/simd"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A strip is the samples of one component in a band.
type strip struct {
	pix    []byte
	stride int
	size   image.Point
}

// groupWidth is the samples across a group of blocks.
const groupWidth = 8 * simd.GroupBlocks

// groupAt returns the samples of a group and their stride. Past the strip's edge it repeats the last, in padded.
func (s *strip) groupAt(x, y int, padded *[simd.GroupSize]byte) (samples []byte, stride int) {
	if x+groupWidth <= s.size.X && y+8 <= s.size.Y {
		return s.pix[y*s.stride+x:], s.stride
	}
	for j := range 8 {
		in, out := s.pix[min(y+j, s.size.Y-1)*s.stride:][:s.size.X], padded[j*groupWidth:][:groupWidth]
		for i := copy(out, in[x:]); i < len(out); i++ {
			out[i] = in[len(in)-1]
		}
	}
	return padded[:], groupWidth
}

// A source gives one goroutine the components of a band.
type source struct {
	// factor is the pixels that share a chroma sample.
	factor    image.Point
	strips    [3]strip
	converted *image.RGBA
}

// load sets the strips to the rows of m in r. They hold until the next call. Any image but a Gray or a YCbCr is taken as opaque.
func (s *source) load(m image.Image, r image.Rectangle) {
	size, chroma := r.Size(), cover(r.Size(), s.factor)
	switch m := m.(type) {
	case *image.Gray:
		s.strips[0] = strip{m.Pix[m.PixOffset(0, r.Min.Y):], m.Stride, size}
		return
	case *image.YCbCr:
		if at := m.COffset(0, r.Min.Y); picture.ChromaFactor(m) == s.factor {
			s.strips[0] = strip{m.Y[m.YOffset(0, r.Min.Y):], m.YStride, size}
			s.strips[1], s.strips[2] = strip{m.Cb[at:], m.CStride, chroma}, strip{m.Cr[at:], m.CStride, chroma}
			return
		}
	case *image.RGBA:
		s.convert(m, r)
		return
	}
	if s.converted == nil {
		s.converted = image.NewRGBA(image.Rect(0, 0, size.X, 8*s.factor.Y))
	}
	draw.Draw(s.converted, image.Rectangle{Max: size}, m, r.Min, draw.Src)
	s.convert(s.converted, image.Rectangle{Max: size})
}

// convert makes luma, and chroma that is the mean of its pixels.
func (s *source) convert(m *image.RGBA, r image.Rectangle) {
	for i, size := range [...]image.Point{r.Size(), cover(r.Size(), s.factor), cover(r.Size(), s.factor)} {
		if s.strips[i].size, s.strips[i].stride = size, size.X; len(s.strips[i].pix) < size.X*size.Y {
			s.strips[i].pix = make([]byte, size.X*size.Y)
		}
	}
	in := func(y int) []byte { return m.Pix[m.PixOffset(0, min(r.Min.Y+y, r.Max.Y-1)):][:4*r.Dx()] }
	out := func(i, y int) []byte { return s.strips[i].pix[y*s.strips[i].stride:][:s.strips[i].size.X] }
	set := simd.Best()
	for y := range r.Dy() {
		set.FromRGBA(out(0, y), in(y), 0)
		if s.factor.X == 1 {
			set.FromRGBA(out(1, y), in(y), 1)
			set.FromRGBA(out(2, y), in(y), 2)
		} else if y%s.factor.Y == 0 {
			set.HalveChroma(out(1, y/s.factor.Y), out(2, y/s.factor.Y), in(y), in(y+s.factor.Y-1))
		}
	}
}
