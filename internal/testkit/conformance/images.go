package conformance

import (
	"errors"
	"image"
	"image/color"
	"image/draw"
	"math"
	"reflect"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

func subImage(m image.Image, r image.Rectangle) image.Image {
	if f, ok := m.(*genericImage); ok {
		return &genericImage{subImage(f.Image, r).(draw.Image)}
	}
	return m.(interface {
		SubImage(image.Rectangle) image.Image
	}).SubImage(r)
}

// subImages expects the bytes that packed images give, and no change to any byte around them or in the source.
// The parts start on whole chroma samples, since others have no packed equal.
func subImages(s *suite) {
	parent := image.Rect(-12, -6, 90, 20)
	parts := []image.Rectangle{image.Rect(-8, -4, 29, 9), image.Rect(4, 2, 87, 19), image.Rect(56, 14, 90, 20)}
	for _, t := range Destinations() {
		for i, from := range parts {
			for _, m := range []gpuresize.Method{gpuresize.Patch(1), gpuresize.Monotone()} {
				if s.skipCase(3) {
					continue
				}
				to, opts := parts[(i+1)%len(parts)], gpuresize.Options{Method: m}
				src, packed := t.Noise(parent, 21), t.New(from.Sub(from.Min))
				reference.Read(subImage(src, from)).Write(packed)
				want, got := t.Noise(parent, 22), t.Noise(parent, 22)
				reference.Read(s.resize(t.New(to.Sub(to.Min)), packed, opts)).Write(subImage(want, to))
				s.resize(subImage(got, to), subImage(src, from), opts)
				s.matchesImage(got, want, 0)
				s.matchesImage(src, t.Noise(parent, 21), 0)
			}
		}
	}
}

// oddOrigins has chroma that overhangs the image on either side, and the planes that package image cuts short.
func oddOrigins(s *suite) {
	random, methods := newRandom(23), namedMethods()
	origins := []image.Point{{0, 0}, {1, 1}, {3, 2}, {6, 5}, {-3, -1}, {-7, -4}}
	for _, t := range Sources() {
		for _, origin := range origins {
			if s.skipCase(3) {
				continue
			}
			r := box(5, 3).Add(origin)
			opts := gpuresize.Options{Method: pick(random, methods), Siting: gpuresize.Siting(random.IntN(3))}
			opts.Edge = pick(random, edgesOf(opts.Method))
			s.matchesReference(RGBA.New(box(12, 7)), t.Noise(r, 23), opts)
			s.matchesReference(RGBA64.New(box(5, 3)), subImage(t.Noise(image.Rect(-9, -5, 11, 8), 23), r), opts)
			if t >= YCbCr444 && t <= YUV422P12 {
				s.matchesReference(t.New(r), RGBA.Noise(box(9, 2), 23), opts)
				s.matchesReference(t.New(box(5, 8).Add(pick(random, origins))), t.Noise(r, 23), opts)
			}
		}
	}
}

// lossyDestinations expects a type with a colour model of its own to be given the colours that RGBA64 gets.
func lossyDestinations(s *suite) {
	r := image.Rect(-2, 3, 15, 12)
	for _, from := range []Type{Gray, NRGBA, YCbCr420} {
		src := from.Noise(box(7, 12), 24)
		exact := s.resize(RGBA64.New(r), src, gpuresize.Options{})
		for _, t := range []Type{Paletted, CMYK, Alpha} {
			want := t.New(r)
			reference.Read(exact).Write(want)
			s.matchesImage(s.resize(t.New(r), src, gpuresize.Options{}), want, 0)
		}
	}
}

func shortPalette(s *suite) {
	src := image.NewPaletted(box(2, 1), color.Palette{color.White})
	src.Pix[1] = 200
	want := paint(NRGBA.New(box(4, 1)), func(x, _, _ int) float64 { return indicator(x < 2) })
	s.matchesImage(s.resize(NRGBA.New(box(4, 1)), src, gpuresize.Options{Method: gpuresize.Nearest()}), want, 0)
}

func nilOptions(s *suite) {
	src, got := NRGBA.Noise(box(9, 9), 25), NRGBA.New(box(14, 5))
	want := s.resize(NRGBA.New(box(14, 5)), src, gpuresize.Options{})
	if err := s.resizer.Resize(got, src, nil); err != nil {
		s.failf("with nil options: %v", err)
	}
	s.matchesImage(got, want, 0)
}

// readOnly hides an image's Set method.
type readOnly struct{ image.Image }

func invalidArguments(s *suite) {
	noise := func() *image.RGBA { return RGBA.Noise(box(8, 8), 26).(*image.RGBA) }
	dst, src := noise(), noise()
	short := &image.RGBA{Pix: dst.Pix[:len(dst.Pix)-1], Stride: dst.Stride, Rect: dst.Rect}
	chromaless := image.NewYCbCr(box(8, 8), image.YCbCrSubsampleRatio420)
	chromaless.Cr = nil
	frame := func(change func(*gpuresize.VideoFrame)) image.Image {
		m := NV12.New(box(8, 8)).(*gpuresize.VideoFrame)
		change(m)
		return m
	}
	refuses := func(what string, to, from image.Image, opts *gpuresize.Options, want error) {
		s.call = what
		if err := s.resizer.Resize(to, from, opts); !errors.Is(err, want) {
			s.failf("the error is %v; want %v", err, want)
		}
		if !reflect.DeepEqual(dst, noise()) {
			s.failf("pixels were written")
		}
	}
	for _, c := range []struct {
		what     string
		dst, src image.Image
		want     error
	}{
		{"nil source", dst, nil, gpuresize.ErrInvalidImage},
		{"nil destination", nil, src, gpuresize.ErrInvalidImage},
		{"nil pointer", dst, (*image.Gray)(nil), gpuresize.ErrInvalidImage},
		{"empty source", dst, image.NewRGBA(box(0, 4)), gpuresize.ErrInvalidSize},
		{"empty destination", image.NewRGBA(box(4, 0)), src, gpuresize.ErrInvalidSize},
		{"endless source", dst, image.NewUniform(color.White), gpuresize.ErrInvalidSize},
		{"short source", noise(), short, gpuresize.ErrInvalidImage},
		{"short destination", short, src, gpuresize.ErrInvalidImage},
		{"negative stride", dst, &image.RGBA{Pix: src.Pix, Stride: -32, Rect: src.Rect}, gpuresize.ErrInvalidImage},
		{"missing chroma", dst, chromaless, gpuresize.ErrInvalidImage},
		{
			"five channels", dst, &gpuresize.FloatImage{Pix: make([]float32, 5), Stride: 5, Rect: box(1, 1), Channels: 5},
			gpuresize.ErrInvalidImage,
		},
		{"7 bits", dst, frame(func(m *gpuresize.VideoFrame) { m.Bits = 7 }), gpuresize.ErrInvalidImage},
		{"17 bits", dst, frame(func(m *gpuresize.VideoFrame) { m.Bits = 17 }), gpuresize.ErrInvalidImage},
		{"bytes for words", dst, frame(func(m *gpuresize.VideoFrame) { m.Bits = 10 }), gpuresize.ErrInvalidImage},
		{"chroma twice", dst, frame(func(m *gpuresize.VideoFrame) { m.Cb = m.CbCr }), gpuresize.ErrInvalidImage},
		{"short pairs", dst, frame(func(m *gpuresize.VideoFrame) { m.CbCr = m.CbCr[1:] }), gpuresize.ErrInvalidImage},
		{"frame in the destination", dst, frame(func(m *gpuresize.VideoFrame) { m.CbCr = dst.Pix }), gpuresize.ErrInvalidImage},
		{"no Set method", readOnly{dst}, src, gpuresize.ErrInvalidImage},
		{"in place", dst, dst, gpuresize.ErrInvalidImage},
		{"one shared pixel", dst.SubImage(box(5, 5)), dst.SubImage(image.Rect(4, 4, 8, 8)), gpuresize.ErrInvalidImage},
	} {
		refuses(c.what, c.dst, c.src, nil, c.want)
	}
	for what, opts := range map[string]*gpuresize.Options{
		"gain of 0":         {Method: gpuresize.Patch(0)},
		"kernel of NaN":     {Method: gpuresize.Kernel(1, func(float64) float64 { return math.NaN() })},
		"unknown edge":      {Edge: 99},
		"unknown matrix":    {Matrix: 3},
		"trimmed patch":     {Edge: gpuresize.EdgeTrim},
		"crop past the end": {Crop: gpuresize.Crop{X: 1, Width: 7.5, Height: 8}},
		"crop of NaN":       {Crop: gpuresize.Crop{Width: math.NaN(), Height: 8}},
	} {
		refuses(what, dst, src, opts, gpuresize.ErrInvalidOptions)
	}
	// Two parts of one image share rows but no byte.
	s.matchesReference(dst.SubImage(box(4, 8)), dst.SubImage(image.Rect(4, 0, 8, 5)), gpuresize.Options{})
}
