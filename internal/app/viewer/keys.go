package viewer

import (
	"fmt"
	"slices"
	"unicode"
)

// A Key is a character as the keyboard's layout gives it, or one of the constants.
type Key rune

// The keys that give no character.
const (
	KeyLeft Key = -1 - iota
	KeyRight
	KeyUp
	KeyDown
	KeyEnter
	KeyEscape
	KeyBackspace
	KeyUndo
	KeyRedo
	KeySave
)

// A binding is a line of the help, and what its keys do. The first key goes forward, and the second back.
type binding struct {
	shown, help string
	keys        []Key
	do          func(v *Viewer, direction int)
}

func ignoreDirection(do func(*Viewer)) func(*Viewer, int) { return func(v *Viewer, _ int) { do(v) } }

var bindings = []binding{
	{shown: "Wheel", help: "Zoom around the pointer"},
	{shown: "Drag", help: "Pan, or move the divider"},
	{"+  -", "Zoom in, out", []Key{'+', '-', '='}, func(v *Viewer, direction int) { v.zoomBy(float64(direction)) }},
	{"F", "Fit the window", []Key{'f', 'F', '0'}, func(v *Viewer, _ int) { v.view = fitView }},
	{"1", "100%: the pixels that are saved", []Key{'1'}, func(v *Viewer, _ int) { v.zoomTo(1, middle(v.layout().canvas)) }},
	{"M  Shift+M", "Next, previous method on the left", []Key{'m', 'M'}, (*Viewer).stepLeft},
	{"N  Shift+N", "Next, previous method on the right", []Key{'n', 'N'}, (*Viewer).stepRight},
	{"X", "Swap the sides", []Key{'x', 'X'}, ignoreDirection((*Viewer).swap)},
	{"C", "Compare, or show one method", []Key{'c', 'C'}, ignoreDirection((*Viewer).toggleCompare)},
	{"L", "Linear light", []Key{'l', 'L'}, ignoreDirection((*Viewer).toggleLinear)},
	{"↑  ↓", "Choose a control", []Key{KeyDown, KeyUp}, (*Viewer).moveFocus},
	{"←  →", "Change it", []Key{KeyRight, KeyLeft}, (*Viewer).stepFocused},
	{"U  Ctrl+Z", "Undo", []Key{'u', 'U', KeyUndo}, func(v *Viewer, _ int) { v.undo() }},
	{"Y  Ctrl+Y", "Redo", []Key{'y', 'Y', KeyRedo}, func(v *Viewer, _ int) { v.redo() }},
	{"R", "Reset the touch-ups", []Key{'r', 'R'}, ignoreDirection((*Viewer).reset)},
	{"O", "Type the output size", []Key{'o', 'O'}, ignoreDirection((*Viewer).startTyping)},
	{"S  Ctrl+S", "Save the picture, with the left method", []Key{'s', 'S', KeySave}, ignoreDirection((*Viewer).savePicture)},
	{"J", "Save the settings as JSON", []Key{'j', 'J'}, ignoreDirection((*Viewer).saveSettings)},
	{"?", "Show or hide these keys", []Key{'?'}, func(v *Viewer, _ int) { v.helpVisible = !v.helpVisible }},
	{"Q", "Quit", []Key{'q', 'Q'}, func(v *Viewer, _ int) { v.done = true }},
}

// KeyPress handles a key. Auto-repeat is ignored for the keys that save, so that holding one down does not fill a
// folder.
func (v *Viewer) KeyPress(key Key, repeated bool) {
	switch {
	case v.typing:
		v.edit(key)
		v.changed = true
	case key == KeyEscape:
		v.helpVisible, v.notice, v.changed = false, notice{}, true
	case repeated && slices.Contains([]Key{'s', 'S', 'j', 'J', KeySave}, key):
	default:
		for _, b := range bindings {
			if i := slices.Index(b.keys, key); i >= 0 {
				v.notice, v.changed = notice{}, true
				b.do(v, 1-2*(i%2))
			}
		}
	}
}

// focused returns the index of the widget that has the focus: the first at or after v.focus that can.
func (v *Viewer) focused(all []widget) int {
	return v.focus + slices.IndexFunc(all[v.focus:], func(w widget) bool { return w.step != nil })
}

func (v *Viewer) moveFocus(direction int) {
	all := v.widgets()
	i := v.focused(all)
	for moved := false; !moved || all[i].step == nil; moved = true {
		i = (i + direction + len(all)) % len(all)
	}
	v.focus = i
}

func (v *Viewer) stepFocused(direction int) {
	all := v.widgets()
	all[v.focused(all)].step(direction)
}

const (
	sizeHint = "Type 1920x1080, 800x, x600 or 150%, then Enter"
	maxTyped = 20
)

func (v *Viewer) startTyping() {
	v.typing, v.typed = true, ""
	v.showMessage(sizeHint)
}

func (v *Viewer) edit(key Key) {
	switch {
	case key == KeyEscape, key == KeyEnter && v.typed == "":
		v.typing, v.notice = false, notice{}
	case key == KeyEnter:
		if err := v.setSize(v.typed); err != nil {
			v.ShowError(fmt.Errorf("%w. %s", err, sizeHint))
			return
		}
		v.typing, v.notice = false, notice{}
	case key == KeyBackspace:
		v.typed = v.typed[:max(len(v.typed)-1, 0)]
	case key > ' ' && key < unicode.MaxASCII && len(v.typed) < maxTyped:
		v.typed += string(rune(key))
	}
}
