package auto

import (
	"context"
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/canceltest"
)

func TestACancelEndsACallOnEitherBackEndAndIsNoFailure(t *testing.T) {
	for _, open := range []func() (device, error){new(fakeGPU).open, func() (device, error) { return nil, gpu.ErrUnavailable }} {
		r := start(Config{}, open)
		before := r.Choice()
		dst, src := image.NewGray(image.Rect(0, 0, 900, 900)), image.NewGray(image.Rect(0, 0, 9, 9))
		choice, err := r.resize(canceltest.After(t, 5), dst, src, nil)
		require.ErrorIs(t, err, context.Canceled)
		assert.Equal(t, before, choice)
	}
}

func TestACancelEndsTheWaitForAGPU(t *testing.T) {
	found := make(chan struct{})
	defer close(found)
	r := start(Config{}, func() (device, error) {
		<-found
		return nil, gpu.ErrUnavailable
	})
	dst, src := image.NewGray(image.Rect(0, 0, 9, 9)), image.NewGray(image.Rect(0, 0, 4, 4))
	assert.ErrorIs(t, r.ResizeContext(canceltest.WhenWaiting(t), dst, src, nil), context.Canceled)
}
