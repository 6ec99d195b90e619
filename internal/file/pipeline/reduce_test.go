package pipeline

import (
	"cmp"
	"image"
	"image/color"
	"image/draw"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// decodedAt returns by how much the decoder of a planned job shrinks the source.
func decodedAt(j *Job) int { return (j.file.Size.X + j.stream.Size.X/2) / j.stream.Size.X }

// tiledPhoto returns the sample photo at its own detail, mirrored over the given size.
func tiledPhoto(t *testing.T, size image.Point) picture.Picture {
	data, err := os.ReadFile("../../../testdata/coffee.png")
	require.NoError(t, err)
	p, err := open(t, data).Decode()
	require.NoError(t, err)
	tile, tiled := p.Image.(*image.RGBA), image.NewRGBA(image.Rectangle{Max: size})
	mirror := func(i, n int) int { return min(i%(2*n), 2*n-1-i%(2*n)) }
	for i := range size.X * size.Y {
		copy(tiled.Pix[4*i:][:4], tile.Pix[tile.PixOffset(mirror(i%size.X, tile.Rect.Dx()), mirror(i/size.X, tile.Rect.Dy())):])
	}
	return picture.Picture{Image: tiled, Layout: p.Layout}
}

// psnr compares two opaque RGBA images, in dB.
func psnr(a, b image.Image) float64 {
	var sum float64
	p, q := a.(*image.RGBA).Pix, b.(*image.RGBA).Pix
	for i := range p {
		sum += math.Pow(float64(p[i])-float64(q[i]), 2)
	}
	return 10 * math.Log10(255*255*float64(len(p)*3/4)/sum)
}

// The photo has enough detail that a shift of a fraction of an output pixel fails too.
func TestAReducedDecodeStaysCloseToTheFullOne(t *testing.T) {
	random, photo := rand.New(rand.NewPCG(1, 1)), tiledPhoto(t, image.Pt(1210, 910))
	for i := range 24 {
		if testing.Short() && i%4 != 1 {
			continue
		}
		size, stored := image.Pt(1200+random.IntN(9), 900+random.IntN(9)), photo
		stored.Image = picture.SubImage(photo.Image, image.Rectangle{Max: size})
		data := storedAs(t, formatNamed(t, "jpeg"), stored, 1+i%8)
		factor, ratio := 2<<(i%3), []float64{4, 12, 32}[i%3]
		opts := Options{Format: formatNamed(t, "ppm"), Size: gpuresize.Size{Scale: 1 / (ratio * 1.03)}}
		if i%5 < 2 {
			opts.Resampling.Crop = gpuresize.Crop{X: 40 * random.Float64(), Y: float64(random.IntN(40)), Width: 859, Height: 839.5}
		}
		j, err := Plan(open(t, data), opts)
		require.NoError(t, err)
		require.Equal(t, factor, decodedAt(j))

		reduced := convert(t, data, opts).Image
		opts.FullDecode = true
		full := convert(t, data, opts).Image
		require.Equal(t, full.Bounds(), reduced.Bounds())
		assert.GreaterOrEqual(t, psnr(full, reduced), 46.0, "1/%d of %v in orientation %d with %+v", factor, size, 1+i%8, opts)
	}
}

func TestAThinFrameDoesNotGrowInAReducedDecode(t *testing.T) {
	for _, side := range []int{385, 388, 391} {
		m := image.NewRGBA(image.Rect(0, 0, side, side))
		draw.Draw(m, m.Rect, image.Black, image.Point{}, draw.Src)
		draw.Draw(m, m.Rect.Inset(1), image.NewUniform(color.Gray{128}), image.Point{}, draw.Src)
		data := storedAs(t, formatNamed(t, "jpeg"), picture.Picture{Image: m, Layout: picture.Layout{Color: true}}, 1)
		opts := Options{Format: formatNamed(t, "ppm"), Size: gpuresize.Size{Width: 16}}
		reduced := convert(t, data, opts).Image
		opts.FullDecode = true
		// Some difference remains on every side, since the mean of a block does not say where in it the line lies.
		assert.LessOrEqual(t, largestDifference(convert(t, data, opts).Image, reduced), 10*257, side)
	}
}

// A nullFilter changes nothing.
type nullFilter struct{}

func (nullFilter) Validate() error                          { return nil }
func (nullFilter) Pixels(image.Point) int64                 { return 0 }
func (nullFilter) Apply(m image.Image) (image.Image, error) { return m, nil }

func TestWhenAJPEGIsDecodedSmaller(t *testing.T) {
	data := storedAs(t, formatNamed(t, "jpeg"), picture.Picture{Image: image.NewGray(image.Rect(0, 0, 480, 480))}, 1)
	factor := func(opts Options) int {
		opts.Size.Width = cmp.Or(opts.Size.Width, 10)
		j, err := Plan(open(t, data), opts)
		require.NoError(t, err)
		return decodedAt(j)
	}
	for width, want := range map[int]int{900: 1, 121: 1, 120: 2, 41: 2, 40: 4, 16: 4, 15: 8, 1: 8} {
		assert.Equal(t, want, factor(Options{Size: gpuresize.Size{Width: width}}), width)
	}
	assert.Equal(t, 1, factor(Options{Size: gpuresize.Size{Width: 10, Height: 121}}), "the axis that shrinks less decides")
	crop := gpuresize.Crop{Width: 40, Height: 40}
	assert.Equal(t, 2, factor(Options{Resampling: gpuresize.Options{Crop: crop}}))

	for name, opts := range map[string]Options{
		"full decode": {FullDecode: true}, "a touch-up": {Filter: nullFilter{}},
		"nearest":      {Resampling: gpuresize.Options{Method: gpuresize.Nearest()}},
		"area":         {Resampling: gpuresize.Options{Method: gpuresize.Area()}},
		"no antialias": {Resampling: gpuresize.Options{NoAntialias: true}},
		"linear":       {Resampling: gpuresize.Options{Linear: true}},
		"corners":      {Resampling: gpuresize.Options{Grid: gpuresize.GridCorners}},
		"anti-ring":    {Resampling: gpuresize.Options{AntiRing: 1}},
		"isolated":     {Resampling: gpuresize.Options{Crop: crop, IsolateCrop: true}},
		"wrap":         {Resampling: gpuresize.Options{Edge: gpuresize.EdgeWrap}},
	} {
		assert.Equal(t, 1, factor(opts), name)
	}
}
