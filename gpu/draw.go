package gpu

import (
	"image"

	"github.com/gpuresize/gpuresize"
)

// Draw scales src to fill a viewport of the bound draw framebuffer, which may be the window's. The viewport is in OpenGL's
// coordinates, and may pass the framebuffer's border; [gpuresize.Letterbox] gives one that keeps the picture's shape.
// Row 0 of src goes to the viewport's row 0, its bottom, unless src is TopDown.
//
// The last pass writes the first draw buffer directly, as premultiplied RGBA of that buffer's depth. One channel is drawn
// as grey. Pixels outside the viewport stay as they are. Blending, depth, stencil, scissor, culling, masks and sRGB
// conversion neither apply nor are changed.
//
// Waiting, allocation and errors are as for [Resizer.ResizeTexture].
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
