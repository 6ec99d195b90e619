package selftest

import (
	"fmt"
	"image"
	"math/rand/v2"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// A Suite is the cases that each device runs.
type Suite struct {
	// Checked cases are compared with the CPU. Timed ones are compared and then timed.
	Checked, Timed []Case
}

// forDevice returns the suite for one device. A software rasteriser is timed on the first case only: its times say nothing of
// a GPU, and the others would take it longer than all the checks.
func (s Suite) forDevice(software bool) Suite {
	if software && len(s.Timed) > 1 {
		s.Timed = s.Timed[:1]
	}
	return s
}

func (s Suite) cases() []Case { return slices.Concat(s.Checked, s.Timed) }

// A Case is one resize of noise, which shows any wrong tap or weight.
type Case struct {
	Options  gpuresize.Options
	From, To image.Point

	pixels pixelType
	// tiled lowers the limit on textures to tileSide, and streamed sends the frames through pixel buffers.
	tiled, streamed bool
}

// tileSide is less than either side of the tiled cases' images, so they are cut both across and down on any device.
const tileSide = 480

// Full returns the suite of --self-test.
//
// Its cost is in compiling shaders, of which each method has a variant for each pixel type. So every method enlarges and
// shrinks every type, but linear light and tiles, whose code the methods share, get only one patch and one kernel.
func Full() Suite {
	var s Suite
	// The sizes are odd, in no simple ratio, and span several work groups each way.
	small, large := image.Pt(151, 71), image.Pt(347, 157)
	for _, spec := range method.Named() {
		opts := gpuresize.Options{Method: gpuresize.Method(spec)}
		for _, pixels := range pixelTypes {
			s.Checked = append(s.Checked,
				Case{Options: opts, From: small, To: large, pixels: pixels},
				Case{Options: opts, From: large, To: small, pixels: pixels})
		}
	}
	// With no denoising, neural shrinks as patch does.
	denoising := gpuresize.Options{Method: gpuresize.Neural(0.6, 0.4)}
	s.Checked = append(s.Checked,
		Case{Options: denoising, From: small, To: large, pixels: rgba},
		Case{Options: denoising, From: large, To: small, pixels: rgba})
	limited, partly := gpuresize.Options{AntiRing: 1}, gpuresize.Options{Method: gpuresize.Lanczos(3), AntiRing: 0.6}
	s.Checked = append(s.Checked,
		Case{Options: limited, From: small, To: large, pixels: rgba},
		Case{Options: partly, From: large, To: small, pixels: rgba},
		Case{Options: limited, From: large, To: image.Pt(17, 7), pixels: floatRGB})
	patch, keys := gpuresize.Options{}, gpuresize.Options{Method: gpuresize.Keys(-0.5)}
	for _, opts := range []gpuresize.Options{patch, keys} {
		linear := opts
		linear.Linear = true
		from, to := image.Pt(701, 523), image.Pt(1303, 997)
		s.Checked = append(s.Checked,
			Case{Options: linear, From: small, To: large, pixels: rgba},
			Case{Options: linear, From: large, To: small, pixels: nrgba},
			Case{Options: opts, From: from, To: to, pixels: rgba, tiled: true},
			Case{Options: opts, From: from, To: to, pixels: rgba, tiled: true, streamed: true})
	}
	for _, opts := range []gpuresize.Options{patch, keys, {Method: gpuresize.Adaptive()}, denoising} {
		s.Timed = append(s.Timed, Case{Options: opts, From: image.Pt(1920, 1080), To: image.Pt(3840, 2160), pixels: rgba})
	}
	return s
}

// String names the case, as in "keys, RGBA, 701x523 to 1303x997, tiled".
func (c Case) String() string {
	name := fmt.Sprintf("%s, %s, %dx%d to %dx%d", c.Options.Method, c.pixels.name, c.From.X, c.From.Y, c.To.X, c.To.Y)
	if c.Options.Linear {
		name += ", linear light"
	}
	if c.Options.AntiRing > 0 {
		name += fmt.Sprintf(", anti-ring %g", c.Options.AntiRing)
	}
	if c.tiled {
		name += ", tiled"
	}
	if c.streamed {
		name += ", streamed"
	}
	return name
}

// group names the row of the printed table that the case counts toward.
func (c Case) group() string {
	switch {
	case c.streamed:
		return c.pixels.name + ", tiled stream"
	case c.tiled:
		return c.pixels.name + ", tiled"
	case c.Options.AntiRing > 0:
		return c.pixels.name + ", anti-ring"
	case c.Options.Linear:
		return c.pixels.name + ", linear light"
	}
	return c.pixels.name
}

// A pixelType makes the blank source and destination of a case.
type pixelType struct {
	name     string
	src, dst func(image.Rectangle) image.Image
}

var (
	rgba     = pixelType{"RGBA", newRGBA, newRGBA}
	nrgba    = pixelType{"translucent NRGBA", newNRGBA, newNRGBA}
	floatRGB = pixelType{"float RGB", newFloat, newFloat}

	pixelTypes = []pixelType{
		rgba,
		nrgba,
		{"Gray", newGray, newGray},
		{"16-bit RGBA", newRGBA64, newRGBA64},
		floatRGB,
		{"YCbCr to RGBA", newYCbCr, newRGBA},
		{"YCbCr", newYCbCr, newYCbCr},
	}
)

func newRGBA(r image.Rectangle) image.Image   { return image.NewRGBA(r) }
func newNRGBA(r image.Rectangle) image.Image  { return image.NewNRGBA(r) }
func newGray(r image.Rectangle) image.Image   { return image.NewGray(r) }
func newRGBA64(r image.Rectangle) image.Image { return image.NewRGBA64(r) }
func newYCbCr(r image.Rectangle) image.Image  { return image.NewYCbCr(r, image.YCbCrSubsampleRatio420) }

func newFloat(r image.Rectangle) image.Image {
	return &gpuresize.FloatImage{Pix: make([]float32, 3*r.Dx()*r.Dy()), Stride: 3 * r.Dx(), Rect: r, Channels: 3}
}

func (c Case) newDestination() image.Image { return c.pixels.dst(image.Rectangle{Max: c.To}) }

// newSource returns noise. Premultiplied types are opaque, so that no colour exceeds its alpha.
func (c Case) newSource(seed uint64) image.Image {
	random := rand.New(rand.NewPCG(seed, 0))
	fill := func(planes ...[]byte) {
		for _, pix := range planes {
			for i := range pix {
				pix[i] = byte(random.Uint32())
			}
		}
	}
	src := c.pixels.src(image.Rectangle{Max: c.From})
	switch m := src.(type) {
	case *image.RGBA:
		fill(m.Pix)
		for i := 3; i < len(m.Pix); i += 4 {
			m.Pix[i] = 0xff
		}
	case *image.RGBA64:
		fill(m.Pix)
		for i := 6; i < len(m.Pix); i += 8 {
			m.Pix[i], m.Pix[i+1] = 0xff, 0xff
		}
	case *image.NRGBA:
		fill(m.Pix)
	case *image.Gray:
		fill(m.Pix)
	case *image.YCbCr:
		fill(m.Y, m.Cb, m.Cr)
	case *gpuresize.FloatImage:
		for i := range m.Pix {
			m.Pix[i] = random.Float32()
		}
	default:
		panic(fmt.Sprintf("gpuresize: no noise for a %T", m))
	}
	return src
}
