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
	if job.Cropped {
		if err := e.compileAhead(job); err != nil {
			return err
		}
	}
	defer e.releaseStages()
	return e.renderAll(e.textureChain(job, job.Geometry), job.Dst)
}

func (e *Engine) textureChain(job *TextureJob, g plan.Geometry) *stage {
	return job.finish(e.resize(e.source(job, image.Pt(g.X.Size, g.Y.Size)), g, job.errorBudget()))
}

func (e *Engine) source(job *TextureJob, size image.Point) *stage {
	s := e.newStage()
	s.resident, s.layout, s.size, s.loadSteps = job.Src, job.Src.Layout, size, job.Load
	// Shaders have no variant for two channels, which the hardware pads to four.
	if s.channels = 4; job.Src.Format.Channels() == 1 {
		s.channels = 1
	}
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
}

// axisSizes are lengths of an axis, before and after, which in pairs need every program that any sizes do: an axis that
// grows or shrinks with each number of taps, one that is unchanged, and one that is summed in pieces.
var axisSizes = [...][2]int{{2, 3}, {4, 5}, {6, 7}, {8, 9}, {64, 65}, {64, 64}, {2, 1}, {4, 1}, {6, 1}, {8, 1}, {64, 1}, {1024, 1}}

// compileAhead makes the programs that the job would need with any other crop, so that no zoom stalls on a compiler.
func (e *Engine) compileAhead(job *TextureJob) error {
	kind := jobKind{job.Dst.Format, job.Src.Format, job.Geometry.X, job.Load, job.Store}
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
			if err := e.compileChain(job, plan.Geometry{X: x, Y: y}); err != nil {
				return err
			}
		}
	}
	e.compiled.put(kind, struct{}{}, 0)
	return nil
}

func (e *Engine) compileChain(job *TextureJob, g plan.Geometry) error {
	defer e.releaseStages()
	e.textureChain(job, g)
	for _, s := range e.stages[:e.used] {
		if s.pass != nil {
			if _, err := e.program(s.variant()); err != nil {
				return err
			}
		}
	}
	return nil
}
