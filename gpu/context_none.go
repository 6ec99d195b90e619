//go:build !cgo || nogpu || !(linux || windows || freebsd || darwin) || android || ios

package gpu

import (
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/opengl"
)

func openContext(func(engine.Device) error) (appContext, error) { return nil, opengl.Unavailable() }
