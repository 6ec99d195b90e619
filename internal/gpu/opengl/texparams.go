//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package opengl

import (
	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// requiredParameters lists the texture parameters under which a pass sees the first level of a texture as it is stored.
var requiredParameters = [...]struct {
	name  uint32
	value int32
	// reads and writes say which use needs it.
	reads, writes bool
}{
	{gl.TEXTURE_BASE_LEVEL, 0, true, true},
	// A strict driver drops stores to a texture whose filter wants mipmaps that it lacks. Reads go through a sampler.
	{gl.TEXTURE_MIN_FILTER, gl.LINEAR, false, true},
	{gl.TEXTURE_SWIZZLE_R, gl.RED, true, false},
	{gl.TEXTURE_SWIZZLE_G, gl.GREEN, true, false},
	{gl.TEXTURE_SWIZZLE_B, gl.BLUE, true, false},
	{gl.TEXTURE_SWIZZLE_A, gl.ALPHA, true, false},
}

// savedParameters holds the parameters of an application's texture that were changed, so that they can be restored.
type savedParameters struct {
	texture engine.Texture
	old     [len(requiredParameters)]int32
	changed [len(requiredParameters)]bool
}

// override sets the required parameters on the bound texture. Most have them already, and are not touched.
func (b *savedParameters) override(t engine.Texture, written bool) {
	b.texture = t
	for i, setting := range requiredParameters {
		if written && setting.writes || !written && setting.reads {
			gl.GetTexParameteriv(gl.TEXTURE_2D, setting.name, &b.old[i])
			// Of the filters, NEAREST wants no mipmaps either. It is no value of another setting.
			if b.changed[i] = b.old[i] != setting.value && b.old[i] != gl.NEAREST; b.changed[i] {
				gl.TexParameteri(gl.TEXTURE_2D, setting.name, setting.value)
			}
		}
	}
}

func (b *savedParameters) restore() {
	for i, setting := range requiredParameters {
		if b.changed[i] {
			gl.TexParameteri(bind(0, b.texture), setting.name, b.old[i])
			b.changed[i] = false
		}
	}
}
