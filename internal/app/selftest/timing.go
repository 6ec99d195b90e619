package selftest

import (
	"cmp"
	"fmt"
	"image"
	"slices"
	"time"

	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// A median is of minRuns runs, and of more, up to maxRuns, while they have taken less than enoughTime.
const (
	minRuns    = 3
	maxRuns    = 15
	enoughTime = 300 * time.Millisecond
)

// The steps that are not passes. A pass is named by its shader's file.
const (
	upload   = "upload"
	readback = "readback"
)

var transferSteps = [...]string{engine.Up: upload, engine.Down: readback}

// time measures a case that has been checked, so that its shaders, tables and textures exist. The whole call is timed apart
// from its steps, because waiting for each step keeps them from overlapping.
func (t *tester) time(c Case) (Timing, error) {
	timing := Timing{Name: c.String(), Method: c.Options.Method.String(), Passes: []Pass{}}
	f := t.newFrame(c)
	onDevice := func() error { return resize(t.engine, c, f) }
	gpu, err := repeat(onDevice)
	if err != nil {
		return timing, err
	}
	cpu, err := repeat(func() error { return t.cpu.Resize(f.dst, f.src, &c.Options) })
	if err != nil {
		return timing, err
	}
	timing.GPUMS, timing.CPUMS = median(gpu), median(cpu)
	if timing.Faster = backend.CPU; timing.GPUMS < timing.CPUMS {
		timing.Faster = backend.GPU
	}

	steps := map[string][]time.Duration{}
	defer func() { t.device.spent = nil }()
	if _, err := repeat(func() error {
		t.device.spent, t.device.order = map[string]time.Duration{}, nil
		err := onDevice()
		for step, spent := range t.device.spent {
			steps[step] = append(steps[step], spent)
		}
		return err
	}); err != nil {
		return timing, err
	}
	for _, step := range t.device.order {
		switch ms := median(steps[step]); step {
		case upload:
			timing.UploadMS = ms
		case readback:
			timing.ReadbackMS = ms
		default:
			timing.Passes = append(timing.Passes, Pass{step, ms})
		}
	}
	return timing, nil
}

// repeat returns the times of several runs.
func repeat(run func() error) (times []time.Duration, err error) {
	for first := time.Now(); len(times) < minRuns || len(times) < maxRuns && time.Since(first) < enoughTime; {
		began := time.Now()
		if err := run(); err != nil {
			return nil, err
		}
		times = append(times, time.Since(began))
	}
	return times, nil
}

// median returns milliseconds.
func median(times []time.Duration) float64 {
	slices.Sort(times)
	return milliseconds((times[(len(times)-1)/2] + times[len(times)/2]) / 2)
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

// A stopwatch is a device that can time each transfer and dispatch, by waiting for a fence after it.
type stopwatch struct {
	engine.StreamDevice
	// spent sums the time of each step over its tiles. While it is nil, nothing is timed and nothing waits, since waiting
	// would hide a driver's races from the checks.
	spent map[string]time.Duration
	// order has the keys of spent, as they first came.
	order []string
	// mapped is when a pixel buffer was last mapped. The copy to or from its memory counts as part of the transfer.
	mapped time.Time
	err    error
}

func (s *stopwatch) Upload(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	defer s.record(upload, time.Now())
	s.StreamDevice.Upload(t, r, pix, stride)
}

func (s *stopwatch) Download(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	defer s.record(readback, time.Now())
	s.StreamDevice.Download(t, r, pix, stride)
}

func (s *stopwatch) Dispatch(d *engine.Dispatch) {
	defer s.record(d.Shader, time.Now())
	s.StreamDevice.Dispatch(d)
}

func (s *stopwatch) Transfer(t engine.Texture, r image.Rectangle, b engine.PixelBuffer, width int, at image.Point) {
	defer s.record(transferSteps[b.Direction], time.Now())
	s.StreamDevice.Transfer(t, r, b, width, at)
}

func (s *stopwatch) Map(b engine.PixelBuffer) ([]byte, error) {
	s.mapped = time.Now()
	return s.StreamDevice.Map(b)
}

func (s *stopwatch) Unmap(b engine.PixelBuffer) error {
	defer s.record(transferSteps[b.Direction], s.mapped)
	return s.StreamDevice.Unmap(b)
}

func (s *stopwatch) Err() error { return cmp.Or(s.StreamDevice.Err(), s.err) }

// record waits for the commands so far, and adds the time since began to a step.
func (s *stopwatch) record(step string, began time.Time) {
	if s.spent == nil || s.err != nil {
		return
	}
	fence := s.NewFence()
	defer s.DeleteFence(fence)
	if !s.Wait(fence, time.Minute) {
		s.err = fmt.Errorf("%w: the GPU did not finish %s in a minute", engine.ErrLost, step)
	}
	if !slices.Contains(s.order, step) {
		s.order = append(s.order, step)
	}
	s.spent[step] += time.Since(began)
}
