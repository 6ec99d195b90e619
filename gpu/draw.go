package gpu

import (
	"image"

	"github.com/gpuresize/gpuresize"
)

// Draw scales src to fill a viewport of the bound draw framebuffer, which may be the window's. The viewport is in OpenGL's
// coordinates, and may extend past the framebuffer; [gpuresize.Letterbox] gives one that keeps the picture's shape. Row 0 of
// src goes to the viewport's bottom row, unless src is TopDown. Pixels outside the viewport stay as they are.
//
// The last pass writes the first draw buffer directly, as premultiplied RGBA of that buffer's depth. Floats are not clamped,
// integer formats such as GL_RGBA8UI are refused, and an sRGB framebuffer gets the same bytes as any other. One channel is
// drawn as opaque grey, and two as red and green. Blending, depth, stencil, scissor, culling and masks do not apply.
//
// Costs and errors are as for [Resizer.ResizeTexture].
func (r *Resizer) Draw(viewport image.Rectangle, src Texture, opts *gpuresize.Options) error {
	if err := r.enter(); err != nil {
		return err
	}
	defer r.leave()
	to, err := r.viewportDestination(viewport)
	if err != nil {
		return err
	}
	return r.run(r.prepareJob(to, src, "source", opts))
}

// DrawFrame is [Resizer.Draw] for a frame of video.
func (r *Resizer) DrawFrame(viewport image.Rectangle, frame Frame, opts *gpuresize.Options) error {
	if err := r.enter(); err != nil {
		return err
	}
	defer r.leave()
	to, err := r.viewportDestination(viewport)
	if err != nil {
		return err
	}
	return r.run(r.prepareFrame(to, frame, opts))
}
