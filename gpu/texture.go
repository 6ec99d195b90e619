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

// A Texture describes a GL_TEXTURE_2D that the application owns. Each call checks the description against the texture,
// except in OpenGL ES 3.0, which cannot. Its filters, wrapping, swizzle and mipmaps do not matter.
// Name the fields in a literal, since more may be added.
//
// An unsized 8-bit format, such as GL_RGBA, serves only as a source. GL_SRGB8_ALPHA8 is refused: in OpenGL 4.3, make the
// texture with glTexStorage2D, pass a GL_RGBA8 view of it, and set [gpuresize.Options.Linear].
type Texture struct {
	// ID is the name from glGenTextures.
	ID            uint32
	Width, Height int
	Format        Format
	// TopDown says that row 0 is the top of the picture, as it is for a decoded one, and not the bottom, as it is for a
	// rendered one. A call flips the picture if its source and its destination differ in this.
	TopDown bool

	_ struct{} // forces named fields
}

// A Format is a texture's internal format, and what its alpha means.
//
// In the premultiplied integer formats, colour is clamped to alpha. So if the fourth channel is not coverage, as when a scene
// leaves it 0, set [gpuresize.Options.IndependentAlpha], or the result is black.
type Format uint8

// Alpha is premultiplied, but in the formats that start with N: those are GL_RGBA8 and GL_RGBA16 with straight alpha,
// as in package image. Float samples are never clamped or converted. RG8 and RG16 are mostly chroma, so there
// [gpuresize.Adaptive] and [gpuresize.Neural] are the plain patch, as they are for the chroma of an image.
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
	// RGB8 is only for a source, which is then opaque RGBA8.
	RGB8
	R16
	RG16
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
	RGB8:    {"RGB8", pixel.RGBA8, pixel.Opaque},
	R16:     {"R16", pixel.Gray16, pixel.Opaque},
	RG16:    {"RG16", pixel.RG16, pixel.Opaque},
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
