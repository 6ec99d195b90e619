package main

import (
	"image"
	"math"
	"math/rand/v2"

	"github.com/gpuresize/gpuresize"
)

// aliasedWeight is the loss weight of an aliased pair. It is low beside a photo's, which is about 1000, so that these
// pairs decide only what photos leave open.
const aliasedWeight = 60

// aliasedPairs returns pairs with what no proper shrinking gives: dither, one-pixel stripes and edges with no
// antialiasing. They teach the network not to take these for the remains of finer detail, and amplify them several
// times.
func aliasedPairs(drawn *plane, random *rand.Rand) (pairs []*pair) {
	small := resized(drawn, drawn.Rect.Size().Div(3), &gpuresize.Options{Method: gpuresize.Nearest()})
	for range 24 {
		corner := image.Pt(random.IntN(small.Rect.Dx()), random.IntN(small.Rect.Dy()))
		r := image.Rectangle{corner, corner.Add(image.Pt(4+random.IntN(30), 4+random.IntN(30)))}.Intersect(small.Rect)
		dark, contrast, level, kind := random.Float32()/2, float32(math.Exp(-2*random.Float64()))/2, random.IntN(15), random.IntN(5)
		for y := r.Min.Y; y < r.Max.Y; y++ {
			for x := r.Min.X; x < r.Max.X; x++ {
				checker := (x ^ y) & 1
				ordered := (2*checker+y&1)*4 + (x^y)&2 + y>>1&1 // the 4x4 Bayer matrix
				if small.Pix[y*small.Stride+x] = dark; [...]bool{checker == 0, x&1 == 0, y&1 == 0, ordered > level, ordered > level}[kind] {
					small.Pix[y*small.Stride+x] += contrast
				}
			}
		}
	}
	for _, scale := range scales {
		truth := resized(small, small.Rect.Size().Mul(scale), &gpuresize.Options{Method: gpuresize.Monotone()})
		pairs = append(pairs, &pair{small, truth, scale, aliasedWeight})
	}
	return pairs
}
