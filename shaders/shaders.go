// Package shaders holds the GLSL of the GPU back end, for reading and for tools.
//
// Each .comp file is one compute pass, in GLSL 4.30. Each .frag file is a pass for drawing into a framebuffer, or for a
// context without compute shaders, in GLSL 3.30. The .glsl files are what the passes share.
// A file is not complete as it stands: the back end resolves its #include lines and defines the macros that
// pass.glsl lists. The files' names and contents may change in any release.
//
// Read settings.glsl and pass.glsl first, then kernel.comp, the simplest whole pass.
package shaders

import (
	"embed"
	"io/fs"
)

//go:embed *.comp *.frag *.vert *.glsl
var files embed.FS

// FS returns the shader files, all in its root.
func FS() fs.FS { return files }
