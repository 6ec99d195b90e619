//go:build cgo && (linux || windows || freebsd || darwin) && !android && !ios

package window

import (
	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/gpuresize/gpuresize/internal/app/viewer"
)

var namedKeys = map[glfw.Key]viewer.Key{
	glfw.KeyLeft: viewer.KeyLeft, glfw.KeyRight: viewer.KeyRight, glfw.KeyUp: viewer.KeyUp, glfw.KeyDown: viewer.KeyDown,
	glfw.KeyEnter: viewer.KeyEnter, glfw.KeyKPEnter: viewer.KeyEnter,
	glfw.KeyEscape: viewer.KeyEscape, glfw.KeyBackspace: viewer.KeyBackspace,
}

// shortcuts maps the keys that are pressed with Ctrl or Super. It goes by a key's name and not its position, since Z
// and Y trade places between layouts.
var shortcuts = map[string]viewer.Key{"z": viewer.KeyUndo, "y": viewer.KeyRedo, "s": viewer.KeySave}

// setCallbacks passes the window's input on to the viewer.
func setCallbacks(window *glfw.Window, v *viewer.Viewer) {
	repeated := false // only the key event reports a repeat, and its character event follows it
	window.SetKeyCallback(func(_ *glfw.Window, key glfw.Key, scancode int, action glfw.Action, mods glfw.ModifierKey) {
		if action == glfw.Release {
			return
		}
		repeated = action == glfw.Repeat
		mapped, known := namedKeys[key]
		if !known && key != glfw.KeyUnknown && mods&(glfw.ModControl|glfw.ModSuper) != 0 {
			mapped, known = shortcuts[glfw.GetKeyName(key, scancode)]
		}
		if mapped == viewer.KeyUndo && mods&glfw.ModShift != 0 {
			mapped = viewer.KeyRedo
		}
		if known {
			v.KeyPress(mapped, repeated)
		}
	})
	window.SetCharCallback(func(_ *glfw.Window, char rune) { v.KeyPress(viewer.Key(char), repeated) })

	cursors := map[bool]*glfw.Cursor{true: glfw.CreateStandardCursor(glfw.HResizeCursor)}
	window.SetCursorPosCallback(func(_ *glfw.Window, x, y float64) {
		v.MouseMove(x, y)
		window.SetCursor(cursors[v.OverDivider()])
	})
	window.SetMouseButtonCallback(func(_ *glfw.Window, button glfw.MouseButton, action glfw.Action, _ glfw.ModifierKey) {
		switch {
		case button != glfw.MouseButtonLeft:
		case action == glfw.Press:
			v.MouseDown()
		default:
			v.MouseUp()
		}
	})
	window.SetScrollCallback(func(_ *glfw.Window, _, notches float64) { v.Scroll(notches) })
	window.SetDropCallback(func(_ *glfw.Window, paths []string) {
		if len(paths) > 0 {
			v.Open(paths[0])
		}
	})
}
