//go:build !noasm

package simd

import "golang.org/x/sys/cpu"

// Best returns the fastest set that this machine runs.
func Best() *Set {
	if cpu.X86.HasAVX2 {
		return &setAVX2
	}
	return &portable
}
