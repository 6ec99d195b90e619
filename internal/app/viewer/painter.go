package viewer

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/math/fixed"
)

// The greys are neutral, so that they do not tint the picture beside them.
var (
	// Background is the colour around the picture.
	Background = color.RGBA{0x16, 0x16, 0x17, 0xff}

	panelColor  = color.RGBA{0x24, 0x24, 0x26, 0xff}
	focusColor  = color.RGBA{0x2f, 0x30, 0x34, 0xff}
	fieldColor  = color.RGBA{0x3a, 0x3b, 0x3f, 0xff}
	hoverColor  = color.RGBA{0x4b, 0x4c, 0x52, 0xff}
	textColor   = color.RGBA{0xf0, 0xf0, 0xf2, 0xff}
	dimColor    = color.RGBA{0xa0, 0xa1, 0xa8, 0xff}
	accentColor = color.RGBA{0x2f, 0x74, 0xe0, 0xff}
	lightAccent = color.RGBA{0x8a, 0xb8, 0xff, 0xff}
	errorColor  = color.RGBA{0xa8, 0x2a, 0x2a, 0xff}
	shadowColor = color.RGBA{0, 0, 0, 0x60}
)

// A painter draws on one layer, in the framebuffer's coordinates.
type painter struct {
	layout
	*fonts
	layer *image.RGBA
}

func (b painter) fill(r image.Rectangle, c color.RGBA) {
	draw.Draw(b.layer, r, image.NewUniform(c), image.Point{}, draw.Over)
}

// roundedRect fills a rectangle whose corners have a radius in points.
func (b painter) roundedRect(r image.Rectangle, radius float64, c color.RGBA) {
	n := min(b.px(radius), r.Dx()/2, r.Dy()/2)
	b.fill(image.Rect(r.Min.X, r.Min.Y+n, r.Max.X, r.Max.Y-n), c)
	disc := image.NewAlpha(image.Rect(0, 0, 2*n, 2*n))
	for i := range disc.Pix {
		distance := math.Hypot(float64(i%(2*n)-n)+0.5, float64(i/(2*n)-n)+0.5)
		disc.Pix[i] = uint8(255 * min(max(float64(n)+0.5-distance, 0), 1))
	}
	for row, y := range []int{r.Min.Y, r.Max.Y - n} {
		b.fill(image.Rect(r.Min.X+n, y, r.Max.X-n, y+n), c)
		for column, x := range []int{r.Min.X, r.Max.X - n} {
			draw.DrawMask(b.layer, image.Rect(x, y, x+n, y+n), image.NewUniform(c), image.Point{},
				disc, image.Pt(column*n, row*n), draw.Over)
		}
	}
}

// card draws a rounded rectangle with a border, which sets it off from a dark picture.
func (b painter) card(r image.Rectangle, radius float64, c color.RGBA) {
	b.roundedRect(r, radius, hoverColor)
	b.roundedRect(r.Inset(max(b.px(1), 1)), radius-1, c)
}

// around returns a rectangle that extends the given points each way from a pixel's corner.
func (l layout) around(x, y int, across, down float64) image.Rectangle {
	return image.Rect(x-l.px(across), y-l.px(down), x+l.px(across), y+l.px(down))
}

// An alignment is the fraction of the free space that goes before a text.
type alignment float64

const (
	alignLeft   alignment = 0
	alignCenter alignment = 0.5
	alignRight  alignment = 1
)

// text writes one line, shortened to fit r, and returns where it ends.
func (b painter) text(r image.Rectangle, align alignment, face font.Face, c color.RGBA, text string) (end int) {
	text = systemFonts.legible(shorten(face, text, r.Dx()))
	width := textWidth(face, text)
	x := r.Min.X + int(float64(align)*float64(r.Dx()-width))
	capitals := max(face.Metrics().CapHeight, -face.Metrics().CapHeight).Round()
	pen := font.Drawer{Dst: b.layer, Src: image.NewUniform(c), Face: face, Dot: fixed.P(x, (r.Min.Y+r.Max.Y+capitals)/2)}
	pen.DrawString(text)
	return x + width
}

func pick(condition bool, then, otherwise color.RGBA) color.RGBA {
	if condition {
		return then
	}
	return otherwise
}
