//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import (
	"image"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// containers are the objects of a draw that contexts never share, even if they share all others.
type containers struct {
	vertexArray, framebuffer uint32
	marker                   int32
}

// create makes the objects, and binds the vertex array. Draws use no indices, so the array's element buffer is free to
// hold a marker: a buffer of the device's own.
func (c *containers) create(marker uint32) {
	gl.GenVertexArrays(1, &c.vertexArray)
	gl.GenFramebuffers(1, &c.framebuffer)
	gl.BindVertexArray(c.vertexArray)
	gl.BindBuffer(gl.ELEMENT_ARRAY_BUFFER, marker)
}

// bindIfCurrent binds the vertex array, and reports whether the objects are those of the current context.
func (c *containers) bindIfCurrent(marker uint32) bool {
	if !gl.IsVertexArray(c.vertexArray) {
		return false
	}
	gl.BindVertexArray(c.vertexArray)
	gl.GetIntegerv(gl.ELEMENT_ARRAY_BUFFER_BINDING, &c.marker)
	return uint32(c.marker) == marker
}

func (c *containers) delete() {
	if c.vertexArray != 0 {
		gl.DeleteVertexArrays(1, &c.vertexArray)
		gl.DeleteFramebuffers(1, &c.framebuffer)
		*c = containers{}
	}
}

// beginDraws gets the context ready for draws, and returns the framebuffer for drawing into textures.
func (d *Device) beginDraws() uint32 {
	first := d.saved != nil && d.saved.raster.saveAndReset(&d.features)
	switch {
	case d.containers.vertexArray == 0:
		d.containers.create(d.parameters)
	case first && !d.containers.bindIfCurrent(d.parameters):
		d.saved.raster.temporary.create(d.parameters)
	}
	if d.saved != nil && d.saved.raster.temporary.vertexArray != 0 {
		return d.saved.raster.temporary.framebuffer
	}
	return d.containers.framebuffer
}

var colorAttachments = [maxLayers]uint32{
	gl.COLOR_ATTACHMENT0, gl.COLOR_ATTACHMENT1, gl.COLOR_ATTACHMENT2, gl.COLOR_ATTACHMENT3, gl.COLOR_ATTACHMENT4,
}

// draw runs the program in use over a viewport of t, or of the bound framebuffer if t has no ID.
func (d *Device) draw(t engine.Texture, viewport image.Rectangle) {
	framebuffer, buffers, bound := d.beginDraws(), max(t.Layers, 1), uint32(0)
	if d.saved != nil {
		d.saved.raster.useBuffers(&d.features, buffers)
		bound = uint32(d.saved.raster.framebuffer)
	}
	d.setViewport(float32(viewport.Min.X), float32(viewport.Min.Y), float32(viewport.Dx()), float32(viewport.Dy()))
	gl.BindFramebuffer(gl.DRAW_FRAMEBUFFER, framebuffer)
	if t.ID == 0 {
		// The application's is bound afresh for Mesa 22.3. If the framebuffer changed under another program that drew
		// nothing, it keeps the old one's direction and height for gl_FragCoord, and the picture comes out upside down.
		gl.BindFramebuffer(gl.DRAW_FRAMEBUFFER, bound)
		gl.DrawArrays(gl.TRIANGLES, 0, 3)
		return
	}
	for layer, attachment := range colorAttachments[:buffers] {
		if t.Layers > 0 {
			gl.FramebufferTextureLayer(gl.DRAW_FRAMEBUFFER, attachment, t.ID, 0, int32(layer))
		} else {
			gl.FramebufferTexture2D(gl.DRAW_FRAMEBUFFER, attachment, gl.TEXTURE_2D, t.ID, 0)
		}
	}
	gl.DrawBuffers(int32(buffers), &colorAttachments[0])
	gl.DrawArrays(gl.TRIANGLES, 0, 3)
	for _, attachment := range colorAttachments[:buffers] { // an attached texture would outlive its deletion
		gl.FramebufferTexture2D(gl.DRAW_FRAMEBUFFER, attachment, gl.TEXTURE_2D, 0, 0)
	}
	gl.BindFramebuffer(gl.DRAW_FRAMEBUFFER, bound)
}

// setViewport changes only the first viewport, where glViewport would change them all.
func (f *features) setViewport(x, y, width, height float32) {
	if f.hasViewportArray() {
		gl.ViewportIndexedf(0, x, y, width, height)
	} else {
		gl.Viewport(int32(x), int32(y), int32(width), int32(height))
	}
}
