package main

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

// networkVGPRs lets a SIMD of Polaris hold two waves, so that one computes while the other waits for a fetch.
const networkVGPRs = 128

// denoising is the method neural with parameters that make it run its network at any scale.
var denoising = gpuresize.Neural(0.5, 0)

// A job is a call whose shaders are wanted.
type job struct {
	name     string
	to, from conformance.Type
	shrink   bool
	opts     gpuresize.Options
	// maxVGPRs, unless 0, limits each of its shaders.
	maxVGPRs int
	// listed puts its shaders in the table. Those of other jobs are only checked.
	listed bool
}

// jobs returns every method doubling RGBA8, and then each other kind of call with a patch, a kernel and the networks.
func jobs() (list []job) {
	for _, spec := range method.Named() {
		m := gpuresize.Method(spec)
		j := job{name: "`" + m.String() + "`", to: conformance.RGBA, from: conformance.RGBA, opts: gpuresize.Options{Method: m}}
		if j.listed = true; spec.Kind().HasNetwork() {
			j.maxVGPRs = networkVGPRs
		}
		list = append(list, j)
	}
	limited := job{name: "anti-ringing", to: conformance.RGBA, from: conformance.RGBA, listed: true}
	limited.opts.AntiRing = 1
	list = append(list, limited.with(gpuresize.Method{}))
	for _, kind := range []job{
		{name: "shrinking", to: conformance.RGBA, from: conformance.RGBA, shrink: true, listed: true},
		{name: "linear light", to: conformance.RGBA, from: conformance.RGBA, opts: gpuresize.Options{Linear: true}},
		{name: "straight alpha", to: conformance.NRGBA, from: conformance.NRGBA},
		{name: "one channel", to: conformance.Gray, from: conformance.Gray},
		{name: "YCbCr to RGB", to: conformance.RGBA, from: conformance.YCbCr420},
		{name: "16 bits", to: conformance.RGBA64, from: conformance.RGBA64},
		{name: "float", to: conformance.Float4, from: conformance.Float4},
	} {
		for _, m := range []gpuresize.Method{{}, gpuresize.Lanczos(3), gpuresize.Adaptive(), denoising} {
			list = append(list, kind.with(m))
		}
		kind.name, kind.opts.AntiRing, kind.listed = kind.name+", anti-ringing", 1, false
		list = append(list, kind.with(gpuresize.Method{}))
	}
	return list
}

// drawJobs returns calls of Draw and DrawFrame, with every method. The listed ones come first, since the first job to use
// a shader names it.
func drawJobs() (list []job) {
	draw := job{name: "`Draw`", from: conformance.RGBA}
	frame := job{name: "`DrawFrame`", from: conformance.YCbCr420}
	for _, m := range []gpuresize.Method{{}, gpuresize.Monotone(), gpuresize.Adaptive(), gpuresize.Lanczos(3)} {
		list = append(list, draw.with(m))
	}
	list = append(list, frame.with(gpuresize.Method{}), frame.with(gpuresize.Lanczos(3)))
	for i := range list {
		list[i].listed = true
	}
	for _, kind := range []job{
		draw, frame,
		{name: "`Draw`, shrinking", from: conformance.RGBA, shrink: true},
		{name: "`DrawFrame`, shrinking", from: conformance.YCbCr420, shrink: true},
		{name: "`Draw`, linear light", from: conformance.RGBA, opts: gpuresize.Options{Linear: true}},
	} {
		for _, spec := range method.Named() {
			list = append(list, kind.with(gpuresize.Method(spec)))
		}
		kind.name, kind.opts.AntiRing = kind.name+", anti-ringing", 1
		list = append(list, kind.with(gpuresize.Method{}))
	}
	return list
}

// with returns the job for one method.
func (j job) with(m gpuresize.Method) job {
	j.name, j.opts.Method = "`"+m.String()+"`, "+j.name, m
	return j
}

// sizes returns those of the destination and the source.
func (j job) sizes() (to, from image.Point) {
	if j.shrink {
		return image.Pt(64, 36), image.Pt(192, 108)
	}
	return image.Pt(384, 216), image.Pt(192, 108)
}

// A shader is one variant of a pass.
type shader struct {
	program
	file   string
	listed bool
	// job is the name of the first job that uses it, and maxVGPRs the limit of any that does.
	job      string
	maxVGPRs int
	// stats has an entry for each chip.
	stats []stats
}

// A recorder is a device that notes the shader of each dispatch.
type recorder struct {
	engine.StreamDevice
	sources            map[engine.Program]string
	drawing, noCompute bool
	// job is nil during the known-answer test, the only time that pixels are needed.
	job        *job
	dispatches int
	shaders    []*shader
}

// Limits hides compute shaders if noCompute is set.
func (r *recorder) Limits() engine.Limits {
	limits := r.StreamDevice.Limits()
	limits.NoCompute = r.noCompute
	return limits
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
	i := slices.IndexFunc(r.shaders, func(s *shader) bool { return s.Source == source })
	if i < 0 {
		p := program{Source: source, Fragment: !d.Viewport.Empty(), Target: d.Target.Layout}
		// Beside a draw's own shaders, the table leaves out the compute passes that precede it on OpenGL 4.3.
		listed := r.job.listed && (p.Fragment || !r.drawing)
		i, r.shaders = len(r.shaders), append(r.shaders, &shader{program: p, file: d.Shader, job: r.job.name, listed: listed})
	}
	if r.job.maxVGPRs > 0 {
		r.shaders[i].maxVGPRs = r.job.maxVGPRs
	}
}

// record runs the jobs on the system's driver, and returns the distinct shaders that the engine dispatched. The no-op
// device cannot serve here, since it fails the known-answer test.
func record() ([]*shader, error) {
	r := &recorder{sources: map[engine.Program]string{}}
	glcontext.Intercept = func(d engine.StreamDevice) engine.StreamDevice {
		r.StreamDevice = d
		return r
	}
	defer func() { glcontext.Intercept = nil }()
	if err := r.recordResizes(); err != nil {
		return nil, err
	}
	r.drawing = true
	for _, r.noCompute = range []bool{true, false} {
		thread, err := glcontext.Start(true, r.recordDraws)
		if err != nil {
			return nil, err
		}
		thread.Close()
	}
	return r.shaders, nil
}

func (r *recorder) each(list []job, run func(*job) error) error {
	defer func() { r.job = nil }()
	for _, j := range list {
		r.job, r.dispatches = &j, 0
		if err := run(&j); err != nil {
			return fmt.Errorf("%s: %w", j.name, err)
		}
		if r.dispatches == 0 {
			return fmt.Errorf("%s: no pass was dispatched", j.name)
		}
	}
	return nil
}

func (r *recorder) recordResizes() error {
	resizer, err := offscreen.New(offscreen.Config{AllowSoftware: true})
	if err != nil {
		return err
	}
	err = r.each(jobs(), func(j *job) error {
		to, from := j.sizes()
		return resizer.Resize(j.to.New(image.Rectangle{Max: to}), j.from.Noise(image.Rectangle{Max: from}, 1), &j.opts)
	})
	return errors.Join(err, resizer.Close())
}

// recordDraws gives the engine the jobs that package gpu would, since that package has no place for a recorder.
// No pass runs, so the sources need not exist.
func (r *recorder) recordDraws(d engine.Device) error {
	e, err := engine.New(d, engine.Config{})
	if err != nil {
		return err
	}
	defer e.Close()
	source := func(format pixel.Format, size image.Point) engine.Source {
		texture := engine.Texture{ID: 1, Layout: engine.Layout{Format: format}, Size: size}
		return engine.Source{Texture: texture, Window: image.Rectangle{Max: size}}
	}
	list := slices.DeleteFunc(drawJobs(), func(j job) bool {
		return r.noCompute && method.Spec(j.opts.Method).Kind() == method.Neural
	})
	return r.each(list, func(j *job) (err error) {
		to, from := j.sizes()
		viewport := engine.Texture{Layout: engine.Layout{Format: pixel.RGBA8}, Size: to}
		call := engine.TextureJob{Dst: viewport, Src: source(pixel.RGBA8, from)}
		samples := plan.Samples{Alpha: pixel.Premultiplied}
		call.Load, call.Store = plan.ChooseSteps(samples, samples, &j.opts)
		if j.from == conformance.YCbCr420 {
			chroma := source(pixel.Gray8, from.Div(2))
			call.Src, call.Chroma = source(pixel.Gray8, from), [2]engine.Source{chroma, chroma}
			call.ChromaX, call.ChromaY = pixel.PlaceChroma(call.Src.Window, image.Pt(2, 2), j.opts.Siting)
			call.Matrix = pixel.NewMatrix(&j.opts, pixel.Gray8, 8)
		}
		if call.Geometry, err = plan.NewGeometry(to, from, &j.opts, true); err != nil {
			return err
		}
		return e.RunTexture(&call)
	})
}
