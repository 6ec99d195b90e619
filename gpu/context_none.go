//go:build !cgo || nogpu || !(linux || windows || freebsd) || android

package gpu

import (
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/opengl"
)

func visit(func(engine.Device) error) (host, error) { return nil, opengl.LeftOut() }
