package cpu_test

import (
	"image"
	"image/color"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/draw"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

// maxDifference returns the largest difference between two images' premultiplied samples, in 8-bit levels.
func maxDifference(a, b image.Image) float64 {
	most := 0
	for y := a.Bounds().Min.Y; y < a.Bounds().Max.Y; y++ {
		for x := a.Bounds().Min.X; x < a.Bounds().Max.X; x++ {
			var p, q [4]uint32
			p[0], p[1], p[2], p[3] = a.At(x, y).RGBA()
			q[0], q[1], q[2], q[3] = b.At(x, y).RGBA()
			for c := range p {
				most = max(most, int(p[c])-int(q[c]), int(q[c])-int(p[c]))
			}
		}
	}
	return float64(most) / 257
}

func canvas(kind conformance.Type, r image.Rectangle) draw.Image {
	return kind.Noise(r, 7).(draw.Image)
}

func randomRect(random *rand.Rand) image.Rectangle {
	return image.Rect(0, 0, 1+random.IntN(50), 1+random.IntN(50)).Add(image.Pt(random.IntN(30)-10, random.IntN(30)-10))
}

func TestCatmullRomDrawsWhatXImageDraws(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	sources := []conformance.Type{
		conformance.RGBA, conformance.NRGBA, conformance.Gray, conformance.RGBA64, conformance.GenericRGBA64,
	}
	targets := []conformance.Type{conformance.RGBA, conformance.RGBA64, conformance.GenericRGBA64}
	mask := func() (image.Image, image.Point) {
		at := image.Pt(random.IntN(9)-4, random.IntN(9)-4)
		return []image.Image{nil, nil, conformance.Alpha.Noise(image.Rect(-5, -5, 40, 40), 3), randomRect(random)}[random.IntN(4)], at
	}
	bounds, changed := image.Rect(-3, 2, 45, 41), 0
	for i := range 400 {
		src := sources[random.IntN(len(sources))].Noise(image.Rect(-4, -2, 44, 50), uint64(i))
		kind, dr, sr, op := targets[random.IntN(len(targets))], randomRect(random), randomRect(random), draw.Op(random.IntN(2))
		masks := new(draw.Options)
		masks.SrcMask, masks.SrcMaskP = mask()
		masks.DstMask, masks.DstMaskP = mask()
		got, want := canvas(kind, bounds), canvas(kind, bounds)
		cpu.CatmullRom.Scale(got, dr, src, sr, op, masks)
		draw.CatmullRom.Scale(want, dr, src, sr, op, masks)
		// Package x/image/draw truncates to 8 bits where we round, and compositing 8-bit pixels truncates once more.
		require.LessOrEqual(t, maxDifference(got, want), 2.0, "case %d: %T %v into %v %v, op %v", i, src, sr, kind, dr, op)
		if maxDifference(got, canvas(kind, bounds)) > 2 {
			changed++
		}
	}
	assert.Greater(t, changed, 250, "most cases must draw something")
}

func TestScalerClipsWithoutMovingThePicture(t *testing.T) {
	src, dr := conformance.Gray16.Noise(image.Rect(0, 0, 61, 9), 1), image.Rect(-7, -5, 18, 26)
	for _, grid := range []gpuresize.Grid{gpuresize.GridCenters, gpuresize.GridCorners} {
		opts := &gpuresize.Options{Method: gpuresize.Lanczos(3), Grid: grid}
		scaler, err := cpu.New(cpu.Config{Threads: 1}).Scaler(opts)
		require.NoError(t, err)
		whole := image.NewGray16(dr)
		require.NoError(t, cpu.Resize(whole, src, opts))
		for _, r := range []image.Rectangle{image.Rect(0, 0, 9, 9), image.Rect(3, -5, 4, 26), image.Rect(17, 25, 18, 26)} {
			got := image.NewGray16(r)
			scaler.Scale(got, dr, src, src.Bounds(), draw.Src, nil)
			assert.LessOrEqual(t, maxDifference(got, whole), 2.0/257, "%v %v", grid, r)
		}
	}
}

func TestScalerTakesOverlappingImagesAndAUniformSource(t *testing.T) {
	r, quarter := image.Rect(0, 0, 40, 40), image.Rect(10, 10, 30, 30)
	got, want := canvas(conformance.RGBA, r), image.NewRGBA(r)
	cpu.CatmullRom.Scale(want, r, got, quarter, draw.Src, nil)
	cpu.CatmullRom.Scale(got, r, got, quarter, draw.Src, nil)
	assert.Equal(t, want, got)

	teal := color.RGBA{G: 128, B: 128, A: 255}
	cpu.CatmullRom.Scale(got, r, image.NewUniform(teal), quarter, draw.Over, nil)
	assert.Zero(t, maxDifference(got, image.NewUniform(teal)))
}

func TestScalerDrawsNothingForBrokenImages(t *testing.T) {
	r := image.Rect(0, 0, 8, 8)
	short := &image.RGBA{Pix: make([]byte, 40), Stride: 32, Rect: r}
	for _, src := range []image.Image{nil, (*image.Gray)(nil), short} {
		got := canvas(conformance.RGBA, r)
		cpu.CatmullRom.Scale(got, r, src, r.Inset(2), draw.Over, nil)
		assert.Equal(t, canvas(conformance.RGBA, r), got)
	}
	cpu.CatmullRom.Scale(short, r, canvas(conformance.RGBA, r), r, draw.Over, nil)
	assert.Equal(t, make([]byte, 40), short.Pix)
}

func TestScalerRefusesBadOptions(t *testing.T) {
	for _, opts := range []*gpuresize.Options{
		{Edge: gpuresize.EdgeTrim}, {Crop: gpuresize.Crop{Width: 1, Height: 1}}, {NoData: gpuresize.NoDataValue(0)},
	} {
		_, err := new(cpu.Resizer).Scaler(opts)
		assert.ErrorIs(t, err, gpuresize.ErrInvalidOptions)
	}
}
