package ebitenresize

import (
	"image"
	"math/bits"

	"github.com/hajimehoshi/ebiten/v2"
)

// maxSide is the longest side of a texture on most GPUs. Ebitengine does not tell the device's own limit.
const maxSide = 16384

// maxPlanes is the most bytes of a value between passes. A shader's floats have no more.
const maxPlanes = 3

// errorBudget is the most that the rounding of one buffer should move a result, in 8-bit levels.
const errorBudget = 0.25

// A buffer describes the values that a pass reads or writes, as fixed-point numbers with a plane for each byte.
type buffer struct {
	size   image.Point
	planes int
	// Each channel's values lie from low to low+span.
	low, span [4]float64
}

// colors describes an ordinary image.
func colors(size image.Point) buffer {
	return buffer{size: size, planes: 1, span: [4]float64{1, 1, 1, 1}}
}

// planesFor returns the bytes that values of the given span need, if later passes multiply an error by up to gain.
func planesFor(span, gain float64) int {
	if levels := 255 * gain * span / (2 * 65535); levels > errorBudget {
		return maxPlanes
	}
	return 2
}

// widened returns the buffer with room for the results of a filter of the given gain, whose weights sum to 1.
func (b buffer) widened(gain float64) buffer {
	for c, span := range b.span {
		b.low[c], b.span[c] = b.low[c]-span*(gain-1)/2, span*gain
	}
	return b
}

// stride leads from one plane to the next. They are stacked along the shorter side, to keep the image's sides short.
func (b buffer) stride() image.Point {
	if b.size.X < b.size.Y {
		return image.Pt(b.size.X, 0)
	}
	return image.Pt(0, b.size.Y)
}

// extent returns the size of all the planes together.
func (b buffer) extent() image.Point { return b.size.Add(b.stride().Mul(b.planes - 1)) }

func (b buffer) largest() float64 { return float64(int(1)<<(8*b.planes) - 1) }

// describe sets the uniforms whose names start with prefix, so that a shader sees the values times scale.
func (b buffer) describe(uniforms map[string]any, prefix string, scale float64) {
	low, unit := make([]float32, 4), make([]float32, 4)
	for c := range low {
		low[c], unit[c] = float32(scale*b.low[c]), float32(scale*b.span[c]/b.largest())
	}
	uniforms[prefix+"Low"], uniforms[prefix+"Unit"], uniforms[prefix+"Stride"] = low, unit, vec2(b.stride())
}

func vec2(p image.Point) []float32 { return []float32{float32(p.X), float32(p.Y)} }

// grown returns m if it is at least of the given size, and else an image that replaces it. Sides are powers of two, as
// Ebitengine's textures are anyway. The image stays off the atlas, which would copy it whenever its use changes.
func grown(m *ebiten.Image, size image.Point) *ebiten.Image {
	if m != nil {
		has := m.Bounds().Size()
		if has.X >= size.X && has.Y >= size.Y {
			return m
		}
		size = image.Pt(max(size.X, has.X), max(size.Y, has.Y))
		m.Deallocate()
	}
	bounds := image.Rect(0, 0, 1<<bits.Len(uint(size.X-1)), 1<<bits.Len(uint(size.Y-1)))
	return ebiten.NewImageWithOptions(bounds, &ebiten.NewImageOptions{Unmanaged: true})
}
