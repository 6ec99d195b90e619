//go:build cgo && !nogpu && !android

package gpu_test

import (
	"image"
	"testing"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/egltest"
)

var (
	fragmentProfiles = []egltest.Profile{egltest.GL33, egltest.GL41, egltest.ES30}
	everyProfile     = append([]egltest.Profile{egltest.GL43, egltest.GL43Compatibility}, fragmentProfiles...)
	// distinctProfiles has each path once, for tests that compile much and set little state.
	distinctProfiles = []egltest.Profile{egltest.GL43, egltest.GL33, egltest.ES30}
)

// inProfiles is inContext for each profile, with a default framebuffer.
func inProfiles(t *testing.T, profiles []egltest.Profile, test func(*app)) {
	for _, p := range profiles {
		p.Run(t, "", func(t *testing.T) { runApp(t, p.Open(t, egltest.Config{}).Do, test) })
	}
}

func inFragmentContexts(t *testing.T, test func(*app)) { inProfiles(t, fragmentProfiles, test) }

func addCompatibilitySettings(s map[string]setting) {
	const polygonStipple, fog, alphaTest, clampFragmentColor = 0xb42, 0xb60, 0xbc0, 0x891b
	s["alpha test"] = capability(alphaTest, func() { egltest.AlphaFunc(gl.GREATER, 0.5) })
	s["fog"] = capability(fog)
	s["polygon stipple"] = capability(polygonStipple)
	s["clamped fragments"] = func(on bool) { gl.ClampColor(clampFragmentColor, choose[uint32](on, gl.TRUE, gl.FIXED_ONLY)) }
	egltest.PolygonStipple(&[128]byte{0x55})
}

func TestOpenGL32IsRefusedByItsVersion(t *testing.T) {
	inProfiles(t, []egltest.Profile{egltest.GL32}, func(a *app) {
		_, err := gpu.New(gpu.Config{})
		require.ErrorIs(a, err, gpu.ErrUnavailable)
		assert.Regexp(a, `3\.3.* has 3\.2`, err)
	})
}

func TestSixteenBitsOnOpenGLESNeedTheirExtension(t *testing.T) {
	const extension = "GL_EXT_texture_norm16"
	inProfiles(t, []egltest.Profile{egltest.ES30.Without(extension)}, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		color, gray, chroma := newTexture(gpu.RGBA8, 8, 6), newTexture(gpu.R8, 8, 6), newTexture(gpu.RG8, 4, 3)
		as := func(t gpu.Texture, format gpu.Format) gpu.Texture {
			t.Format = format
			return t
		}
		dst := newTexture(gpu.RGBA8, 20, 15)
		_, err := r.NewSurface(as(color, gpu.NRGBA16), nil)
		for i, err := range []error{
			err, r.ResizeTexture(dst, as(color, gpu.RGBA16), nil), r.ResizeTexture(as(dst, gpu.RGBA16), color, nil),
			r.Draw(window.bounds(), as(gray, gpu.R16), nil),
			r.DrawFrame(window.bounds(), gpu.Frame{Y: as(gray, gpu.R16), CbCr: as(chroma, gpu.RG16)}, nil),
		} {
			assert.ErrorContains(a, err, extension, "call %d", i)
		}
	})
	inProfiles(t, []egltest.Profile{egltest.ES31}, func(a *app) {
		require.True(a, a.extensions[extension])
		r, _ := a.resizer(gpu.Config{})
		for _, format := range []gpu.Format{gpu.NRGBA16, gpu.R16, gpu.RG16} {
			a.resizeAndCheck(r, newTexture(format, 50, 41), newTexture(format, 23, 19), nil)
		}
	})
}

// Each call either gives the right picture or names the extension, and a kernel that enlarges needs no float target.
func TestFloatTargetsOnOpenGLESNeedTheirExtension(t *testing.T) {
	const extension = "GL_EXT_color_buffer_float"
	bare := egltest.ES30.Without(extension)
	inProfiles(t, []egltest.Profile{bare, bare.Without("GL_EXT_color_buffer_half_float")}, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src := newTexture(gpu.RGBA8, 23, 19)
		keys := &gpuresize.Options{Method: gpuresize.Keys(-0.5)}
		a.resizeAndCheck(r, newTexture(gpu.RGBA8, 50, 41), src, keys)
		a.drawTexture(r, window, image.Rect(3, 2, 60, 50), src, keys)
		require.ErrorContains(a, r.ResizeTexture(newTexture(gpu.RGBA32F, 50, 41), src, keys), extension)
		for _, dst := range []gpu.Texture{newTexture(gpu.RGBA8, 50, 41), newTexture(gpu.RGBA8, 3, 2)} {
			for _, opts := range []*gpuresize.Options{nil, {Method: gpuresize.Adaptive()}, {Method: gpuresize.Lanczos(3)}} {
				if err := r.ResizeTexture(dst, src, opts); err != nil {
					assert.ErrorContains(a, err, extension)
				} else {
					a.assertResized(dst, src, opts)
				}
			}
		}
	})
}

func TestOpenGL33NeedsNoTextureStorage(t *testing.T) {
	inProfiles(t, []egltest.Profile{egltest.GL33.Without("GL_ARB_texture_storage")}, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src := newTexture(gpu.RGBA8, 23, 19)
		a.resizeAndCheck(r, newTexture(gpu.RGBA8, 50, 41), src, nil)
		a.resizeAndCheck(r, newTexture(gpu.RGBA8, 5, 41), src, nil)
	})
}

// Contexts share textures and programs, but not framebuffers or vertex arrays, whose names then mean other objects.
func TestAContextThatSharesItsObjectsServes(t *testing.T) {
	for _, p := range distinctProfiles {
		p.Run(t, "", func(t *testing.T) {
			first := p.Open(t, egltest.Config{})
			second, stranger := p.Open(t, egltest.Config{Share: first}), p.Open(t, egltest.Config{})
			var r *gpu.Resizer
			var s scene
			use := func(a *app) {
				a.resizeAndCheck(r, newTexture(gpu.RGBA8, 50, 41), s.src, nil)
				a.drawAndCheck(s, newTexture(gpu.RGBA8, 50, 41), gpuresize.Crop{})
				a.drawTexture(r, window, image.Rect(3, 2, 60, 50), s.src, nil)
				gl.Finish()
			}
			runApp(t, first.Do, func(a *app) {
				r, _ = a.resizer(gpu.Config{})
				s = a.scene(r, newTexture(gpu.RGBA8, 23, 19), gpuresize.Options{})
				use(a)
			})
			runApp(t, stranger.Do, func(a *app) {
				for _, err := range uses(r, s.Surface, s.src, s.src) {
					require.ErrorIs(a, err, gpu.ErrWrongContext)
				}
				a.debugMessages = nil // of the query that tells the contexts apart
			})
			runApp(t, second.Do, use)
			runApp(t, first.Do, use)
			runApp(t, second.Do, func(a *app) {
				own := newTexture(gpu.RGBA8, 4, 4)
				var framebuffers []uint32
				for range 4 {
					framebuffers = append(framebuffers, framebufferOf(gl.DRAW_FRAMEBUFFER, own))
					gl.BindVertexArray(generate(gl.GenVertexArrays))
				}
				before := countObjects()
				use(a)
				require.NoError(a, r.Close())
				assert.Equal(a, before.vertexArrays, countObjects().vertexArrays)
				for _, name := range framebuffers {
					require.True(a, gl.IsFramebuffer(name))
					gl.BindFramebuffer(gl.DRAW_FRAMEBUFFER, name)
					var attached int32
					gl.GetFramebufferAttachmentParameteriv(
						gl.DRAW_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, &attached)
					assert.EqualValues(a, own.ID, attached)
				}
			})
		})
	}
}
