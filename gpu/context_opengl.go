//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu

import (
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/opengl"
)

func visit(start func(engine.Device) error) (host, error) { return opengl.Visit(start) }
