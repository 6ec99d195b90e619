//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package offscreen_test

import (
	"flag"
	"fmt"
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

var tiledJobs = flag.Int("tiled-jobs", len(method.Named()), "how many jobs of several tiles to compare with the CPU")

// A tiledJob is a job with the CPU's result.
type tiledJob struct {
	src  image.Image
	want *image.RGBA
	opts *gpuresize.Options
}

// newTiledJob cycles through the methods. Its images are thin, so that there are many tiles and few pixels. Three
// jobs in four enlarge to more rows than a uniform block describes, and the others shrink a source wider than a texture.
func newTiledJob(t *testing.T, i int) tiledJob {
	methods := method.Named()
	to, from := box(33, 8191+i), box(32, 199)
	if (i/len(methods)+i%len(methods))%4 == 3 {
		to, from = box(301, 9), box(16411+i, 6)
	}
	j := tiledJob{conformance.RGBA.Noise(from, uint64(i)), image.NewRGBA(to), new(gpuresize.Options)}
	j.opts.Method = gpuresize.Method(methods[i%len(methods)])
	require.NoError(t, cpu.Resize(j.want, j.src, j.opts))
	return j
}

// compare allows each back end its distance from the reference: a level, or two with a network.
func (j tiledJob) compare(got image.Image) error {
	tolerance := 2
	if method.Spec(j.opts.Method).Kind().HasNetwork() {
		tolerance = 4
	}
	for i, sample := range got.(*image.RGBA).Pix {
		if off := int(sample) - int(j.want.Pix[i]); max(off, -off) > tolerance {
			return fmt.Errorf("%v to %v: pixel (%d, %d) has %d, and %d on the CPU",
				j.opts.Method, j.want.Rect.Max, i%j.want.Stride/4, i/j.want.Stride, sample, j.want.Pix[i])
		}
	}
	return nil
}

// Several tiles go up for each one that is read back, so nothing waits between one tile's dispatch and the next one's
// upload. On Zink of Mesa 25, an upload from memory into the same texture can overtake that dispatch.
func TestJobsOfSeveralTilesMatchTheCPU(t *testing.T) {
	const leastTiles = 4
	r := newRig(t, &probe.Probe{Side: 4200, UniformBytes: 16 << 10}, 0)
	list := make([]tiledJob, *tiledJobs)
	for i := range list {
		list[i] = newTiledJob(t, i)
	}
	t.Run("Resize", func(t *testing.T) {
		for i, j := range list {
			dst, before := image.NewRGBA(j.want.Rect), r.Dispatches
			require.NoError(t, r.Resize(dst, j.src, j.opts))
			require.GreaterOrEqual(t, r.Dispatches-before, leastTiles, "job %d", i)
			assert.NoError(t, j.compare(dst), "job %d", i)
		}
	})
	t.Run("Stream", func(t *testing.T) {
		s, before, finished := r.NewStream(0), r.Counts, 0
		take := func(done image.Image, err error) bool {
			require.NoError(t, err)
			if done != nil {
				assert.NoError(t, list[finished].compare(done), "job %d", finished)
				finished++
			}
			return done != nil
		}
		for _, j := range list {
			take(s.Push(image.NewRGBA(j.want.Rect), j.src, j.opts))
		}
		for finished < len(list) {
			require.True(t, take(s.Pop()), "job %d did not come back", finished)
		}
		require.NoError(t, s.Close())
		assert.GreaterOrEqual(t, r.Dispatches-before.Dispatches, leastTiles*len(list))
		assert.Greater(t, r.Streamed, before.Streamed)
	})
}
