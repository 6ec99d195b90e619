package engine

import (
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A Surface keeps the nodes of a whole source, so that a view of it needs only the patch pass. The zero Surface holds
// none. Its textures come out of the engine's budget.
type Surface struct {
	nodes    Texture
	encoding nodeEncoding
	// Once derived, allowed and the spline's terms say how exact the nodes must be. They outlast nodes that did not fit,
	// so that coarser ones are not made and thrown away with each frame.
	derived  bool
	allowed  float64
	geometry plan.Geometry

	// outputs holds what the network of method.Neural gives, which serves every scale. That method's nodes are for one
	// strength, and are made from the outputs when a view has another. It is notCorrected until the first.
	outputs  Texture
	strength float64
}

const notCorrected = -1

// Bytes returns the size of the surface's textures.
func (s *Surface) Bytes() int64 { return s.nodes.bytes(s.nodes.Size) + s.outputs.bytes(s.outputs.Size) }

// Derive runs the derivative pass on all of the job's source, exactly enough for the job's destination, of which it
// reads only the format, and for those that the surface served before. The surface is left empty if the method has no
// such pass, or if the nodes do not fit in one texture and in the budget.
func (e *Engine) Derive(s *Surface, job *TextureJob) error {
	defer e.releaseStages()
	g, allowed := job.Geometry, job.errorBudget()
	if g.X.Method.Kind() == method.Neural {
		return e.keepOutputs(s, job)
	}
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
	if err := e.allocate(&s.nodes, last); err != nil || s.nodes.ID == 0 {
		return err
	}
	err := e.renderAll(last, s.nodes)
	if err != nil {
		e.Free(s)
	}
	return err
}

// keepOutputs is Derive for method.Neural. The outputs are kept even if the nodes do not fit beside them.
func (e *Engine) keepOutputs(s *Surface, job *TextureJob) error {
	if err := e.checkMethod(job.Geometry); err != nil {
		return err
	}
	nodes, _ := e.correctNodes(e.source(job), job.Geometry)
	outputs := nodes.inputs[0]
	if err := e.allocate(&s.outputs, outputs); err != nil || s.outputs.ID == 0 {
		return err
	}
	s.strength = notCorrected
	err := e.renderAll(outputs, s.outputs)
	if err == nil {
		err = e.allocate(&s.nodes, nodes)
	}
	if err != nil {
		e.Free(s)
	}
	return err
}

// allocate makes t a texture for all of a stage, or zero if that does not fit.
func (e *Engine) allocate(t *Texture, s *stage) (err error) {
	layout := e.storage(s.layout)
	if t.Layout == layout && t.ID != 0 {
		return nil
	}
	e.free(t)
	bytes := layout.bytes(s.size)
	if max(s.size.X, s.size.Y) > e.side || e.textures.budget-bytes < minBudget ||
		e.limits.NoCompute && layout.Layers > e.limits.DrawBuffers {
		return nil
	}
	e.textures.resize(e.textures.budget - bytes)
	if *t, err = e.device.NewTexture(layout, s.size); err != nil {
		e.textures.resize(e.textures.budget + bytes)
	}
	return err
}

// Free empties the surface.
func (e *Engine) Free(s *Surface) {
	e.free(&s.nodes)
	e.free(&s.outputs)
}

func (e *Engine) free(t *Texture) {
	if t.ID != 0 {
		e.device.DeleteTexture(*t)
		e.textures.resize(e.textures.budget + t.bytes(t.Size))
	}
	*t = Texture{}
}

// Draw is RunTexture, from the surface's nodes where it has some and no axis shrinks.
func (e *Engine) Draw(s *Surface, job *TextureJob) error {
	g, opts := job.Geometry, nodeOptions{allowed: job.errorBudget(), standalone: true}
	if job.Src.Window.Size() != job.Src.Size { // an isolated crop has other derivatives at its border
		return e.runTexture(job, opts)
	}
	if g.X.Method.Kind() == method.Neural {
		return e.drawNeural(s, job, opts)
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
	return e.renderAll(e.finish(job, e.limit(e.evaluate(nodes, g, s.encoding), e.source(job), g, opts)), job.Dst)
}

// drawNeural is Draw for method.Neural. No view runs the network, if the surface has its outputs.
func (e *Engine) drawNeural(s *Surface, job *TextureJob, opts nodeOptions) error {
	g := job.Geometry
	job.keptOutputs = s.outputs
	if s.nodes.ID == 0 || !g.CorrectsNodes() {
		return e.runTexture(job, opts)
	}
	if err := e.compileAhead(job, opts); err != nil {
		return err
	}
	defer e.releaseStages()
	nodes, encoding := e.correctNodes(e.source(job), g)
	if s.strength != g.Strength() {
		s.strength = notCorrected
		if err := e.renderAll(nodes, s.nodes); err != nil {
			return err
		}
		s.strength = g.Strength()
	}
	nodes.reside(s.nodes)
	plain := e.evaluate(nodes, g.WithoutNetwork(), encoding)
	return e.renderAll(e.finish(job, e.limit(plain, e.source(job), g, opts)), job.Dst)
}
