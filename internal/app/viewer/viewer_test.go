package viewer

import (
	"bytes"
	"context"
	"image"
	"image/png"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/app/settings"
	"github.com/gpuresize/gpuresize/internal/app/touchup"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

// A harness is a viewer with no window. Its canvas is 920x690.
type harness struct {
	*Viewer
	t     *testing.T
	dir   string
	woken chan struct{}
}

func newHarness(t *testing.T, options pipeline.Options) *harness {
	r := &harness{t: t, dir: t.TempDir(), woken: make(chan struct{}, 1000)}
	r.Viewer = New(Config{
		Options: settings.Options{Options: options}, CompareMethod: gpuresize.Nearest(), Resizer: cpu.New(cpu.Config{}),
		Wake: func() { r.woken <- struct{}{} }, Saved: io.Discard, Errors: io.Discard,
	})
	r.SetScreen(Screen{Pixels: image.Pt(1200, 720), Window: image.Pt(1200, 720), Scale: 1})
	t.Cleanup(func() { r.Close(context.Background()) })
	return r
}

func noise(width, height int) *image.RGBA {
	m := image.NewRGBA(image.Rect(0, 0, width, height))
	_, _ = rand.NewChaCha8([32]byte{}).Read(m.Pix)
	for i := 3; i < len(m.Pix); i += 4 {
		m.Pix[i] = 0xff
	}
	return m
}

func encoded(t *testing.T, m image.Image) []byte {
	var file bytes.Buffer
	require.NoError(t, (&png.Encoder{CompressionLevel: png.NoCompression}).Encode(&file, m))
	return file.Bytes()
}

// withPicture returns a harness with noise of that size open, as a.png.
func withPicture(t *testing.T, width, height int, options pipeline.Options) *harness {
	r := newHarness(t, options)
	r.drop("a.png", encoded(t, noise(width, height)))
	require.NotNil(t, r.picture, r.notice.text)
	return r
}

func (r *harness) drop(name string, content []byte) {
	path := filepath.Join(r.dir, name)
	require.NoError(r.t, os.WriteFile(path, content, 0o600))
	r.Open(path)
	r.waitIdle()
}

// waitIdle waits until all work has taken effect.
func (r *harness) waitIdle() {
	for r.Poll(); r.pending > 0; r.Poll() {
		<-r.woken
	}
}

func (r *harness) keys(text string, more ...Key) {
	for _, key := range append([]Key(text), more...) {
		r.KeyPress(key, false)
	}
}

func (r *harness) widget(label string) widget {
	all := r.widgets()
	return all[slices.IndexFunc(all, func(w widget) bool { return w.label == label })]
}

// dragOver presses at the first point, in the framebuffer, and lets go at the last.
func (r *harness) dragOver(points ...point) {
	density := float64(r.screen.Pixels.X) / float64(r.screen.Window.X)
	for i, p := range points {
		if r.MouseMove(p.x/density, p.y/density); i == 0 {
			r.MouseDown()
		}
	}
	r.MouseUp()
}

func (r *harness) onTrack(label string, fraction float64) point {
	w := r.widget(label)
	left, right := r.layout().track(w)
	return point{left + fraction*(right-left), float64(w.rect.Max.Y - 8)}
}

func TestOnlyAChangeRedraws(t *testing.T) {
	r := withPicture(t, 60, 40, pipeline.Options{})
	r.MouseMove(100, 100)
	r.SetScreen(r.screen)
	r.Scroll(0)
	r.keys("#")
	assert.False(t, r.Poll())
	r.Scroll(1)
	assert.True(t, r.Poll())
	assert.False(t, r.Poll())
}

func TestKeysStepThroughTheMethodsOnEitherSide(t *testing.T) {
	r := withPicture(t, 60, 40, pipeline.Options{})
	methods := func() (names []string) {
		for _, side := range r.Scene().Sides {
			names = append(names, side.Options.Method.String())
		}
		return names
	}
	r.keys("mmN")
	assert.Equal(t, []string{"spline", "area"}, methods())
	r.keys("xl")
	assert.Equal(t, []string{"area", "spline"}, methods())
	assert.True(t, r.Scene().Sides[1].Options.Linear)
	r.keys("cmm")
	assert.Equal(t, []string{"patch"}, methods())
}

func TestMethodsThatTheEdgeModeForbidsAreSkipped(t *testing.T) {
	opts := gpuresize.Options{Method: gpuresize.Nearest(), Edge: gpuresize.EdgeTrim}
	r := withPicture(t, 60, 40, pipeline.Options{Resampling: opts})
	r.keys("m")
	assert.Equal(t, "keys", r.state.resampling.Method.String())
}

func TestADragIsUndoneAtOnceAndSoIsAReset(t *testing.T) {
	r := withPicture(t, 60, 40, pipeline.Options{})
	r.dragOver(r.onTrack("Contrast", 0.1), r.onTrack("Contrast", 0.9), r.onTrack("Contrast", 0.575))
	r.dragOver(r.onTrack("Paint", 0.2), r.onTrack("Paint", 7))
	both := touchup.Settings{Contrast: 0.15, Paint: 20}
	assert.Equal(t, both, r.state.touchUps)
	r.dragOver(middle(r.widget("Reset").rect))
	assert.Zero(t, r.state.touchUps)
	r.keys("u")
	assert.Equal(t, both, r.state.touchUps)
	r.keys("u")
	assert.Equal(t, touchup.Settings{Contrast: 0.15}, r.state.touchUps)
	r.keys("uuu")
	assert.Zero(t, r.state.touchUps)
	r.keys("yy")
	assert.Equal(t, both, r.state.touchUps)
	r.keys("umy")
	assert.Zero(t, r.state.touchUps.Paint, "a change ends what can be redone")
}

func TestThePaletteSkipsOneColour(t *testing.T) {
	r := withPicture(t, 60, 40, pipeline.Options{})
	r.keys("", KeyUp, KeyUp, KeyRight)
	assert.Equal(t, touchup.Settings{Colors: 2}, r.state.touchUps)
	r.keys("", KeyLeft, KeyLeft)
	assert.Zero(t, r.state.touchUps)
}

func TestChoosingTheOutputSize(t *testing.T) {
	r := withPicture(t, 60, 40, pipeline.Options{})
	for typed, want := range map[string]string{"150%": "90 × 60", "30x": "30 × 20", "X10": "15 × 10", "7x9": "7 × 9"} {
		r.keys("o"+typed+"s", KeyBackspace, KeyEnter)
		assert.Equal(t, want, r.outputText())
	}
	r.keys("o1", KeyEnter)
	for typed, problem := range map[string]string{"big": `"big"`, "99999x99999": "over the limit"} {
		r.keys("o"+typed, KeyEnter)
		assert.Contains(t, r.notice.text, problem)
		r.keys("", KeyEscape)
		assert.Equal(t, "60 × 40", r.outputText())
	}
	field := r.layout().field(r.widget("Size"))
	r.dragOver(point{float64(field.Max.X - 5), middle(field).y})
	assert.Equal(t, "90 × 60", r.outputText())
	r.keys("", KeyLeft, KeyLeft)
	assert.Equal(t, "45 × 30", r.outputText())
}

func TestALargePictureGetsADraftAndThenTheLatestSettings(t *testing.T) {
	r := withPicture(t, 1200, 900, pipeline.Options{})
	original := r.Scene().Source
	r.dragOver(r.onTrack("Contrast", 0.9))
	r.Poll()
	assert.Same(t, original, r.Scene().Source, "input does not wait for the work")
	for _, fraction := range []float64{0.8, 0.3, 0.25} {
		r.dragOver(r.onTrack("Contrast", fraction))
		r.Poll()
		assert.Equal(t, 1, r.pending, "no queue builds up")
	}
	for !r.preview.draft {
		<-r.woken
		r.Poll()
	}
	draft := r.Scene()
	assert.Less(t, draft.Source.Bounds().Dx(), 900)
	assert.InDelta(t, draft.Source.Bounds().Dx(), draft.Sides[0].Options.Crop.Width, 1e-9)

	r.waitIdle()
	want, err := touchup.Apply(t.Context(), original, touchup.Settings{Contrast: -0.5})
	require.NoError(t, err)
	assert.True(t, bytes.Equal(encoded(t, want), encoded(t, r.Scene().Source)))
	r.keys("r")
	r.Poll()
	assert.Same(t, original, r.Scene().Source)
}

func TestAStalePreviewIsDiscarded(t *testing.T) {
	r := withPicture(t, 1200, 900, pipeline.Options{})
	r.dragOver(r.onTrack("Paint", 0.5))
	r.Poll()
	r.drop("b.png", encoded(t, noise(9, 7)))
	assert.Equal(t, image.Rect(0, 0, 9, 7), r.Scene().Source.Bounds())
	assert.Equal(t, 10, r.preview.shown.settings.Paint)
}

func TestThePreviewTreatsAlphaAsTheSavedFileDoes(t *testing.T) {
	m := (*image.NRGBA)(noise(8, 8))
	m.Pix[3], m.Pix[39] = 1, 20
	for _, independent := range []bool{false, true} {
		var options pipeline.Options
		options.Size.Scale, options.Resampling.IndependentAlpha = 1, independent
		r := newHarness(t, options)
		r.state.touchUps.Blur = 1
		r.drop("a.png", encoded(t, m))
		r.keys("s")
		r.waitIdle()
		assert.Equal(t, r.read("a-8x8.png").Image, r.Scene().Source)
	}
}
