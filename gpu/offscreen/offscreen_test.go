//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package offscreen_test

import (
	"image"
	"image/color"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

func open(t *testing.T) *offscreen.Resizer {
	r, err := offscreen.New(offscreen.Config{AllowSoftware: true})
	gputest.Need(t, err)
	t.Cleanup(func() { assert.NoError(t, r.Close()) })
	return r
}

func noise(seed byte) *image.NRGBA {
	m := image.NewNRGBA(image.Rect(0, 0, 40, 30))
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(m.Pix) // it never fails
	return m
}

// enlarge resizes src, and holds the result to the reference.
func enlarge(r gpuresize.Resizer, src image.Image) error {
	dst := image.NewRGBA(image.Rect(0, 0, 71, 53))
	if err := r.Resize(dst, src, nil); err != nil {
		return err
	}
	return conformance.Compare(dst, src, nil)
}

func TestConformanceOnOpenGL43WithoutAWarning(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	require.NotEmpty(t, r.Device())
	t.Log(r.Device())
	conformance.Run(t, r)
}

func TestClosingOneResizerLeavesOthersWorking(t *testing.T) {
	first, second := open(t), open(t)
	require.NoError(t, enlarge(first, noise(1)))
	require.NoError(t, first.Close())
	require.NoError(t, enlarge(second, noise(2)))
	require.NoError(t, second.Close())
	require.NoError(t, enlarge(open(t), noise(3)), "a resizer opened after the last was closed")
}

func TestResizersOpenWorkAndCloseSideBySide(t *testing.T) {
	open(t)
	var group sync.WaitGroup
	for seed := range byte(3) {
		group.Go(func() {
			r, err := offscreen.New(offscreen.Config{AllowSoftware: true})
			if assert.NoError(t, err) {
				assert.NoError(t, enlarge(r, noise(seed)))
				assert.NoError(t, r.Close())
			}
		})
	}
	group.Wait()
}

func TestAClosedResizerWritesNothing(t *testing.T) {
	r := open(t)
	require.NoError(t, r.Close())
	dst := noise(1)
	require.ErrorIs(t, r.Resize(dst, noise(2), nil), gpu.ErrClosed)
	assert.Equal(t, noise(1), dst)
}

func TestAlternatingFramesLeaveNoStaleTexel(t *testing.T) {
	r := open(t)
	for frame := range byte(8) {
		require.NoError(t, enlarge(r, noise(frame%2)), "frame %d", frame)
	}
}

type panicking struct{ image.Image }

func (panicking) At(int, int) color.Color { panic("no pixel") }

func TestAnImagesPanicReachesTheCallerAndSparesTheResizer(t *testing.T) {
	r := open(t)
	assert.PanicsWithValue(t, "no pixel", func() { _ = enlarge(r, panicking{noise(1)}) })
	require.NoError(t, enlarge(r, noise(2)))
}
