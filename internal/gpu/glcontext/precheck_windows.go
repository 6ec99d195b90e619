//go:build cgo && !nogpu

package glcontext

// precheck has nothing to look at: only a context tells whether Windows has a GPU with OpenGL.
func precheck(bool) error { return nil }
