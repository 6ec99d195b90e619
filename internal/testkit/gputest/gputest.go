// Package gputest decides what a test does on a machine that lacks OpenGL or a tool.
package gputest

import (
	"os"
	"testing"
)

// Need skips the test if missing is not nil. With CI=true it fails instead, so that CI never passes untested.
func Need(tb testing.TB, missing error) {
	tb.Helper()
	switch {
	case missing == nil:
	case os.Getenv("CI") == "true":
		tb.Fatal(missing)
	default:
		tb.Skip(missing)
	}
}
