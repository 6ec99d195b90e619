package engine

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// From random starts, this turns pixels black or white for as long as that makes a correction larger.
func TestTheLargestCorrectionFitsItsTexel(t *testing.T) {
	const side = 2*adaptive.Radius + 1
	random, largest := rand.New(rand.NewPCG(1, 2)), [4]float64{}
	for start := range 48 {
		var pixels [side * side]float64
		size := func() float64 {
			return math.Abs(reference.Correction(func(dx, dy int) float64 {
				return pixels[len(pixels)/2+dy*side+dx] - pixels[len(pixels)/2]
			})[start%4])
		}
		for i := range pixels {
			pixels[i] = float64(random.IntN(2))
		}
		best := size()
		for range 8 * len(pixels) {
			p := &pixels[random.IntN(len(pixels))]
			if *p = 1 - *p; size() < best {
				*p = 1 - *p
			}
			best = size()
		}
		largest[start%4] = max(largest[start%4], best)
	}
	t.Log("the largest are", largest)
	for part, span := range adaptive.CorrectionSpans {
		assert.Greater(t, largest[part], span/20)
		assert.Less(t, largest[part], span/2*0.8, "a search may miss the very largest")
	}
}
