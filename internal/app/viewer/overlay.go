package viewer

import (
	"fmt"
	"image"
	"time"
)

// Status is what only the window knows.
type Status struct {
	// Backend says where the scene was resampled.
	Backend string
	// Frame is how long that took, the last time that it had to be done.
	Frame time.Duration
}

// maxNoticeLines keeps a message that quotes a file from covering the picture.
const maxNoticeLines = 6

type overlay struct {
	brush
	layers []*image.RGBA
}

// begin starts a layer. Each is only as large as its content, so that a large window costs little more than a small one.
func (o *overlay) begin(r image.Rectangle) brush {
	o.layer = image.NewRGBA(r)
	if !r.Empty() {
		o.layers = append(o.layers, o.layer)
	}
	return o.brush
}

// Layers paints all that lies over the [Scene], from the bottom up. The bounds of each are its place in the framebuffer.
func (v *Viewer) Layers(status Status) []*image.RGBA {
	l := v.layout()
	if v.fonts.density != l.unit {
		v.fonts = newFonts(l.unit)
	}
	o := &overlay{brush: brush{layout: l, fonts: &v.fonts}}
	switch left := v.look.resampling.Method.String(); {
	case v.picture == nil:
		o.invitation()
	case v.comparing:
		o.divider(v.dividerX())
		o.chip(flushLeft, left, "to save")
		o.chip(flushRight, v.look.other.String(), "")
	default:
		o.chip(flushLeft, left, "")
	}
	o.statusBar(v.facts(status))
	v.paintPanel(o.begin(l.panel))
	if v.helping {
		o.help()
	}
	if v.notice.text != "" {
		o.notice(v.notice)
	}
	return o.layers
}

// A fact is a label and its value.
type fact [2]string

func (v *Viewer) facts(status Status) []fact {
	if v.picture == nil {
		return nil
	}
	zoom := fmt.Sprintf("%.0f%%", 100*v.zoom())
	if v.zoom() < 0.1 {
		zoom = fmt.Sprintf("%.2g%%", 100*v.zoom())
	}
	facts := []fact{{"Zoom", zoom}, {"Output", v.outputText()}, {"Frame", fmt.Sprintf("%.1f ms", status.Frame.Seconds()*1000)}}
	if v.preview.draft {
		facts = append(facts, fact{"Preview", "draft"})
	}
	return append(facts, fact{"Back end", status.Backend})
}

func (o *overlay) statusBar(facts []fact) {
	b := o.begin(o.status)
	b.fill(o.status, panelColor)
	room := widen(o.status, -b.px(margin))
	const hint = "Press ? for keys"
	b.text(room, flushRight, b.body, dimColor, hint)
	room.Max.X -= textWidth(b.body, hint) + b.px(margin)
	for _, f := range facts {
		if room.Dx() < textWidth(b.body, f[0])+b.px(40) {
			break
		}
		room.Min.X = b.text(room, flushLeft, b.body, dimColor, f[0]) + b.px(6)
		room.Min.X = b.text(room, flushLeft, b.strong, textColor, f[1]) + b.px(20)
	}
}

func (o *overlay) invitation() {
	mid := middle(o.canvas)
	x, y := int(mid.x), int(mid.y)
	b := o.begin(o.around(x, y, 200, 30))
	b.text(o.around(x, y-b.px(14), 200, 12), centered, b.title, textColor, "Drop a picture here")
	b.text(o.around(x, y+b.px(14), 200, 12), centered, b.body, dimColor, "PNG, JPEG, GIF, BMP, TIFF, WebP, Netpbm or PFM")
}

func (o *overlay) divider(x int) {
	line := image.Rect(x, 0, x, o.canvas.Max.Y)
	b := o.begin(widen(line, o.px(17)).Intersect(o.canvas))
	y, half := o.canvas.Dy()/2, max(b.px(1), 1)
	b.fill(widen(line, 2*half), shadowColor)
	b.round(b.around(x, y, 16, 16), 16, shadowColor)
	b.fill(widen(line, half), textColor)
	b.round(b.around(x, y, 15, 15), 15, textColor)
	b.text(b.around(x, y, 15, 15), centered, b.small, panelColor, "◄►")
}

// chip names a method, in a top corner of the canvas.
func (o *overlay) chip(corner alignment, name, remark string) {
	pad := o.px(12)
	width := textWidth(o.strong, name) + 2*pad
	if remark != "" {
		width += textWidth(o.body, remark) + o.px(8)
	}
	x := pad + int(float64(corner)*float64(o.canvas.Dx()-2*pad-width))
	r := image.Rect(x, pad, x+width, pad+o.px(28))
	b := o.begin(r)
	b.card(r, 14, panelColor)
	b.text(widen(r, -pad), flushLeft, b.strong, textColor, name)
	b.text(widen(r, -pad), flushRight, b.body, lightAccent, remark)
}

func (o *overlay) help() {
	const lineHeight = 24
	mid := middle(o.canvas)
	card := o.around(int(mid.x), int(mid.y), 205, float64(len(bindings)*lineHeight)/2+38)
	b := o.begin(card)
	b.card(card, 12, panelColor)
	line := card.Inset(b.px(20))
	line.Max.Y = line.Min.Y + b.px(lineHeight)
	b.text(line, flushLeft, b.title, textColor, "Keys")
	for i, binding := range bindings {
		r := line.Add(image.Pt(0, b.px(float64(36+i*lineHeight))))
		b.text(r, flushLeft, b.strong, lightAccent, binding.shown)
		r.Min.X += b.px(110)
		b.text(r, flushLeft, b.body, textColor, binding.help)
	}
}

func (o *overlay) notice(n notice) {
	pad, lineHeight := o.px(14), o.px(19)
	lines := wrap(o.body, Plain(n.text), min(o.canvas.Dx()-4*pad, o.px(720)))
	if len(lines) > maxNoticeLines {
		lines = append(lines[:maxNoticeLines-2], "…", lines[len(lines)-1])
	}
	width := 0
	for _, line := range lines {
		width = max(width, textWidth(o.body, line))
	}
	left, bottom := (o.canvas.Dx()-width)/2, o.canvas.Max.Y-2*pad
	inner := image.Rect(left, bottom-len(lines)*lineHeight, left+width, bottom)
	card := widen(inner.Inset(-o.px(8)), o.px(6))
	b := o.begin(card)
	b.card(card, 8, pick(n.bad, badColor, panelColor))
	for i, line := range lines {
		y := inner.Min.Y + i*lineHeight
		b.text(image.Rect(inner.Min.X, y, inner.Max.X, y+lineHeight), flushLeft, b.body, textColor, line)
	}
}
