package gpuresize_test

import (
	"fmt"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
)

func ExampleLetterbox() {
	window, game := image.Rect(0, 0, 1920, 1080), image.Pt(320, 240)
	fmt.Println(gpuresize.Letterbox(window, game))
	fmt.Println(gpuresize.LetterboxWhole(window, game))
	// Output:
	// (240,0)-(1680,1080)
	// (320,60)-(1600,1020)
}

func TestLetterboxOfNothingIsEmpty(t *testing.T) {
	window, inverted := image.Rect(3, 4, 50, 60), image.Rectangle{Min: image.Pt(9, 9)}
	for _, letterbox := range []func(image.Rectangle, image.Point) image.Rectangle{gpuresize.Letterbox, gpuresize.LetterboxWhole} {
		assert.Zero(t, letterbox(window, image.Pt(0, 5)))
		assert.Zero(t, letterbox(window, image.Pt(5, -5)))
		assert.Zero(t, letterbox(image.Rect(3, 4, 3, 60), image.Pt(5, 5)))
		assert.Zero(t, letterbox(inverted, image.Pt(5, 5)))
	}
}

func TestLetterboxIsLargestAndCentred(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 1))
	size := func() image.Point { return image.Pt(1+rng.IntN(1<<rng.IntN(13)), 1+rng.IntN(1<<rng.IntN(13))) }
	for range 5000 {
		window, source := image.Rectangle{Max: size()}.Add(size().Sub(size())), size()
		free, whole := gpuresize.Letterbox(window, source), gpuresize.LetterboxWhole(window, source)
		for _, r := range []image.Rectangle{free, whole} {
			require.True(t, !r.Empty() && r.In(window), "%v for %v in %v", r, source, window)
			uneven := window.Max.Sub(r.Max).Sub(r.Min.Sub(window.Min))
			require.True(t, uneven.In(image.Rect(0, 0, 2, 2)), "%v in %v", r, window)
		}
		// One side fills the window, and the other is worked out here in integers.
		want := window.Size()
		if want.X*source.Y < want.Y*source.X {
			want.Y = max((2*want.X*source.Y+source.X)/(2*source.X), 1)
		} else {
			want.X = max((2*want.Y*source.X+source.Y)/(2*source.Y), 1)
		}
		require.Equal(t, want, free.Size(), "%v in %v", source, window)

		if source.X > window.Dx() || source.Y > window.Dy() {
			require.Equal(t, free, whole)
			continue
		}
		require.Equal(t, source.Mul(whole.Dx()/source.X), whole.Size())
		require.True(t, whole.Dx()+source.X > window.Dx() || whole.Dy()+source.Y > window.Dy(), "%v in %v", whole, window)
	}
}
