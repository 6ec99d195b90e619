// Package opengl is the engine's Device on OpenGL 4.3. It makes every raw GL call of the module, in whichever context
// is current, and is empty in a build without the GPU.
//
// Read device.go first. Then:
//
//	program.go, texture.go   shaders and dispatches; textures, uploads and readbacks
//	dedicated.go, stream.go  a context of our own: reset detection, pixel buffers and fences
//	embedded.go              an application's context, and the checks on its textures
//	library_unix.go          opening libGL or libEGL at run time
//	state.go, texparams.go   saving and restoring the application's state
package opengl
