//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"image"
	"slices"
	"testing"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// withNodes has a derivative pass everywhere, where a fragment pass may run the default method as a kernel.
var withNodes = &gpuresize.Options{Method: gpuresize.Monotone()}

// skipInShort drops all but one in five cases of a short run. Nearly each case costs the driver a compilation.
func skipInShort(i int) bool { return testing.Short() && i%5 != 0 }

// The conformance suite takes the fragment passes through the pairs that are left out here.
func TestEveryFormatWithEveryMethod(t *testing.T) {
	inBothPaths(t, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		formats := slices.DeleteFunc(destinationFormats(), func(f gpu.Format) bool { return !a.has(f) })
		for i, format := range formats {
			src, dst := newTexture(format, 23, 19), newTexture(format, 67, 35)
			for j, spec := range a.methods() {
				if a.computes() && !testing.Short() || i == (j+a.version)%len(formats) {
					a.resizeAndCheck(r, dst, src, &gpuresize.Options{Method: gpuresize.Method(spec)})
				}
			}
		}
	})
}

func TestOptionsAndMixedDepths(t *testing.T) {
	type options = gpuresize.Options
	grow, shrink, both, same := image.Pt(70, 41), image.Pt(7, 5), image.Pt(11, 50), image.Pt(37, 29)
	crop := gpuresize.Crop{X: 3.25, Y: 20.5, Width: 30.5, Height: 8.5}
	cases := []struct {
		src, dst gpu.Format
		size     image.Point
		opts     options
	}{
		{gpu.NRGBA8, gpu.RGBA16, grow, options{Linear: true}},
		{gpu.RGBA8, gpu.RGBA8, shrink, options{}},
		{gpu.RGBA8, gpu.RGBA8, both, options{Edge: gpuresize.EdgeWrap}},
		{gpu.RGBA8, gpu.RGBA8, same, options{}},
		{gpu.RGBA8, gpu.RGBA8, shrink, options{NoAntialias: true}},
		{gpu.RG8, gpu.RG8, shrink, options{Method: gpuresize.Lanczos(3), Edge: gpuresize.EdgeWrap}},
		{gpu.RGBA8, gpu.RGBA8, grow, options{Linear: true, Method: gpuresize.Keys(-0.75), Edge: gpuresize.EdgeTrim}},
		{gpu.RGBA8, gpu.RGBA8, grow, options{Method: gpuresize.Sobel(2), Edge: gpuresize.EdgeMirror}},
		{gpu.RGBA8, gpu.NRGBA8, grow, options{Grid: gpuresize.GridCorners}},
		{gpu.NRGBA8, gpu.NRGBA8, grow, options{IndependentAlpha: true}},
		{gpu.RGBA8, gpu.RGBA16F, grow, options{Linear: true, Edge: gpuresize.EdgeClamp}},
		{gpu.RGBA16F, gpu.RGBA8, grow, options{Linear: true}},
		{gpu.RGBA16F, gpu.RGBA32F, shrink, options{Method: gpuresize.Area()}},
		{gpu.RGBA32F, gpu.NRGBA16, grow, options{Method: gpuresize.Bilinear()}},
		{gpu.RGBA16, gpu.RGBA8, grow, options{Method: gpuresize.Monotone()}},
		{gpu.R8, gpu.R32F, grow, options{Method: gpuresize.Spline(), Edge: gpuresize.EdgeExtrapolate}},
		{gpu.R32F, gpu.R8, both, options{Method: gpuresize.Lanczos(5)}},
		{gpu.RG8, gpu.RG8, grow, options{Linear: true}},
		{gpu.RGB8, gpu.RGBA8, grow, options{}},
		{gpu.RGB8, gpu.NRGBA16, shrink, options{}},
		{gpu.RG16, gpu.RG8, grow, options{}},
		{gpu.R8, gpu.R8, grow, options{Crop: crop, Method: gpuresize.Spline(), Edge: gpuresize.EdgeWrap}},
		{gpu.R8, gpu.R8, image.Pt(3, 3), options{Method: gpuresize.Kernel(1.5, func(d float64) float64 { return 1.5 - d })}},
	}
	inBothPaths(t, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		for i, c := range cases {
			if !skipInShort(i) && a.has(c.src) && a.has(c.dst) {
				a.resizeAndCheck(r, newTexture(c.dst, c.size.X, c.size.Y), newTexture(c.src, same.X, same.Y), &c.opts)
			}
		}
		a.resizeAndCheck(r, newTexture(gpu.RGBA8, 3, 2), newTexture(gpu.RGBA8, 1, 1), nil)
	})
}

func TestRowsFlipBetweenTexturesThatDifferInTopDown(t *testing.T) {
	inBothPaths(t, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src := newTexture(gpu.RGBA8, 24, 18)
		// Nearest has ties at these ratios, which must fall as they do without the flip.
		for _, opts := range []gpuresize.Options{
			{}, {Method: gpuresize.Nearest()}, {Method: gpuresize.Keys(-0.5), Crop: gpuresize.Crop{X: 2, Y: 1.5, Width: 20, Height: 9}},
		} {
			for _, dst := range []gpu.Texture{newTexture(gpu.RGBA8, 48, 27), newTexture(gpu.RGBA8, 12, 9), newTexture(gpu.RGBA8, 24, 18)} {
				for i := range 4 {
					src.TopDown, dst.TopDown = i&1 != 0, i&2 != 0
					a.resizeAndCheck(r, dst, src, &opts)
				}
			}
		}
		src.TopDown = true
		a.drawAndCheck(a.scene(r, src, gpuresize.Options{}), newTexture(gpu.RGBA8, 48, 27), gpuresize.Crop{Y: 2, Width: 9, Height: 8})
	})
}

func TestAnIsolatedCropReadsNothingAroundIt(t *testing.T) {
	inBothPaths(t, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		atlas, sprite := newTexture(gpu.RGBA8, 40, 30), image.Rect(9, 5, 22, 16)
		crop := gpuresize.Crop{X: 9.5, Y: 5, Width: 12.25, Height: 11}
		for _, opts := range []gpuresize.Options{
			{}, {Method: gpuresize.Monotone(), Edge: gpuresize.EdgeWrap}, {Method: gpuresize.Keys(-0.5), Edge: gpuresize.EdgeExtrapolate},
		} {
			opts.IsolateCrop = true
			s := a.scene(r, atlas, opts)
			opts.Crop = crop
			for _, dst := range []gpu.Texture{newTexture(gpu.RGBA8, 50, 41), newTexture(gpu.RGBA8, 5, 4)} {
				a.drawAndCheck(s, dst, crop)
				a.drawAndCheck(s, dst, gpuresize.Crop{})
				a.resizeAndCheck(r, dst, atlas, &opts)
				want := read(dst)
				invertAround(atlas, sprite)
				require.NoError(a, r.ResizeTexture(dst, atlas, &opts))
				assert.Equal(a, want, read(dst), "%+v", opts)
				require.NoError(a, s.Update())
			}
		}
	})
}

// invertAround changes the colour of a premultiplied 8-bit texture outside the rectangle.
func invertAround(t gpu.Texture, keep image.Rectangle) {
	planes := texels(t)
	upload(t, func(x, y, c int) float32 {
		v := planes[c].At(x, y)
		if !image.Pt(x, y).In(keep) && c < 3 {
			v = planes[3].At(x, y) - v
		}
		return float32(v / 0xff)
	})
}

func TestTwoChannelsTakeTwoInEveryTexture(t *testing.T) {
	inBothPaths(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		spy.dispatched = func(d *engine.Dispatch) { assert.Equal(a, 2, d.Target.Format.Channels(), d.Shader) }
		src := newTexture(gpu.RG8, 40, 30)
		a.resizeAndCheck(r, newTexture(gpu.RG8, 70, 50), src, withNodes)
		a.resizeAndCheck(r, newTexture(gpu.RG8, 70, 9), src, nil)
		assert.Equal(a, choose(a.computes(), 2, 1), spy.take().derivations)
	})
}

func TestASmallBudgetGivesSeamlessTiles(t *testing.T) {
	const budget = 4 << 20
	inBothPaths(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{MemoryBudget: budget})
		// The nodes of this source take 48 bytes a texel, and so 3.6 MB.
		src, dst := newTexture(gpu.RGBA32F, 300, 250), newTexture(gpu.RGBA32F, 310, 260)
		a.resizeAndCheck(r, dst, src, &gpuresize.Options{Method: withNodes.Method, Edge: gpuresize.EdgeWrap})
		assert.Greater(a, spy.take().passes, 1)
		assert.LessOrEqual(a, spy.peak, int64(budget))
	})
}

func textureParameter(name uint32) (value int32) {
	gl.GetTexParameteriv(gl.TEXTURE_2D, name, &value)
	return value
}

// Mesa stores to an incomplete texture, so right pixels do not show that a strict driver would.
func TestTexturesAreCompleteWhilePassesRun(t *testing.T) {
	inContext(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		src, dst := newTexture(gpu.RGBA8, 9, 7), newTexture(gpu.RGBA8, 20, 15)
		gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_BASE_LEVEL, 2)
		unmipped, stores := []int32{gl.NEAREST, gl.LINEAR}, 0
		spy.dispatched = func(d *engine.Dispatch) {
			var filter int32
			gl.GetSamplerParameteriv(uint32(integer(gl.SAMPLER_BINDING)), gl.TEXTURE_MIN_FILTER, &filter)
			assert.Contains(a, unmipped, filter, "the source's filter")
			if d.Target.ID == dst.ID {
				stores++
				gl.BindTexture(gl.TEXTURE_2D, dst.ID)
				assert.Contains(a, unmipped, textureParameter(gl.TEXTURE_MIN_FILTER), "the destination's filter")
				assert.Zero(a, textureParameter(gl.TEXTURE_BASE_LEVEL))
			}
		}
		a.resizeAndCheck(r, dst, src, nil)
		assert.Equal(a, 1, stores)
	})
}

func TestUnsizedAndImmutableTexturesAndViews(t *testing.T) {
	inContext(t, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src, dst := newTexture(gpu.RGBA8, 9, 7), gpu.Texture{ID: generate(gl.GenTextures), Width: 20, Height: 15}
		allocate(src, 0, gl.RGBA)
		fill(src, 1)
		gl.BindTexture(gl.TEXTURE_2D, dst.ID)
		gl.TexStorage2D(gl.TEXTURE_2D, 3, gl.RGBA8, 20, 15)
		a.resizeAndCheck(r, dst, src, nil)

		encoded, view := generate(gl.GenTextures), gpu.Texture{ID: generate(gl.GenTextures), Width: 12, Height: 9}
		gl.BindTexture(gl.TEXTURE_2D, encoded)
		gl.TexStorage2D(gl.TEXTURE_2D, 1, gl.SRGB8_ALPHA8, 12, 9)
		gl.TextureView(view.ID, gl.TEXTURE_2D, encoded, gl.RGBA8, 0, 1, 0, 1)
		a.resizeAndCheck(r, view, src, &gpuresize.Options{Linear: true})
		a.resizeAndCheck(r, dst, view, &gpuresize.Options{Linear: true})
	})
}

func framebufferOf(target uint32, t gpu.Texture) uint32 {
	framebuffer := generate(gl.GenFramebuffers)
	gl.BindFramebuffer(target, framebuffer)
	gl.FramebufferTexture2D(target, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, t.ID, 0)
	return framebuffer
}

func TestAlternatingFramesAreReadyToSampleBlitAndRead(t *testing.T) {
	const width, height = 70, 40
	inContext(t, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		frames := [2]gpu.Texture{newTexture(gpu.RGBA8, 30, 20), newTexture(gpu.RGBA8, 30, 20)}
		src := newTexture(gpu.RGBA8, 30, 20)
		dst, shown := newTexture(gpu.RGBA8, width, height), newTexture(gpu.RGBA8, width, height)
		gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
		framebufferOf(gl.READ_FRAMEBUFFER, dst)
		framebufferOf(gl.DRAW_FRAMEBUFFER, shown)
		gl.UseProgram(a.program(gl.COMPUTE_SHADER, `layout(local_size_x = 1) in;
			layout(binding = 0) uniform sampler2D from;
			layout(binding = 0, rgba8) writeonly uniform image2D to;
			void main() { ivec2 at = ivec2(gl_WorkGroupID); imageStore(to, at, texelFetch(from, at, 0)); }`))
		copyTexture := func(to, from gpu.Texture) {
			gl.BindTexture(gl.TEXTURE_2D, from.ID)
			gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
			gl.BindImageTexture(0, to.ID, 0, false, 0, gl.WRITE_ONLY, gl.RGBA8)
			gl.DispatchCompute(uint32(to.Width), uint32(to.Height), 1)
		}
		gl.BindTexture(gl.TEXTURE_2D, src.ID)
		gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST)

		uses := []func() gpu.Texture{
			func() gpu.Texture { return dst },
			func() gpu.Texture {
				gl.BlitFramebuffer(0, 0, width, height, 0, 0, width, height, gl.COLOR_BUFFER_BIT, gl.NEAREST)
				return shown
			},
			func() gpu.Texture {
				copyTexture(shown, dst)
				gl.MemoryBarrier(gl.ALL_BARRIER_BITS)
				return shown
			},
		}
		for i := range 4 * len(uses) {
			copyTexture(src, frames[i%2]) // with no barrier
			require.NoError(a, r.ResizeTexture(dst, src, nil))
			a.assertResized(uses[i%len(uses)](), frames[i%2], nil)
		}
	})
}
