package viewer

import (
	"fmt"
	"image"
	"time"
)

// Status holds the figures for the status bar that only the window knows.
type Status struct {
	// Backend says where the scene was resampled.
	Backend string
	// Frame is how long that took, the last time that it had to be done.
	Frame time.Duration
}

// maxNoticeLines is the most lines that a notice shows, so that a message that quotes a file does not cover the
// picture.
const maxNoticeLines = 6

type overlay struct {
	painter
	layers []*image.RGBA
}

// begin starts a layer. Each is only as large as its content, so that a large window costs little more than a small one.
func (o *overlay) begin(r image.Rectangle) painter {
	o.layer = image.NewRGBA(r)
	if !r.Empty() {
		o.layers = append(o.layers, o.layer)
	}
	return o.painter
}

// Layers paints all that lies over the [Scene], from the bottom up. The bounds of each are its place in the framebuffer.
func (v *Viewer) Layers(status Status) []*image.RGBA {
	l := v.layout()
	if v.fonts.density != l.unit {
		v.fonts = newFonts(l.unit)
	}
	o := &overlay{painter: painter{layout: l, fonts: &v.fonts}}
	switch left := v.resolved(v.state.resampling.Method).String(); {
	case v.picture == nil:
		o.dropHint()
	case v.comparing:
		o.divider(v.dividerX())
		o.methodLabel(alignLeft, left, "to save")
		o.methodLabel(alignRight, v.resolved(v.state.compareMethod).String(), "")
	default:
		o.methodLabel(alignLeft, left, "")
	}
	o.statusBar(v.statusItems(status))
	v.paintPanel(o.begin(l.panel))
	if v.helpVisible {
		o.help()
	}
	if v.notice.text != "" {
		o.notice(v.notice)
	}
	return o.layers
}

// A statusItem is a label and its value in the status bar.
type statusItem [2]string

func (v *Viewer) statusItems(status Status) []statusItem {
	if v.picture == nil {
		return nil
	}
	zoom := fmt.Sprintf("%.0f%%", 100*v.zoom())
	if v.zoom() < 0.1 {
		zoom = fmt.Sprintf("%.2g%%", 100*v.zoom())
	}
	items := []statusItem{
		{"Zoom", zoom}, {"Output", v.outputText()}, {"Frame", fmt.Sprintf("%.1f ms", status.Frame.Seconds()*1000)},
	}
	if v.preview.draft {
		items = append(items, statusItem{"Preview", "draft"})
	}
	return append(items, statusItem{"Back end", status.Backend})
}

func (o *overlay) statusBar(items []statusItem) {
	b := o.begin(o.status)
	b.fill(o.status, panelColor)
	room := widen(o.status, -b.px(margin))
	const hint = "Press ? for keys"
	b.text(room, alignRight, b.body, dimColor, hint)
	room.Max.X -= textWidth(b.body, hint) + b.px(margin)
	for _, f := range items {
		if room.Dx() < textWidth(b.body, f[0])+b.px(40) {
			break
		}
		room.Min.X = b.text(room, alignLeft, b.body, dimColor, f[0]) + b.px(6)
		room.Min.X = b.text(room, alignLeft, b.strong, textColor, f[1]) + b.px(20)
	}
}

func (o *overlay) dropHint() {
	mid := middle(o.canvas)
	x, y := int(mid.x), int(mid.y)
	b := o.begin(o.around(x, y, 200, 30))
	b.text(o.around(x, y-b.px(14), 200, 12), alignCenter, b.title, textColor, "Drop a picture here")
	b.text(o.around(x, y+b.px(14), 200, 12), alignCenter, b.body, dimColor, "PNG, JPEG, GIF, BMP, TIFF, WebP, Netpbm or PFM")
}

func (o *overlay) divider(x int) {
	line := image.Rect(x, 0, x, o.canvas.Max.Y)
	b := o.begin(widen(line, o.px(17)).Intersect(o.canvas))
	y, half := o.canvas.Dy()/2, max(b.px(1), 1)
	b.fill(widen(line, 2*half), shadowColor)
	b.roundedRect(b.around(x, y, 16, 16), 16, shadowColor)
	b.fill(widen(line, half), textColor)
	b.roundedRect(b.around(x, y, 15, 15), 15, textColor)
	b.text(b.around(x, y, 15, 15), alignCenter, b.small, panelColor, "◄►")
}

// methodLabel draws a method's name in a top corner of the canvas.
func (o *overlay) methodLabel(corner alignment, name, remark string) {
	pad := o.px(12)
	width := textWidth(o.strong, name) + 2*pad
	if remark != "" {
		width += textWidth(o.body, remark) + o.px(8)
	}
	x := pad + int(float64(corner)*float64(o.canvas.Dx()-2*pad-width))
	r := image.Rect(x, pad, x+width, pad+o.px(28))
	b := o.begin(r)
	b.card(r, 14, panelColor)
	b.text(widen(r, -pad), alignLeft, b.strong, textColor, name)
	b.text(widen(r, -pad), alignRight, b.body, lightAccent, remark)
}

func (o *overlay) help() {
	const lineHeight = 24
	mid := middle(o.canvas)
	card := o.around(int(mid.x), int(mid.y), 205, float64(len(bindings)*lineHeight)/2+38)
	b := o.begin(card)
	b.card(card, 12, panelColor)
	line := card.Inset(b.px(20))
	line.Max.Y = line.Min.Y + b.px(lineHeight)
	b.text(line, alignLeft, b.title, textColor, "Keys")
	for i, binding := range bindings {
		r := line.Add(image.Pt(0, b.px(float64(36+i*lineHeight))))
		b.text(r, alignLeft, b.strong, lightAccent, binding.shown)
		r.Min.X += b.px(110)
		b.text(r, alignLeft, b.body, textColor, binding.help)
	}
}

func (o *overlay) notice(n notice) {
	pad, lineHeight := o.px(14), o.px(19)
	lines := wrap(o.body, Sanitize(n.text), min(o.canvas.Dx()-4*pad, o.px(720)))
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
	b.card(card, 8, pick(n.isError, errorColor, panelColor))
	for i, line := range lines {
		y := inner.Min.Y + i*lineHeight
		b.text(image.Rect(inner.Min.X, y, inner.Max.X, y+lineHeight), alignLeft, b.body, textColor, line)
	}
}
