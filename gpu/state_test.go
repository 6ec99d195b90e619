//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"errors"
	"fmt"
	"testing"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
)

// units is how many of each kind of binding point are set and compared: more than a pass uses.
const units = 8

var swizzles = []uint32{gl.TEXTURE_SWIZZLE_R, gl.TEXTURE_SWIZZLE_G, gl.TEXTURE_SWIZZLE_B, gl.TEXTURE_SWIZZLE_A}

// stateNames are the enumerants that a context's glGet functions answer, without an index and with one.
type stateNames struct{ plain, indexed []uint32 }

// findStateNames tries every enumerant, so that no state is missed for want of being thought of.
func findStateNames() *stateNames {
	gl.Disable(gl.DEBUG_OUTPUT)
	defer gl.Enable(gl.DEBUG_OUTPUT)
	names, values := new(stateNames), make([]float32, 1024)
	// Past this are only vendors' extensions, and Mesa 22.3 crashes when asked for its LUID.
	for name := range uint32(0x9500) {
		// The clock, and the free memory of AMD's and NVIDIA's drivers, change by themselves.
		if name == gl.TIMESTAMP || name >= 0x87fb && name <= 0x87fd || name >= 0x9047 && name <= 0x904b {
			continue
		}
		if gl.GetFloatv(name, &values[0]); gl.GetError() == gl.NO_ERROR {
			names.plain = append(names.plain, name)
		}
		if gl.GetIntegeri_v(name, 0, (*int32)(unsafe.Pointer(&values[0]))); gl.GetError() == gl.NO_ERROR {
			names.indexed = append(names.indexed, name)
		}
	}
	return names
}

// A stateKey is an enumerant, and the index, unit or texture that it is asked of.
type stateKey struct {
	name uint32
	kind string
	of   uint32
}

type state map[stateKey][4]float32

// snapshot returns all the context's state, and the textures' parameters.
func (a *app) snapshot(textures ...gpu.Texture) state {
	if a.stateNames == nil {
		a.stateNames = findStateNames()
	}
	s, floats, integers := state{}, make([]float32, 1024), make([]int32, 16)
	for _, name := range a.stateNames.plain {
		clear(floats[:4])
		gl.GetFloatv(name, &floats[0])
		s[stateKey{name: name}] = [4]float32(floats)
	}
	gl.Disable(gl.DEBUG_OUTPUT) // some have fewer indices
	for _, name := range a.stateNames.indexed {
		for i := range uint32(units) {
			clear(integers)
			gl.GetIntegeri_v(name, i, &integers[0])
			s[stateKey{name, "index", i}] = [4]float32{
				float32(integers[0]), float32(integers[1]), float32(integers[2]), float32(integers[3]),
			}
		}
	}
	gl.GetError()
	gl.Enable(gl.DEBUG_OUTPUT)
	defer gl.ActiveTexture(uint32(integer(gl.ACTIVE_TEXTURE)))
	for unit := range uint32(units) {
		gl.ActiveTexture(gl.TEXTURE0 + unit)
		for _, name := range []uint32{gl.TEXTURE_BINDING_2D, gl.TEXTURE_BINDING_2D_ARRAY, gl.SAMPLER_BINDING} {
			s[stateKey{name, "unit", unit}] = [4]float32{float32(integer(name))}
		}
	}
	defer gl.BindTexture(gl.TEXTURE_2D, uint32(integer(gl.TEXTURE_BINDING_2D)))
	for _, t := range textures {
		gl.BindTexture(gl.TEXTURE_2D, t.ID)
		for _, name := range append([]uint32{
			gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER, gl.TEXTURE_BASE_LEVEL, gl.TEXTURE_MAX_LEVEL,
		}, swizzles...) {
			s[stateKey{name, "texture", t.ID}] = [4]float32{float32(textureParameter(name))}
		}
	}
	return s
}

// changes lists what differs in a later snapshot.
func (s state) changes(later state) (list []string) {
	for key, was := range s {
		if now := later[key]; now != was {
			list = append(list, fmt.Sprintf("%#04x %s %d was %v, and is %v", key.name, key.kind, key.of, was, now))
		}
	}
	return list
}

// dirtyTextures leaves no parameter that a pass depends on at its default.
func dirtyTextures(textures ...gpu.Texture) {
	for _, t := range textures {
		allocate(t, 1, textureFormats[t.Format].internal)
		gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_BASE_LEVEL, 1)
		for i, name := range swizzles {
			gl.TexParameteri(gl.TEXTURE_2D, name, []int32{gl.BLUE, gl.ZERO, gl.RED, gl.ONE}[i])
		}
	}
}

func bindNewBuffer(target uint32) uint32 {
	name := generate(gl.GenBuffers)
	gl.BindBuffer(target, name)
	gl.BufferData(target, 4096, nil, gl.DYNAMIC_DRAW)
	return name
}

// dirtyBindings occupies every binding point that a pass could use, but for the framebuffers.
func (a *app) dirtyBindings() {
	targets := []uint32{gl.UNIFORM_BUFFER}
	if a.computes() {
		targets = append(targets, gl.SHADER_STORAGE_BUFFER)
	}
	for unit := range uint32(units) {
		gl.ActiveTexture(gl.TEXTURE0 + unit)
		newTexture(gpu.R8, 2, 2)
		array, sampler := generate(gl.GenTextures), generate(gl.GenSamplers)
		gl.BindTexture(gl.TEXTURE_2D_ARRAY, array)
		if a.computes() {
			gl.TexStorage3D(gl.TEXTURE_2D_ARRAY, 2, gl.RG16F, 4, 4, 3)
			gl.BindImageTexture(unit, array, 1, false, 2, gl.READ_WRITE, gl.R32UI)
		}
		gl.SamplerParameteri(sampler, gl.TEXTURE_COMPARE_MODE, gl.COMPARE_REF_TO_TEXTURE)
		gl.BindSampler(unit, sampler)
		for _, target := range targets {
			if unit%2 == 0 {
				gl.BindBufferRange(target, unit, bindNewBuffer(target), 1024, 512)
			} else {
				gl.BindBufferBase(target, unit, bindNewBuffer(target))
			}
		}
	}
	for _, target := range targets {
		bindNewBuffer(target)
	}
	gl.UseProgram(a.program(gl.VERTEX_SHADER, "void main() {}"))
}

// dirtyState leaves nothing that a pass or a transfer depends on at its default. It returns what undoes the settings.
func (a *app) dirtyState(src, dst gpu.Texture) (undo func()) {
	dirtyTextures(src, dst)
	framebufferOf(gl.READ_FRAMEBUFFER, src)
	framebufferOf(gl.DRAW_FRAMEBUFFER, dst)
	a.dirtyBindings()
	all := a.allSettings()
	all(true)
	return func() { all(false) }
}

func TestTheAppsStateIsAsItWas(t *testing.T) {
	inBothPaths(t, func(a *app) {
		for _, dirty := range []bool{false, true} {
			src, dst := newTexture(gpu.RGBA8, 23, 19), newTexture(gpu.RGBA8, 67, 35)
			view, tall := newTexture(gpu.RGBA8, 50, 40), newTexture(gpu.RGBA8, 11, 300)
			undo := func() {}
			if dirty {
				undo = a.dirtyState(src, dst)
			}
			before := a.snapshot(src, dst)
			keeps := func(name string, want error, call func() error) {
				gl.Enable(0) // an error that the app has not collected
				a.debugMessages = a.debugMessages[:len(a.debugMessages)-1]
				require.ErrorIs(a, call(), want, name)
				assert.Zero(a, gl.GetError(), name)
				require.Empty(a, before.changes(a.snapshot(src, dst)), name)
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
			keeps("neural", choose(a.computes(), nil, errors.ErrUnsupported), func() error {
				return r.ResizeTexture(dst, src, neural(0.5, 0))
			})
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

			undo()
			a.assertResized(dst, src, nil)
			a.assertResized(view, src, nil)
		}
	})
}

func TestAProgramThatWasDeletedInUseIsNotReplacedByOneOfOurs(t *testing.T) {
	inBothPaths(t, func(a *app) {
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
