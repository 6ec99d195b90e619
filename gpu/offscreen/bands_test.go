//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package offscreen_test

import (
	"flag"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/testkit/bandtest"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

var bandCases = flag.Int("band-cases", 12, "how many random resizes to do both whole and in bands")

func TestALongKernelTakesItsSourceSomeRowsAtATime(t *testing.T) {
	r, random := newRig(t, new(probe.Probe), 0), rand.New(rand.NewPCG(1, 2))
	for i, c := range bandtest.LongKernelCases(random, *bandCases/2) {
		assert.LessOrEqual(t, c.Check(t, r.Resizer, random, 4), engine.AccumulatorWindow, i)
	}
}

func TestBandsGiveTheBytesOfTheWholePicture(t *testing.T) {
	r, random := newRig(t, new(probe.Probe), 0), rand.New(rand.NewPCG(9, 10))
	for range *bandCases {
		bandtest.Random(random, image.Pt(40, 150)).Check(t, r.Resizer, random, 12)
	}
}

func TestNeuralInBands(t *testing.T) {
	r, random := newRig(t, new(probe.Probe), 0), rand.New(rand.NewPCG(3, 4))
	cases := bandtest.LongKernelCases(random, *bandCases/6)
	for range *bandCases {
		cases = append(cases, bandtest.Random(random, image.Pt(20, 100)))
	}
	for i, c := range cases {
		c.Options.Method = gpuresize.Neural(float64((i+1)%3)/2, 0)
		if c.Options.Validate() != nil {
			c.Options.Edge = gpuresize.EdgeExtrapolate
		}
		c.Check(t, r.Resizer, random, 12)
	}
}
