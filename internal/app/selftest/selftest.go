// Package selftest is --self-test: it compares each OpenGL device with the CPU back end, and times both.
//
// Every method enlarges and shrinks noise in RGBA, translucent NRGBA, Gray, 16-bit RGBA, float RGB, and YCbCr 4:2:0 to RGBA
// and to YCbCr. Fewer methods run with linear light, denoising, anti-ringing, and tiles of at most 480x480, by blocking calls
// and through a stream. On llvmpipe of Mesa 22.3.6 and two Zen 3 cores, all but anti-ringing took 29 s of CPU time with
// MESA_SHADER_CACHE_DISABLE=true.
//
// Read selftest.go first, which takes each device through a suite. cases.go lists the suite and makes its images, check.go
// runs one case, and timing.go measures one. report.go holds the results and the verdict, and text.go prints them.
package selftest

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
)

// Config says what to test.
type Config struct {
	Suite Suite
	// Device is the number of the one device to test, or 0 for all.
	Device int
	// Threads is the most threads that the CPU back end uses, and is at least 1.
	Threads int
	// Progress is called before each step, with the count of the steps that are done and of all.
	Progress func(done, total int)
}

// Run tests the devices. Whatever goes wrong is in the report.
func Run(c Config) *Report {
	r := &Report{Threads: c.Threads, Devices: []Device{}}
	began := time.Now()
	list, err := findDevices(c.Device)
	r.LoadMS = milliseconds(time.Since(began))
	before, total := 0, 0
	for _, info := range list {
		total += len(c.Suite.forDevice(info.Software).cases())
	}
	for _, info := range list {
		suite := c.Suite.forDevice(info.Software)
		r.Devices = append(r.Devices, testDevice(info, suite, c.Threads, func(done int) { c.Progress(before+done, total) }))
		before += len(suite.cases())
	}
	r.conclude(err)
	return r
}

// findDevices returns the device of the given number, or all of them for 0.
func findDevices(number int) ([]glcontext.Info, error) {
	list, err := glcontext.List(func(engine.Device) error { return nil })
	if err != nil || number == 0 {
		return list, err
	}
	if number <= len(list) {
		return list[number-1 : number], nil
	}
	var names []string
	for _, info := range list {
		names = append(names, fmt.Sprintf("%d for %s", info.Number, info.Name))
	}
	return nil, fmt.Errorf("there is no device %d; use %s", number, strings.Join(names, ", or "))
}

// A tester runs cases on one device. Its methods run on the thread of the device's context.
type tester struct {
	device *stopwatch
	engine *engine.Engine
	// tiler is an engine that sees a low limit on textures. It is made for the first tiled case.
	tiler *engine.Engine
	cpu   *cpu.Resizer
	// seed changes with each source, so that what an earlier case left in a texture is never the right answer.
	seed uint64
}

func testDevice(info glcontext.Info, suite Suite, threads int, progress func(done int)) Device {
	d := Device{
		Number: info.Number, Name: info.Name, Version: info.Version, Software: info.Software,
		Checks: []Check{}, Timings: []Timing{},
	}
	if info.Err != nil {
		d.notStarted(Unusable, info.Err)
		return d
	}
	progress(0)
	t := &tester{cpu: cpu.New(cpu.Config{Threads: threads})}
	var engineErr error // StartDevice keeps only the text of this
	began := time.Now()
	thread, err := glcontext.StartDevice(info.Number, func(device engine.Device) error {
		engineErr = t.open(device)
		return engineErr
	})
	d.StartMS = milliseconds(time.Since(began))
	switch {
	case errors.Is(engineErr, engine.ErrWrongPixels):
		d.notStarted(Mismatch, engineErr)
	case engineErr != nil:
		d.notStarted(Unusable, engineErr)
	case err != nil:
		d.notStarted(Unusable, err)
	default:
		defer thread.Close()
		defer thread.Do(t.close)
		thread.Do(func() { t.runSuite(&d, suite, progress) })
	}
	return d
}

func (t *tester) open(device engine.Device) (err error) {
	streamer, ok := device.(engine.StreamDevice)
	if !ok {
		return errors.New("the device has no fences or pixel buffers")
	}
	t.device = &stopwatch{StreamDevice: streamer}
	t.engine, err = engine.New(t.device, engine.Config{})
	return err
}

func (t *tester) close() {
	t.engine.Close()
	if t.tiler != nil {
		t.tiler.Close()
	}
}

// runSuite fills in the device's results. It stops early only for a lost context, after which every case would fail.
func (t *tester) runSuite(d *Device, suite Suite, progress func(done int)) {
	d.Status = Passed
	for i, c := range suite.cases() {
		progress(i)
		difference, err := t.check(c)
		if i >= len(suite.Checked) && err == nil && difference.OK() {
			var timing Timing
			if timing, err = t.time(c); err == nil {
				d.Timings = append(d.Timings, timing)
			}
		}
		d.add(newCheck(c, difference, err))
		if errors.Is(err, engine.ErrLost) {
			return
		}
	}
}
