//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package opengl_test

import (
	"strings"
	"testing"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
	"github.com/gpuresize/gpuresize/internal/gpu/opengl"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

func TestAResetIsAskedForAndRemembered(t *testing.T) {
	var dedicated *opengl.Dedicated
	thread, err := glcontext.Start(true, func(d engine.Device) error {
		dedicated = d.(*opengl.Dedicated)
		return nil
	})
	gputest.Need(t, err)
	defer thread.Close()
	var before, at, after error
	thread.Do(func() {
		if strings.Contains(dedicated.Renderer(), "llvmpipe") {
			var strategy int32
			gl.GetIntegerv(gl.RESET_NOTIFICATION_STRATEGY, &strategy)
			assert.EqualValues(t, gl.LOSE_CONTEXT_ON_RESET, strategy)
			assert.True(t, dedicated.AsksAboutResets())
		}
		before = dedicated.Err()
		dedicated.SetResetStatus(gl.INNOCENT_CONTEXT_RESET)
		at = dedicated.Err()
		dedicated.SetResetStatus(gl.NO_ERROR) // as a driver says once the reset is over
		after = dedicated.Err()
	})
	require.NoError(t, before)
	require.ErrorIs(t, at, engine.ErrLost)
	require.ErrorIs(t, after, engine.ErrLost)
}
