//go:build cgo && !nogpu && linux && !android

package egltest

/*
static void setMode(void *function, unsigned name, float value) { ((void (*)(unsigned, float))function)(name, value); }
static void setPattern(void *function, const void *bits) { ((void (*)(const void *))function)(bits); }
*/
import "C"

import "unsafe"

// These are functions of the compatibility profile, which go-gl's all-core package lacks.

// AlphaFunc is glAlphaFunc.
func AlphaFunc(comparison uint32, value float32) {
	C.setMode(lookUp("glAlphaFunc"), C.uint(comparison), C.float(value))
}

// PolygonStipple is glPolygonStipple.
func PolygonStipple(bits *[128]byte) { C.setPattern(lookUp("glPolygonStipple"), unsafe.Pointer(bits)) }
