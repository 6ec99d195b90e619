package auto

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

func withoutGPU() *Resizer {
	return start(Config{}, func() (device, error) { return nil, gpu.ErrUnavailable })
}

// play puts frames through a stream, and returns where each ran. They must come back right, in order and on time.
// One Options is changed for each frame, as a caller may do.
func play(t *testing.T, s *Stream, count int) (choices []Choice) {
	frames := make([]frame, count)
	take := func(done image.Image, err error) {
		f := &frames[len(choices)]
		require.NoError(t, err)
		require.Same(t, f.dst, done)
		require.NoError(t, conformance.Compare(f.dst, f.src, &f.opts), "frame %d", len(choices))
		choices = append(choices, s.Choice())
	}
	var opts gpuresize.Options
	for i := range frames {
		opts.Crop = gpuresize.Crop{X: float64(i), Width: 20, Height: 20}
		f := &frames[i]
		f.dst, f.opts = conformance.RGBA.New(image.Rect(0, 0, 71, 53)), opts
		f.src = conformance.RGBA.Noise(image.Rect(0, 0, 40, 30), uint64(i))
		_, err := s.Push(f.dst, nil, nil)
		require.ErrorIs(t, err, gpuresize.ErrInvalidImage, "which changes nothing")
		if done, err := s.Push(f.dst, f.src, &opts); i+1 >= s.Depth() {
			take(done, err)
		} else {
			require.NoError(t, err)
			require.Nil(t, done)
		}
	}
	for len(choices) < count {
		take(s.Pop())
	}
	done, err := s.Pop()
	require.NoError(t, err)
	require.Nil(t, done)
	return choices
}

func TestAStreamRunsOnTheCPUWithoutAGPU(t *testing.T) {
	for depth := range 5 {
		for _, choice := range play(t, withoutGPU().NewStream(depth), 5) {
			assert.Equal(t, Choice{Reason: gpu.ErrUnavailable}, choice)
		}
	}
}

func TestAStreamIsRefusedOnceItOrItsResizerIsClosed(t *testing.T) {
	r := withoutGPU()
	closed, other := r.NewStream(0), r.NewStream(0)
	dst, src := image.NewGray(image.Rect(0, 0, 4, 4)), image.NewGray(image.Rect(0, 0, 2, 2))
	require.NoError(t, closed.Close())
	_, err := closed.Push(dst, src, nil)
	require.ErrorIs(t, err, gpu.ErrClosed)
	_, err = closed.Pop()
	require.ErrorIs(t, err, gpu.ErrClosed)
	require.NoError(t, r.Close())
	_, err = other.Push(dst, src, nil)
	require.ErrorIs(t, err, gpu.ErrClosed)
}

func TestTooSmallABudgetIsTheReason(t *testing.T) {
	r := New(Config{MemoryBudget: 1})
	defer r.Close()
	require.ErrorContains(t, r.Choice().Reason, "memory budget")
}
