//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"image"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// work is what an engine has asked of its device.
type work struct {
	programs, textures, transfers int
	// Tables of weights are buffers or textures, and count as nothing else.
	tables int
	// Derivations are the dispatches that write nodes, and passes all others.
	derivations, passes int
}

// A spy stands between an engine and the real device.
type spy struct {
	engine.Device
	work work
	// bytes and peak count the engine's textures.
	bytes, peak int64
	// textureError, where it is not nil, is the answer to a request for a texture.
	textureError error
	// dryRun means that programs and dispatches are counted, and never reach the driver.
	dryRun bool
	// dispatched, where it is not nil, runs with the state that each dispatch had.
	dispatched func(*engine.Dispatch)
	// allocated, where it is not nil, is shown each new texture.
	allocated func(engine.Texture)
}

func (s *spy) watch(device engine.Device) engine.Device {
	s.Device = device
	return s
}

// take returns the work since it was last called.
func (s *spy) take() (w work) {
	w, s.work = s.work, work{}
	return w
}

func (s *spy) NewProgram(source string) (engine.Program, error) {
	if s.work.programs++; s.dryRun {
		return 0, nil
	}
	return s.Device.NewProgram(source)
}

func (s *spy) NewBuffer(words []int32) (engine.Buffer, error) {
	s.work.tables++
	return s.Device.NewBuffer(words)
}

// isTable reports whether t holds weights for a fragment pass. The engine gives no other texture two odd sides.
func isTable(t engine.Texture) bool {
	return t.Format == pixel.Float4 && t.Layers == 0 && t.Size.X%2 == 1 && t.Size.Y%2 == 1
}

func bytesOf(t engine.Texture) int64 {
	return int64(t.Size.X * t.Size.Y * t.Format.Size() * max(t.Layers, 1))
}

func (s *spy) NewTexture(layout engine.Layout, size image.Point) (engine.Texture, error) {
	if s.textureError != nil {
		return engine.Texture{}, s.textureError
	}
	t, err := s.Device.NewTexture(layout, size)
	if isTable(t) {
		s.work.tables++
	} else {
		s.work.textures++
	}
	if s.allocated != nil {
		s.allocated(t)
	}
	s.bytes += bytesOf(t)
	s.peak = max(s.peak, s.bytes)
	return t, err
}

func (s *spy) DeleteTexture(t engine.Texture) {
	s.bytes -= bytesOf(t)
	s.Device.DeleteTexture(t)
}

func (s *spy) Upload(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	if !isTable(t) {
		s.work.transfers++
	}
	s.Device.Upload(t, r, pix, stride)
}

func (s *spy) Download(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	s.work.transfers++
	s.Device.Download(t, r, pix, stride)
}

func (s *spy) Dispatch(d *engine.Dispatch) {
	if d.Target.Layers > 0 {
		s.work.derivations++
	} else {
		s.work.passes++
	}
	if !s.dryRun {
		s.Device.Dispatch(d)
	}
	if s.dispatched != nil {
		s.dispatched(d)
	}
}
