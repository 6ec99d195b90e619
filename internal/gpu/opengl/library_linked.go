//go:build cgo && !nogpu && (windows || darwin) && !ios

package opengl

// openLibrary has nothing to do: OpenGL is a part of Windows and of macOS, and is linked.
func openLibrary() error { return nil }
