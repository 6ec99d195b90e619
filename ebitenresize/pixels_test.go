package ebitenresize_test

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"testing"

	"github.com/hajimehoshi/ebiten/v2"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/ebitenresize"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

var edges = []gpuresize.Edge{
	gpuresize.EdgeReflect, gpuresize.EdgeMirror, gpuresize.EdgeClamp, gpuresize.EdgeWrap, gpuresize.EdgeExtrapolate,
	gpuresize.EdgeTrim,
}

func checkResize(t require.TestingT, r *ebitenresize.Resizer, size image.Point, src *image.RGBA, opts *gpuresize.Options) {
	from, to := ebiten.NewImageFromImage(src), ebiten.NewImage(size.X, size.Y)
	defer from.Deallocate()
	defer to.Deallocate()
	require.NoError(t, r.Resize(to, from, opts))
	requireResized(t, read(to), src, opts)
}

func TestEveryMethodWithEveryEdge(t *testing.T) {
	r, src := ebitenresize.New(), noise(image.Pt(13, 11), 1)
	for _, method := range methods {
		for _, edge := range edges {
			opts := &gpuresize.Options{Method: method, Edge: edge}
			if opts.Validate() != nil {
				continue
			}
			t.Run(fmt.Sprint(method, ",", edge), func(t *testing.T) {
				for _, size := range []image.Point{{31, 25}, {5, 4}, {29, 6}, {7, 23}} {
					checkResize(t, r, size, src, opts)
				}
			})
		}
	}
}

func drawRectangle(t *rapid.T, name string, longest int) image.Rectangle {
	side, offset := rapid.IntRange(1, longest), rapid.IntRange(-4, 4)
	size := image.Pt(side.Draw(t, name+" width"), side.Draw(t, name+" height"))
	return image.Rectangle{Max: size}.Add(image.Pt(offset.Draw(t, name+" x"), offset.Draw(t, name+" y")))
}

func drawOptions(t *rapid.T, method gpuresize.Method, src image.Point) *gpuresize.Options {
	opts := &gpuresize.Options{
		Method:           method,
		Edge:             rapid.SampledFrom(edges).Draw(t, "edge"),
		Grid:             rapid.SampledFrom([]gpuresize.Grid{gpuresize.GridCenters, gpuresize.GridCorners}).Draw(t, "grid"),
		NoAntialias:      rapid.Bool().Draw(t, "no antialias"),
		Linear:           rapid.Bool().Draw(t, "linear"),
		IndependentAlpha: rapid.Bool().Draw(t, "independent alpha"),
		IsolateCrop:      rapid.Bool().Draw(t, "isolate crop"),
	}
	if opts.Validate() != nil {
		opts.Edge = gpuresize.EdgeExtrapolate
	}
	if rapid.Bool().Draw(t, "crop") {
		span := func(size int) (start, extent float64) {
			quarters := rapid.IntRange(4, 4*size).Draw(t, "extent in quarters")
			return float64(rapid.IntRange(0, 4*size-quarters).Draw(t, "start in quarters")) / 4, float64(quarters) / 4
		}
		opts.Crop.X, opts.Crop.Width = span(src.X)
		opts.Crop.Y, opts.Crop.Height = span(src.Y)
	}
	return opts
}

// surrounded returns an image of noise, on the atlas or off it, that reaches past r on each side.
func surrounded(t *rapid.T, r image.Rectangle) (*ebiten.Image, *image.RGBA) {
	pixels := noise(r.Inset(-3).Size(), rapid.Uint64().Draw(t, "seed"))
	pixels.Rect = r.Inset(-3)
	options := &ebiten.NewImageFromImageOptions{PreserveBounds: true, Unmanaged: rapid.Bool().Draw(t, "unmanaged")}
	m := ebiten.NewImageFromImageWithOptions(pixels, options)
	t.Cleanup(m.Deallocate)
	return m, pixels
}

// One Resizer takes all the cases, so its scratch images hold other jobs' values, and its cache is full.
func TestRandomOptionsOnSubImages(t *testing.T) {
	r := ebitenresize.New()
	for name, among := range map[string][]gpuresize.Method{
		"any": methods, "adaptive": {gpuresize.Adaptive()}, "estimators": {gpuresize.Monotone(), gpuresize.Sobel(2)},
	} {
		t.Run(name, func(t *testing.T) {
			property.Check(t, func(t *rapid.T) {
				from, to := drawRectangle(t, "source", 16), drawRectangle(t, "destination", 40)
				opts := drawOptions(t, rapid.SampledFrom(among).Draw(t, "method"), from.Size())
				sheet, pixels := surrounded(t, from)
				canvas, before := surrounded(t, to)
				require.NoError(t, r.Resize(part(canvas, to), part(sheet, from), opts))
				requireFilled(t, canvas, to, before, pixels.SubImage(from).(*image.RGBA), opts)
			})
		})
	}
}

func TestExtremeRatiosAndGains(t *testing.T) {
	r := ebitenresize.New()
	for _, c := range []struct {
		from, to image.Point
		opts     gpuresize.Options
	}{
		{image.Pt(4000, 2), image.Pt(1, 3), gpuresize.Options{}},
		{image.Pt(3, 3000), image.Pt(2, 7), gpuresize.Options{Method: gpuresize.Lanczos(8), Edge: gpuresize.EdgeWrap}},
		{image.Pt(2, 1500), image.Pt(1500, 2), gpuresize.Options{Method: gpuresize.Monotone(), Linear: true}},
		{image.Pt(2, 2), image.Pt(3000, 5), gpuresize.Options{Method: gpuresize.Adaptive(), Edge: gpuresize.EdgeExtrapolate}},
		{image.Pt(9, 9), image.Pt(40, 40), gpuresize.Options{Method: gpuresize.Patch(16), Linear: true}},
		{image.Pt(9, 9), image.Pt(40, 40), gpuresize.Options{Method: gpuresize.Sobel(16), Linear: true}},
	} {
		t.Run(fmt.Sprint(c.from, c.to, c.opts.Method), func(t *testing.T) { checkResize(t, r, c.to, noise(c.from, 2), &c.opts) })
	}
}

func TestAFlatColourStaysExact(t *testing.T) {
	r, src := ebitenresize.New(), image.NewRGBA(image.Rect(0, 0, 6, 6))
	draw.Draw(src, src.Rect, image.NewUniform(color.RGBA{1, 77, 200, 201}), image.Point{}, draw.Src)
	for _, method := range methods {
		checkResize(t, r, image.Pt(17, 14), src, &gpuresize.Options{Method: method})
		checkResize(t, r, image.Pt(17, 14), src, &gpuresize.Options{Method: method, Linear: true})
	}
}

func TestFromOnePartOfAnImageToAnother(t *testing.T) {
	before := noise(image.Pt(40, 30), 3)
	sheet, from, to := ebiten.NewImageFromImage(before), image.Rect(1, 2, 10, 12), image.Rect(10, 2, 38, 27)
	require.NoError(t, ebitenresize.New().Resize(part(sheet, to), part(sheet, from), nil))
	requireFilled(t, sheet, to, before, before.SubImage(from).(*image.RGBA), nil)
}

// Ebitengine queues draw calls, so a table that is replaced must still serve the calls before.
func TestMoreJobsInAFrameThanTheCacheHolds(t *testing.T) {
	r, pixels := ebitenresize.New(), noise(image.Pt(8, 8), 4)
	src := ebiten.NewImageFromImage(pixels)
	var results []*ebiten.Image
	for i := range 80 {
		results = append(results, ebiten.NewImage(3+i, 5))
		require.NoError(t, r.Resize(results[i], src, nil))
	}
	for _, m := range results {
		requireResized(t, read(m), pixels, nil)
	}
}

func TestTheFinalScreenIsFilledWhereDrawImageWouldFillIt(t *testing.T) {
	r, pixels, before := ebitenresize.New(), noise(image.Pt(10, 8), 5), noise(image.Pt(40, 30), 6)
	var geoM ebiten.GeoM
	geoM.Scale(2.75, 2.75)
	geoM.Translate(6.2, 3.7)
	screen := ebiten.NewImageFromImage(before)
	require.NoError(t, r.DrawFinalScreen(screen, ebiten.NewImageFromImage(pixels), geoM, nil))
	requireFilled(t, screen, image.Rect(6, 4, 34, 26), before, pixels, nil)
}
