//go:build !noasm

package simd

import "golang.org/x/sys/cpu"

// Best returns the fastest set that this machine runs. GODEBUG=cpu.avx512f=off holds it to AVX2.
func Best() *Set {
	switch x86 := &cpu.X86; {
	case !x86.HasAVX2 || !x86.HasFMA:
		return &portable
	case x86.HasAVX512F && x86.HasAVX512BW && x86.HasAVX512DQ && x86.HasAVX512VL:
		return &setAVX512
	default:
		return &setAVX2
	}
}
