package viewer

import (
	"image"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/app/touchup"
)

// BenchmarkTwelveMegapixels times what a user waits for on the CPU, in the window that the viewer starts with.
//
// On two Zen 5 cores, the best of five runs took 13 ms fitted, 1 ms at 100%, 1 ms for the overlay and 72 ms for the draft.
func BenchmarkTwelveMegapixels(b *testing.B) {
	photo := noise(4000, 3000)
	small, err := draftCopy(photo)
	require.NoError(b, err)
	v := New(Config{CompareMethod: gpuresize.Lanczos(3)})
	v.SetScreen(screens["plain"])
	v.show(&picture{image: photo, display: photo, small: small})
	for _, c := range []struct{ name, key string }{{"fitted", "f"}, {"100%", "1"}} {
		v.KeyPress(Key(c.key[0]), false)
		s := v.Scene()
		dst := image.NewRGBA(s.Target)
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				for _, side := range s.Sides {
					require.NoError(b, cpu.Resize(dst, s.Source, &side.Options))
				}
			}
		})
	}
	b.Run("overlay", func(b *testing.B) {
		for b.Loop() {
			v.Layers(Status{})
		}
	})
	b.Run("draft", func(b *testing.B) {
		all := touchup.Settings{Equalize: 1, Blur: 5, Contrast: 0.2, Saturation: 0.2, Paint: 10, Colors: 64}
		for b.Loop() {
			_, err := touchup.Apply(b.Context(), small, all.Scaled(float64(small.Bounds().Dx())/4000))
			require.NoError(b, err)
		}
	})
}
