//go:build !nogpu && (!cgo || !(linux || windows || freebsd) || android)

package opengl

const taggedNoGPU = false
