package auto

import (
	"context"
	"errors"
	"fmt"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

// A fakeGPU resizes on the CPU, unless it has a failure to give.
type fakeGPU struct {
	device        // streams are tested on a real one
	failure       error
	calls, closes int
}

func (g *fakeGPU) Device() string { return "fake" }

func (g *fakeGPU) Close() error {
	g.closes++
	return nil
}

func (g *fakeGPU) ResizeContext(ctx context.Context, dst, src image.Image, opts *gpuresize.Options) error {
	g.calls++
	if g.failure != nil {
		return g.failure
	}
	return new(cpu.Resizer).ResizeContext(ctx, dst, src, opts)
}

func (g *fakeGPU) open() (device, error) { return g, nil }

// enlarge resizes noise, and holds the result to the reference.
func enlarge(r *Resizer) (Choice, error) {
	src, dst := image.NewNRGBA(image.Rect(0, 0, 40, 30)), image.NewRGBA(image.Rect(0, 0, 71, 53))
	_, _ = rand.NewChaCha8([32]byte{}).Read(src.Pix) // it never fails
	choice, err := r.ResizeReport(dst, src, nil)
	if err != nil {
		return choice, err
	}
	return choice, conformance.Compare(dst, src, nil)
}

func TestNewGivesTheRightPictureOnThisMachine(t *testing.T) {
	r := New(Config{})
	defer r.Close()
	choice, err := enlarge(r)
	require.NoError(t, err)
	assert.Equal(t, r.Choice(), choice)
	if choice.GPU {
		require.NoError(t, choice.Reason)
		assert.NotContains(t, choice.Device, "llvmpipe")
	} else {
		require.ErrorIs(t, choice.Reason, gpu.ErrUnavailable)
	}
}

func TestAFailedCallIsDoneAgainOnTheCPU(t *testing.T) {
	g := &fakeGPU{failure: errors.New("out of memory")}
	r := start(Config{}, g.open)
	choice, err := enlarge(r)
	require.NoError(t, err)
	assert.Equal(t, Choice{Reason: g.failure}, choice)

	g.failure = nil
	choice, err = enlarge(r)
	require.NoError(t, err)
	assert.Equal(t, Choice{GPU: true, Device: "fake"}, choice)
	assert.Equal(t, 2, g.calls)
}

func TestMisuseIsNotRetried(t *testing.T) {
	for _, kind := range []error{gpuresize.ErrInvalidImage, gpuresize.ErrInvalidSize, gpuresize.ErrInvalidOptions, gpu.ErrClosed} {
		g := &fakeGPU{failure: fmt.Errorf("%w: in detail", kind)}
		_, err := enlarge(start(Config{}, g.open))
		require.ErrorIs(t, err, kind)
	}
}

func TestTheSearchRunsInTheBackgroundAndCloseFreesWhatItFinds(t *testing.T) {
	g, found := new(fakeGPU), make(chan struct{})
	r := start(Config{}, func() (device, error) {
		<-found
		return g, nil
	})
	go close(found)
	require.NoError(t, r.Close())
	require.NoError(t, r.Close())
	assert.Equal(t, 1, g.closes)
}

func TestUseAfterCloseFailsWithOrWithoutAGPU(t *testing.T) {
	none := func() (device, error) { return nil, gpu.ErrUnavailable }
	for _, open := range []func() (device, error){new(fakeGPU).open, none} {
		r := start(Config{}, open)
		require.NoError(t, r.Close())
		_, err := enlarge(r)
		require.ErrorIs(t, err, gpu.ErrClosed)
	}
}

// On a machine without a GPU, this is the cost of finding that out.
func BenchmarkChoice(b *testing.B) {
	for b.Loop() {
		r := New(Config{})
		r.Choice()
		require.NoError(b, r.Close())
	}
}
