package backend

import (
	"image"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
)

func TestCompare(t *testing.T) {
	one := image.Rect(0, 0, 1, 1)
	gray := func(v byte) image.Image { return &image.Gray{Pix: []byte{v}} }
	gray16 := func(v ...byte) image.Image { return &image.Gray16{Pix: v} }
	straight := func(v ...byte) image.Image { return &image.NRGBA{Pix: v} }
	straight16 := func(v ...byte) image.Image { return &image.NRGBA64{Pix: v} }
	planes := func(cr byte) image.Image { return &image.YCbCr{Y: []byte{1}, Cb: []byte{1}, Cr: []byte{cr}} }
	floats := func(v ...float32) image.Image { return &gpuresize.FloatImage{Pix: v, Rect: one, Channels: len(v)} }
	nan := float32(math.NaN())
	for name, c := range map[string]struct {
		a, b, src        image.Image
		independent      bool
		method           gpuresize.Method
		Largest, Allowed float64
	}{
		"8 bits":            {a: gray(7), b: gray(9), Largest: 2, Allowed: 2},
		"neural":            {a: gray(7), b: gray(10), method: gpuresize.Neural(0.5, 0), Largest: 3, Allowed: 4},
		"adaptive":          {a: gray(7), b: gray(10), method: gpuresize.Adaptive(), Largest: 3, Allowed: 4},
		"16 bits":           {a: gray16(1, 255), b: gray16(2, 4), Largest: 5, Allowed: 4},
		"chroma":            {a: planes(9), b: planes(6), Largest: 3, Allowed: 2},
		"faint colour":      {a: straight(0, 255, 0, 1), b: straight(0, 0, 0, 1), Largest: 1, Allowed: 4},
		"alpha":             {a: straight(0, 0, 0, 9), b: straight(0, 0, 0, 1), Largest: 8, Allowed: 4},
		"independent alpha": {a: straight(0, 255, 0, 1), b: straight(0, 0, 0, 1), independent: true, Largest: 255, Allowed: 2},
		"faint 16 bits":     {a: straight16(255, 255, 0, 0, 0, 0, 0, 3), b: straight16(0, 0, 0, 0, 0, 0, 0, 3), Largest: 3, Allowed: 4},
		"floats":            {a: floats(1), b: floats(1.5), src: floats(-50, 50), Largest: 0.5, Allowed: 4e-3},
		"floats from bytes": {a: floats(0.5), b: floats(0.5), src: gray(1), Allowed: 4e-5},
		"NaN in the source": {a: floats(nan, 1), b: floats(0, 1), src: floats(nan, 1), Allowed: 4e-5},
		"NaN from nowhere":  {a: floats(0, 1), b: floats(nan, 1), src: floats(0, 1), Largest: math.Inf(1), Allowed: 4e-5},
	} {
		d := Compare(c.a, c.b, c.src, &gpuresize.Options{Method: c.method, IndependentAlpha: c.independent})
		assert.Equal(t, c.Largest, d.Largest, name)
		assert.InEpsilon(t, c.Allowed, d.Allowed, 1e-9, name)
		assert.Equal(t, c.Largest > c.Allowed, d.check("") != nil, name)
	}
}

func TestALazyBackEndOpensOnceAndSurvivesAPanic(t *testing.T) {
	opened := 0
	b := gpuBackend{newLazy(func() (*offscreen.Resizer, error) {
		opened++
		panic("a driver bug")
	})}
	b.Close()
	assert.Zero(t, opened)
	for range 3 {
		b.Start()
		_, err := b.Resize(nil, nil, nil)
		require.ErrorIs(t, err, ErrNoGPU)
		require.ErrorContains(t, err, "a driver bug")
	}
	b.Close()
	assert.Equal(t, 1, opened)
}
