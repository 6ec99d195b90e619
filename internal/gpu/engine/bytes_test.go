//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package engine_test

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

// The comment of chooseNodeEncoding gives these sizes.
func TestTheBytesOfANode(t *testing.T) {
	s := started(t, engine.Config{})
	for _, c := range []struct {
		kind  conformance.Type
		opts  gpuresize.Options
		bytes int
	}{
		{conformance.Gray, gpuresize.Options{}, 4},
		{conformance.RGBA, gpuresize.Options{}, 12},
		{conformance.RGBA, gpuresize.Options{Linear: true}, 24},
		{conformance.RGBA, gpuresize.Options{Method: gpuresize.Adaptive()}, 32},
		{conformance.RGBA64, gpuresize.Options{}, 24},
		{conformance.NRGBA, gpuresize.Options{}, 48},
	} {
		s.requireRight(t, c.kind.New(image.Rect(0, 0, 71, 53)), c.kind.Noise(image.Rect(0, 0, 40, 30), 1), &c.opts)
		nodes := s.dispatches[0].target
		assert.Equal(t, c.bytes, nodes.Format.Size()*nodes.Layers, "%v, %+v", c.kind, c.opts)
	}
}

func TestFullHDTo4KIsOneTile(t *testing.T) {
	s := started(t, engine.Config{})
	s.idle, s.limits.UniformBytes = true, 64<<10
	dst, src := blank(3840, 2160), blank(1920, 1080)
	for _, spec := range method.Named() {
		if spec.Kind() == method.Neural { // whose state alone is over the budget
			continue
		}
		require.NoError(t, s.resize(dst, src, &gpuresize.Options{Method: gpuresize.Method(spec)}))
		assert.Equal(t, 1920*1080, s.uploaded, "%v", spec)
		assert.Equal(t, 1, s.downloads, "%v", spec)
	}
	require.NoError(t, s.resize(dst, src, nil))
	assert.Equal(t, []string{"central.comp", "patch.comp"}, s.files())
	assert.Equal(t, 1, s.flushes)
}
