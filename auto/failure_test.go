//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package auto

import (
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

// probed names the first device, so that a software rasteriser will do.
func probed(t *testing.T) (*Resizer, *probe.Probe) {
	p := new(probe.Probe)
	p.Install(t)
	r := New(Config{Device: 1})
	t.Cleanup(func() { assert.NoError(t, r.Close()) })
	gputest.Need(t, r.Choice().Reason)
	return r, p
}

func onCPU(c Choice) bool { return !c.GPU }

func TestAWrongDeviceIsTheReason(t *testing.T) {
	probed(t)
	r := New(Config{Device: 99})
	defer r.Close()
	choice, err := enlarge(r)
	require.NoError(t, err)
	require.ErrorContains(t, choice.Reason, "no device 99; use 1 for ")
}

func TestTheCPUTakesOneCallWhenTheDriverRunsOutOfMemory(t *testing.T) {
	r, p := probed(t)
	p.FailAt = 1
	choice, err := enlarge(r)
	require.NoError(t, err)
	assert.False(t, choice.GPU)
	require.ErrorContains(t, choice.Reason, "out of memory")
	choice, err = enlarge(r)
	require.NoError(t, err)
	assert.True(t, choice.GPU)
}

func TestTheCPUTakesOneFrameWhenTheDriverRunsOutOfMemory(t *testing.T) {
	r, p := probed(t)
	s := r.NewStream(0)
	defer s.Close()
	p.FailAt = 12
	choices := slices.DeleteFunc(play(t, s, 6), func(c Choice) bool { return c.GPU })
	require.Len(t, choices, 1)
	require.ErrorContains(t, choices[0].Reason, "out of memory")
}

func TestTheCPUTakesOverForGoodWhenTheContextIsLost(t *testing.T) {
	r, p := probed(t)
	p.LoseAt = 1
	choice, err := enlarge(r)
	require.NoError(t, err)
	assert.False(t, choice.GPU)
	require.ErrorIs(t, choice.Reason, gpu.ErrUnavailable)
	require.ErrorContains(t, choice.Reason, "context was lost")
	assert.Equal(t, choice, r.Choice())
}

func TestNoFrameIsLostWithTheContext(t *testing.T) {
	for _, c := range []struct{ check, finished int }{{1, 0}, {7, 0}, {8, 1}, {11, 2}} {
		t.Run(strconv.Itoa(c.check), func(t *testing.T) {
			r, p := probed(t)
			p.LoseAt = c.check
			choices := play(t, r.NewStream(0), 8)
			require.Equal(t, c.finished, slices.IndexFunc(choices, onCPU))
			for _, choice := range choices[c.finished:] {
				require.ErrorContains(t, choice.Reason, "context was lost")
			}
		})
	}
}
