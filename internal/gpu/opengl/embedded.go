//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// An Embedded is a Device in an application's context. Between Enter and Leave it may run passes, and the application sees
// no change but to the texture that they fill.
type Embedded struct {
	*Device
	// sampler makes any source complete. It reads no mipmaps, so its least level of detail can hold an ID that tells this
	// context, and those that share its objects, from all others.
	sampler   uint32
	contextID float32

	// go-gl moves whatever it is handed the address of to the heap, so the results of queries go here.
	state       passState
	seenID      float32
	queryResult int32
	// savedParameters has room for three planes and a target. The first so many are in use.
	savedParameters [4]savedParameters
	textures        int
	drawBuffers     savedDrawBuffers
}

var embeddedCount atomic.Uint32

// OpenEmbedded opens the current context, and runs start in it, which may also upload and download.
func OpenEmbedded(start func(engine.Device) error) (*Embedded, error) {
	device, err := Open()
	if err != nil {
		return nil, err
	}
	d := &Embedded{Device: device}
	gl.GenSamplers(1, &d.sampler)
	d.saved, d.state.features, d.state.ownSampler = &d.state, &d.features, d.sampler
	gl.SamplerParameteri(d.sampler, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
	gl.SamplerParameteri(d.sampler, gl.TEXTURE_MAG_FILTER, gl.NEAREST)
	d.contextID = -1000.5 - float32(embeddedCount.Add(1)%(1<<22))
	gl.SamplerParameterf(d.sampler, gl.TEXTURE_MIN_LOD, d.contextID)
	if err = d.Enter(); err == nil {
		err = start(device)
		d.Leave()
	}
	// Only transfers use the framebuffer, and Close may come from a context that shares all objects but that kind.
	gl.DeleteFramebuffers(1, &device.framebuffer)
	device.framebuffer = 0
	if err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

// Close deletes the device's objects. Its context must be current.
func (d *Embedded) Close() {
	if d.containers.vertexArray != 0 {
		bound := d.integer(gl.VERTEX_ARRAY_BINDING)
		if !d.containers.bindIfCurrent(d.parameters) {
			d.containers = containers{} // they go with their own context
		}
		gl.BindVertexArray(bound)
	}
	gl.DeleteSamplers(1, &d.sampler)
	d.Device.Close()
}

// Enter checks that the device's context is current, and saves its state. It discards the errors that are pending in
// it, which could not be told from the device's own.
func (d *Embedded) Enter() error {
	if gl.GetString(gl.VERSION) == nil {
		return errors.New("no OpenGL context is current on this thread, or it was lost; call from the context's locked thread")
	}
	d.seenID = 0
	gl.GetSamplerParameterfv(d.sampler, gl.TEXTURE_MIN_LOD, &d.seenID)
	_ = d.Err() // in another context, that query may have failed
	if d.seenID != d.contextID {
		return errors.New("the current OpenGL context is not the one that the resizer was made in")
	}
	d.state.save()
	if d.hasBarriers() {
		// The source may have been written by a shader's image stores, and the destination too.
		gl.MemoryBarrier(gl.TEXTURE_FETCH_BARRIER_BIT | gl.SHADER_IMAGE_ACCESS_BARRIER_BIT | gl.FRAMEBUFFER_BARRIER_BIT)
	}
	return nil
}

// Leave restores the textures' parameters and the context's state.
func (d *Embedded) Leave() {
	for ; d.textures > 0; d.textures-- {
		d.savedParameters[d.textures-1].restore(d.Device)
	}
	d.drawBuffers.restore()
	d.state.restore()
}

// Source checks a texture of the application's, and lets passes read its first level until Leave. Without alpha, it is an
// RGBA8 that has only three channels.
func (d *Embedded) Source(t engine.Texture, withoutAlpha bool) error {
	want, required := formats[t.Format], sourceParameters
	if withoutAlpha {
		want.internal, want.channels = gl.RGB8, gl.RGB
	}
	if d.es {
		required = sourceParametersES
	}
	return d.prepareTexture(t, want, required, false)
}

// Target is Source for a texture that passes write.
func (d *Embedded) Target(t engine.Texture) error {
	return d.prepareTexture(t, formats[t.Format], targetParameters, true)
}

func (d *Embedded) prepareTexture(t engine.Texture, want glFormat, required []textureParameter, written bool) error {
	if d.limits.No16Bit && want.sample == gl.UNSIGNED_SHORT {
		return fmt.Errorf("%s needs GL_EXT_texture_norm16, which the context lacks", formatName(want.internal))
	}
	// Binding an unknown name would create a texture, in a compatibility profile.
	if !gl.IsTexture(t.ID) {
		return fmt.Errorf("%d is not the name of a texture in this context", t.ID)
	}
	// If t cannot be bound, the unit is left with no texture, whose size is wrong. So that needs no query of its own.
	d.bind(0, engine.Texture{})
	d.bind(0, t)
	var err error
	if d.hasLevelQueries() {
		err = d.checkLevel(t, want, written)
	}
	if (err != nil || !d.hasLevelQueries()) && d.Err() != nil {
		return fmt.Errorf("texture %d is not a GL_TEXTURE_2D", t.ID)
	}
	if err == nil {
		d.savedParameters[d.textures].override(t, required)
		d.textures++
	}
	return err
}

// checkLevel compares the first level of the bound texture with its description.
func (d *Embedded) checkLevel(t engine.Texture, want glFormat, written bool) error {
	width, height := d.levelParameter(gl.TEXTURE_WIDTH), d.levelParameter(gl.TEXTURE_HEIGHT)
	if width != t.Size.X || height != t.Size.Y {
		return fmt.Errorf("texture %d is %dx%d, not %dx%d", t.ID, width, height, t.Size.X, t.Size.Y)
	}
	got := uint32(d.levelParameter(gl.TEXTURE_INTERNAL_FORMAT))
	// Many applications leave the size of a format to the driver. Such a texture can be read, but not stored to.
	unsized := got == want.channels && want.sample == gl.UNSIGNED_BYTE && d.levelParameter(gl.TEXTURE_RED_SIZE) == 8
	switch {
	case unsized && written:
		return fmt.Errorf("texture %d has an unsized format, which no shader stores to; make it %s", t.ID, formatName(want.internal))
	case !unsized && got != want.internal:
		return fmt.Errorf("texture %d is %s, not %s", t.ID, formatName(got), formatName(want.internal))
	}
	return nil
}

func (d *Embedded) levelParameter(name uint32) int {
	gl.GetTexLevelParameteriv(gl.TEXTURE_2D, 0, name, &d.queryResult)
	return int(d.queryResult)
}

func formatName(internal uint32) string {
	if name, known := map[uint32]string{
		gl.R8: "R8", gl.RG8: "RG8", gl.RGBA8: "RGBA8", gl.RGBA16: "RGBA16", gl.RGBA16F: "RGBA16F", gl.R32F: "R32F",
		gl.RGBA32F: "RGBA32F", gl.RGB: "RGB", gl.RGBA: "RGBA", gl.RGB8: "RGB8", gl.SRGB8_ALPHA8: "SRGB8_ALPHA8",
		gl.R16: "R16", gl.RG16: "RG16",
	}[internal]; known {
		return "GL_" + name
	}
	return fmt.Sprintf("format %#04x", internal)
}
