//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package opengl

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// plainTexture has the settings under which a pass sees the first level of a texture as it is stored.
var plainTexture = [...]struct {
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

// A borrowed is an application's texture, with the settings that were changed in it.
type borrowed struct {
	texture engine.Texture
	old     [len(plainTexture)]int32
	changed [len(plainTexture)]bool
}

// take makes the bound texture plain. Most are already, and are not touched.
func (b *borrowed) take(t engine.Texture, written bool) {
	b.texture = t
	for i, setting := range plainTexture {
		if written && setting.writes || !written && setting.reads {
			gl.GetTexParameteriv(gl.TEXTURE_2D, setting.name, &b.old[i])
			// Of the filters, NEAREST wants no mipmaps either. It is no value of another setting.
			if b.changed[i] = b.old[i] != setting.value && b.old[i] != gl.NEAREST; b.changed[i] {
				gl.TexParameteri(gl.TEXTURE_2D, setting.name, setting.value)
			}
		}
	}
}

func (b *borrowed) giveBack() {
	for i, setting := range plainTexture {
		if b.changed[i] {
			gl.TexParameteri(bind(0, b.texture), setting.name, b.old[i])
			b.changed[i] = false
		}
	}
}
