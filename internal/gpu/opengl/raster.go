//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import "github.com/go-gl/gl/all-core/gl"

// maxLayers is the most draw buffers that a pass writes: f, three slopes and the corrections.
const maxLayers = 5

// State of the compatibility profile, which go-gl's core bindings do not name.
const (
	alphaTest          = 0x0BC0
	polygonStipple     = 0x0B42
	clampFragmentColor = 0x891B
)

// capabilities lists what would change or discard a fragment, but for blending and the scissor test, which have indices.
func (f *features) capabilities() []uint32 {
	list := []uint32{
		gl.CULL_FACE, gl.DEPTH_TEST, gl.STENCIL_TEST, gl.DITHER, gl.RASTERIZER_DISCARD,
		gl.SAMPLE_ALPHA_TO_COVERAGE, gl.SAMPLE_COVERAGE,
	}
	add := func(present bool, names ...uint32) {
		if present {
			list = append(list, names...)
		}
	}
	add(f.since(0, 31), gl.SAMPLE_MASK)
	add(f.hasSRGBControl(), gl.FRAMEBUFFER_SRGB)
	add(!f.hasViewportArray(), gl.SCISSOR_TEST)
	add(!f.hasIndexedBlend(), gl.BLEND)
	add(!f.es, gl.COLOR_LOGIC_OP, gl.POLYGON_SMOOTH, gl.SAMPLE_ALPHA_TO_ONE)
	add(f.compatibility, alphaTest, polygonStipple)
	for i := range uint32(8) {
		add(!f.es || f.extensions["GL_EXT_clip_cull_distance"], gl.CLIP_DISTANCE0+i)
	}
	return list
}

// rasterState is what draws change in the context, or expect to be at its default.
type rasterState struct {
	saved bool
	// capabilities is made once, and disabled holds those that the application had enabled.
	capabilities, disabled   []uint32
	scissored                bool
	viewport                 [4]float32
	polygonMode              [2]int32
	clampsFragments          int32
	vertexArray, framebuffer int32
	// Of buffers, the first so many are saved.
	buffers      [maxLayers]drawBufferState
	savedBuffers int
	// temporary is for a call from another context than the one that has the device's own containers.
	temporary containers
}

type drawBufferState struct {
	blended bool
	mask    [4]int32
}

// saveAndReset does nothing, and returns false, if the state is saved already.
func (s *rasterState) saveAndReset(f *features) bool {
	if s.saved {
		return false
	}
	if s.saved = true; s.capabilities == nil {
		s.capabilities = f.capabilities()
	}
	for _, name := range s.capabilities {
		if gl.IsEnabled(name) {
			s.disabled = append(s.disabled, name)
			gl.Disable(name)
		}
	}
	if s.scissored = f.hasViewportArray() && gl.IsEnabled(gl.SCISSOR_TEST); s.scissored {
		gl.Disablei(gl.SCISSOR_TEST, 0)
	}
	if s.polygonMode = [2]int32{gl.FILL, gl.FILL}; !f.es {
		gl.GetIntegerv(gl.POLYGON_MODE, &s.polygonMode[0])
		gl.PolygonMode(gl.FRONT_AND_BACK, gl.FILL)
	}
	if f.compatibility {
		gl.GetIntegerv(clampFragmentColor, &s.clampsFragments)
		gl.ClampColor(clampFragmentColor, gl.FIXED_ONLY)
	}
	gl.GetFloatv(gl.VIEWPORT, &s.viewport[0])
	gl.GetIntegerv(gl.VERTEX_ARRAY_BINDING, &s.vertexArray)
	gl.GetIntegerv(gl.DRAW_FRAMEBUFFER_BINDING, &s.framebuffer)
	return true
}

// useBuffers saves and resets the blending and the masks of the first so many draw buffers.
func (s *rasterState) useBuffers(f *features, count int) {
	if !f.hasIndexedBlend() {
		if s.savedBuffers == 0 {
			gl.GetIntegerv(gl.COLOR_WRITEMASK, &s.buffers[0].mask[0])
			gl.ColorMask(true, true, true, true)
			s.savedBuffers = 1
		}
		return
	}
	for ; s.savedBuffers < count; s.savedBuffers++ {
		b, i := &s.buffers[s.savedBuffers], uint32(s.savedBuffers)
		b.blended = gl.IsEnabledi(gl.BLEND, i)
		gl.GetIntegeri_v(gl.COLOR_WRITEMASK, i, &b.mask[0]) // OpenGL ES 3.0 has no glGetBooleani_v
		gl.Disablei(gl.BLEND, i)
		gl.ColorMaski(i, true, true, true, true)
	}
}

func (s *rasterState) restore(f *features) {
	if !s.saved {
		return
	}
	for i, b := range s.buffers[:s.savedBuffers] {
		red, green, blue, alpha := b.mask[0] != 0, b.mask[1] != 0, b.mask[2] != 0, b.mask[3] != 0
		if !f.hasIndexedBlend() {
			gl.ColorMask(red, green, blue, alpha)
			continue
		}
		if gl.ColorMaski(uint32(i), red, green, blue, alpha); b.blended {
			gl.Enablei(gl.BLEND, uint32(i))
		}
	}
	for _, name := range s.disabled {
		gl.Enable(name)
	}
	if s.scissored {
		gl.Enablei(gl.SCISSOR_TEST, 0)
	}
	if f.compatibility {
		gl.ClampColor(clampFragmentColor, uint32(s.clampsFragments))
		gl.PolygonMode(gl.FRONT, uint32(s.polygonMode[0]))
		gl.PolygonMode(gl.BACK, uint32(s.polygonMode[1]))
	} else if !f.es {
		gl.PolygonMode(gl.FRONT_AND_BACK, uint32(s.polygonMode[0]))
	}
	f.setViewport(s.viewport[0], s.viewport[1], s.viewport[2], s.viewport[3])
	gl.BindVertexArray(uint32(s.vertexArray))
	s.temporary.delete()
	s.saved, s.disabled, s.savedBuffers = false, s.disabled[:0], 0
}
