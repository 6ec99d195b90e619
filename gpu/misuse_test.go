//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"errors"
	"testing"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
)

func TestNewNeedsAContext(t *testing.T) {
	r, err := gpu.New(gpu.Config{})
	require.ErrorIs(t, err, gpu.ErrUnavailable)
	require.ErrorContains(t, err, "OpenGL")
	assert.Nil(t, r)
}

func TestBadTexturesAreRefusedByName(t *testing.T) {
	inContext(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		src, dst := newTexture(gpu.RGBA8, 8, 6), newTexture(gpu.RGBA8, 8, 6)
		named := func(id uint32) gpu.Texture { return gpu.Texture{ID: id, Width: 8, Height: 6} }
		made := func(internal int32) gpu.Texture {
			t := named(generate(gl.GenTextures))
			allocate(t, 0, internal)
			return t
		}
		cube, noStorage := generate(gl.GenTextures), generate(gl.GenTextures)
		gl.BindTexture(gl.TEXTURE_CUBE_MAP, cube)
		gl.BindTexture(gl.TEXTURE_2D, noStorage)
		refuses := func(err, kind error, text string) {
			a.Helper()
			require.ErrorIs(a, err, kind, text)
			assert.ErrorContains(a, err, text)
		}
		invalid := gpuresize.ErrInvalidImage
		for _, c := range []struct {
			texture gpu.Texture
			kind    error
			text    string
		}{
			{gpu.Texture{}, gpuresize.ErrInvalidSize, "0x0"},
			{gpu.Texture{ID: src.ID, Width: -8, Height: 6}, gpuresize.ErrInvalidSize, "-8x6"},
			{gpu.Texture{ID: src.ID, Width: 8, Height: 6, Format: 99}, invalid, "Format(99)"},
			{named(0), invalid, "0 is not the name of a texture"},
			{named(4321), invalid, "4321 is not the name of a texture"},
			{named(cube), invalid, "not a GL_TEXTURE_2D"},
			{named(noStorage), invalid, "is 0x0, not 8x6"},
			{named(newTexture(gpu.RGBA8, 6, 8).ID), invalid, "is 6x8, not 8x6"},
			{made(gl.RGBA16F), invalid, "is GL_RGBA16F, not GL_RGBA8"},
			{made(gl.SRGB8_ALPHA8), invalid, "is GL_SRGB8_ALPHA8, not GL_RGBA8"},
		} {
			refuses(r.ResizeTexture(dst, c.texture, nil), c.kind, "source")
			refuses(r.ResizeTexture(c.texture, src, nil), c.kind, "destination")
			_, err := r.NewSurface(c.texture, nil)
			refuses(err, c.kind, c.text)
		}
		assert.Len(a, a.debugMessages, 3, "OpenGL 4.3 tells a texture's target only by refusing to bind it")
		a.debugMessages = nil

		refuses(r.ResizeTexture(src, src, nil), invalid, "both the source and the destination")
		refuses(r.ResizeTexture(made(gl.RGBA), src, nil), invalid, "make it GL_RGBA8")
		refuses(r.ResizeTexture(newTexture(gpu.RG8, 8, 6), src, nil), invalid, "channels")
		outside := &gpuresize.Options{Crop: gpuresize.Crop{X: 1, Width: 8, Height: 6}}
		refuses(r.ResizeTexture(dst, src, outside), gpuresize.ErrInvalidOptions, "inside")
		refuses(r.ResizeTexture(dst, src, &gpuresize.Options{Edge: gpuresize.EdgeTrim}), gpuresize.ErrInvalidOptions, "trim")
		refuses(r.ResizeTexture(dst, src, &gpuresize.Options{NoData: gpuresize.NoDataValue(0)}), errors.ErrUnsupported, "offscreen")
		_, err := r.NewSurface(src, outside)
		refuses(err, gpuresize.ErrInvalidOptions, "pass one to Draw")
		assert.Zero(a, spy.take())

		s := a.scene(r, src, gpuresize.Options{})
		refuses(s.Draw(src, gpuresize.Crop{}), invalid, "both")
		refuses(s.Draw(dst, outside.Crop), gpuresize.ErrInvalidOptions, "inside")
		gl.DeleteTextures(1, &src.ID)
		refuses(s.Update(), invalid, "not the name of a texture")
		refuses(s.Draw(dst, gpuresize.Crop{}), invalid, "not the name of a texture")
	})
}

func TestOnlyItsOwnContextServes(t *testing.T) {
	other := startContext(t)
	inContext(t, func(a *app) {
		r, err := gpu.New(gpu.Config{})
		require.NoError(a, err)
		assert.Equal(a, gl.GoStr(gl.GetString(gl.RENDERER)), r.Device())
		src, dst := newTexture(gpu.RGBA8, 8, 6), newTexture(gpu.RGBA8, 20, 15)
		s := a.scene(r, src, gpuresize.Options{})
		everyCall := func() []error { return append(uses(r, s.Surface, dst, src), s.Close(), r.Close()) }

		elsewhere := make(chan []error)
		go func() { elsewhere <- everyCall() }()
		errs := <-elsewhere
		other.Do(func() {
			errs = append(errs, everyCall()...)
			// Now the other context has objects of the same names.
			_, err = gpu.New(gpu.Config{})
			errs = append(errs, everyCall()...)
		})
		require.NoError(a, err)
		for _, err := range errs {
			require.ErrorIs(a, err, gpu.ErrWrongContext)
		}
		a.resizeAndCheck(r, dst, src, nil)
	})
}

func TestUseAfterClose(t *testing.T) {
	inContext(t, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src, dst := newTexture(gpu.RGBA8, 8, 6), newTexture(gpu.RGBA8, 20, 15)
		closed, open := a.scene(r, src, gpuresize.Options{}), a.scene(r, src, gpuresize.Options{})
		require.NoError(a, closed.Close())
		require.NoError(a, closed.Close())
		require.ErrorIs(a, closed.Update(), gpu.ErrClosed)
		require.ErrorIs(a, closed.Draw(dst, gpuresize.Crop{}), gpu.ErrClosed)

		require.NoError(a, r.Close())
		for _, err := range uses(r, open.Surface, dst, src) {
			require.ErrorIs(a, err, gpu.ErrClosed)
		}
		assert.Zero(a, open.Bytes())
		require.NoError(a, open.Close())
		require.NoError(a, r.Close())
	})
}
