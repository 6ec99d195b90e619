package main

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

// adaptiveVGPRs lets a SIMD of Polaris hold two waves, so that one computes while the other waits for a fetch.
const adaptiveVGPRs = 128

// A job is a call whose shaders are wanted.
type job struct {
	name     string
	to, from conformance.Type
	shrink   bool
	opts     gpuresize.Options
	// maxVGPRs, unless 0, limits each of its shaders.
	maxVGPRs int
}

// jobs returns every method doubling RGBA8, and then each other kind of call with a patch, a kernel and the network.
func jobs() (list []job) {
	for _, spec := range method.Named() {
		m := gpuresize.Method(spec)
		j := job{name: "`" + m.String() + "`", to: conformance.RGBA, from: conformance.RGBA, opts: gpuresize.Options{Method: m}}
		if spec.Kind() == method.Adaptive {
			j.maxVGPRs = adaptiveVGPRs
		}
		list = append(list, j)
	}
	for _, kind := range []job{
		{name: "shrinking", to: conformance.RGBA, from: conformance.RGBA, shrink: true},
		{name: "linear light", to: conformance.RGBA, from: conformance.RGBA, opts: gpuresize.Options{Linear: true}},
		{name: "straight alpha", to: conformance.NRGBA, from: conformance.NRGBA},
		{name: "one channel", to: conformance.Gray, from: conformance.Gray},
		{name: "YCbCr to RGB", to: conformance.RGBA, from: conformance.YCbCr420},
		{name: "16 bits", to: conformance.RGBA64, from: conformance.RGBA64},
		{name: "float", to: conformance.Float4, from: conformance.Float4},
	} {
		for _, m := range []gpuresize.Method{{}, gpuresize.Lanczos(3), gpuresize.Adaptive()} {
			j := kind
			j.name, j.opts.Method = "`"+m.String()+"`, "+kind.name, m
			list = append(list, j)
		}
	}
	return list
}

// A shader is one variant of a pass.
type shader struct {
	file, source string
	// job is the name of the first job that uses it, and maxVGPRs the limit of any that does.
	job      string
	maxVGPRs int
	// stats has an entry for each chip.
	stats []stats
}

// A recorder is a device that notes the shader of each dispatch.
type recorder struct {
	engine.StreamDevice
	sources map[engine.Program]string
	// job is nil during the known-answer test, the only time that pixels are needed.
	job        *job
	dispatches int
	shaders    []*shader
}

// NewProgram keeps the source.
func (r *recorder) NewProgram(source string) (engine.Program, error) {
	p, err := r.StreamDevice.NewProgram(source)
	r.sources[p] = source
	return p, err
}

// Dispatch runs no pass of a job, which spares a software rasteriser from generating its code.
func (r *recorder) Dispatch(d *engine.Dispatch) {
	if r.job == nil {
		r.StreamDevice.Dispatch(d)
		return
	}
	r.dispatches++
	source := r.sources[d.Program]
	i := slices.IndexFunc(r.shaders, func(s *shader) bool { return s.source == source })
	if i < 0 {
		i, r.shaders = len(r.shaders), append(r.shaders, &shader{file: d.Shader, source: source, job: r.job.name})
	}
	if r.job.maxVGPRs > 0 {
		r.shaders[i].maxVGPRs = r.job.maxVGPRs
	}
}

// record runs the jobs on the system's driver, and returns the distinct shaders that the engine dispatched. The no-op
// device cannot serve here, since it fails the known-answer test.
func record(list []job) (shaders []*shader, err error) {
	r := &recorder{sources: map[engine.Program]string{}}
	glcontext.Intercept = func(d engine.StreamDevice) engine.StreamDevice {
		r.StreamDevice = d
		return r
	}
	resizer, err := offscreen.New(offscreen.Config{AllowSoftware: true})
	if glcontext.Intercept = nil; err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, resizer.Close()) }()
	for _, j := range list {
		to := image.Rect(0, 0, 384, 216)
		if j.shrink {
			to = image.Rect(0, 0, 64, 36)
		}
		r.job, r.dispatches = &j, 0
		if err := resizer.Resize(j.to.New(to), j.from.Noise(image.Rect(0, 0, 192, 108), 1), &j.opts); err != nil {
			return nil, fmt.Errorf("%s: %w", j.name, err)
		}
		if r.dispatches == 0 {
			return nil, fmt.Errorf("%s: no pass was dispatched", j.name)
		}
	}
	return r.shaders, nil
}
