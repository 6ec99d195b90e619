//go:build cgo && !nogpu && !android

package offscreen_test

import (
	"errors"
	"testing"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/gltrace"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

// Mesa orders these by itself, so right pixels do not show that the barrier is there.
func TestAStreamSetsABarrierBetweenAReadAndTheNextStore(t *testing.T) {
	s := newRig(t, new(probe.Probe), 0).NewStream(0)
	reads, unordered := 0, false
	for _, c := range gltrace.Record(func() {
		require.NoError(t, errors.Join(play(t, s, jobs(4, conformance.RGBA, box(71, 53), box(40, 30)))...))
	}) {
		switch c.Name {
		case "glReadPixels":
			reads, unordered = reads+1, true
		case "glMemoryBarrier":
			unordered = unordered && c.First&gl.SHADER_IMAGE_ACCESS_BARRIER_BIT == 0
		case "glDispatchCompute":
			require.False(t, unordered)
		}
	}
	assert.Equal(t, 4, reads)
}

func TestTilesGoUpThroughPixelBuffersWithNoWait(t *testing.T) {
	r := newRig(t, &probe.Probe{Side: 48}, 0)
	j, uploads := jobs(1, conformance.RGBA, box(20, 20), box(100, 100))[0], 0
	for _, c := range gltrace.Record(func() { require.NoError(t, r.Resize(j.dst, j.src, nil)) }) {
		assert.NotContains(t, []string{"glFinish", "glClientWaitSync"}, c.Name)
		if c.Name == "glTexSubImage2D" {
			uploads++
			assert.Zero(t, c.Ninth, "an offset in a buffer, and no address")
		}
	}
	assert.Greater(t, uploads, 4)
	require.NoError(t, conformance.Compare(j.dst, j.src, nil))
}
