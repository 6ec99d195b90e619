// Package shaders holds the GLSL 4.30 of the GPU back end, for reading and for tools.
//
// Each .comp file is one compute pass and opens with a diagram of its taps. The .glsl files are what the passes
// share. A file is not complete as it stands: the back end resolves its #include lines and defines the macros that
// pass.glsl lists. The files' names and contents may change in any release.
//
// Read pass.glsl first, then kernel.comp, the simplest whole pass.
package shaders

import (
	"embed"
	"io/fs"
)

//go:embed *.comp *.glsl
var files embed.FS

// FS returns the shader files, all in its root.
func FS() fs.FS { return files }
