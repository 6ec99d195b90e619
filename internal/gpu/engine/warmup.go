package engine

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A jobKind is what decides the programs of a job, but for its sizes and crop.
type jobKind struct {
	dst, src       pixel.Format
	axis           plan.Axis // with no line
	load, store    plan.Steps
	nodes          nodeOptions
	encodes, frame bool
	matrix         pixel.Matrix
}

// axisSizes are lengths of an axis, before and after, which in pairs need every program that any sizes do:
// an axis that grows or shrinks with each number of taps, one that is unchanged, and one that is summed in pieces.
var axisSizes = [...][2]int{
	{2, 3}, {4, 5}, {6, 7}, {8, 9}, {64, 65}, {64, 64}, {2, 1}, {4, 1}, {6, 1}, {8, 1}, {64, 1}, {1024, 1},
}

// compileAhead makes the programs that the job would need with any other crop, so that no zoom stalls on a compiler.
func (e *Engine) compileAhead(job *TextureJob, opts nodeOptions) error {
	kind := jobKind{
		job.Dst.Format, job.Src.Format, job.Geometry.X, job.Load, job.Store, opts,
		job.Encodes, job.isFrame(), job.Matrix,
	}
	kind.axis.Line = plan.Line{}
	if strength := &kind.axis.AntiRing; *strength > 0 && *strength < 1 {
		*strength = 0.5 // all of those have the same programs
	}
	if kind.axis.Method.Kind() != method.Neural {
		return e.compileKind(kind, job)
	}
	// Its parameters may change between frames too. To the programs, only whether there is any denoising matters.
	for _, denoise := range [...]float64{0, 1} {
		kind.axis.Method = method.New(method.Neural, denoise, 0)
		if err := e.compileKind(kind, job); err != nil {
			return err
		}
	}
	return nil
}

func (e *Engine) compileKind(kind jobKind, job *TextureJob) error {
	if _, done := e.compiled.get(kind); done {
		return nil
	}
	var axes [len(axisSizes)]plan.Axis
	for i, size := range axisSizes {
		g, err := plan.NewGeometry(image.Pt(size[1], 1), image.Pt(size[0], 1), &gpuresize.Options{}, false)
		if err != nil {
			return err
		}
		axes[i] = kind.axis
		axes[i].Line = g.X.Line
	}
	for _, x := range axes {
		for _, y := range axes {
			if err := e.compileGeometry(*job, plan.Geometry{X: x, Y: y}, kind.nodes); err != nil {
				return err
			}
		}
	}
	e.compiled.put(kind, struct{}{}, 0)
	return nil
}

// compileGeometry makes the programs of the job with another geometry. For a frame it tries each subsampling, and both
// sitings, which decide whether chroma is copied.
func (e *Engine) compileGeometry(job TextureJob, g plan.Geometry, opts nodeOptions) error {
	job.Geometry, job.Src.Window = g, image.Rect(0, 0, g.X.Size, g.Y.Size)
	if !job.isFrame() {
		return e.compileChain(&job, opts)
	}
	for _, factor := range [...]image.Point{{1, 1}, {job.ChromaX.Factor, job.ChromaY.Factor}} {
		for _, siting := range [...]gpuresize.Siting{gpuresize.SitingCenter, gpuresize.SitingTopLeft} {
			job.ChromaX, job.ChromaY = pixel.PlaceChroma(job.Src.Window, factor, siting)
			if err := e.compileChain(&job, opts); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *Engine) compileChain(job *TextureJob, opts nodeOptions) error {
	defer e.releaseStages()
	last, err := e.textureChain(job, opts)
	if err != nil {
		return err
	}
	return e.compileStage(last)
}

// compileStage makes the programs of a stage and of those before it.
func (e *Engine) compileStage(s *stage) error {
	if s.pass == nil {
		return nil
	}
	if _, err := e.program(s.variant()); err != nil {
		return err
	}
	if s.plain != nil {
		if err := e.compileStage(s.plain); err != nil {
			return err
		}
	}
	for _, plane := range s.planes(new([1]*stage)) {
		for _, in := range plane.inputs {
			if err := e.compileStage(in); err != nil {
				return err
			}
		}
	}
	return nil
}
