//go:build cgo && !nogpu && !android

package gpu_test

import (
	"image"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/egltest"
)

// inset is a viewport that leaves a different margin on each side.
var inset = image.Rect(7, 3, 84, 55)

func TestDrawFillsItsViewportAndNothingElse(t *testing.T) {
	inProfiles(t, everyProfile, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src := newTexture(gpu.RGBA8, 31, 23)
		for _, viewport := range []image.Rectangle{
			inset, window.bounds(), image.Rect(50, 40, 81, 63), image.Rect(95, 63, 96, 64),
			image.Rect(20, 9, 31, 16), image.Rect(20, 9, 31, 60), image.Rect(2, 9, 90, 16),
			image.Rect(-30, -17, 40, 33), image.Rect(60, 30, 150, 99), image.Rect(-90, -70, 200, 150), image.Rect(-5, 58, 6, 67),
			image.Rect(96, 0, 130, 30), image.Rect(-50, -50, -1, -1),
		} {
			for _, src.TopDown = range []bool{false, true} {
				a.drawTexture(r, window, viewport, src, nil)
				a.drawTexture(r, window, viewport, src, withNodes)
			}
		}
	})
}

// A viewer that zooms far in asks for a viewport that is larger than OpenGL's own can be.
func TestDrawTakesAViewportFarLargerThanTheWindow(t *testing.T) {
	inProfiles(t, distinctProfiles, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src, viewport := newTexture(gpu.RGBA8, 2500, 8), image.Rect(-30000, 0, 10000, egltest.Height)
		visible := &gpuresize.Options{Crop: gpuresize.Crop{X: 30000 / 16, Width: egltest.Width / 16, Height: 8}}
		call := func() error { return r.Draw(viewport, src, nil) }
		a.checkDrawing(window, drawing{call, window.bounds(), read(src)[0], false, visible})
	})
}

func TestDrawWithEveryMethodAndFormat(t *testing.T) {
	inProfiles(t, distinctProfiles, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		formats := []gpu.Format{gpu.RGB8, gpu.NRGBA8, gpu.R8, gpu.RGBA16F, gpu.RGBA32F, gpu.R32F, gpu.RGBA16, gpu.R16, gpu.RGBA8}
		formats = slices.DeleteFunc(formats, func(f gpu.Format) bool { return !a.has(f) })
		for i, spec := range a.methods() {
			if !skipInShort(i) {
				src := newTexture(formats[i%len(formats)], 31, 23)
				src.TopDown = i%2 == 0
				a.drawTexture(r, window, inset, src, &gpuresize.Options{Method: gpuresize.Method(spec), Linear: i%3 == 1})
			}
		}
		atlas, crop := newTexture(gpu.RGBA8, 31, 23), gpuresize.Crop{X: 4, Y: 2.5, Width: 9, Height: 7}
		atlas.TopDown = true
		a.drawTexture(r, window, inset, atlas, &gpuresize.Options{Crop: crop})
		a.drawTexture(r, window, inset, atlas, &gpuresize.Options{Crop: crop, IsolateCrop: true})
		a.drawTexture(r, window, inset, newTexture(gpu.NRGBA8, 31, 23), &gpuresize.Options{IndependentAlpha: true})

		// Two channels are drawn as OpenGL samples them: with no blue, and opaque.
		pairs := newTexture(gpu.RG8, 31, 23)
		sampled := imageOf(conformance.RGBA, texels(pairs))
		a.checkDrawing(window, drawing{func() error { return r.Draw(inset, pairs, nil) }, inset, sampled, false, nil})
	})
}

// framebuffers returns one of each kind that the context can draw to.
func (a *app) framebuffers() []framebuffer {
	list := []framebuffer{window, a.newFramebuffer(gl.RGBA8, 4)}
	for _, internal := range []uint32{gl.RGBA8, gl.SRGB8_ALPHA8, gl.RGB10_A2, gl.RGBA16F, gl.RGBA32F, gl.RGBA16} {
		if internal != gl.RGBA16 || a.has(gpu.RGBA16) {
			list = append(list, a.newFramebuffer(internal, 0))
		}
	}
	return list
}

func TestDrawKeepsTheDepthOfEachFramebuffer(t *testing.T) {
	inProfiles(t, everyProfile, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		opaque, floats := newTexture(gpu.RGB8, 31, 23), newTexture(gpu.RGBA32F, 31, 23)
		for _, f := range a.framebuffers() {
			a.drawTexture(r, f, inset, opaque, nil)
			a.drawTexture(r, f, inset, floats, &gpuresize.Options{Method: gpuresize.Keys(-0.5)})
		}
	})
}

// Mesa 22.3 flips gl_FragCoord for a window, and can miss a change of framebuffer that comes under another program.
func TestDrawAlternatesBetweenTheWindowAndAFramebufferObject(t *testing.T) {
	inProfiles(t, distinctProfiles, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src, object := newTexture(gpu.RGBA8, 31, 23), a.newFramebuffer(gl.RGBA8, 0)
		for _, f := range []framebuffer{object, window, object, window} {
			a.drawTexture(r, f, inset, src, &gpuresize.Options{Method: gpuresize.Keys(-0.5)})
		}
	})
}

func TestDrawWritesTheSameBytesToAnSRGBFramebuffer(t *testing.T) {
	for _, p := range append(slices.Clone(distinctProfiles), egltest.ES30.Without("GL_EXT_sRGB_write_control")) {
		p.Run(t, "", func(t *testing.T) {
			runApp(t, p.Open(t, egltest.Config{SRGB: true}).Do, func(a *app) {
				r, _ := a.resizer(gpu.Config{})
				plain, encoded := a.newFramebuffer(gl.RGBA8, 0), a.newFramebuffer(gl.SRGB8_ALPHA8, 0)
				src := blankTexture(gpu.RGBA8, 16, 16)
				upload(src, func(x, y, c int) float32 { return choose(c == 3, 1, float32((16*y+x+85*c)%256)/255) })
				if encode := a.settings()["sRGB"]; encode != nil {
					encode(true)
				}
				for _, opts := range []*gpuresize.Options{{Method: gpuresize.Nearest()}, {Linear: true}} {
					drawn := func(f framebuffer) any {
						f.reset()
						require.NoError(a, r.Draw(f.bounds(), src, opts))
						return f.pixels()
					}
					a.drawTexture(r, plain, plain.bounds(), src, opts)
					want := drawn(plain)
					assert.True(a, assert.ObjectsAreEqual(want, drawn(encoded)), "a framebuffer object, %+v", opts)
					assert.True(a, assert.ObjectsAreEqual(want, drawn(window)), "the window, %+v", opts)
				}
			})
		})
	}
}

func TestDrawChangesOnlyTheFirstDrawBuffer(t *testing.T) {
	inProfiles(t, everyProfile, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src, f := newTexture(gpu.RGBA8, 31, 23), a.newFramebuffer(gl.RGBA8, 0)
		attachRenderbuffer(gl.COLOR_ATTACHMENT1, gl.RGBA16F, 0)
		attachRenderbuffer(gl.COLOR_ATTACHMENT2, gl.RGBA8, 0)
		buffers := []uint32{gl.COLOR_ATTACHMENT0, gl.COLOR_ATTACHMENT1, gl.COLOR_ATTACHMENT2}
		gl.DrawBuffers(3, &buffers[0])
		others := func() []any {
			defer gl.ReadBuffer(gl.COLOR_ATTACHMENT0)
			gl.ReadBuffer(gl.COLOR_ATTACHMENT1)
			second := framebuffer{id: f.id, internal: gl.RGBA16F}.pixels()
			gl.ReadBuffer(gl.COLOR_ATTACHMENT2)
			depthAndStencil := make([]uint32, egltest.Width*egltest.Height)
			if !a.es {
				gl.ReadPixels(0, 0, egltest.Width, egltest.Height, gl.DEPTH_STENCIL, gl.UNSIGNED_INT_24_8, gl.Ptr(depthAndStencil))
			}
			return []any{second, f.pixels(), depthAndStencil}
		}
		gl.Enable(gl.DEPTH_TEST)
		gl.Enable(gl.STENCIL_TEST)
		gl.StencilOp(gl.INCR, gl.INCR, gl.INCR)
		f.reset()
		before := others()
		a.drawTexture(r, f, inset, src, nil)
		assert.True(a, assert.ObjectsAreEqual(before, others()))
		state := a.snapshot()
		require.NoError(a, r.Draw(inset, src, nil))
		assert.Empty(a, state.changes(a.snapshot()))

		if !a.es { // where draw buffer i can only be attachment i
			gl.DrawBuffer(gl.COLOR_ATTACHMENT1)
			gl.ReadBuffer(gl.COLOR_ATTACHMENT1)
			a.drawTexture(r, framebuffer{id: f.id, internal: gl.RGBA16F}, inset, newTexture(gpu.RGBA16F, 31, 23), nil)
		}
	})
}

func TestDrawHasNoTextureOfTheViewportsSize(t *testing.T) {
	inProfiles(t, distinctProfiles, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		spy.dryRun = true
		screen := blankTexture(gpu.RGBA8, 1600, 1000)
		framebufferOf(gl.FRAMEBUFFER, screen)
		viewport, src := image.Rect(0, 0, screen.Width, screen.Height), newTexture(gpu.RGBA8, 160, 100)
		frame := gpu.Frame{Y: newTexture(gpu.R8, 160, 100), CbCr: newTexture(gpu.RG8, 80, 50)}
		spy.allocated = func(t engine.Texture) {
			assert.Less(a, t.Size.X*t.Size.Y, screen.Width*screen.Height/4, "%+v", t)
		}
		for _, spec := range a.methods() {
			for _, linear := range []bool{false, true} {
				opts := &gpuresize.Options{Method: gpuresize.Method(spec), Linear: linear}
				require.NoError(a, r.Draw(viewport, src, opts))
				require.NoError(a, r.DrawFrame(viewport, frame, opts))
			}
		}
		assert.Positive(a, spy.take().textures)
	})
}

func TestDrawInTiles(t *testing.T) {
	inProfiles(t, distinctProfiles, func(a *app) {
		const budget = 4 << 20
		r, spy := a.resizer(gpu.Config{MemoryBudget: budget})
		// The nodes of this source take 3.6 MB.
		src := newTexture(gpu.RGBA32F, 300, 250)
		src.TopDown = true
		screen := blankTexture(gpu.RGBA32F, 310, 260)
		framebufferOf(gl.FRAMEBUFFER, screen)
		require.NoError(a, r.Draw(image.Rect(0, 0, screen.Width, screen.Height), src, withNodes))
		assert.Greater(a, spy.take().passes, 1)
		assert.LessOrEqual(a, spy.peak, int64(budget))
		a.assertResized(screen, src, withNodes)
	})
}

// Each setting is tried alone, and then all together on a new resizer, so that its first uploads meet them too.
func TestNoSettingChangesADrawingOrIsChanged(t *testing.T) {
	inProfiles(t, append(slices.Clone(everyProfile), egltest.ES32), func(a *app) {
		src, dst := newTexture(gpu.RGBA32F, 31, 23), newTexture(gpu.RGBA32F, 40, 9)
		frame := gpu.Frame{Y: newTexture(gpu.R8, 30, 22), CbCr: newTexture(gpu.RG8, 15, 11)}
		targets := []framebuffer{window, a.newFramebuffer(gl.RGBA8, 4), a.newFramebuffer(gl.RGBA32F, 0)}
		targets = append(targets, a.newFramebuffer(gl.SRGB8_ALPHA8, 0))
		r, _ := a.resizer(gpu.Config{})
		results := func(name string, set setting) (pixels []any) {
			for _, f := range targets {
				f.reset()
			}
			fill(dst, 1)
			set(true)
			for _, f := range targets {
				gl.BindFramebuffer(gl.DRAW_FRAMEBUFFER, f.id)
				before := a.snapshot(src, dst, frame.Y, frame.CbCr)
				require.NoError(a, r.Draw(image.Rect(2, 1, 45, 60), src, withNodes), name)
				require.NoError(a, r.DrawFrame(image.Rect(48, 3, 90, 50), frame, nil), name)
				require.NoError(a, r.ResizeTexture(dst, src, nil), name)
				require.Error(a, r.Draw(image.Rectangle{}, src, nil), name)
				require.Empty(a, before.changes(a.snapshot(src, dst, frame.Y, frame.CbCr)), name)
			}
			set(false)
			for _, f := range targets {
				pixels = append(pixels, f.pixels())
			}
			return append(pixels, texels(dst))
		}
		all := a.allSettings()
		all(false)
		want := results("none", func(bool) {})
		check := func(name string, set setting) {
			for i, got := range results(name, set) {
				require.True(a, assert.ObjectsAreEqual(want[i], got), "%s changes result %d", name, i)
			}
		}
		settings := a.settings()
		for _, name := range slices.Sorted(maps.Keys(settings)) {
			check(name, settings[name])
		}
		dirtyTextures(src, dst, frame.Y, frame.CbCr)
		check("everything", func(on bool) {
			if on {
				a.dirtyBindings()
			}
			if all(on); on {
				r, _ = a.resizer(gpu.Config{})
			}
		})
	})
}

func TestBadViewportsAndFramebuffersAreRefused(t *testing.T) {
	inProfiles(t, distinctProfiles, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		src, frame := newTexture(gpu.RGBA8, 8, 6), gpu.Frame{Y: newTexture(gpu.R8, 8, 6), CbCr: newTexture(gpu.RG8, 4, 3)}
		refuses := func(viewport image.Rectangle, kind error, pattern string) {
			a.Helper()
			for _, err := range []error{r.Draw(viewport, src, nil), r.DrawFrame(viewport, frame, nil)} {
				assert.ErrorIs(a, err, kind, viewport) //nolint:testifylint // the other cases are worth seeing
				assert.Regexp(a, pattern, err, viewport)
			}
		}
		for _, viewport := range []image.Rectangle{
			{},
			image.Rect(5, 5, 5, 9),
			{Min: image.Pt(9, 9), Max: image.Pt(3, 3)},
			image.Rect(0, 0, math.MaxInt, 4),
			image.Rect(math.MinInt, 0, math.MaxInt, 4),
			{Min: image.Pt(math.MaxInt, 0), Max: image.Pt(math.MinInt+3, 4)},
		} {
			refuses(viewport, gpuresize.ErrInvalidSize, "viewport")
		}
		gl.BindFramebuffer(gl.FRAMEBUFFER, generate(gl.GenFramebuffers))
		refuses(inset, gpuresize.ErrInvalidImage, "framebuffer")
		a.debugMessages = nil // Mesa says why it is not complete
		a.newFramebuffer(gl.RGBA8UI, 0)
		refuses(inset, gpuresize.ErrInvalidImage, "integer")
		a.newFramebuffer(gl.RGBA8, 0)
		gl.DrawBuffers(1, new(uint32))
		refuses(inset, gpuresize.ErrInvalidImage, "framebuffer")

		framebufferOf(gl.FRAMEBUFFER, src)
		require.ErrorIs(a, r.Draw(inset, src, nil), gpuresize.ErrInvalidImage, "a texture drawn to itself")
		window.reset()
		require.ErrorIs(a, r.Draw(inset, gpu.Texture{ID: 4321, Width: 8, Height: 6}, nil), gpuresize.ErrInvalidImage)
		require.ErrorIs(a, r.Draw(inset, src, &gpuresize.Options{Edge: 99}), gpuresize.ErrInvalidOptions)
		err := r.ResizeTexture(newTexture(gpu.RGB8, 9, 9), src, nil)
		require.ErrorIs(a, err, gpuresize.ErrInvalidImage)
		require.ErrorContains(a, err, "RGB8")
		assert.Zero(a, spy.take())

		// A place beyond 32 bits must not wrap round into the window.
		before, far := window.pixels(), math.MaxInt/2+1
		if err := r.Draw(inset.Add(image.Pt(far, far)), src, nil); err != nil {
			require.ErrorIs(a, err, gpuresize.ErrInvalidSize)
		}
		assert.True(a, assert.ObjectsAreEqual(before, window.pixels()))
	})
}
