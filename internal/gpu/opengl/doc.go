// Package opengl is the engine's Device on OpenGL 4.3. It makes every raw GL call of the module, in whichever context
// is current, and is empty in a build without the GPU.
package opengl
