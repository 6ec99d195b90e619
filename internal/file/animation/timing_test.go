package animation_test

import (
	"image"
	"image/color"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/file/animation"
	"github.com/gpuresize/gpuresize/internal/testkit/animationtest"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func TestRetimeKeepsTheTotalDuration(t *testing.T) {
	const ms = time.Millisecond
	timing := animation.Timing{Unit: 10 * ms, Shortest: 20 * ms, Longest: 100 * ms}
	property.Check(t, func(t *rapid.T) {
		var frames []animation.Frame
		var want, got time.Duration
		longest := rapid.SampledFrom([]int{5, 25, 400}).Draw(t, "longest")
		for i, delay := range rapid.SliceOfN(rapid.IntRange(0, longest), 1, 60).Draw(t, "delays") {
			frames = append(frames, animation.Frame{Image: &image.NRGBA{Stride: i}, Delay: time.Duration(delay) * ms})
			want += frames[i].Delay
		}
		dropped, kept := -1, map[int]bool{}
		for _, frame := range animationtest.Collect(t, timing.Retime(animationtest.Play(frames), len(frames), &dropped)) {
			d := frame.Delay
			require.True(t, d == 0 || d%timing.Unit == 0 && d >= timing.Shortest && d <= timing.Longest, d)
			got, kept[frame.Image.Stride] = got+d, true
		}
		require.InDelta(t, want, got, float64(30*ms))
		require.Len(t, kept, len(frames)-dropped)
		for i, frame := range frames {
			require.True(t, kept[i] || frame.Delay < timing.Shortest && i < len(frames)-1, "frame %d is dropped", i)
		}
	})
}

func TestCacheReplaysWhatFits(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		want := animationtest.Draw(t, []color.NRGBA{{}, {R: 9, A: 255}, {G: 3}})
		room, runs := rapid.SampledFrom([]int{-1, 40, 1 << 20}).Draw(t, "room"), 0
		frames := animation.Cache(func(yield func(animation.Frame, error) bool) {
			runs++
			for _, frame := range want {
				if !yield(frame, nil) {
					return
				}
			}
		}, room)
		for _, err := range frames {
			require.NoError(t, err)
			break // An incomplete run must not be taken for the whole.
		}
		for range 3 {
			require.Equal(t, want, animationtest.Collect(t, frames))
		}
		require.Contains(t, map[int][]int{-1: {4}, 40: {2, 4}, 1 << 20: {2}}[room], runs)
	})
}
