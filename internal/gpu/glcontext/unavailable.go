//go:build !cgo || nogpu || !(linux || windows || freebsd) || android

package glcontext

import (
	"iter"

	"github.com/gpuresize/gpuresize/internal/gpu/opengl"
)

func precheck(bool) error { return opengl.Unavailable() }

func candidates(bool) iter.Seq[candidate] { return func(func(candidate) bool) {} }

func identify() (renderer, version string) { return "", "" }

func openDevice() (device, error) { return nil, opengl.Unavailable() }
