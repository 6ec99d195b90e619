// Package gltrace records which OpenGL functions are called, for tests of what no pixel shows. It needs Linux and EGL,
// and is empty in any other build.
package gltrace
