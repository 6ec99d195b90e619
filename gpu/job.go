package gpu

import (
	"cmp"
	"errors"
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/limit"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

var defaultOptions gpuresize.Options

// A destination is a texture or a viewport that has been checked.
type destination struct {
	// Texture has no ID for a viewport, whose corner is at origin.
	engine.Texture
	origin  image.Point
	samples plan.Samples
	topDown bool
	// written is the texture that the passes change, if any.
	written uint32
	encodes bool
}

func (t Texture) asDestination() destination {
	return destination{Texture: t.toEngine(), samples: t.samples(), topDown: t.TopDown, written: t.ID}
}

// textureDestination checks dst, and lets passes write it.
func (r *Resizer) textureDestination(dst Texture) (destination, error) {
	if err := dst.check("destination"); err != nil {
		return destination{}, err
	}
	if dst.Format == RGB8 {
		return destination{}, fmt.Errorf("%w: the destination is RGB8, which is only for a source; use RGBA8",
			gpuresize.ErrInvalidImage)
	}
	if err := r.context.Target(dst.toEngine()); err != nil {
		return destination{}, fmt.Errorf("%w: the destination: %w", gpuresize.ErrInvalidImage, err)
	}
	return dst.asDestination(), nil
}

// viewportDestination checks a viewport and the bound framebuffer, and lets passes draw there.
func (r *Resizer) viewportDestination(viewport image.Rectangle) (destination, error) {
	if err := limit.Check(viewport.Dx(), viewport.Dy()); err != nil {
		return destination{}, fmt.Errorf("%w: the viewport: %w", gpuresize.ErrInvalidSize, err)
	}
	// Where the sides overflowed, it is empty, and so inside any rectangle.
	if viewport.Empty() || !viewport.In(image.Rect(-limit.MaxSide, -limit.MaxSide, limit.MaxSide, limit.MaxSide)) {
		return destination{}, fmt.Errorf("%w: the viewport %v is over %d pixels from the origin",
			gpuresize.ErrInvalidSize, viewport, limit.MaxSide)
	}
	target, err := r.context.Framebuffer()
	if err != nil {
		return destination{}, fmt.Errorf("%w: %w", gpuresize.ErrInvalidImage, err)
	}
	return destination{
		Texture: engine.Texture{Layout: engine.Layout{Format: target.Format}, Size: viewport.Size()},
		samples: plan.Samples{Float: target.Format.IsFloat(), Alpha: pixel.Premultiplied},
		origin:  viewport.Min, written: target.Texture, encodes: target.Encodes,
	}, nil
}

// prepare fills r.job for a texture as the destination.
func (r *Resizer) prepare(dst, src Texture, opts *gpuresize.Options) error {
	if err := cmp.Or(opts.Validate(), src.check("source")); err != nil {
		return err
	}
	to, err := r.textureDestination(dst)
	if err != nil {
		return err
	}
	if to.Format.Channels() != formats[src.Format].samples.Channels() {
		return fmt.Errorf("%w: %v and %v differ in their number of channels", gpuresize.ErrInvalidImage, src.Format, dst.Format)
	}
	return r.prepareJob(to, src, "source", opts)
}

// prepareJob fills r.job, and checks src and lets passes read it. The role names src in errors.
func (r *Resizer) prepareJob(to destination, src Texture, role string, opts *gpuresize.Options) (err error) {
	opts = cmp.Or(opts, &defaultOptions)
	if err := cmp.Or(opts.Validate(), src.check(role)); err != nil {
		return err
	}
	if opts.NoData != (gpuresize.NoData{}) {
		return fmt.Errorf("gpu: %w: NoData needs images in memory, and not textures; use package offscreen", errors.ErrUnsupported)
	}
	job := &r.job
	*job = engine.TextureJob{
		Dst: to.Texture, Origin: to.origin, Encodes: to.encodes, Flip: to.topDown != src.TopDown,
		Cropped: opts.Crop != gpuresize.Crop{},
	}
	job.Load, job.Store = plan.ChooseSteps(to.samples, src.samples(), opts)
	size := image.Pt(src.Width, src.Height)
	if job.Geometry, err = plan.NewGeometry(to.Size, size, opts, to.Format.SampleSize() == 1); err != nil {
		return err
	}
	if job.Src, err = r.source(src, role, to); err != nil {
		return err
	}
	if job.Src.Window = plan.SourceWindow(size, opts); job.Src.Format.Channels() == 2 {
		job.Geometry = job.Geometry.WithoutNetwork()
	}
	return nil
}

func (r *Resizer) source(t Texture, role string, to destination) (engine.Source, error) {
	if t.ID == to.written && t.ID != 0 {
		return engine.Source{}, fmt.Errorf("%w: texture %d is both the %s and the destination", gpuresize.ErrInvalidImage, t.ID, role)
	}
	if err := r.context.Source(t.toEngine(), t.Format == RGB8); err != nil {
		return engine.Source{}, fmt.Errorf("%w: the %s: %w", gpuresize.ErrInvalidImage, role, err)
	}
	return engine.Source{Texture: t.toEngine()}, nil
}
