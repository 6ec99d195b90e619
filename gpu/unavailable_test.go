//go:build !cgo || nogpu || !(linux || windows || freebsd || darwin) || android || ios

package gpu_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/gpu/opengl"
)

func TestABuildWithoutOpenGLGivesItsReason(t *testing.T) {
	r, err := gpu.New(gpu.Config{})
	require.ErrorIs(t, err, gpu.ErrUnavailable)
	require.ErrorContains(t, err, opengl.Unavailable().Error())
	assert.Nil(t, r)
}
