//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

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
	// sampler makes any source complete. Its border colour is never read, and so can hold an ID that tells this
	// context, and those that share its objects, from all others.
	sampler   uint32
	contextID [4]float32

	// go-gl moves whatever it is handed the address of to the heap, so the results of queries go here.
	state           passState
	seenID          [4]float32
	queryResult     int32
	savedParameters [2]savedParameters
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
	d.saved, d.state.ownSampler = &d.state, d.sampler
	gl.SamplerParameteri(d.sampler, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
	gl.SamplerParameteri(d.sampler, gl.TEXTURE_MAG_FILTER, gl.NEAREST)
	for i, serial := 0, embeddedCount.Add(1); i < len(d.contextID); i++ {
		d.contextID[i] = (float32(byte(serial>>(8*i))) + 0.5) / 256
	}
	gl.SamplerParameterfv(d.sampler, gl.TEXTURE_BORDER_COLOR, &d.contextID[0])
	gl.GetSamplerParameterfv(d.sampler, gl.TEXTURE_BORDER_COLOR, &d.contextID[0]) // a driver may round it
	if err = d.Enter(); err == nil {
		transfers := new(transferState)
		transfers.saveAndReset()
		err = start(device)
		transfers.restore()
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
	gl.DeleteSamplers(1, &d.sampler)
	d.Device.Close()
}

// Enter checks that the device's context is current, and saves its state. It discards the errors that are pending in
// it, which could not be told from the device's own.
func (d *Embedded) Enter() error {
	if gl.GetString(gl.VERSION) == nil {
		return errors.New("no OpenGL context is current on this thread, or it was lost; call from the context's locked thread")
	}
	d.seenID = [4]float32{}
	gl.GetSamplerParameterfv(d.sampler, gl.TEXTURE_BORDER_COLOR, &d.seenID[0])
	_ = d.Err() // in another context, that query may have failed
	if d.seenID != d.contextID {
		return errors.New("the current OpenGL context is not the one that the resizer was made in")
	}
	d.state.save()
	// The source may have been written by a shader's image stores, and the destination too.
	gl.MemoryBarrier(gl.TEXTURE_FETCH_BARRIER_BIT | gl.SHADER_IMAGE_ACCESS_BARRIER_BIT)
	return nil
}

// Leave restores the textures' parameters and the context's state.
func (d *Embedded) Leave() {
	for i := range d.savedParameters {
		d.savedParameters[i].restore(d.Device)
	}
	d.state.restore()
}

// Source checks a texture of the application's, and lets passes read its first level until Leave.
func (d *Embedded) Source(t engine.Texture) error {
	return d.prepareTexture(&d.savedParameters[0], t, false)
}

// Target is Source for a texture that passes write.
func (d *Embedded) Target(t engine.Texture) error {
	return d.prepareTexture(&d.savedParameters[1], t, true)
}

func (d *Embedded) prepareTexture(b *savedParameters, t engine.Texture, written bool) error {
	// Binding an unknown name would create a texture, in a compatibility profile.
	if !gl.IsTexture(t.ID) {
		return fmt.Errorf("%d is not the name of a texture in this context", t.ID)
	}
	// If t cannot be bound, the unit is left with no texture, whose size is wrong. So that needs no query of its own.
	d.bind(0, engine.Texture{})
	d.bind(0, t)
	width, height := d.levelParameter(gl.TEXTURE_WIDTH), d.levelParameter(gl.TEXTURE_HEIGHT)
	if width != t.Size.X || height != t.Size.Y {
		if d.Err() != nil {
			return fmt.Errorf("texture %d is not a GL_TEXTURE_2D", t.ID)
		}
		return fmt.Errorf("texture %d is %dx%d, not %dx%d", t.ID, width, height, t.Size.X, t.Size.Y)
	}
	got, want := uint32(d.levelParameter(gl.TEXTURE_INTERNAL_FORMAT)), formats[t.Format]
	// Many applications leave the size of a format to the driver. Such a texture can be read, but not stored to.
	unsized := got == want.channels && want.sample == gl.UNSIGNED_BYTE && d.levelParameter(gl.TEXTURE_RED_SIZE) == 8
	switch {
	case unsized && written:
		return fmt.Errorf("texture %d has an unsized format, which no shader stores to; make it %s", t.ID, formatName(want.internal))
	case !unsized && got != want.internal:
		return fmt.Errorf("texture %d is %s, not %s", t.ID, formatName(got), formatName(want.internal))
	}
	if written {
		b.override(t, targetParameters)
	} else {
		b.override(t, sourceParameters)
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
	}[internal]; known {
		return "GL_" + name
	}
	return fmt.Sprintf("format %#04x", internal)
}
