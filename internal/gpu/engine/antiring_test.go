//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package engine_test

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

func TestAntiRingingAddsOnePassAndNoUpload(t *testing.T) {
	s := started(t, engine.Config{})
	for strength, between := range map[float64]pixel.Format{1: pixel.RGBA8, 0.5: pixel.Float4} {
		s.requireRight(t, blank(80, 60), noise(40, 30, 1), &gpuresize.Options{AntiRing: strength})
		require.Equal(t, []string{"central.comp", "patch.comp", "limit.comp"}, s.files())
		assert.Equal(t, between, s.dispatches[1].target.Format)
		assert.Equal(t, 40*30, s.uploaded)
	}
	s.requireRight(t, blank(30, 20), noise(90, 60, 1), &gpuresize.Options{AntiRing: 1})
	assert.Equal(t, 90*60, s.uploaded)
	s.requireRight(t, blank(80, 60), noise(40, 30, 1), &gpuresize.Options{Method: gpuresize.Area(), AntiRing: 1})
	assert.Equal(t, []string{"kernel.comp"}, s.files())
}

func TestAntiRingingInTiles(t *testing.T) {
	for _, noCompute := range []bool{false, true} {
		s := newSpy(t)
		s.limits = engine.Limits{
			TextureSide: engine.MinSide + 3, Groups: engine.MinSide + 3, BufferBytes: engine.MinBuffer,
			NoCompute: noCompute, DrawBuffers: 8,
		}
		require.NoError(t, s.start(engine.Config{Fetches: 4000}))
		for _, edge := range []gpuresize.Edge{gpuresize.EdgeMirror, gpuresize.EdgeWrap, gpuresize.EdgeExtrapolate} {
			for _, sizes := range [][2]image.Point{
				{{X: 50, Y: 45}, {X: 91, Y: 77}},
				{{X: 130, Y: 90}, {X: 41, Y: 37}},
				{{X: 90, Y: 40}, {X: 7, Y: 60}},
				{{X: 3, Y: 1300}, {X: 5, Y: 2}},
				{{X: 150, Y: 110}, {X: 4, Y: 3}},
			} {
				src := conformance.Float1.Noise(image.Rectangle{Max: sizes[0]}, 1)
				s.requireRight(t, conformance.Float1.New(image.Rectangle{Max: sizes[1]}), src, &gpuresize.Options{Edge: edge, AntiRing: 1})
			}
		}
		assert.LessOrEqual(t, s.peakSide, s.limits.TextureSide)
		assert.LessOrEqual(t, s.peakBuffer, s.limits.BufferBytes)
	}
}
