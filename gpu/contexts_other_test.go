//go:build cgo && !nogpu && (windows || freebsd)

package gpu_test

import "testing"

// Only on Linux can the tests ask for an exact version or profile.
func inFragmentContexts(*testing.T, func(*app)) {}

func addCompatibilitySettings(map[string]setting) {}
