// Package egltest runs a test in a context of an exact version of OpenGL or OpenGL ES, with a default framebuffer, as an
// application has. It needs Linux and Mesa, and is empty in a build without the GPU.
//
// profile.go lists the versions and caps Mesa to one; context.go makes the contexts; legacy.go has old functions.
package egltest
