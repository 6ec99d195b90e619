//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package opengl

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// A Guest is a Device in an application's context. Between Enter and Leave it may run passes, and the application sees
// no change but to the texture that they fill.
type Guest struct {
	*Device
	// sampler makes any source complete. Its border colour is never read, and so can hold a mark that tells this
	// context, and those that share its objects, from all others.
	sampler uint32
	mark    [4]float32

	// go-gl moves whatever it is handed the address of to the heap, so the answers to queries go here.
	state    passState
	seen     [4]float32
	answer   int32
	borrowed [2]borrowed
}

var guests atomic.Uint32

// Visit opens the current context, and runs start in it, which may also upload and download.
func Visit(start func(engine.Device) error) (*Guest, error) {
	device, err := Open()
	if err != nil {
		return nil, err
	}
	g := &Guest{Device: device}
	gl.GenSamplers(1, &g.sampler)
	gl.SamplerParameteri(g.sampler, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
	gl.SamplerParameteri(g.sampler, gl.TEXTURE_MAG_FILTER, gl.NEAREST)
	for i, serial := 0, guests.Add(1); i < len(g.mark); i++ {
		g.mark[i] = (float32(byte(serial>>(8*i))) + 0.5) / 256
	}
	gl.SamplerParameterfv(g.sampler, gl.TEXTURE_BORDER_COLOR, &g.mark[0])
	gl.GetSamplerParameterfv(g.sampler, gl.TEXTURE_BORDER_COLOR, &g.mark[0]) // a driver may round it
	if err = g.Enter(); err == nil {
		transfers := new(transferState)
		transfers.saveAndReset()
		err = start(device)
		transfers.restore()
		g.Leave()
	}
	// Only transfers use the framebuffer, and Close may come from a context that shares all objects but that kind.
	gl.DeleteFramebuffers(1, &device.framebuffer)
	device.framebuffer = 0
	if err != nil {
		g.Close()
		return nil, err
	}
	return g, nil
}

// Close deletes the guest's objects. Its context must be current.
func (g *Guest) Close() {
	gl.DeleteSamplers(1, &g.sampler)
	g.Device.Close()
}

// Enter checks that the guest's context is current, and saves its state. It discards the errors that are pending in
// it, which could not be told from the guest's own.
func (g *Guest) Enter() error {
	if gl.GetString(gl.VERSION) == nil {
		return errors.New("no OpenGL context is current on this thread, or it was lost; call from the context's locked thread")
	}
	if g.seen = [4]float32{}; gl.IsSampler(g.sampler) {
		gl.GetSamplerParameterfv(g.sampler, gl.TEXTURE_BORDER_COLOR, &g.seen[0])
	}
	if g.seen != g.mark {
		return errors.New("the current OpenGL context is not the one that the resizer was made in")
	}
	_ = g.Err()
	g.state.save()
	gl.BindSampler(0, g.sampler)
	// The source may have been written by a shader's image stores, and the destination too.
	gl.MemoryBarrier(gl.TEXTURE_FETCH_BARRIER_BIT | gl.SHADER_IMAGE_ACCESS_BARRIER_BIT)
	return nil
}

// Leave gives back the borrowed textures and restores the context's state.
func (g *Guest) Leave() {
	for i := range g.borrowed {
		g.borrowed[i].giveBack()
	}
	g.state.restore()
}

// Source checks a texture of the application's, and lets passes read its first level until Leave.
func (g *Guest) Source(t engine.Texture) error { return g.borrow(&g.borrowed[0], t, false) }

// Target is Source for a texture that passes write.
func (g *Guest) Target(t engine.Texture) error { return g.borrow(&g.borrowed[1], t, true) }

func (g *Guest) borrow(b *borrowed, t engine.Texture, written bool) error {
	// Binding an unknown name would create a texture, in a compatibility profile.
	if !gl.IsTexture(t.ID) {
		return fmt.Errorf("%d is not the name of a texture in this context", t.ID)
	}
	if bind(0, t); g.Err() != nil {
		return fmt.Errorf("texture %d is not a GL_TEXTURE_2D", t.ID)
	}
	if width, height := g.level(gl.TEXTURE_WIDTH), g.level(gl.TEXTURE_HEIGHT); width != t.Size.X || height != t.Size.Y {
		return fmt.Errorf("texture %d is %dx%d, not %dx%d", t.ID, width, height, t.Size.X, t.Size.Y)
	}
	got, want := uint32(g.level(gl.TEXTURE_INTERNAL_FORMAT)), formats[t.Format]
	// Many applications leave the size of a format to the driver. Such a texture can be read, but not stored to.
	unsized := got == want.channels && want.sample == gl.UNSIGNED_BYTE && g.level(gl.TEXTURE_RED_SIZE) == 8
	switch {
	case unsized && written:
		return fmt.Errorf("texture %d has an unsized format, which no shader stores to; make it %s", t.ID, formatName(want.internal))
	case !unsized && got != want.internal:
		return fmt.Errorf("texture %d is %s, not %s", t.ID, formatName(got), formatName(want.internal))
	}
	b.take(t, written)
	return nil
}

func (g *Guest) level(name uint32) int {
	gl.GetTexLevelParameteriv(gl.TEXTURE_2D, 0, name, &g.answer)
	return int(g.answer)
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
