//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package auto

import (
	"errors"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/core/banded"
	"github.com/gpuresize/gpuresize/internal/testkit/bandtest"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

func TestBandsRunOnTheGPU(t *testing.T) {
	r, p := probed(t)
	src := conformance.RGBA.Noise(image.Rect(0, 0, 9, 30), 1)
	c := bandtest.Case{From: conformance.RGBA, To: conformance.RGBA, Src: src, Size: image.Pt(14, 50)}
	before := p.Dispatches
	c.Check(t, r, rand.New(rand.NewPCG(1, 2)), 2)
	assert.Greater(t, p.Dispatches-before, 25)
}

func TestTheCPUTakesTheRestOfTheBandsWhenTheGPUFails(t *testing.T) {
	r, p := probed(t)
	src, dst := conformance.RGBA.Noise(image.Rect(0, 0, 9, 30), 1), image.NewRGBA(image.Rect(0, 0, 14, 50))
	bands, err := banded.New(r, banded.Picture{Sample: dst, Height: 50}, banded.Picture{Sample: src, Height: 30}, nil)
	require.NoError(t, err)
	resize := func(top, bottom int, failure error) error {
		return bands.Resize(t.Context(), dst.SubImage(image.Rect(0, top, 14, bottom)), func(int, int) (image.Image, error) {
			return src, failure
		})
	}
	require.NoError(t, resize(0, 20, nil))
	truncated := errors.New("truncated")
	require.Equal(t, truncated, resize(20, 30, truncated))
	p.LoseAt = 1
	require.NoError(t, resize(20, 30, nil))
	require.False(t, r.Choice().GPU)
	require.NoError(t, resize(30, 50, nil))
	assert.NoError(t, conformance.Compare(dst, src, nil))
}
