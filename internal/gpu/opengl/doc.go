// Package opengl is the engine's Device on OpenGL. It makes every raw GL call of the module, in whichever context
// is current, and is empty in a build without the GPU.
//
// Read device.go first. Then:
//
//	program.go, texture.go   shaders and dispatches; textures, uploads and readbacks
//	features.go              what each version of OpenGL and OpenGL ES has
//	draw.go, framebuffer.go  fragment passes; the checks on an application's framebuffer
//	dedicated.go, stream.go  a context of our own: reset detection, pixel buffers and fences
//	embedded.go              an application's context, and the checks on its textures
//	library_unix.go          opening libGL or libEGL at run time
//	state.go                 saving and restoring the application's state, with raster.go and texparams.go
package opengl
