package viewer

import (
	"fmt"
	"image"
	"math"
	"strings"

	"github.com/gpuresize/gpuresize/internal/app/touchup"
)

// A Screen describes the window.
type Screen struct {
	// Pixels is the framebuffer's size, and Window the same in the pointer's units. They differ on a Mac.
	Pixels, Window image.Point
	// Scale is the content scale: 2 on a screen of twice the usual density.
	Scale float64
}

// SetScreen tells the viewer of its window's size.
func (v *Viewer) SetScreen(s Screen) {
	if s != v.screen && s.Window.X > 0 && s.Window.Y > 0 {
		v.screen, v.changed = s, true
	}
}

// Lengths in this file are in points, which are pixels at a content scale of 1.
const (
	panelWidth   = 280
	panelHeight  = 716
	statusHeight = 30
	margin       = 16
	rowWidth     = panelWidth - 2*margin
	// fieldStart is where a row's label ends, and arrowWidth is that of the buttons at both ends of a stepper.
	fieldStart = 62
	arrowWidth = 28
	knobRadius = 7
)

type layout struct {
	// unit is the pixels in a point. It is under the content scale in a window that is too small for the panel.
	unit                  float64
	canvas, panel, status image.Rectangle
}

func (v *Viewer) layout() layout {
	size := v.screen.Pixels
	l := layout{unit: max(min(v.screen.Scale, float64(size.Y)/panelHeight, float64(size.X)/(2.5*panelWidth)), 0.1)}
	x, y := max(size.X-l.px(panelWidth), 0), max(size.Y-l.px(statusHeight), 0)
	l.canvas, l.panel, l.status = image.Rect(0, 0, x, y), image.Rect(x, 0, size.X, size.Y), image.Rect(0, y, x, size.Y)
	return l
}

func (l layout) px(points float64) int { return int(math.Round(points * l.unit)) }

// box returns a rectangle in the panel.
func (l layout) box(x, y, width, height float64) image.Rectangle {
	return image.Rect(l.px(x), l.px(y), l.px(x+width), l.px(y+height)).Add(l.panel.Min)
}

// field returns the part of a stepper that is not its label.
func (l layout) field(w widget) image.Rectangle {
	w.rect.Min.X += l.px(fieldStart)
	return w.rect
}

// track returns the ends of the range that a slider's knob moves in.
func (l layout) track(w widget) (left, right float64) {
	return float64(w.rect.Min.X + l.px(knobRadius)), float64(w.rect.Max.X - l.px(knobRadius))
}

type kind uint8

const (
	heading kind = iota
	stepper
	toggle
	slider
	button
)

// A widget is one element of the panel, with its current value.
type widget struct {
	kind         kind
	label, value string
	rect         image.Rectangle
	// on is a toggle's state, and marks the main button. dim marks what has no effect now.
	on, dim bool
	// step handles the arrow keys, and is nil for a widget that cannot have the focus. press handles a click.
	step  func(direction int)
	press func()
	// A slider has the range of control, stands at number, and passes its new value to set.
	control touchup.Control
	number  float64
	set     func(value float64)
}

func (v *Viewer) widgets() []widget {
	l := v.layout()
	var all []widget
	y := 58.0
	row := func(height, gap float64, widgets ...widget) {
		const between = 8
		width := (rowWidth+between)/float64(len(widgets)) - between
		for i, w := range widgets {
			w.rect = l.box(margin+float64(i)*(width+between), y, width, height)
			if w.kind == slider {
				w.step = func(direction int) { w.set(w.number + float64(direction)*w.control.Step) }
			}
			all = append(all, w)
		}
		y += height + gap
	}
	section := func(title string) {
		y += 6
		row(28, 2, widget{kind: heading, label: title})
	}
	newToggle := func(label string, on bool, flip func()) widget {
		return widget{kind: toggle, label: label, on: on, press: flip, step: func(int) { flip() }}
	}

	section("METHODS")
	row(26, 6, widget{kind: stepper, label: "Left", value: methodName(v.state.resampling.Method), step: v.stepLeft})
	row(26, 6,
		widget{kind: stepper, label: "Right", value: methodName(v.state.compareMethod), step: v.stepRight, dim: !v.comparing})
	row(36, 6, v.neuralSliders()...)
	row(36, 6, v.antiRingSlider())
	row(24, 2,
		newToggle("Compare", v.comparing, v.toggleCompare), newToggle("Linear light", v.state.resampling.Linear, v.toggleLinear))

	section("TOUCH-UPS")
	for _, c := range touchup.Controls() {
		value := c.Get(v.state.touchUps)
		w := widget{kind: slider, label: strings.ToUpper(c.Name[:1]) + c.Name[1:], value: fmt.Sprintf("%.4g", value), control: c}
		if value == 0 {
			w.value, w.dim = "off", true
		}
		w.number, w.set = value, func(value float64) { v.adjust(c, value) }
		row(36, 6, w)
	}
	row(28, 8,
		widget{kind: button, label: "Undo", press: v.undo, dim: len(v.undoStack) == 0},
		widget{kind: button, label: "Redo", press: v.redo, dim: len(v.redoStack) == 0},
		widget{kind: button, label: "Reset", press: v.reset, dim: v.state.touchUps == touchup.Settings{}})

	section("OUTPUT")
	size := widget{kind: stepper, label: "Size", value: v.outputText(), step: v.stepSize, press: v.startTyping, on: v.typing}
	if v.typing {
		size.value = v.typed + "|"
	}
	row(26, 12, size)
	row(32, 0,
		widget{kind: button, label: "Save picture", press: v.savePicture, on: v.picture != nil, dim: v.picture == nil},
		widget{kind: button, label: "Save settings", press: v.saveSettings})
	return all
}

func (v *Viewer) outputText() string {
	out, err := v.resolveOutput(v.state)
	if err != nil {
		return "none"
	}
	return dimensions(out.Size)
}

func dimensions(size image.Point) string { return fmt.Sprintf("%d × %d", size.X, size.Y) }

// sliderExponent returns the power that maps a slider's position to its value. A long range gives its small values more
// of the track, since they differ the most.
func sliderExponent(c touchup.Control) float64 {
	if (c.Max-c.Min)/c.Step > 50 {
		return 2
	}
	return 1
}

// sliderPosition returns how far along its track a value lies, and valueAt is its inverse.
func sliderPosition(c touchup.Control, value float64) float64 {
	return math.Pow((value-c.Min)/(c.Max-c.Min), 1/sliderExponent(c))
}

func valueAt(c touchup.Control, fraction float64) float64 {
	return c.Min + (c.Max-c.Min)*math.Pow(min(max(fraction, 0), 1), sliderExponent(c))
}
