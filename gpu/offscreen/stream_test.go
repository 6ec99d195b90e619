//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package offscreen_test

import (
	"errors"
	"image"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func TestAnyFramesComeBackRightAndInOrderEvenInTiles(t *testing.T) {
	r := newRig(t, &probe.Probe{Side: 35}, 0)
	sources, destinations := conformance.Sources(), conformance.Destinations()
	if testing.Short() {
		sources = []conformance.Type{conformance.Gray, conformance.YCbCr420}
		destinations = sources
	}
	bounds := rapid.Custom(func(t *rapid.T) image.Rectangle {
		side, origin := rapid.IntRange(1, 50), rapid.IntRange(0, 3).Draw(t, "origin")
		return box(side.Draw(t, "width"), side.Draw(t, "height")).Add(image.Pt(origin, origin))
	})
	frame := rapid.Custom(func(t *rapid.T) job {
		return job{
			rapid.SampledFrom(destinations).Draw(t, "to").New(bounds.Draw(t, "dst")),
			rapid.SampledFrom(sources).Draw(t, "from").Noise(bounds.Draw(t, "src"), rapid.Uint64().Draw(t, "seed")),
			&gpuresize.Options{Edge: rapid.SampledFrom([]gpuresize.Edge{gpuresize.EdgeWrap, gpuresize.EdgeClamp}).Draw(t, "edge")},
		}
	})
	property.Check(t, func(t *rapid.T) {
		s := r.NewStream(rapid.IntRange(0, 4).Draw(t, "depth"))
		defer s.Close()
		require.NoError(t, errors.Join(play(t, s, rapid.SliceOfN(frame, 0, 6).Draw(t, "frames"))...))
	})
	assert.Positive(t, r.Streamed)
}

func TestAStreamWritesOnlyInsideASubImage(t *testing.T) {
	r := open(t)
	got, want := noise(1), noise(1)
	src, inner := noise(2).SubImage(image.Rect(5, 4, 8, 7)), image.Rect(3, 2, 30, 21)
	require.NoError(t, errors.Join(play(t, r.NewStream(0), []job{{dst: got.SubImage(inner), src: src}})...))
	require.NoError(t, r.Resize(want.SubImage(inner), src, nil))
	assert.Equal(t, want, got)
}

func TestAStreamKeepsHoles(t *testing.T) {
	src := conformance.Gray.Noise(box(20, 15), 1) // of which a sixth is 0
	frame := job{conformance.Gray.New(box(31, 9)), src, &gpuresize.Options{NoData: gpuresize.NoDataValue(0)}}
	require.NoError(t, errors.Join(play(t, open(t).NewStream(0), []job{frame})...))
	assert.NoError(t, conformance.Compare(frame.dst, src, frame.opts))
}

func TestFramesAreStartedWithoutWaitingAndYCbCrGoesUpAsPlanes(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	s, list := r.NewStream(3), jobs(3, conformance.YCbCr420, box(80, 60), box(40, 30))
	for i, j := range list {
		assert.Zero(t, r.Waits)
		assert.Equal(t, i, r.objectCounts().Fences)
		_, err := s.Push(j.dst, j.src, nil)
		require.NoError(t, err)
		assert.Equal(t, (i+1)*3*2, r.Dispatches, "two passes for each plane")
	}
	assert.Equal(t, 2, r.objectCounts().Fences, "only the oldest frame was waited for")
	assert.Zero(t, r.Blocking)
	assert.Equal(t, 3*40*30*3/2, r.Streamed)
}

func TestASteadyStreamAllocatesNothing(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	s, list := r.NewStream(0), jobs(3, conformance.YCbCr420, box(80, 60), box(40, 30))
	round := func() {
		for _, j := range list {
			if _, err := s.Push(j.dst, j.src, nil); err != nil {
				t.Error(err)
			}
		}
	}
	round()
	before := r.Allocations
	assert.Zero(t, testing.AllocsPerRun(30, round), "in Go")
	assert.Equal(t, before, r.Allocations, "on the GPU")
}

func TestDepthHasADefaultAndABound(t *testing.T) {
	r := open(t)
	for asked, want := range map[int]int{-1: 3, 0: 3, 1: 1, 16: 16, 1 << 30: 16} {
		assert.Equal(t, want, r.NewStream(asked).Depth())
	}
}

func TestARefusedOrPanickingFrameLeavesTheStreamAsItWas(t *testing.T) {
	s, list := open(t).NewStream(2), jobs(2, conformance.RGBA, box(71, 53), box(40, 30))
	_, err := s.Push(list[0].dst, list[0].src, nil)
	require.NoError(t, err)

	done, err := s.Push(list[1].dst, nil, nil)
	require.ErrorIs(t, err, gpuresize.ErrInvalidImage)
	assert.Nil(t, done)
	assert.Panics(t, func() { _, _ = s.Push(list[1].dst, panicking{list[1].src}, nil) })

	done, err = s.Pop()
	require.NoError(t, err)
	require.Same(t, list[0].dst, done)
	require.NoError(t, conformance.Compare(done, list[0].src, nil))
	require.NoError(t, errors.Join(play(t, s, list[1:])...))
}

func TestClosingAStreamAbandonsItsFramesAndFreesItsBuffers(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	list := jobs(4, conformance.RGBA, box(71, 53), box(40, 30))
	require.NoError(t, enlarge(r, list[0].src))
	before, s := r.objectCounts(), r.NewStream(3)
	for _, j := range list {
		_, err := s.Push(j.dst, j.src, nil)
		require.NoError(t, err)
	}
	require.NoError(t, s.Close())
	require.NoError(t, s.Close())
	assert.Equal(t, before, r.objectCounts())
	assert.Equal(t, conformance.RGBA.New(box(71, 53)), list[3].dst)
	_, err := s.Push(list[0].dst, list[0].src, nil)
	require.ErrorIs(t, err, gpu.ErrClosed)
	_, err = s.Pop()
	require.ErrorIs(t, err, gpu.ErrClosed)
}

func TestAStreamOutlivesItsResizer(t *testing.T) {
	r := open(t)
	s, dst := r.NewStream(0), noise(1)
	_, err := s.Push(dst, noise(2), nil)
	require.NoError(t, err)
	require.NoError(t, r.Close())
	_, err = s.Push(noise(3), noise(4), nil)
	require.ErrorIs(t, err, gpu.ErrClosed)
	done, err := s.Pop()
	require.ErrorIs(t, err, gpu.ErrClosed)
	assert.Same(t, dst, done)
	require.NoError(t, s.Close())
}

// The ring holds two of these frames, so each stream often finishes another's.
func TestStreamsAndCallsShareAResizer(t *testing.T) {
	r := newRig(t, new(probe.Probe), leastBudget+50_000)
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() {
			s := r.NewStream(0)
			defer s.Close()
			assert.NoError(t, errors.Join(play(t, s, jobs(8, conformance.RGBA, box(71, 53), box(40, 30)))...))
			assert.NoError(t, enlarge(r, noise(1)))
		})
	}
	group.Wait()
	assert.Equal(t, 3*8*40*30*4, r.Streamed)
}
