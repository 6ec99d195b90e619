package gpu

import (
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/limit"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// A Texture describes a GL_TEXTURE_2D that the application owns. Each call checks the description against the texture.
// Its filters, wrapping, swizzle and mipmaps do not matter. Name the fields in a literal, since more may be added.
type Texture struct {
	// ID is the name from glGenTextures.
	ID            uint32
	Width, Height int
	Format        Format

	_ struct{} // forces named fields
}

// A Format is a texture's internal format, and what its alpha means.
type Format uint8

// Alpha is premultiplied, but in the formats that start with N: those are GL_RGBA8 and GL_RGBA16 with straight alpha,
// as in package image. Float samples are never clamped or converted. RG8 is mostly chroma, so there
// [gpuresize.Adaptive] is the plain patch, as it is for the chroma of an image.
const (
	RGBA8 Format = iota
	NRGBA8
	RGBA16
	NRGBA16
	RGBA16F
	RGBA32F
	R8
	RG8
	R32F
)

var formats = [...]struct {
	name    string
	samples pixel.Format
	alpha   pixel.Alpha
}{
	RGBA8:   {"RGBA8", pixel.RGBA8, pixel.Premultiplied},
	NRGBA8:  {"NRGBA8", pixel.RGBA8, pixel.Straight},
	RGBA16:  {"RGBA16", pixel.RGBA16, pixel.Premultiplied},
	NRGBA16: {"NRGBA16", pixel.RGBA16, pixel.Straight},
	RGBA16F: {"RGBA16F", pixel.Half4, pixel.Premultiplied},
	RGBA32F: {"RGBA32F", pixel.Float4, pixel.Premultiplied},
	R8:      {"R8", pixel.Gray8, pixel.Opaque},
	RG8:     {"RG8", pixel.RG8, pixel.Opaque},
	R32F:    {"R32F", pixel.Float1, pixel.Opaque},
}

// String returns the constant's name.
func (f Format) String() string {
	if int(f) >= len(formats) {
		return fmt.Sprintf("Format(%d)", uint8(f))
	}
	return formats[f].name
}

func (t Texture) check(role string) error {
	if int(t.Format) >= len(formats) {
		return fmt.Errorf("%w: the %s has the unknown %v", gpuresize.ErrInvalidImage, role, t.Format)
	}
	if err := limit.Check(t.Width, t.Height); err != nil {
		return fmt.Errorf("%w: the %s: %w", gpuresize.ErrInvalidSize, role, err)
	}
	return nil
}

func (t Texture) toEngine() engine.Texture {
	return engine.Texture{ID: t.ID, Layout: engine.Layout{Format: formats[t.Format].samples}, Size: image.Pt(t.Width, t.Height)}
}

func (t Texture) samples() plan.Samples {
	return plan.Samples{Float: formats[t.Format].samples.IsFloat(), Alpha: formats[t.Format].alpha}
}

// prepare fills r.job, and checks and prepares both textures.
func (r *Resizer) prepare(dst, src Texture, opts *gpuresize.Options) error {
	if err := r.prepareSource(dst, src, opts); err != nil {
		return err
	}
	if dst.ID == src.ID {
		return fmt.Errorf("%w: texture %d is both the source and the destination", gpuresize.ErrInvalidImage, dst.ID)
	}
	if err := r.context.Target(r.job.Dst); err != nil {
		return fmt.Errorf("%w: the destination: %w", gpuresize.ErrInvalidImage, err)
	}
	return nil
}

// prepareSource is prepare for a destination that is only described.
func (r *Resizer) prepareSource(dst, src Texture, opts *gpuresize.Options) (err error) {
	if opts == nil {
		opts = &gpuresize.Options{}
	}
	for _, err := range [...]error{opts.Validate(), src.check("source"), dst.check("destination")} {
		if err != nil {
			return err
		}
	}
	job := &r.job
	job.Dst, job.Src, job.Cropped = dst.toEngine(), src.toEngine(), opts.Crop != gpuresize.Crop{}
	if job.Dst.Format.Channels() != job.Src.Format.Channels() {
		return fmt.Errorf("%w: %v and %v differ in their number of channels", gpuresize.ErrInvalidImage, src.Format, dst.Format)
	}
	job.Load, job.Store = plan.ChooseSteps(dst.samples(), src.samples(), opts)
	if job.Geometry, err = plan.NewGeometry(job.Dst.Size, job.Src.Size, opts, job.Dst.Format.SampleSize() == 1); err != nil {
		return err
	}
	if src.Format == RG8 {
		job.Geometry = job.Geometry.WithoutAdaptive()
	}
	if err := r.context.Source(job.Src); err != nil {
		return fmt.Errorf("%w: the source: %w", gpuresize.ErrInvalidImage, err)
	}
	return nil
}
