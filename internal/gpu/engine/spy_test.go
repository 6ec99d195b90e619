//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package engine_test

import (
	"errors"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

var errInjected = errors.New("injected failure")

// A spy stands between an engine and a real device. It records what passes, and can lower limits and break things.
type spy struct {
	engine.Device
	thread *glcontext.Thread
	engine *engine.Engine

	limits engine.Limits
	// idle drops every dispatch, and reports nothing.
	idle bool
	// failAt counts down the allocations and checks for errors. The one that takes it to 0 fails.
	failAt int
	// rewrite, unless it is nil, changes each shader before the driver sees it.
	rewrite func(string) string

	dispatches         []dispatch
	uploaded           int // texels
	downloads, flushes int
	programs           map[engine.Program]bool
	buffers            map[engine.Buffer]int
	textures           map[uint32]int
	// The most that was asked for.
	bytes, peakBytes, peakSide, peakBuffer, peakGroups int
}

type dispatch struct {
	file    string
	sources []engine.Texture
	target  engine.Texture
	count   [2]int32
}

// newSpy returns a spy without an engine, and checks at the end of the test that nothing is left on the device.
func newSpy(t *testing.T) *spy {
	s := &spy{programs: map[engine.Program]bool{}, buffers: map[engine.Buffer]int{}, textures: map[uint32]int{}}
	var err error
	s.thread, err = glcontext.Start(true, func(d engine.Device) error {
		s.Device, s.limits = d, d.Limits()
		return nil
	})
	gputest.Need(t, err)
	t.Cleanup(func() {
		if s.engine != nil {
			s.thread.Do(s.engine.Close)
		}
		s.thread.Close()
		assert.Empty(t, s.programs)
		assert.Empty(t, s.buffers)
		assert.Empty(t, s.textures)
	})
	return s
}

func (s *spy) start(config engine.Config) (err error) {
	s.thread.Do(func() { s.engine, err = engine.New(s, config) })
	return err
}

func (s *spy) resize(dst, src image.Image, opts *gpuresize.Options) (err error) {
	s.dispatches, s.uploaded, s.downloads, s.flushes = nil, 0, 0, 0
	call := new(plan.Call)
	if err = call.Prepare(dst, src, opts); err == nil {
		s.thread.Do(func() { err = s.engine.Run(call) })
	}
	return err
}

// files names the shaders that the latest resize ran, in order.
func (s *spy) files() (names []string) {
	for _, d := range s.dispatches {
		names = append(names, d.file)
	}
	return names
}

func (s *spy) fails() bool {
	s.failAt--
	return s.failAt == 0
}

func (s *spy) count(bytes int) {
	s.bytes += bytes
	s.peakBytes = max(s.peakBytes, s.bytes)
}

func (s *spy) Limits() engine.Limits { return s.limits }

func (s *spy) Err() error {
	if s.fails() {
		return errInjected
	}
	return s.Device.Err()
}

func (s *spy) NewProgram(source string) (engine.Program, error) {
	if s.rewrite != nil {
		source = s.rewrite(source)
	}
	p, err := s.Device.NewProgram(source)
	if err == nil {
		s.programs[p] = true
	}
	return p, err
}

func (s *spy) DeleteProgram(p engine.Program) {
	delete(s.programs, p)
	s.Device.DeleteProgram(p)
}

func (s *spy) NewBuffer(words []int32) (engine.Buffer, error) {
	if s.fails() {
		return 0, errInjected
	}
	b, err := s.Device.NewBuffer(words)
	s.buffers[b], s.peakBuffer = 4*len(words), max(s.peakBuffer, 4*len(words))
	s.count(s.buffers[b])
	return b, err
}

func (s *spy) DeleteBuffer(b engine.Buffer) {
	s.count(-s.buffers[b])
	delete(s.buffers, b)
	s.Device.DeleteBuffer(b)
}

func (s *spy) NewTexture(layout engine.Layout, size image.Point) (engine.Texture, error) {
	if s.fails() {
		return engine.Texture{}, errInjected
	}
	t, err := s.Device.NewTexture(layout, size)
	s.textures[t.ID], s.peakSide = size.X*size.Y*layout.Format.Size()*max(layout.Layers, 1), max(s.peakSide, size.X, size.Y)
	s.count(s.textures[t.ID])
	return t, err
}

func (s *spy) DeleteTexture(t engine.Texture) {
	s.count(-s.textures[t.ID])
	delete(s.textures, t.ID)
	s.Device.DeleteTexture(t)
}

func (s *spy) Upload(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	s.uploaded += r.Dx() * r.Dy()
	s.Device.Upload(t, r, pix, stride)
}

func (s *spy) Download(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	s.downloads++
	s.Device.Download(t, r, pix, stride)
}

func (s *spy) Flush() {
	s.flushes++
	s.Device.Flush()
}

func (s *spy) Dispatch(d *engine.Dispatch) {
	s.dispatches = append(s.dispatches, dispatch{d.Shader, slices.Clone(d.Sources), d.Target, d.Parameters.Count})
	s.peakGroups = max(s.peakGroups, d.Groups.X, d.Groups.Y)
	if !s.idle {
		s.Device.Dispatch(d)
	}
}
