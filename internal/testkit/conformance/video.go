package conformance

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// The 100% colour bars: white, yellow, cyan, green, magenta, red, blue and black. barCodes holds their Y, Cb and Cr in
// limited range at 10 bits, from the equations of each standard.
var (
	barColors = [8][3]float64{{1, 1, 1}, {1, 1, 0}, {0, 1, 1}, {0, 1, 0}, {1, 0, 1}, {1, 0, 0}, {0, 0, 1}, {0, 0, 0}}
	barCodes  = [...][3][8]float64{
		gpuresize.MatrixBT601: {
			{940, 840, 678, 578, 426, 326, 164, 64},
			{512, 64, 663, 215, 809, 361, 960, 512},
			{512, 585, 64, 137, 887, 960, 439, 512},
		},
		gpuresize.MatrixBT709: {
			{940, 877, 754, 691, 313, 250, 127, 64},
			{512, 64, 615, 167, 857, 409, 960, 512},
			{512, 553, 64, 105, 919, 960, 471, 512},
		},
		gpuresize.MatrixBT2020: {
			{940, 888, 710, 658, 346, 294, 116, 64},
			{512, 64, 637, 189, 835, 387, 960, 512},
			{512, 548, 64, 100, 924, 960, 476, 512},
		},
	}
)

// colorBars converts the bars both ways, with no reference. From 10 bits, RGB is exact at 8. From 8 bits, white and black
// are exact, and the rounding of the codes moves the colours by up to a level.
func colorBars(s *suite) {
	const width = 70 // enough for vector loops
	for standard, codes := range barCodes {
		opts := gpuresize.Options{Matrix: gpuresize.Matrix(standard), LimitedRange: true}
		for bar, rgb := range barColors {
			if bar > 0 && s.skipCase(3) {
				continue
			}
			color := paint(RGBA.New(box(4, 2)), func(_, _, c int) float64 { return append(rgb[:], 1)[c] })
			s.each(s.resize(P010.New(box(6, 4)), color, opts), func(_, _, c int, v float64) string { return near(v, codes[c][bar], 0) })
			for t, top := range map[Type]float64{P010: 1023, YCbCr420: 4 * 255} {
				src := paint(t.New(box(4, 2)), func(_, _, c int) float64 { return codes[c][bar] / top })
				tolerance := indicator(t != P010 && codes[1][bar] != 512)
				s.each(s.resize(RGBA.New(box(width, 3)), src, opts), func(_, _, c int, v float64) string {
					return near(v, 255*append(rgb[:], 1)[c], tolerance)
				})
			}
		}
	}
}

// everyMatrix takes each matrix and range along each way between YCbCr and RGB or grey.
func everyMatrix(s *suite) {
	ways := []struct {
		from, to Type
		opts     gpuresize.Options
	}{
		{from: YCbCr420, to: RGBA},
		{from: NV12, to: RGBA64},
		{from: P010, to: RGBA},
		{YCbCr420, RGBA, gpuresize.Options{Method: gpuresize.Monotone()}},
		{NV12, RGBA, gpuresize.Options{Method: gpuresize.Nearest()}},
		{P010, Gray, gpuresize.Options{Linear: true}},
		{from: NYCbCrA, to: NRGBA},
		{from: YCbCr420, to: Gray},
		{from: P010, to: Float1},
		{from: RGBA, to: YCbCr420},
		{from: Gray, to: NV12},
		{from: RGBA, to: Gray},
	}
	random := newRandom(32)
	for _, way := range ways {
		src := way.from.Noise(box(45, 14), 32)
		for variant := range 6 {
			opts := way.opts
			opts.Matrix, opts.LimitedRange, opts.Siting = gpuresize.Matrix(variant/2), variant%2 == 1, gpuresize.Siting(variant%3)
			if size := pick(random, []image.Rectangle{box(70, 19), box(33, 9)}); !s.skipCase(3) {
				s.matchesReference(way.to.New(size), src, opts)
			}
		}
	}
}

// framesEqualYCbCr expects an 8-bit frame, as source or destination, to give exactly what image.YCbCr gives.
func framesEqualYCbCr(s *suite) {
	random := newRandom(33)
	for range 36 {
		t, paired, method := YCbCr444+Type(random.IntN(6)), random.IntN(4) > 0, pick(random, namedMethods())
		size := pick(random, []image.Rectangle{box(301, 17), box(90, 4), box(7, 2)})
		opts := gpuresize.Options{
			Method: method, Edge: pick(random, edgesOf(method)), Linear: random.IntN(8) == 0,
			Siting: gpuresize.Siting(random.IntN(3)), Matrix: gpuresize.Matrix(random.IntN(3)), LimitedRange: random.IntN(2) == 0,
		}
		if s.skipCase(4) {
			continue
		}
		plain := t.Noise(box(171, 11).Add(image.Pt(1, 1)), 33).(*image.YCbCr)
		frame := newFrame(plain.Rect, plain.SubsampleRatio, 8, paired)
		reference.Read(plain).Write(frame)
		s.matchesImage(s.resize(RGBA.New(size), frame, opts), s.resize(RGBA.New(size), plain, opts), 0)
		s.matchesImage(s.resize(newFrame(size, plain.SubsampleRatio, 8, paired), frame, opts), s.resize(t.New(size), plain, opts), 0)
	}
}

// frameDepths resizes each depth and layout into itself and into another. The sources have noise in their unused bits.
func frameDepths(s *suite) {
	random := newRandom(34)
	frame := func(r image.Rectangle, bits int) *gpuresize.VideoFrame {
		m := newFrame(r, image.YCbCrSubsampleRatio420, bits, random.IntN(2) == 0)
		m.HighBits = random.IntN(2) == 0
		return m
	}
	for bits := 8; bits <= 16; bits++ {
		src := frame(box(21, 6), bits)
		for _, plane := range [][]byte{src.Y, src.Cb, src.Cr, src.CbCr} {
			for i := range plane {
				plane[i] = byte(random.Uint32())
			}
		}
		if s.skipCase(2) {
			continue
		}
		opts := gpuresize.Options{LimitedRange: bits%2 == 0}
		s.matchesImage(s.resize(frame(src.Rect, bits), src, opts), src, 0)
		s.matchesReference(frame(box(30, 5), 8+random.IntN(9)), src, opts)
		s.matchesReference(RGBA.New(box(30, 5)), src, opts)
	}
}
