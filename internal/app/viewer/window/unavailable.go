//go:build !cgo || !(linux || windows || freebsd || darwin) || android || ios

package window

import (
	"context"
	"errors"
)

// Run says why this build has no window.
func Run(context.Context, Config) error {
	return errors.New("this program was built without cgo, or for a system that GLFW does not support, " +
		"so it cannot open a window; build it with CGO_ENABLED=1 and a C compiler, or use gpuresize, which needs neither")
}
