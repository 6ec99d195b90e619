//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import (
	"errors"
	"fmt"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// savedDrawBuffers holds the draw buffers of the application's framebuffer object, while all but the first are off.
// A shader's one output would leave the others undefined.
type savedDrawBuffers struct {
	buffers []uint32
	changed bool
}

// Framebuffer checks the bound draw framebuffer, and lets passes draw into its first draw buffer until Leave.
func (d *Embedded) Framebuffer() (target engine.Framebuffer, err error) {
	if status := gl.CheckFramebufferStatus(gl.DRAW_FRAMEBUFFER); status != gl.FRAMEBUFFER_COMPLETE {
		return target, fmt.Errorf("the bound draw framebuffer is not complete (status %#04x)", status)
	}
	isObject, attachment := d.integer(gl.DRAW_FRAMEBUFFER_BINDING) != 0, d.integer(gl.DRAW_BUFFER0)
	if !isObject && !d.es {
		switch attachment {
		case gl.BACK:
			attachment = gl.BACK_LEFT
		case gl.FRONT, gl.LEFT, gl.FRONT_AND_BACK:
			attachment = gl.FRONT_LEFT
		case gl.RIGHT:
			attachment = gl.FRONT_RIGHT
		}
	}
	query := func(name uint32) uint32 {
		gl.GetFramebufferAttachmentParameteriv(gl.DRAW_FRAMEBUFFER, attachment, name, &d.queryResult)
		return uint32(d.queryResult)
	}
	kind := uint32(gl.NONE)
	if attachment != gl.NONE {
		kind = query(gl.FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE)
	}
	switch kind {
	case gl.NONE:
		return target, errors.New("the bound framebuffer's first draw buffer has no colour attachment")
	case gl.TEXTURE:
		target.Texture = query(gl.FRAMEBUFFER_ATTACHMENT_OBJECT_NAME)
	}
	switch samples := query(gl.FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE); {
	case samples == gl.INT || samples == gl.UNSIGNED_INT:
		return target, errors.New("the bound framebuffer has an integer format; use a normalised or a float one")
	case samples == gl.FLOAT:
		target.Format = pixel.Float4
	case query(gl.FRAMEBUFFER_ATTACHMENT_RED_SIZE) > 8:
		target.Format = pixel.RGBA16
	default:
		target.Format = pixel.RGBA8
	}
	target.Encodes = !d.hasSRGBControl() && query(gl.FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING) == gl.SRGB
	if isObject {
		d.keepToFirstDrawBuffer()
	}
	return target, nil
}

func (d *Embedded) keepToFirstDrawBuffer() {
	s := &d.drawBuffers
	s.buffers = s.buffers[:0]
	for i := range uint32(d.limits.DrawBuffers) {
		s.buffers = append(s.buffers, d.integer(gl.DRAW_BUFFER0+i))
		s.changed = s.changed || i > 0 && s.buffers[i] != gl.NONE
	}
	if s.changed {
		gl.DrawBuffers(1, &s.buffers[0])
	}
}

func (s *savedDrawBuffers) restore() {
	if s.changed {
		gl.DrawBuffers(int32(len(s.buffers)), &s.buffers[0])
		s.changed = false
	}
}

func (d *Embedded) integer(name uint32) uint32 {
	gl.GetIntegerv(name, &d.queryResult)
	return uint32(d.queryResult)
}
