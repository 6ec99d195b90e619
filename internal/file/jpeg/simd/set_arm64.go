//go:build !noasm

package simd

// Best returns the NEON set, which every arm64 machine runs.
func Best() *Set { return &setNEON }
