//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
)

// units is how many of each kind of binding point are set and compared: more than a pass uses.
const units = 4

var (
	rowSettings = []uint32{
		gl.UNPACK_SWAP_BYTES, gl.UNPACK_ROW_LENGTH, gl.UNPACK_SKIP_ROWS, gl.UNPACK_SKIP_PIXELS,
		gl.PACK_SWAP_BYTES, gl.PACK_ROW_LENGTH, gl.PACK_SKIP_ROWS, gl.PACK_SKIP_PIXELS,
	}
	swizzles = []uint32{gl.TEXTURE_SWIZZLE_R, gl.TEXTURE_SWIZZLE_G, gl.TEXTURE_SWIZZLE_B, gl.TEXTURE_SWIZZLE_A}
)

// snapshot returns the context's bindings and the textures' parameters, by their enumerants.
func snapshot(textures ...gpu.Texture) map[string]int64 {
	state := map[string]int64{}
	note := func(name, of uint32, value int64) { state[fmt.Sprintf("%#x of %d", name, of)] = value }
	for _, name := range append([]uint32{
		gl.CURRENT_PROGRAM, gl.PROGRAM_PIPELINE_BINDING, gl.ACTIVE_TEXTURE, gl.READ_FRAMEBUFFER_BINDING,
		gl.DRAW_FRAMEBUFFER_BINDING, gl.PIXEL_PACK_BUFFER_BINDING, gl.PIXEL_UNPACK_BUFFER_BINDING, gl.PACK_ALIGNMENT,
		gl.UNPACK_ALIGNMENT, gl.UNIFORM_BUFFER_BINDING, gl.SHADER_STORAGE_BUFFER_BINDING, gl.ARRAY_BUFFER_BINDING,
	}, rowSettings...) {
		note(name, units, int64(integer(name)))
	}
	defer gl.ActiveTexture(uint32(integer(gl.ACTIVE_TEXTURE)))
	for unit := range uint32(units) {
		gl.ActiveTexture(gl.TEXTURE0 + unit)
		for _, name := range []uint32{gl.TEXTURE_BINDING_2D, gl.TEXTURE_BINDING_2D_ARRAY, gl.SAMPLER_BINDING} {
			note(name, unit, int64(integer(name)))
		}
		for _, name := range []uint32{
			gl.IMAGE_BINDING_NAME, gl.IMAGE_BINDING_LEVEL, gl.IMAGE_BINDING_LAYERED, gl.IMAGE_BINDING_LAYER,
			gl.IMAGE_BINDING_ACCESS, gl.IMAGE_BINDING_FORMAT, gl.UNIFORM_BUFFER_BINDING, gl.UNIFORM_BUFFER_START,
			gl.UNIFORM_BUFFER_SIZE, gl.SHADER_STORAGE_BUFFER_BINDING, gl.SHADER_STORAGE_BUFFER_START, gl.SHADER_STORAGE_BUFFER_SIZE,
		} {
			var value int64
			gl.GetInteger64i_v(name, unit, &value)
			note(name, unit, value)
		}
	}
	defer gl.BindTexture(gl.TEXTURE_2D, uint32(integer(gl.TEXTURE_BINDING_2D)))
	for _, t := range textures {
		gl.BindTexture(gl.TEXTURE_2D, t.ID)
		for _, name := range append([]uint32{gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER, gl.TEXTURE_BASE_LEVEL}, swizzles...) {
			note(name, t.ID, int64(textureParameter(name)))
		}
	}
	return state
}

// dirtyState leaves nothing that a pass or a transfer depends on at its default.
func (a *app) dirtyState(src, dst gpu.Texture) {
	for _, t := range []gpu.Texture{src, dst} {
		allocate(t, 1, gl.RGBA8)
		gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_BASE_LEVEL, 1)
		for i, name := range swizzles {
			gl.TexParameteri(gl.TEXTURE_2D, name, []int32{gl.BLUE, gl.ZERO, gl.RED, gl.ONE}[i])
		}
	}
	framebufferOf(gl.READ_FRAMEBUFFER, src)
	framebufferOf(gl.DRAW_FRAMEBUFFER, dst)
	buffer := func(target uint32) uint32 {
		name := generate(gl.GenBuffers)
		gl.BindBuffer(target, name)
		gl.BufferData(target, 4096, nil, gl.DYNAMIC_DRAW)
		return name
	}
	for unit := range uint32(units) {
		gl.ActiveTexture(gl.TEXTURE0 + unit)
		newTexture(gpu.R8, 2, 2)
		array, sampler := generate(gl.GenTextures), generate(gl.GenSamplers)
		gl.BindTexture(gl.TEXTURE_2D_ARRAY, array)
		gl.TexStorage3D(gl.TEXTURE_2D_ARRAY, 2, gl.RG16F, 4, 4, 3)
		gl.BindImageTexture(unit, array, 1, false, 2, gl.READ_WRITE, gl.R32UI)
		gl.SamplerParameteri(sampler, gl.TEXTURE_COMPARE_MODE, gl.COMPARE_REF_TO_TEXTURE)
		gl.BindSampler(unit, sampler)
		for _, target := range []uint32{gl.UNIFORM_BUFFER, gl.SHADER_STORAGE_BUFFER} {
			if unit%2 == 0 {
				gl.BindBufferRange(target, unit, buffer(target), 1024, 512)
			} else {
				gl.BindBufferBase(target, unit, buffer(target))
			}
		}
	}
	for _, target := range []uint32{gl.UNIFORM_BUFFER, gl.SHADER_STORAGE_BUFFER, gl.PIXEL_PACK_BUFFER, gl.PIXEL_UNPACK_BUFFER} {
		buffer(target)
	}
	for _, name := range append([]uint32{gl.PACK_ALIGNMENT, gl.UNPACK_ALIGNMENT}, rowSettings...) {
		gl.PixelStorei(name, 8)
	}
	gl.UseProgram(a.program(gl.VERTEX_SHADER, "void main() {}"))
	gl.Enable(gl.RASTERIZER_DISCARD)
	gl.Enable(gl.SCISSOR_TEST)
	gl.ColorMask(false, false, false, false)
}

// resetPixelStore undoes what would upset the test's own reads.
func resetPixelStore() {
	gl.BindBuffer(gl.PIXEL_PACK_BUFFER, 0)
	for _, name := range rowSettings {
		gl.PixelStorei(name, 0)
	}
}

func TestTheAppsStateIsAsItWas(t *testing.T) {
	for _, dirty := range []bool{false, true} {
		inContext(t, func(a *app) {
			src, dst := newTexture(gpu.RGBA8, 23, 19), newTexture(gpu.RGBA8, 67, 35)
			view, tall := newTexture(gpu.RGBA8, 50, 40), newTexture(gpu.RGBA8, 11, 300)
			if dirty {
				a.dirtyState(src, dst)
			}
			before := snapshot(src, dst)
			keeps := func(name string, want error, call func() error) {
				gl.Enable(0) // an error that the app has not collected
				a.debugMessages = a.debugMessages[:len(a.debugMessages)-1]
				require.ErrorIs(a, call(), want, name)
				assert.Zero(a, gl.GetError(), name)
				require.Equal(a, before, snapshot(src, dst), name)
			}

			var r *gpu.Resizer
			var surface *gpu.Surface
			full := errors.New("out of memory")
			spy, objects := &spy{textureError: full}, countObjects()
			open := func() (err error) {
				r, err = gpu.NewThrough(gpu.Config{}, spy.watch)
				return err
			}
			keeps("a failed New", gpu.ErrUnavailable, open)
			assert.Equal(a, objects, countObjects())
			spy.textureError = nil
			keeps("New", nil, open)
			keeps("a refusal", gpuresize.ErrInvalidImage, func() error { return r.ResizeTexture(src, src, nil) })
			spy.textureError = full
			keeps("a failure", full, func() error { return r.ResizeTexture(tall, src, nil) })
			spy.textureError = nil
			keeps("ResizeTexture", nil, func() error { return r.ResizeTexture(dst, src, nil) })
			keeps("NewSurface", nil, func() (err error) {
				surface, err = r.NewSurface(src, nil)
				return err
			})
			keeps("Update", nil, surface.Update)
			keeps("Draw", nil, func() error { return surface.Draw(view, gpuresize.Crop{}) })
			keeps("closing the surface", nil, surface.Close)
			keeps("Close", nil, r.Close)
			assert.Equal(a, objects, countObjects())

			resetPixelStore()
			a.assertResized(dst, src, nil)
			a.assertResized(view, src, nil)
		})
	}
}

func TestAProgramThatWasDeletedInUseIsNotReplacedByOneOfOurs(t *testing.T) {
	inContext(t, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src, dst := newTexture(gpu.RGBA8, 23, 19), newTexture(gpu.RGBA8, 11, 35)
		program := a.program(gl.VERTEX_SHADER, "void main() {}")
		gl.UseProgram(program)
		gl.DeleteProgram(program)
		require.Error(a, r.ResizeTexture(src, src, nil))
		assert.EqualValues(a, program, integer(gl.CURRENT_PROGRAM), "no pass has taken its place")
		a.resizeAndCheck(r, dst, src, nil)
		assert.Zero(a, integer(gl.CURRENT_PROGRAM))
	})
}
