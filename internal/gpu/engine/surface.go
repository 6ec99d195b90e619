package engine

import (
	"image"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A Surface keeps the nodes of a whole source, so that a view of it needs only the patch pass. The zero Surface holds
// none. Its texture comes out of the engine's budget.
type Surface struct {
	nodes    Texture
	encoding nodeEncoding
	// Once derived, allowed and the spline's terms say how exact the nodes must be. They outlast nodes that did not fit,
	// so that coarser ones are not made and thrown away with each frame.
	derived  bool
	allowed  float64
	geometry plan.Geometry
}

// Bytes returns the size of the surface's texture.
func (s *Surface) Bytes() int64 { return s.nodes.bytes(s.nodes.Size) }

// Derive runs the derivative pass on all of the job's source, exactly enough for the job's destination, of which it
// reads only the format, and for those that the surface served before. The surface is left empty if the method has no
// such pass, or if the nodes do not fit in one texture and in the budget.
func (e *Engine) Derive(s *Surface, job *TextureJob) error {
	defer e.releaseStages()
	g, allowed := job.Geometry, job.errorBudget()
	if !e.hasEstimator(g) {
		return nil
	}
	if s.derived {
		allowed, g.X.SplineTerms = min(allowed, s.allowed), max(g.X.SplineTerms, s.geometry.X.SplineTerms)
		g.Y.SplineTerms = g.X.SplineTerms
	}
	source := e.source(job)
	encoding := chooseNodeEncoding(source, g.X, nodeOptions{allowed: allowed, standalone: true})
	s.encoding, s.derived, s.allowed, s.geometry = encoding, true, allowed, g
	last := e.differentiate(source, g, encoding)
	e.chooseShaders(last, false)
	if layout := e.storage(last.layout); s.nodes.Layout != layout || s.nodes.ID == 0 {
		if err := e.allocate(s, layout, last.size); err != nil || s.nodes.ID == 0 {
			return err
		}
	}
	err := e.renderAll(last, s.nodes)
	if err != nil {
		e.Free(s)
	}
	return err
}

func (e *Engine) allocate(s *Surface, layout Layout, size image.Point) (err error) {
	e.Free(s)
	bytes := layout.bytes(size)
	if max(size.X, size.Y) > e.side || e.textures.budget-bytes < minBudget ||
		e.limits.NoCompute && layout.Layers > e.limits.DrawBuffers {
		return nil
	}
	e.textures.resize(e.textures.budget - bytes)
	if s.nodes, err = e.device.NewTexture(layout, size); err != nil {
		e.textures.resize(e.textures.budget + bytes)
	}
	return err
}

// Free empties the surface.
func (e *Engine) Free(s *Surface) {
	if s.nodes.ID != 0 {
		e.device.DeleteTexture(s.nodes)
		e.textures.resize(e.textures.budget + s.Bytes())
	}
	s.nodes = Texture{}
}

// Draw is RunTexture, from the surface's nodes where it has some and no axis shrinks.
func (e *Engine) Draw(s *Surface, job *TextureJob) error {
	g, opts := job.Geometry, nodeOptions{allowed: job.errorBudget(), standalone: true}
	if job.Src.Window.Size() != job.Src.Size { // an isolated crop has other derivatives at its border
		return e.runTexture(job, opts)
	}
	if s.nodes.ID != 0 && (opts.allowed < s.allowed || g.X.SplineTerms > s.geometry.X.SplineTerms) {
		if err := e.Derive(s, job); err != nil {
			return err
		}
	}
	if s.nodes.ID == 0 || g.X.Shrinks() || g.Y.Shrinks() || !g.Interpolates() {
		return e.runTexture(job, opts)
	}
	if err := e.compileAhead(job, opts); err != nil {
		return err
	}
	defer e.releaseStages()
	// The chain is runTexture's, and so are its programs, but a resident stage is not rendered.
	nodes := e.differentiate(e.source(job), s.geometry, s.encoding)
	nodes.reside(s.nodes)
	return e.renderAll(e.finish(job, e.evaluate(nodes, g, s.encoding)), job.Dst)
}
