package ebitenresize_test

import (
	"image"
	"math"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/hajimehoshi/ebiten/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/ebitenresize"
)

// early holds what resizeBeforeTheGame did with each method.
var early struct {
	src     *image.RGBA
	results []*ebiten.Image
	errs    []error
}

func resizeBeforeTheGame() {
	early.src = noise(image.Pt(7, 6), 7)
	r, src := ebitenresize.New(), ebiten.NewImageFromImage(early.src)
	for _, method := range methods {
		dst := ebiten.NewImage(16, 15)
		early.results = append(early.results, dst)
		early.errs = append(early.errs, r.Resize(dst, src, &gpuresize.Options{Method: method}))
	}
}

// Before a game starts, Ebitengine panics at any attempt to read pixels.
func TestNothingIsReadBack(t *testing.T) {
	for i, method := range methods {
		require.NoError(t, early.errs[i])
		requireResized(t, read(early.results[i]), early.src, &gpuresize.Options{Method: method})
	}
}

// allocations returns how many objects have been allocated in calls of a Resizer's methods, by the innermost function
// that belongs to Ebitengine or to gpuresize.
func allocations() map[string]int64 {
	runtime.GC()
	runtime.GC() // the profile lags by a cycle
	n, _ := runtime.MemProfile(nil, true)
	records := make([]runtime.MemProfileRecord, 2*n+100)
	n, _ = runtime.MemProfile(records, true)
	counts := map[string]int64{}
	for _, record := range records[:n] {
		site := ""
		for frames, more := runtime.CallersFrames(record.Stack()), true; more; {
			var frame runtime.Frame
			frame, more = frames.Next()
			if site == "" && strings.HasPrefix(frame.Function, "github.com/") {
				site = frame.Function
			}
			if strings.HasSuffix(frame.Function, "ebitenresize_test.callBoth") {
				counts[site] += record.AllocObjects
				break
			}
		}
	}
	return counts
}

func callBoth(r *ebitenresize.Resizer, dst, src *ebiten.Image, method gpuresize.Method) bool {
	var geoM ebiten.GeoM
	geoM.Scale(2, 2)
	return r.Resize(dst, src, &gpuresize.Options{Method: method}) == nil && r.DrawFinalScreen(dst, src, geoM, nil) == nil
}

func TestARepeatedCallAllocatesOnlyInsideEbitengine(t *testing.T) {
	defer func(rate int) { runtime.MemProfileRate = rate }(runtime.MemProfileRate)
	r, dst, src := ebitenresize.New(), ebiten.NewImage(20, 20), part(ebiten.NewImage(9, 9), image.Rect(1, 1, 8, 8))
	frames := func(count int) (ours int64, all map[string]int64) {
		runtime.MemProfileRate = 1
		for range count {
			for _, method := range methods {
				require.True(t, callBoth(r, dst, src, method))
			}
			read(dst) // runs the queue, as the end of a frame does
		}
		runtime.MemProfileRate = 0
		all = allocations()
		for site, n := range all {
			if !strings.HasPrefix(site, "github.com/hajimehoshi/ebiten/") {
				ours += n
			}
		}
		return ours, all
	}
	const repeats = 5
	first, before := frames(3)
	require.Positive(t, first, "the profile does not see the first calls")
	later, after := frames(repeats)
	assert.Equal(t, first, later)
	for site, n := range after {
		if n > before[site] {
			t.Logf("%.2f allocations a call in %s", float64(n-before[site])/float64(2*repeats*len(methods)), site)
		}
	}
}

func TestBadCallsGiveErrorsAndChangeNothing(t *testing.T) {
	r, before := ebitenresize.New(), noise(image.Pt(12, 12), 8)
	dst, src := ebiten.NewImageFromImage(before), ebiten.NewImage(4, 4)
	disposed := ebiten.NewImage(4, 4)
	orphan, empty := part(disposed, image.Rect(0, 0, 2, 2)), part(src, image.Rectangle{})
	disposed.Dispose() //nolint:staticcheck // Games still call it.
	var turned, flipped, huge, nan ebiten.GeoM
	turned.Rotate(0.1)
	flipped.Scale(-1, 1)
	huge.Scale(5000, 1)
	nan.Translate(math.NaN(), 0)
	resize := func(opts gpuresize.Options) error { return r.Resize(dst, src, &opts) }
	for _, c := range []struct {
		err, want error
		text      string
	}{
		{r.Resize(nil, src, nil), gpuresize.ErrInvalidImage, "destination is nil"},
		{r.Resize(dst, nil, nil), gpuresize.ErrInvalidImage, "source is nil"},
		{r.Resize(disposed, src, nil), gpuresize.ErrInvalidImage, "destination is disposed"},
		{r.Resize(dst, disposed, nil), gpuresize.ErrInvalidImage, "source is disposed"},
		{r.Resize(dst, orphan, nil), gpuresize.ErrInvalidImage, "source is disposed"},
		{r.Resize(dst, &ebiten.Image{}, nil), gpuresize.ErrInvalidImage, "source is disposed"},
		{r.Resize(empty, dst, nil), gpuresize.ErrInvalidSize, "destination is 0x0"},
		{r.Resize(dst, empty, nil), gpuresize.ErrInvalidSize, "source is 0x0"},
		{r.Resize(dst, dst, nil), gpuresize.ErrInvalidImage, "overlaps"},
		{r.Resize(part(dst, image.Rect(0, 0, 6, 6)), part(dst, image.Rect(5, 5, 9, 9)), nil), gpuresize.ErrInvalidImage, "overlaps"},
		{r.Resize(ebiten.NewImage(9000, 9001), ebiten.NewImage(9001, 9000), nil), gpuresize.ErrInvalidSize, "scratch image"},
		{resize(gpuresize.Options{Method: gpuresize.Lanczos(0)}), gpuresize.ErrInvalidOptions, "lobes"},
		{resize(gpuresize.Options{Method: gpuresize.Neural(0, 0)}), gpuresize.ErrInvalidOptions, "use adaptive"},
		{resize(gpuresize.Options{AntiRing: 0.5}), gpuresize.ErrInvalidOptions, "AntiRing has no Kage shader"},
		{resize(gpuresize.Options{NoData: gpuresize.NoDataValue(0)}), gpuresize.ErrInvalidOptions, "NoData"},
		{resize(gpuresize.Options{Edge: gpuresize.EdgeTrim}), gpuresize.ErrInvalidOptions, "trim"},
		{resize(gpuresize.Options{Crop: gpuresize.Crop{Width: 5, Height: 1}}), gpuresize.ErrInvalidOptions, "crop"},
		{r.DrawFinalScreen(nil, src, ebiten.GeoM{}, nil), gpuresize.ErrInvalidImage, "screen is nil"},
		{r.DrawFinalScreen(dst, nil, ebiten.GeoM{}, nil), gpuresize.ErrInvalidImage, "source is nil"},
		{r.DrawFinalScreen(dst, dst, ebiten.GeoM{}, nil), gpuresize.ErrInvalidImage, "overlaps"},
		{r.DrawFinalScreen(dst, src, turned, nil), gpuresize.ErrInvalidOptions, "GeoM"},
		{r.DrawFinalScreen(dst, src, flipped, nil), gpuresize.ErrInvalidOptions, "GeoM"},
		{r.DrawFinalScreen(dst, src, nan, nil), gpuresize.ErrInvalidOptions, "GeoM"},
		{r.DrawFinalScreen(dst, src, huge, nil), gpuresize.ErrInvalidSize, "viewport is 20000x4"},
	} {
		require.ErrorIs(t, c.err, c.want, c.text)
		require.ErrorContains(t, c.err, c.text)
	}
	var sliver ebiten.GeoM
	sliver.Scale(0.1, 0.1)
	require.NoError(t, r.DrawFinalScreen(dst, src, sliver, nil))
	assert.Equal(t, before.Pix, read(dst).Pix)
}

func TestNoOptionIsOverlooked(t *testing.T) {
	known := []string{
		"Method", "Edge", "Grid", "Crop", "IsolateCrop", "NoAntialias", "Linear", "IndependentAlpha",
		"AntiRing", "NoData", // refused
		"Siting", "Matrix", "LimitedRange", // for YCbCr only
	}
	for field := range reflect.TypeFor[gpuresize.Options]().Fields() {
		if field.IsExported() {
			assert.Contains(t, known, field.Name, "the shaders must apply this option, or newJob must refuse it")
		}
	}
}

func TestNoOtherBackEndIsCompiledIn(t *testing.T) {
	for _, system := range []string{"linux", "windows"} {
		list := exec.CommandContext(t.Context(), "go", "list", "-deps", ".")
		list.Env = append(os.Environ(), "GOOS="+system)
		out, err := list.Output()
		require.NoError(t, err)
		require.Contains(t, string(out), "gpuresize/internal/core/plan\n")
		assert.NotRegexp(t, `go-gl|gpuresize/(cpu|gpu|internal/gpu|internal/testkit)\b`, string(out))
	}
}
