//go:build nogpu

package opengl

const taggedNoGPU = true
