package engine

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A stage gives a plane of texels, any rectangle at a time. With a pass, it computes them from its inputs.
// Without one, it moves them: from a plane in memory if it has no input, and else from its input to that plane.
type stage struct {
	pass  *pass
	plane *pixel.Plane
	// top is the row of the stage at which a destination plane starts.
	top    int
	inputs []*stage
	links  [3]*stage // the memory of inputs
	// samples is where a patch pass reads f, and nil if its nodes hold that. After a network, it is the extended source.
	samples *stage
	// plain is the result that the last pass of anti-ringing limits, and sharesSource means that one window of the source
	// serves both. reducesRows marks an earlier pass that finds ranges along y.
	plain                     *stage
	sharesSource, reducesRows bool
	// keptOutputs, unless it is zero, holds what the network of method.Neural gives for this stage, which is a source.
	keptOutputs Texture
	// scale is a source's TextureJob.LumaScale.
	scale float32

	// resident, unless it is zero, holds the residentWindow of the stage, which then needs no rendering. It is either
	// scratch, for the length of a tile, or an application's texture or a surface, which holds all of the stage.
	resident       Texture
	residentWindow image.Rectangle
	// offset is the texel of the window's corner, and channel the one of the texture that a single channel is read from.
	offset  image.Point
	channel int

	size     image.Point
	layout   Layout
	channels int
	// loadSteps is what the pass that reads this stage must do to each texel.
	loadSteps plan.Steps
	// floats means that the samples come from floats, and so may be NaN or infinite.
	floats bool
	// peakTextures is the most scratch textures in use at once while this stage renders.
	peakTextures int

	x, y *table
	// radius is how far a block pass reads around an output.
	radius int
	// taps is the weights in an entry of each table on the device.
	taps image.Point
	// These are the macros TAPS, COLUMNS, EXTRAPOLATE and STORES_F.
	window, columns      int
	extrapolate, storesF bool
	// fetches is about how many texels the pass reads for an output, at most.
	fetches    int
	parameters settings
	constants  constants

	// fragment means that the pass is drawn. Only a last stage is flipped or moved, or has a target that encodes sRGB.
	fragment, flipped, encodes bool
	origin                     image.Point
}

func (s *stage) variant() variant {
	switch {
	case s.pass.stage > 1:
		return variant{pass: s.pass, format: s.layout.Format, channels: 4, columns: 1}
	case s.pass.block:
		return variant{pass: s.pass, format: s.layout.Format, channels: s.channels, columns: 1, storesF: s.storesF}
	}
	steps := plan.Steps(s.parameters.LoadSteps | s.parameters.StoreSteps)
	v := variant{pass: s.pass, format: s.layout.Format, channels: s.channels, taps: s.window, columns: s.columns, storesF: s.storesF}
	v.extrapolate, v.floats, v.linear = s.extrapolate, s.floats, steps&plan.Transfer != 0
	v.straight = s.channels == 4 && steps&(plan.Divide|plan.Transfer|plan.Multiply) != 0
	v.toAlpha = steps&plan.ClampToAlpha != 0
	v.corrected = s.inputs[0].pass == adaptivePass
	if s.fragment {
		s.fragmentVariant(&v)
	}
	return v
}

// pairColumns has each invocation write two columns, where they can share fetches. Floats keep to one, since guarding
// against NaN takes the registers.
func (s *stage) pairColumns() {
	if s.x.paired && !s.floats {
		s.columns = 2
	}
}

// reside says that all of the stage is in t.
func (s *stage) reside(t Texture) { s.resident, s.residentWindow = t, image.Rectangle{Max: s.size} }

// newStage returns a stage of the size of its inputs, which lasts until releaseStages.
func (e *Engine) newStage(inputs ...*stage) *stage {
	if e.used == len(e.stages) {
		e.stages = append(e.stages, new(stage))
	}
	s := e.stages[e.used]
	e.used++
	s.inputs = append(s.links[:0], inputs...)
	for _, in := range inputs {
		s.size, s.channels, s.peakTextures = in.size, in.channels, max(s.peakTextures, in.peakTextures+len(inputs))
		s.floats = in.floats || len(in.inputs) == 0 && in.layout.Format.IsFloat()
	}
	return s
}

// releaseStages drops the references to images and tables.
func (e *Engine) releaseStages() {
	for _, s := range e.stages[:e.used] {
		*s = stage{}
	}
	e.used, e.banded, e.longKernel = 0, false, false
}

// chain returns the last stage of a job, which writes its destination.
func (e *Engine) chain(job *plan.Job) *stage {
	e.banded, e.longKernel = job.Banded, job.Banded && job.LongKernel
	var sources [3]*stage
	var geometries [3]plan.Geometry
	for i := range job.Inputs {
		in := &job.Inputs[i]
		s := e.newStage()
		s.plane, s.size, s.loadSteps = &in.Plane, image.Pt(in.Plane.Width, in.Plane.Height), job.Load
		s.layout, s.channels = Layout{Format: in.Plane.Format}, in.Plane.Format.Channels()
		sources[i], geometries[i] = s, in.Geometry
	}
	var last *stage
	if opts := (nodeOptions{allowed: errorBudget(job.Dst.Format, job.Store)}); len(job.Inputs) == 1 {
		last = e.resize(sources[0], geometries[0], opts)
	} else {
		last = e.resizePlanes(sources, geometries[0], geometries[1], job.Matrix, opts)
	}
	last.layout.Format, last.parameters.StoreSteps = job.Dst.Format, int32(job.Store)
	e.chooseShaders(last, false)
	download := e.newStage(last)
	download.plane, download.top = &job.Dst, job.Top
	return download
}

// resizePlanes adds the passes that take Y, Cb and Cr to their final size, and then to RGB.
func (e *Engine) resizePlanes(planes [3]*stage, luma, chroma plan.Geometry, m pixel.Matrix, opts nodeOptions) *stage {
	opts.allowed /= m.Gain()
	for i, g := range [...]plan.Geometry{luma, chroma, chroma} {
		planes[i] = e.unfused(e.resize(planes[i], g, opts), opts)
	}
	s := e.addPass(ycbcrPass, nil, nil, planes[:]...)
	s.channels, s.fetches = 4, len(planes)
	for i, row := range [...][2]float64{{0, m.RedFromCr}, {m.GreenFromCb, m.GreenFromCr}, {m.BlueFromCb, 0}} {
		offset := -m.Luma*m.Black - (row[0]+row[1])*m.Neutral
		s.constants.Matrix[i] = [4]float32{float32(m.Luma), float32(row[0]), float32(row[1]), float32(offset)}
	}
	return s
}

// addPass returns a stage that writes float32, so that nothing is rounded or clamped on the way.
func (e *Engine) addPass(p *pass, x, y *table, inputs ...*stage) *stage {
	s := e.newStage(inputs...)
	s.pass, s.x, s.y, s.columns = p, x, y, 1
	s.parameters = settings{SourceSize: pair(s.size), Strip: int32(p.strip), LoadSteps: int32(inputs[0].loadSteps), Direction: 1}
	s.size = image.Pt(x.outputs(s.size.X), y.outputs(s.size.Y))
	s.layout.Format = floatFormats[s.channels]
	if x != nil {
		s.taps.X = x.taps
	}
	if y != nil {
		s.taps.Y = y.taps
	}
	return s
}

// filter adds the method's own passes, which take a texture to its final size.
func (e *Engine) filter(s *stage, g plan.Geometry, opts nodeOptions) *stage {
	switch {
	case g.DenoisesFirst():
		s, g = e.denoise(s, g), g.WithoutNetwork()
	case !g.CorrectsNodes():
		g = g.WithoutNetwork()
	case g.X.Method.Kind() == method.Neural:
		nodes, encoding := e.correctNodes(s, g)
		return e.evaluate(nodes, g.WithoutNetwork(), encoding)
	}
	if !g.Interpolates() || !e.hasEstimator(g) || e.fasterAsKernel(s, g, opts) {
		return e.convolve(s, g)
	}
	if g.X.Shrinks() {
		s = e.horizontal(s, e.table(kernelTable, g.X.Prefilter()))
	}
	if g.Y.Shrinks() {
		s = e.vertical(s, e.rowTable(kernelTable, g.Y.Prefilter()))
	}
	g.X, g.Y = g.X.Patch(), g.Y.Patch()
	encoding := chooseNodeEncoding(s, g.X, opts)
	return e.evaluate(e.differentiate(s, g, encoding), g, encoding)
}

// differentiate adds the pass that writes a node for each sample, and for a border of one.
func (e *Engine) differentiate(s *stage, g plan.Geometry, encoding nodeEncoding) *stage {
	s = e.addPass(estimators[g.X.Method.Kind()], e.table(foldTable, g.X), e.rowTable(foldTable, g.Y), s)
	s.layout, s.storesF = encoding.layout, encoding.storesF
	s.window, s.extrapolate = 2*g.X.Radius()+1, g.X.Edge == gpuresize.EdgeExtrapolate
	s.fetches = 2 * s.window
	s.parameters.SlopeScale, s.parameters.SlopeBias = float32(1/encoding.span), float32(encoding.zero)
	copy(s.constants.Stencil[:], splineStencil[:g.X.SplineTerms])
	if s.pass == adaptivePass {
		s.layout.Layers++
		for i := range s.constants.CorrectionScale {
			s.constants.CorrectionScale[i] = float32(1 / encoding.correctionSpan(i))
		}
		if !g.IndependentAlpha {
			s.parameters.Weighted = 1
		}
		s.fetches = networkFetches
	}
	return s
}

// evaluate adds the pass that draws the patches between nodes.
func (e *Engine) evaluate(nodes *stage, g plan.Geometry, encoding nodeEncoding) *stage {
	s := e.addPass(patchPass, e.table(cellTable, g.X), e.rowTable(cellTable, g.Y), nodes)
	if s.storesF = encoding.storesF; !s.storesF {
		s.samples = nodes.inputs[0]
		s.parameters.SourceSize, s.parameters.LoadSteps = pair(s.samples.size), int32(s.samples.loadSteps)
		for i, axis := range [...]plan.Axis{g.X, g.Y} {
			s.parameters.BeforeFirst[i] = int32(plan.FoldIndex(axis.Edge, -1, axis.Size).Index)
			s.parameters.AfterLast[i] = int32(plan.FoldIndex(axis.Edge, axis.Size, axis.Size).Index)
		}
	}
	s.pairColumns()
	s.fetches = slidingFetches(2, g.Y.Step()) * (nodes.layout.Layers + 1) / s.columns
	span := encoding.span
	s.parameters.SlopeScale, s.parameters.SlopeBias = float32(g.X.Method.Gain()*span), float32(encoding.zero)
	// The pass adds corrections to the slopes as they are stored, so it takes them in the same units.
	for i, unit := range [...]float64{1, span, span, span * span} {
		s.constants.CorrectionScale[i] = float32(g.Strength() * encoding.correctionSpan(i) / unit)
	}
	return s
}

// convolve adds one pass for a short kernel, and for a long one a pass along each axis that changes.
func (e *Engine) convolve(s *stage, g plan.Geometry) *stage {
	x, y := e.table(kernelTable, g.X), e.rowTable(kernelTable, g.Y)
	if taps := max(x.taps, y.taps); taps <= maxKernelTaps {
		taps += taps % 2 // which halves the variants
		s = e.addPass(kernelPass, x, y, s)
		s.taps, s.window, s.fetches = image.Pt(taps, taps), taps, slidingFetches(taps, g.Y.Step())
		if taps <= maxPairedTaps {
			s.pairColumns()
		}
		return s
	}
	unchanged := func(a plan.Axis) bool { return a.IsCopy() && a.Count == a.Size }
	switch {
	case unchanged(g.X):
		return e.vertical(s, y)
	case unchanged(g.Y):
		return e.horizontal(s, x)
	case g.Y.Step() >= g.X.Step()/2:
		// The axis that shrinks more goes first, as that leaves less for the second pass. The vertical pass is
		// favoured, since it shares fetches and its neighbours read neighbours.
		return e.horizontal(e.vertical(s, y), x)
	default:
		return e.vertical(e.horizontal(s, x), y)
	}
}

func (e *Engine) horizontal(s *stage, t *table) *stage {
	for ; t != nil; t = t.total {
		s = e.addPass(horizontalPass, t, nil, s)
		s.fetches = t.taps
	}
	return s
}

func (e *Engine) vertical(s *stage, t *table) *stage {
	for ; t != nil; t = t.total {
		s = e.addPass(verticalPass, nil, t, s)
		s.fetches = t.taps
	}
	return s
}

// slidingFetches returns about how many texels an output costs a square window that moves down by step rows for it.
func slidingFetches(taps int, step float64) int {
	return int(float64(taps)*min(step, float64(taps))) + 1
}
