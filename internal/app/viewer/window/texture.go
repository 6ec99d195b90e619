//go:build cgo && (linux || windows || freebsd || darwin) && !android && !ios

package window

import (
	"image"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"
	"golang.org/x/sys/cpu"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
)

// A texture has its top row first, as an image does. The zero texture gets a name when it is first filled.
type texture struct{ gpu.Texture }

func (t *texture) size() image.Point { return image.Pt(t.Width, t.Height) }

// load uploads an image of any type that a scene's source may have.
func (t *texture) load(m image.Image) {
	size := m.Bounds().Size()
	switch m := m.(type) {
	case *image.RGBA:
		t.store(size, gpu.RGBA8, m.Stride/4, gl.Ptr(m.Pix))
	case *image.NRGBA:
		t.store(size, gpu.NRGBA8, m.Stride/4, gl.Ptr(m.Pix))
	case *image.RGBA64:
		t.store(size, gpu.RGBA16, m.Stride/8, gl.Ptr(m.Pix))
	case *image.NRGBA64:
		t.store(size, gpu.NRGBA16, m.Stride/8, gl.Ptr(m.Pix))
	case *gpuresize.FloatImage:
		t.store(size, gpu.RGBA32F, m.Stride/4, gl.Ptr(m.Pix))
	}
}

// store uploads pixels, whose stride is in pixels. With nil pixels it only allocates the texture.
func (t *texture) store(size image.Point, format gpu.Format, stride int, pixels unsafe.Pointer) {
	if t.ID == 0 {
		gl.GenTextures(1, &t.ID)
	}
	t.Width, t.Height, t.Format = size.X, size.Y, format
	internal, sample, swap := int32(gl.RGBA8), uint32(gl.UNSIGNED_BYTE), int32(gl.FALSE)
	switch format {
	case gpu.RGBA16, gpu.NRGBA16:
		internal, sample = gl.RGBA16, gl.UNSIGNED_SHORT
		if !cpu.IsBigEndian { // as package image is
			swap = gl.TRUE
		}
	case gpu.RGBA32F:
		internal, sample = gl.RGBA32F, gl.FLOAT
	}
	gl.BindTexture(gl.TEXTURE_2D, t.ID)
	gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
	gl.PixelStorei(gl.UNPACK_SWAP_BYTES, swap)
	gl.PixelStorei(gl.UNPACK_ROW_LENGTH, int32(stride))
	gl.TexImage2D(gl.TEXTURE_2D, 0, internal, int32(size.X), int32(size.Y), 0, gl.RGBA, sample, pixels)
}
