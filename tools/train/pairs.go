package main

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
)

// A plane is luma, with white at 1.
type plane = gpuresize.FloatImage

// A pair is a picture, and a copy that is smaller by a whole scale.
type pair struct {
	small, truth *plane
	scale        int
	// weight is one over the error of plain bicubic, which makes the loss follow the mean gain in decibels.
	weight float32
}

var scales = []int{2, 3, 4}

// minSide is the shortest side that a photo may have. It leaves room for a tile in the photo's smallest copy.
const minSide = 8 * (tileSide + 2*adaptive.Radius)

func resized(src image.Image, size image.Point, opts *gpuresize.Options) *plane {
	dst := &plane{Pix: make([]float32, size.X*size.Y), Stride: size.X, Rect: image.Rectangle{Max: size}, Channels: 1}
	if err := cpu.Resize(dst, src, opts); err != nil {
		panic(fmt.Sprint("the trainer's own sizes are wrong: ", err))
	}
	return dst
}

func newPair(picture *plane, scale int, shrink gpuresize.Method) *pair {
	size := picture.Rect.Size().Div(scale)
	p := &pair{scale: scale}
	p.truth = resized(picture.SubImage(image.Rectangle{Max: size.Mul(scale)}), size.Mul(scale), nil)
	p.small = resized(p.truth, size, &gpuresize.Options{Method: shrink})
	for i, v := range p.small.Pix {
		p.small.Pix[i] = float32(math.Round(255*float64(min(max(v, 0), 1))) / 255)
	}
	sum := 0.0
	for i, v := range resized(p.small, p.truth.Rect.Size(), nil).Pix {
		sum += float64((v - p.truth.Pix[i]) * (v - p.truth.Pix[i]))
	}
	// A picture that is flat, or nearly, must not outweigh the others.
	p.weight = float32(1 / max(sum/float64(len(p.truth.Pix)), 1e-4))
	return p
}

// pairsOf returns a pair for each scale. Most are shrunk with Catmull-Rom, and some as other programs would.
func pairsOf(picture *plane, random *rand.Rand) (pairs []*pair) {
	for _, scale := range scales {
		shrink := gpuresize.Keys(-0.5)
		if random.IntN(10) == 0 {
			shrink = []gpuresize.Method{gpuresize.Area(), gpuresize.Lanczos(3)}[random.IntN(2)]
		}
		pairs = append(pairs, newPair(picture, scale, shrink))
	}
	return pairs
}

// photoPairs returns the pairs of a photo and of smaller copies of it, which are sharper for their size and have finer
// detail.
func photoPairs(photo image.Image, random *rand.Rand) (pairs []*pair) {
	for i, percent := range []int{100, 100, 100, 80, 60} {
		copied := resized(photo, photo.Bounds().Size().Mul(percent).Div(100), nil)
		// Cutting a few rows and columns off moves the small pictures' grids.
		copied = resized(copied.SubImage(copied.Rect.Inset(i)), copied.Rect.Inset(i).Size(), nil)
		pairs = append(pairs, pairsOf(copied, random)...)
	}
	return pairs
}
