//go:build noasm || !(amd64 || arm64)

package simd

// Best returns the plain Go set, since this build has no assembly.
func Best() *Set { return &portable }
