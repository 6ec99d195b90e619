//go:build cgo && !nogpu

package opengl

// openLibrary has nothing to do: opengl32.dll is a part of Windows, and is linked.
func openLibrary() error { return nil }
