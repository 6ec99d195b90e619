//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import (
	"fmt"
	"image"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

type glFormat struct{ internal, channels, sample uint32 }

// formats maps each pixel format to its GL names. OpenGL 4.3 requires each as an image format and a colour attachment.
var formats = [...]glFormat{
	pixel.Gray8:  {gl.R8, gl.RED, gl.UNSIGNED_BYTE},
	pixel.Gray16: {gl.R16, gl.RED, gl.UNSIGNED_SHORT},
	pixel.Float1: {gl.R32F, gl.RED, gl.FLOAT},
	pixel.RGBA8:  {gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE},
	pixel.RGBA16: {gl.RGBA16, gl.RGBA, gl.UNSIGNED_SHORT},
	pixel.Float4: {gl.RGBA32F, gl.RGBA, gl.FLOAT},
	pixel.RG8:    {gl.RG8, gl.RG, gl.UNSIGNED_BYTE},
	pixel.RG16:   {gl.RG16, gl.RG, gl.UNSIGNED_SHORT},
	pixel.Float2: {gl.RG32F, gl.RG, gl.FLOAT},
	pixel.Half4:  {gl.RGBA16F, gl.RGBA, gl.HALF_FLOAT},
}

// bind makes the unit active with t bound to it, and returns the binding point.
func (d *Device) bind(unit uint32, t engine.Texture) uint32 {
	kind := min(t.Layers, 1)
	gl.ActiveTexture(gl.TEXTURE0 + unit)
	d.saved.useUnit(unit, kind)
	gl.BindTexture(textureTargets[kind].target, t.ID)
	return textureTargets[kind].target
}

// NewTexture allocates a texture that is complete as it stands, since a strict driver drops stores to any other.
func (d *Device) NewTexture(layout engine.Layout, size image.Point) (engine.Texture, error) {
	t := engine.Texture{Layout: layout, Size: size}
	gl.GenTextures(1, &t.ID)
	target, f := d.bind(0, t), formats[layout.Format]
	width, height, layers := int32(size.X), int32(size.Y), int32(layout.Layers)
	switch {
	case d.hasTextureStorage() && layers > 0:
		gl.TexStorage3D(target, 1, f.internal, width, height, layers)
	case d.hasTextureStorage():
		gl.TexStorage2D(target, 1, f.internal, width, height)
	case layers > 0:
		d.saved.useTransfers() // with a pixel buffer bound, nil would be an offset in it
		gl.TexImage3D(target, 0, int32(f.internal), width, height, layers, 0, f.channels, f.sample, nil)
	default:
		d.saved.useTransfers()
		gl.TexImage2D(target, 0, int32(f.internal), width, height, 0, f.channels, f.sample, nil)
	}
	gl.TexParameteri(target, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
	gl.TexParameteri(target, gl.TEXTURE_MAG_FILTER, gl.NEAREST)
	if err := d.Err(); err != nil {
		d.DeleteTexture(t)
		return engine.Texture{}, fmt.Errorf("allocating a %dx%d texture: %w", size.X, size.Y, err)
	}
	return t, nil
}

// DeleteTexture frees the texture once the commands that use it have run.
func (d *Device) DeleteTexture(t engine.Texture) { gl.DeleteTextures(1, &t.ID) }

// rows returns the address of pix for the driver, and panics unless it holds the rows of r.
func rows(t engine.Texture, r image.Rectangle, pix []byte, stride int) unsafe.Pointer {
	_ = pix[(r.Dy()-1)*stride+r.Dx()*t.Format.Size()-1]
	return unsafe.Pointer(&pix[0])
}

// Upload copies rows from memory to a rectangle of t, through a pixel buffer that lasts as long as the copy.
//
// That puts the copy in order among the GPU's commands, with no wait. Given the memory itself, Zink of Mesa 25.0 writes
// the texture at once, under a dispatch that has yet to read its old contents.
func (d *Device) Upload(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	f, rowBytes := formats[t.Format], r.Dx()*t.Format.Size()
	d.saved.useTransfers()
	gl.GenBuffers(1, &d.staging)
	defer gl.DeleteBuffers(1, &d.staging) // which also unbinds it
	gl.BindBuffer(gl.PIXEL_UNPACK_BUFFER, d.staging)
	if stride == rowBytes {
		gl.BufferData(gl.PIXEL_UNPACK_BUFFER, r.Dy()*rowBytes, rows(t, r, pix, stride), gl.STREAM_DRAW)
	} else if !packRows(pix, stride, rowBytes, r.Dy()) {
		d.failure = errBufferLost
		return
	}
	gl.PixelStorei(gl.UNPACK_ALIGNMENT, 1)
	gl.PixelStorei(gl.UNPACK_ROW_LENGTH, 0)
	gl.TexSubImage2D(d.bind(0, t), 0, int32(r.Min.X), int32(r.Min.Y), int32(r.Dx()), int32(r.Dy()), f.channels, f.sample, nil)
}

// packRows fills the bound unpack buffer with rows that lie stride bytes apart, and reports whether it could.
func packRows(pix []byte, stride, rowBytes, count int) bool {
	gl.BufferData(gl.PIXEL_UNPACK_BUFFER, count*rowBytes, nil, gl.STREAM_DRAW)
	address := gl.MapBufferRange(gl.PIXEL_UNPACK_BUFFER, 0, count*rowBytes, gl.MAP_WRITE_BIT|gl.MAP_INVALIDATE_BUFFER_BIT)
	if address == nil {
		return false
	}
	memory := unsafe.Slice((*byte)(address), count*rowBytes)
	for y := range count {
		copy(memory[y*rowBytes:], pix[y*stride:][:rowBytes])
	}
	return gl.UnmapBuffer(gl.PIXEL_UNPACK_BUFFER)
}

// Download waits for t and copies a rectangle of it to memory. Before OpenGL 4.5, only a framebuffer can give a part
// of a texture.
func (d *Device) Download(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	f := formats[t.Format]
	d.saved.useTransfers()
	gl.BindFramebuffer(gl.READ_FRAMEBUFFER, d.framebuffer)
	gl.FramebufferTexture2D(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, t.ID, 0)
	gl.PixelStorei(gl.PACK_ALIGNMENT, 1)
	gl.PixelStorei(gl.PACK_ROW_LENGTH, int32(stride/t.Format.Size()))
	gl.ReadPixels(int32(r.Min.X), int32(r.Min.Y), int32(r.Dx()), int32(r.Dy()), f.channels, f.sample, rows(t, r, pix, stride))
	// An attached texture would outlive its deletion.
	gl.FramebufferTexture2D(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, 0, 0)
	gl.BindFramebuffer(gl.READ_FRAMEBUFFER, 0) // Mesa warns of an empty one at the next dispatch
}
