//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu

import "github.com/gpuresize/gpuresize/internal/gpu/engine"

// NewThrough is New, with what wrap returns between the engine and the driver.
func NewThrough(config Config, wrap func(engine.Device) engine.Device) (*Resizer, error) {
	return newResizer(config, func(device engine.Device, engineConfig engine.Config) (*engine.Engine, error) {
		return engine.New(wrap(device), engineConfig)
	})
}
