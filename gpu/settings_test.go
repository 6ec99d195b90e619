//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"maps"
	"slices"

	"github.com/go-gl/gl/all-core/gl"
)

// A setting switches some state between its default and a value that would spoil a careless pass.
type setting func(on bool)

func choose[T any](on bool, value, normal T) T {
	if on {
		return value
	}
	return normal
}

// capability is a setting that enables something, after prepare has made it harmful.
func capability(name uint32, prepare ...func()) setting {
	return func(on bool) {
		for _, f := range prepare {
			f()
		}
		choose(on, gl.Enable, gl.Disable)(name)
	}
}

func pixelStore(names ...uint32) setting {
	return func(on bool) {
		for _, name := range names {
			gl.PixelStorei(name, choose[int32](on, 8, 0))
		}
	}
}

// settings returns those that the context has, by name.
func (a *app) settings() map[string]setting {
	buffer, array := bindNewBuffer(gl.ARRAY_BUFFER), generate(gl.GenVertexArrays)
	s := map[string]setting{
		"blending":   capability(gl.BLEND, func() { gl.BlendFunc(gl.DST_COLOR, gl.ONE) }),
		"dithering":  capability(gl.DITHER),
		"depth test": capability(gl.DEPTH_TEST, func() { gl.DepthFunc(gl.NEVER) }),
		"stencil":    capability(gl.STENCIL_TEST, func() { gl.StencilFunc(gl.NEVER, 1, 0xff) }),
		"scissor":    capability(gl.SCISSOR_TEST, func() { gl.Scissor(3, 2, 9, 7) }),
		"culling":    capability(gl.CULL_FACE, func() { gl.CullFace(gl.FRONT_AND_BACK) }),
		"discard":    capability(gl.RASTERIZER_DISCARD),
		"coverage":   capability(gl.SAMPLE_COVERAGE, func() { gl.SampleCoverage(0.25, false) }),

		"alpha to coverage": capability(gl.SAMPLE_ALPHA_TO_COVERAGE),
		"polygon offset":    capability(gl.POLYGON_OFFSET_FILL, func() { gl.PolygonOffset(1, 1e9) }),
		"colour mask":       func(on bool) { gl.ColorMask(!on, true, !on, !on) },
		"viewport":          func(on bool) { gl.Viewport(choose[int32](on, 5, 0), 0, 7, 3) },
		"vertex array": func(on bool) {
			gl.BindVertexArray(choose(on, array, 0))
			if gl.BindBuffer(gl.ARRAY_BUFFER, choose(on, buffer, 0)); on {
				gl.VertexAttribPointerWithOffset(0, 4, gl.FLOAT, false, 0, 1<<20)
				gl.EnableVertexAttribArray(0)
			}
		},
		"pixel store": pixelStore(gl.UNPACK_ROW_LENGTH, gl.UNPACK_SKIP_ROWS, gl.UNPACK_SKIP_PIXELS, gl.UNPACK_SKIP_IMAGES,
			gl.UNPACK_IMAGE_HEIGHT, gl.PACK_ROW_LENGTH, gl.PACK_SKIP_ROWS, gl.PACK_SKIP_PIXELS),
		"alignment": func(on bool) {
			gl.PixelStorei(gl.UNPACK_ALIGNMENT, choose[int32](on, 8, 1))
			gl.PixelStorei(gl.PACK_ALIGNMENT, choose[int32](on, 8, 1))
		},
		"pixel buffers": func(on bool) {
			gl.BindBuffer(gl.PIXEL_UNPACK_BUFFER, choose(on, buffer, 0))
			gl.BindBuffer(gl.PIXEL_PACK_BUFFER, choose(on, buffer, 0))
		},
	}
	if !a.es || a.extensions["GL_EXT_sRGB_write_control"] {
		s["sRGB"] = capability(gl.FRAMEBUFFER_SRGB)
	}
	if !a.es || a.extensions["GL_EXT_clip_cull_distance"] {
		s["first clip distance"], s["last clip distance"] = capability(gl.CLIP_DISTANCE0), capability(gl.CLIP_DISTANCE7)
	}
	if !a.es || a.version >= 31 {
		s["sample mask"] = capability(gl.SAMPLE_MASK, func() { gl.SampleMaski(0, 1) })
	}
	if !a.es || a.extensions["GL_OES_draw_buffers_indexed"] {
		s["second buffer's blending"] = func(on bool) { choose(on, gl.Enablei, gl.Disablei)(gl.BLEND, 1) }
		s["first buffer's blending"] = func(on bool) { choose(on, gl.Enablei, gl.Disablei)(gl.BLEND, 0) }
		s["second buffer's mask"] = func(on bool) { gl.ColorMaski(1, true, !on, true, true) }
		s["first buffer's mask"] = func(on bool) { gl.ColorMaski(0, !on, true, true, true) }
	}
	if a.extensions["GL_ARB_clip_control"] || a.extensions["GL_EXT_clip_control"] {
		s["clip control"] = func(on bool) {
			gl.ClipControl(choose[uint32](on, gl.UPPER_LEFT, gl.LOWER_LEFT), choose[uint32](on, gl.ZERO_TO_ONE, gl.NEGATIVE_ONE_TO_ONE))
		}
	}
	if a.version >= 41 || a.extensions["GL_OES_viewport_array"] {
		s["second viewport"] = func(on bool) { gl.ViewportIndexedf(1, choose[float32](on, 2, 0), 1, 4, 4) }
		s["viewport between pixels"] = func(on bool) { gl.ViewportIndexedf(0, choose[float32](on, 2.5, 0), 1, 4, 4) }
		s["second scissor"] = func(on bool) {
			gl.ScissorIndexed(1, 1, 2, 3, 4)
			choose(on, gl.Enablei, gl.Disablei)(gl.SCISSOR_TEST, 1)
		}
	}
	if !a.es {
		a.addDesktopSettings(s)
	}
	return s
}

func (a *app) addDesktopSettings(s map[string]setting) {
	s["logic op"] = capability(gl.COLOR_LOGIC_OP, func() { gl.LogicOp(gl.XOR) })
	s["polygon mode"] = func(on bool) { gl.PolygonMode(gl.FRONT_AND_BACK, choose[uint32](on, gl.LINE, gl.FILL)) }
	s["polygon smoothing"] = capability(gl.POLYGON_SMOOTH)
	s["alpha to one"] = capability(gl.SAMPLE_ALPHA_TO_ONE)
	s["no multisampling"] = func(on bool) { capability(gl.MULTISAMPLE)(!on) }
	s["primitive restart"] = capability(gl.PRIMITIVE_RESTART, func() { gl.PrimitiveRestartIndex(1) })
	s["byte order"] = pixelStore(gl.UNPACK_SWAP_BYTES, gl.PACK_SWAP_BYTES)
	s["clamped reads"] = func(on bool) { gl.ClampColor(gl.CLAMP_READ_COLOR, choose[uint32](on, gl.TRUE, gl.FIXED_ONLY)) }
	if a.compatibility {
		addCompatibilitySettings(s)
	}
}

// allSettings returns one setting that is all of them, in a fixed order.
func (a *app) allSettings() setting {
	settings := a.settings()
	return func(on bool) {
		for _, name := range slices.Sorted(maps.Keys(settings)) {
			settings[name](on)
		}
	}
}
