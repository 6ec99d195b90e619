package viewer

import "image"

func (v *Viewer) paintPanel(b painter) {
	b.fill(b.panel, panelColor)
	b.fill(image.Rect(b.panel.Min.X, 0, b.panel.Min.X+max(b.px(1), 1), b.panel.Max.Y), fieldColor)
	name, summary := "gpuresize-view", "No picture"
	if v.picture != nil {
		name, summary = v.picture.name(), v.picture.summary
	}
	b.text(b.box(margin, 14, rowWidth, 22), alignLeft, b.title, textColor, name)
	b.text(b.box(margin, 37, rowWidth, 18), alignLeft, b.body, dimColor, summary)

	all := v.widgets()
	b.roundedRect(all[v.focused(all)].rect.Inset(-b.px(3)).Union(widen(all[v.focused(all)].rect, b.px(8))), 7, focusColor)
	for i, w := range all {
		switch hovered := i == v.hover; w.kind {
		case heading:
			end := b.text(w.rect, alignLeft, b.small, dimColor, w.label)
			y := int(middle(w.rect).y)
			b.fill(image.Rect(end+b.px(10), y, w.rect.Max.X, y+max(b.px(1), 1)), fieldColor)
		case stepper:
			b.stepper(w, hovered)
		case toggle:
			b.toggle(w)
		case slider:
			b.slider(w, sliderPosition(w.control, w.number))
		case button:
			b.roundedRect(w.rect, 6, pick(w.on, accentColor, pick(w.dim, focusColor, pick(hovered, hoverColor, fieldColor))))
			b.text(w.rect, alignCenter, b.strong, pick(w.dim, dimColor, textColor), w.label)
		}
	}
}

func widen(r image.Rectangle, by int) image.Rectangle {
	r.Min.X, r.Max.X = r.Min.X-by, r.Max.X+by
	return r
}

func (b painter) stepper(w widget, hovered bool) {
	b.text(w.rect, alignLeft, b.body, textColor, w.label)
	field := b.field(w)
	if w.on {
		b.roundedRect(field.Inset(-max(b.px(1), 1)), 7, lightAccent)
	}
	b.roundedRect(field, 6, pick(w.on, Background, pick(hovered, hoverColor, fieldColor)))
	inner := widen(field, -b.px(arrowWidth))
	b.text(inner, alignCenter, b.strong, pick(w.dim, dimColor, textColor), w.value)
	b.text(image.Rect(field.Min.X, field.Min.Y, inner.Min.X, field.Max.Y), alignCenter, b.small, dimColor, "◄")
	b.text(image.Rect(inner.Max.X, field.Min.Y, field.Max.X, field.Max.Y), alignCenter, b.small, dimColor, "►")
}

// toggle puts the switch before its label, so that in a row of two it is not taken for the next label's.
func (b painter) toggle(w widget) {
	label := w.rect
	label.Min.X += b.px(41)
	b.text(label, alignLeft, b.body, textColor, w.label)
	x, y := w.rect.Min.X+b.px(17), int(middle(w.rect).y)
	b.roundedRect(b.around(x, y, 17, 9), 9, pick(w.on, accentColor, hoverColor))
	shift := -b.px(8)
	if w.on {
		shift = -shift
	}
	b.roundedRect(b.around(x+shift, y, knobRadius, knobRadius), knobRadius, textColor)
}

func (b painter) slider(w widget, fraction float64) {
	top := w.rect
	top.Max.Y = top.Min.Y + b.px(18)
	b.text(top, alignLeft, b.body, textColor, w.label)
	b.text(top, alignRight, b.strong, pick(w.dim, dimColor, lightAccent), w.value)
	left, right := b.track(w)
	x, neutral := int(left+fraction*(right-left)), int(left+sliderPosition(w.control, 0)*(right-left))
	y, half := w.rect.Max.Y-b.px(9), max(b.px(2), 1)
	b.roundedRect(image.Rect(w.rect.Min.X, y-half, w.rect.Max.X, y+half), 2, hoverColor)
	if w.control.Min == 0 {
		neutral = w.rect.Min.X
	}
	b.roundedRect(image.Rect(neutral, y-half, x, y+half), 2, accentColor)
	b.roundedRect(b.around(x, y, knobRadius, knobRadius), knobRadius, textColor)
}
