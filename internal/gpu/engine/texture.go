package engine

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A TextureJob fills one of the caller's textures from another.
type TextureJob struct {
	Dst, Src    Texture
	Geometry    plan.Geometry
	Load, Store plan.Steps
	// Cropped means that the next job may be this one with any other crop.
	Cropped bool
}

// RunTexture starts the job's passes, and does not wait for them.
func (e *Engine) RunTexture(job *TextureJob) error {
	return e.runTexture(job, nodeOptions{allowed: job.errorBudget()})
}

func (e *Engine) runTexture(job *TextureJob, opts nodeOptions) error {
	if job.Cropped {
		if err := e.compileAhead(job, opts); err != nil {
			return err
		}
	}
	defer e.releaseStages()
	return e.renderAll(e.textureChain(job, job.Geometry, opts), job.Dst)
}

func (e *Engine) textureChain(job *TextureJob, g plan.Geometry, opts nodeOptions) *stage {
	return job.finish(e.resize(e.source(job, image.Pt(g.X.Size, g.Y.Size)), g, opts))
}

func (e *Engine) source(job *TextureJob, size image.Point) *stage {
	s := e.newStage()
	s.layout, s.channels, s.size, s.loadSteps = job.Src.Layout, job.Src.Format.Channels(), size, job.Load
	s.reside(job.Src)
	return s
}

func (job *TextureJob) errorBudget() float64 { return errorBudget(job.Dst.Format, job.Store, 1) }

func (job *TextureJob) finish(last *stage) *stage {
	last.layout.Format, last.parameters.StoreSteps = job.Dst.Format, int32(job.Store)
	return last
}

// A jobKind is what decides the programs of a job, but for its sizes and crop.
type jobKind struct {
	dst, src    pixel.Format
	axis        plan.Axis // with no line
	load, store plan.Steps
	nodes       nodeOptions
}

// axisSizes are lengths of an axis, before and after, which in pairs need every program that any sizes do:
// an axis that grows or shrinks with each number of taps, one that is unchanged, and one that is summed in pieces.
var axisSizes = [...][2]int{{2, 3}, {4, 5}, {6, 7}, {8, 9}, {64, 65}, {64, 64}, {2, 1}, {4, 1}, {6, 1}, {8, 1}, {64, 1}, {1024, 1}}

// compileAhead makes the programs that the job would need with any other crop, so that no zoom stalls on a compiler.
func (e *Engine) compileAhead(job *TextureJob, opts nodeOptions) error {
	kind := jobKind{job.Dst.Format, job.Src.Format, job.Geometry.X, job.Load, job.Store, opts}
	kind.axis.Line = plan.Line{}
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
			if err := e.compileChain(job, plan.Geometry{X: x, Y: y}, opts); err != nil {
				return err
			}
		}
	}
	e.compiled.put(kind, struct{}{}, 0)
	return nil
}

func (e *Engine) compileChain(job *TextureJob, g plan.Geometry, opts nodeOptions) error {
	defer e.releaseStages()
	e.textureChain(job, g, opts)
	for _, s := range e.stages[:e.used] {
		if s.pass != nil {
			if _, err := e.program(s.variant()); err != nil {
				return err
			}
		}
	}
	return nil
}
