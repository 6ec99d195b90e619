//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import (
	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// A textureParameter is one that a pass depends on, with the value under which it sees the first level as it is stored.
type textureParameter struct {
	name  uint32
	value [4]int32
}

// The parameters that a source and a target must have.
var (
	sourceParameters = []textureParameter{
		{gl.TEXTURE_BASE_LEVEL, [4]int32{0}}, {gl.TEXTURE_SWIZZLE_RGBA, [4]int32{gl.RED, gl.GREEN, gl.BLUE, gl.ALPHA}},
	}
	// OpenGL ES has no name for all four swizzles.
	sourceParametersES = []textureParameter{
		{gl.TEXTURE_BASE_LEVEL, [4]int32{0}},
		{gl.TEXTURE_SWIZZLE_R, [4]int32{gl.RED}},
		{gl.TEXTURE_SWIZZLE_G, [4]int32{gl.GREEN}},
		{gl.TEXTURE_SWIZZLE_B, [4]int32{gl.BLUE}},
		{gl.TEXTURE_SWIZZLE_A, [4]int32{gl.ALPHA}},
	}
	// A strict driver drops stores to a texture whose filter wants mipmaps that it lacks. Reads go through a sampler.
	targetParameters = []textureParameter{{gl.TEXTURE_BASE_LEVEL, [4]int32{0}}, {gl.TEXTURE_MIN_FILTER, [4]int32{gl.LINEAR}}}
)

// savedParameters holds the parameters of an application's texture that were changed, so that they can be restored.
type savedParameters struct {
	texture engine.Texture
	old     []textureParameter
	query   [4]int32
}

// override sets the required parameters on the bound texture. Most have them already, and are not touched.
func (s *savedParameters) override(t engine.Texture, required []textureParameter) {
	s.texture = t
	for i, p := range required {
		s.query = [4]int32{}
		gl.GetTexParameteriv(gl.TEXTURE_2D, p.name, &s.query[0])
		if s.query != p.value && (p.name != gl.TEXTURE_MIN_FILTER || s.query[0] != gl.NEAREST) {
			s.old = append(s.old, textureParameter{p.name, s.query})
			gl.TexParameteriv(gl.TEXTURE_2D, p.name, &required[i].value[0])
		}
	}
}

func (s *savedParameters) restore(d *Device) {
	for i, p := range s.old {
		gl.TexParameteriv(d.bind(0, s.texture), p.name, &s.old[i].value[0])
	}
	s.old = s.old[:0]
}
