package viewer

import (
	"math"
	"slices"
)

// grabDistance is the greatest distance from the divider, in points, at which a drag moves it.
const grabDistance = 14

// MouseMove handles a move of the pointer to a position in the units of [Screen.Window].
func (v *Viewer) MouseMove(x, y float64) {
	s := v.screen
	v.pointer = point{x * float64(s.Pixels.X) / float64(s.Window.X), y * float64(s.Pixels.Y) / float64(s.Window.Y)}
	if v.drag != nil {
		v.drag()
		return
	}
	hover := slices.IndexFunc(v.widgets(), func(w widget) bool { return w.kind != heading && v.pointer.in(w.rect) })
	if hover != v.hover {
		v.hover, v.changed = hover, true
	}
}

// OverDivider reports whether a drag from here would move the divider.
func (v *Viewer) OverDivider() bool {
	l := v.layout()
	near := math.Abs(v.pointer.x-float64(v.dividerX())) <= grabDistance*l.unit
	return v.comparing && v.picture != nil && near && v.pointer.in(l.canvas)
}

// Scroll handles notches of the wheel, which may be fractions. Away from the user is positive.
func (v *Viewer) Scroll(notches float64) {
	if notches != 0 && v.pointer.in(v.layout().canvas) {
		v.zoomTo(v.zoom()*math.Pow(zoomStep, notches), v.pointer)
	}
}

// MouseDown handles a press of the main button.
func (v *Viewer) MouseDown() {
	l := v.layout()
	if v.typing { // as in any form, leaving the field confirms it
		if v.edit(KeyEnter); v.typing {
			v.typing = false
			return
		}
	}
	v.helpVisible, v.notice, v.changed = false, notice{}, true
	switch last := v.pointer; {
	case v.OverDivider():
		offset := float64(v.dividerX()) - last.x
		v.drag = func() { v.divider, v.changed = min(max((v.pointer.x+offset)/float64(l.canvas.Dx()), 0), 1), true }
	case last.in(l.canvas) && v.picture != nil:
		v.drag = func() {
			v.pan(point{v.pointer.x - last.x, v.pointer.y - last.y})
			last = v.pointer
		}
	case v.hover >= 0:
		v.click(l, v.widgets()[v.hover])
	}
}

// MouseUp handles the release of the main button.
func (v *Viewer) MouseUp() { v.drag, v.merging = nil, false }

func (v *Viewer) click(l layout, w widget) {
	if w.step != nil {
		v.focus = v.hover
	}
	field, x := l.field(w), int(v.pointer.x)
	switch {
	case w.kind == slider:
		if v.pointer.y < middle(w.rect).y-2*l.unit {
			return // on the label, which only takes the focus
		}
		left, right := l.track(w)
		v.drag = func() { w.set(valueAt(w.control, (v.pointer.x-left)/(right-left))) }
		v.drag()
	case w.kind != stepper:
		w.press()
	case x < field.Min.X:
	case x < field.Min.X+l.px(arrowWidth):
		w.step(-1)
	case x >= field.Max.X-l.px(arrowWidth) || w.press == nil:
		w.step(1)
	default:
		w.press()
	}
}
