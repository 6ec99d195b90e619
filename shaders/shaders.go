// Package shaders holds the GLSL of the GPU back end, for reading and for tools.
//
// Each .comp file is one compute pass, in GLSL 4.30. Each .frag file is a pass for drawing into a framebuffer, or for a
// context without compute shaders, in GLSL 3.30. The .glsl files are what the passes share.
// A file is not complete as it stands: the back end resolves its #include lines and defines the macros that
// pass.glsl lists. The files' names and contents may change in any release.
//
// Read settings.glsl and pass.glsl first, then kernel.comp, the simplest whole pass.
//
// # Compute passes
//
//	patch                     central.comp writes fx, fy and fxy for each sample, and patch.comp evaluates the patches
//	sobel, spline, monotone   the derivative pass of that name, then patch.comp
//	adaptive                  adaptive.comp writes what central.comp does, and corrections that patch.comp adds
//	neural                    extend.comp adds the border, stage.comp runs each of the network's five stages,
//	                          neural.comp writes corrected nodes, then patch.comp
//	neural, shrinking         with denoise, the network and denoise.comp; then the passes of patch
//	a patch, shrinking        first horizontal.comp or vertical.comp, down to the final size of that axis
//	a kernel of up to 8 taps  kernel.comp, straight from the source texture
//	a longer kernel           horizontal.comp and vertical.comp; past 256 taps, each sums in pieces
//	anti-ringing              limit.comp, or limit.frag, after the passes above
//	YCbCr to RGB              the passes above on each plane, then ycbcr.comp
//
// In kernel.comp, patch.comp and the derivative passes, an invocation owns a column of outputs, or two when integer samples
// are enlarged with a patch or up to four taps. It keeps the rows that it has read in registers and slides down, so
// neighbouring outputs share their fetches.
//
// # Fragment passes
//
// These have the same tables, as textures, and the same GLSL for the estimators, the patch and the conversions. But a
// fragment shares no fetch with its neighbours. So every kernel, spline, and patch on colour outside a surface run as
// kernel.frag, once or along each axis, which takes as many fetches as four nodes of colour would. Other patches run the
// derivative pass's .frag, then patch.frag. For YCbCr to RGB, frame.frag does the last pass of all three planes, and the
// matrix.
//
// # Precision
//
// Positions and weights come from the host, in the plan that the CPU back end also uses. Shaders read exact texels, never
// through the hardware's bilinear filter. They round to 8 and 16 bits themselves, since OpenGL lets a driver take either
// neighbour. Alpha and linear light are handled as the first pass reads and the last one writes. Pixel layouts that have no
// texture format, such as Paletted and CMYK, are converted on the host. Textures between passes are float32, but derivatives
// take 8 or 16 bits where that adds at most 0.3 of a level to the output's error. The result that anti-ringing reads is in
// bytes where that changes nothing: at strength 1, from 8 bits to 8, with no conversion.
package shaders

import (
	"embed"
	"io/fs"
)

//go:embed *.comp *.frag *.vert *.glsl
var files embed.FS

// FS returns the shader files, all in its root.
func FS() fs.FS { return files }
