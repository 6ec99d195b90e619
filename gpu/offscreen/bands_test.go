//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package offscreen_test

import (
	"flag"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/gpuresize/gpuresize/internal/testkit/bandtest"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

var bandCases = flag.Int("band-cases", 12, "how many random resizes to do both whole and in bands")

func TestBandsGiveTheBytesOfTheWholePicture(t *testing.T) {
	r, random := newRig(t, new(probe.Probe), 0), rand.New(rand.NewPCG(9, 10))
	for range *bandCases {
		bandtest.Random(random, image.Pt(40, 150)).Check(t, r.Resizer, random, 12)
	}
}
