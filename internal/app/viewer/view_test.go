package viewer

import (
	"image"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

// screens have one window of 1200x720 points.
var screens = map[string]Screen{
	"plain":            {image.Pt(1200, 720), image.Pt(1200, 720), 1},
	"dense":            {image.Pt(2400, 1440), image.Pt(2400, 1440), 2},
	"dense, in points": {image.Pt(2400, 1440), image.Pt(1200, 720), 2},
}

// under returns the place in the source that a place in the framebuffer shows.
func under(s Scene, p point) point {
	crop, t := s.Sides[0].Options.Crop, s.Target
	return point{
		crop.X + (p.x-float64(t.Min.X))*crop.Width/float64(t.Dx()),
		crop.Y + (p.y-float64(t.Min.Y))*crop.Height/float64(t.Dy()),
	}
}

func TestZoomAndPanAtAnyDensity(t *testing.T) {
	for name, screen := range screens {
		t.Run(name, func(t *testing.T) {
			r := withPicture(t, 400, 200, pipeline.Options{})
			r.SetScreen(screen)
			k, n := screen.Scale, int(screen.Scale)
			assert.Equal(t, image.Rect(0, 115*n, 920*n, 575*n), r.Scene().Target)
			assert.Equal(t, 8*n, r.Scene().Checker)

			pointer := point{230 * k, 230 * k}
			r.dragOver(pointer)
			r.Scroll(8)
			assert.InDelta(t, 4*1.15*k, r.zoom(), 1e-9)
			assert.InDelta(t, 100, under(r.Scene(), pointer).x, 0.06)
			assert.InDelta(t, 50, under(r.Scene(), pointer).y, 0.06)

			moved := point{300 * k, 200 * k}
			r.dragOver(pointer, point{0, 0}, moved)
			assert.InDelta(t, 100, under(r.Scene(), moved).x, 0.06)
			assert.InDelta(t, 50, under(r.Scene(), moved).y, 0.06)

			before := r.Scene().Sides[0].Options
			r.dragOver(point{470 * k, 50}, point{110 * k, 50})
			sides := r.Scene().Sides
			assert.Equal(t, []int{100 * n, 100 * n}, []int{sides[0].Shown.Max.X, sides[1].Shown.Min.X})
			assert.Equal(t, before, sides[0].Options, "the divider resamples nothing")

			r.keys("f1")
			assert.Equal(t, image.Pt(800, 400), r.Scene().Target.Size(), "100% counts the screen's own pixels")

			r.dragOver(r.onTrack("Saturation", 0.75))
			assert.Equal(t, 0.5, r.state.touchUps.Saturation)
			layers := r.Layers(Status{})
			assert.Equal(t, image.Rect(920*n, 0, 1200*n, 720*n), layers[len(layers)-1].Rect)
			assert.InDelta(t, 13*k, r.fonts.body.Metrics().Height.Round(), 3*k)
		})
	}
}

func TestAt100PercentTheViewIsPartOfTheOutput(t *testing.T) {
	for _, grid := range []gpuresize.Grid{gpuresize.GridCenters, gpuresize.GridCorners} {
		opts := gpuresize.Options{Grid: grid, Crop: gpuresize.Crop{X: 3.5, Y: 2, Width: 80, Height: 51}}
		r := withPicture(t, 90, 60, pipeline.Options{Size: gpuresize.Size{Width: 1001, Height: 777}, Resampling: opts})
		r.keys("1")
		r.dragOver(point{100, 100}, point{-200.4, -150.7})
		s := r.Scene()
		whole, part := image.NewRGBA(r.pictureRect()), image.NewRGBA(s.Target)
		require.Equal(t, image.Pt(1001, 777), whole.Rect.Size())
		require.Less(t, part.Rect.Dx(), 700)
		require.NoError(t, cpu.Resize(whole, s.Source, &opts))
		require.NoError(t, cpu.Resize(part, s.Source, &s.Sides[0].Options))
		largest := 0
		for y := range part.Rect.Dy() {
			for i, got := range part.Pix[y*part.Stride:][:part.Stride] {
				want := whole.Pix[whole.PixOffset(part.Rect.Min.X, part.Rect.Min.Y+y)+i]
				largest = max(largest, int(got)-int(want), int(want)-int(got))
			}
		}
		assert.LessOrEqual(t, largest, 1, grid)
	}
}

func TestNoInputMakesASceneThatCannotBeDrawn(t *testing.T) {
	var pictures []*picture
	for _, size := range []image.Point{{1, 1}, {3000, 1}, {2, 900}, {31, 17}} {
		pictures = append(pictures, withPicture(t, size.X, size.Y, pipeline.Options{}).picture)
	}
	keys := append([]Key("+-f1mMnNxcluyro?0259%"), KeyLeft, KeyRight, KeyUp, KeyDown, KeyEnter, KeyEscape, KeyBackspace)
	property.Check(t, func(t *rapid.T) {
		v := New(Config{Folder: "no such folder"})
		v.state.resampling.Grid = gpuresize.Grid(rapid.IntRange(0, 1).Draw(t, "grid"))
		if rapid.Bool().Draw(t, "padded") {
			v.state.size = gpuresize.Size{Width: 300, Height: 200, Fit: gpuresize.FitPad}
		}
		size := image.Pt(rapid.IntRange(1, 900).Draw(t, "width"), rapid.IntRange(1, 700).Draw(t, "height"))
		v.SetScreen(Screen{size, size, rapid.SampledFrom([]float64{1, 1.25, 2}).Draw(t, "scale")})
		v.show(rapid.SampledFrom(pictures).Draw(t, "picture"))
		for range 30 {
			switch rapid.IntRange(0, 4).Draw(t, "event") {
			case 0:
				v.KeyPress(rapid.SampledFrom(keys).Draw(t, "key"), false)
			case 1:
				v.MouseMove(float64(rapid.IntRange(-99, 999).Draw(t, "x")), float64(rapid.IntRange(-99, 999).Draw(t, "y")))
			case 2:
				v.Scroll(float64(rapid.IntRange(-60, 60).Draw(t, "notches")))
			case 3:
				if v.hover < len(v.widgets())-2 { // the last two save
					v.MouseDown()
				}
			default:
				v.MouseUp()
			}
			require.NoError(t, v.state.touchUps.Validate())
			s := v.Scene()
			require.True(t, s.Target.In(v.layout().canvas))
			for _, side := range s.Sides {
				require.NoError(t, cpu.Resize(image.NewRGBA(image.Rect(0, 0, 2, 2)), s.Source, &side.Options))
			}
		}
		v.Layers(Status{})
		for _, w := range v.widgets() {
			require.True(t, w.rect.In(v.layout().panel) || min(size.X, size.Y) < 100, w.label)
		}
	})
}

func TestLongTextStaysInItsPlace(t *testing.T) {
	face := newFonts(1).body
	short := shorten(face, "start"+strings.Repeat("é", 200)+".png", 150)
	assert.Regexp(t, `^starté+…é+\.png$`, short)
	assert.InDelta(t, 145, textWidth(face, short), 5)
	assert.Equal(t, []string{"one two", "three", "WWWW", "WW"}, wrap(face, "one two three WWWWWW", 52))

	r := newHarness(t, pipeline.Options{})
	r.showMessage(strings.Repeat("a long message ", 500))
	layers := r.Layers(Status{})
	assert.True(t, layers[len(layers)-1].Rect.In(image.Rect(0, 500, 920, 690)))
}
