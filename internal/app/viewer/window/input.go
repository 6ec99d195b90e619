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

// shortcuts go by a key's name and not its place, since Z and Y trade places between layouts.
var shortcuts = map[string]viewer.Key{"z": viewer.KeyUndo, "y": viewer.KeyRedo, "s": viewer.KeySave}

// listen passes the window's input on to the viewer.
func listen(window *glfw.Window, v *viewer.Viewer) {
	repeated := false // a character follows the event of its key, which alone tells
	window.SetKeyCallback(func(_ *glfw.Window, key glfw.Key, scancode int, action glfw.Action, mods glfw.ModifierKey) {
		if action == glfw.Release {
			return
		}
		repeated = action == glfw.Repeat
		meant, known := namedKeys[key]
		if !known && key != glfw.KeyUnknown && mods&(glfw.ModControl|glfw.ModSuper) != 0 {
			meant, known = shortcuts[glfw.GetKeyName(key, scancode)]
		}
		if meant == viewer.KeyUndo && mods&glfw.ModShift != 0 {
			meant = viewer.KeyRedo
		}
		if known {
			v.Press(meant, repeated)
		}
	})
	window.SetCharCallback(func(_ *glfw.Window, char rune) { v.Press(viewer.Key(char), repeated) })

	cursors := map[bool]*glfw.Cursor{true: glfw.CreateStandardCursor(glfw.HResizeCursor)}
	window.SetCursorPosCallback(func(_ *glfw.Window, x, y float64) {
		v.Move(x, y)
		window.SetCursor(cursors[v.OverDivider()])
	})
	window.SetMouseButtonCallback(func(_ *glfw.Window, button glfw.MouseButton, action glfw.Action, _ glfw.ModifierKey) {
		switch {
		case button != glfw.MouseButtonLeft:
		case action == glfw.Press:
			v.Grab()
		default:
			v.Release()
		}
	})
	window.SetScrollCallback(func(_ *glfw.Window, _, notches float64) { v.Scroll(notches) })
	window.SetDropCallback(func(_ *glfw.Window, paths []string) {
		if len(paths) > 0 {
			v.Open(paths[0])
		}
	})
}
