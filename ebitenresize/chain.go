package ebitenresize

import (
	"fmt"
	"image"

	"github.com/hajimehoshi/ebiten/v2"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// These bound how much a step magnifies an error in its input: sRGB encoding, a patch whose gain is 1, and the
// neural network with its patch.
const (
	srgbGain    = 12.92
	patchGain   = 4
	networkGain = 16
)

// A job is all that the passes of a resize depend on. It is comparable, and keys the cache of chains.
type job struct {
	geometry    plan.Geometry
	origin      image.Point // of the part of the source that may be read
	load, store plan.Steps
}

// A pass is one draw call. Each but the last writes the scratch image that has its own index.
type pass struct {
	variant variant
	shader  *ebiten.Shader
	target  buffer
	// source is the index of the pass whose result this one reads, or -1 for the caller's image.
	source   int
	uniforms map[string]any
}

// A chain is the passes of a job. It has at least two, so no draw call both reads the source and writes the
// destination, which Ebitengine forbids for two parts of one image.
type chain struct {
	job    job
	passes []pass
	tables tables
}

func newChain(j job) (*chain, error) {
	c := &chain{job: j}
	g := j.geometry
	switch kind := g.X.Method.Kind(); {
	case kind == method.Sobel && !g.Separable():
		c.addPatch(sobelProgram)
	case kind == method.Monotone && !g.Separable():
		c.addPatch(monotoneProgram)
	case kind == method.Adaptive && !g.Separable():
		c.addPatch(adaptiveProgram)
	default:
		c.addKernel()
	}
	last := len(c.passes) - 1
	c.passes[last].target = colors(image.Pt(g.X.Count, g.Y.Count))
	c.passes[last].uniforms["StoreSteps"] = stepFlags(j.store)
	c.passes[0].uniforms["LoadSteps"] = stepFlags(j.load)
	c.passes[0].variant.decodes, c.passes[last].variant.encodes = j.load&plan.Transfer != 0, j.store&plan.Transfer != 0
	for i := range c.passes {
		p := &c.passes[i]
		if size := p.target.extent(); max(size.X, size.Y) > maxSide {
			return nil, fmt.Errorf("%w: resizing %dx%d to %dx%d needs a scratch image of %dx%d, and a side may be at most %d",
				gpuresize.ErrInvalidSize, g.X.Size, g.Y.Size, g.X.Count, g.Y.Count, size.X, size.Y, maxSide)
		}
		if i < last {
			p.target.describe(p.uniforms, "Target", 1)
			p.uniforms["TargetMax"] = p.target.largest()
		}
		var err error
		if p.shader, err = p.variant.shader(); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// addKernel adds a pass along each axis, in the order that leaves the smaller image between them.
func (c *chain) addKernel() {
	g := c.job.geometry
	x, y := kernelFilter(g.X, false), kernelFilter(g.Y, true)
	if g.X.Count*y.size <= g.Y.Count*x.size {
		c.addFilters(1, x, y)
	} else {
		c.addFilters(1, y, x)
	}
}

// addPatch adds the passes of a method that is not separable. An axis that shrinks is first brought to its final length.
// Then the samples around the nodes are gathered by the edge rule, so that the later shaders need know none.
func (c *chain) addPatch(p program) {
	g := c.job.geometry
	radius := g.X.Radius()
	xCells, left, right := cells(g.X.Patch())
	yCells, top, bottom := cells(g.Y.Patch())
	x := newFilter(extension(g.X.Patch(), left-radius, right+radius), g.X.Patch().Size, false)
	y := newFilter(extension(g.Y.Patch(), top-radius, bottom+radius), g.Y.Patch().Size, true)
	slopeGain := max(g.X.Method.Gain(), 1)
	switch gain := patchGain * slopeGain * slopeGain; {
	case g.X.Shrinks():
		c.addFilters(gain, kernelFilter(g.X.Prefilter(), false), y, x)
	case g.Y.Shrinks():
		c.addFilters(gain, kernelFilter(g.Y.Prefilter(), true), x, y)
	case p == adaptiveProgram:
		c.addFilters(networkGain, x, y)
	default:
		c.addFilters(gain, x, y)
	}

	samples, firstNode := len(c.passes)-1, image.Pt(radius, radius)
	var corrections buffer
	if p == adaptiveProgram {
		corrections = c.addNetwork(samples, firstNode)
	}
	patch := c.add(p, samples, firstNode)
	patch.uniforms["TableStarts"] = []float32{c.tables.add(xCells), c.tables.add(yCells)}
	if p == adaptiveProgram {
		patch.variant.correctionPlanes = corrections.planes
		corrections.describe(patch.uniforms, "Correction", g.Strength())
	}
}

// addNetwork adds the pass that writes the corrections of the method "adaptive", and returns its target.
func (c *chain) addNetwork(source int, firstNode image.Point) buffer {
	samples := c.passes[source].target
	// The corrections are proportional to the contrasts. Those are at most 1 unless the edge rule extrapolates, and then
	// they are products of a neighbour, which is within the span, and a node, which is under 8.
	contrast := 1.0
	if samples.span[0] > 1 {
		contrast = 8 * samples.span[0]
	}
	p := c.add(networkProgram, source, firstNode)
	p.uniforms["IndependentAlpha"] = flag(c.job.geometry.IndependentAlpha)
	p.target.size = samples.size.Sub(firstNode.Mul(2))
	p.target.planes = planesFor(contrast*adaptive.CorrectionSpans[0], patchGain*c.storeGain())
	for part, span := range adaptive.CorrectionSpans {
		p.target.low[part], p.target.span[part] = -contrast*span/2, contrast*span
	}
	return p.target
}

// addFilters starts the chain. The first two filters have different axes, and a third is along the first's.
// laterGain is how much the passes that follow them magnify an error.
func (c *chain) addFilters(laterGain float64, filters ...filter) {
	gain := laterGain * c.storeGain()
	for _, f := range filters {
		gain *= f.gain()
	}
	// The first pass covers only as much of the other axis as the second reads.
	first, second := filters[0], filters[1]
	values := colors(oriented(first.size, second.size, first.vertical))
	origin := c.job.origin.Add(oriented(first.start, second.start, first.vertical))
	for i, f := range filters {
		if i == 2 {
			origin = oriented(f.start, 0, f.vertical)
		}
		p := c.add(filterProgram, i-1, origin)
		origin = image.Point{}
		p.uniforms["Along"], p.uniforms["Size"] = vec2(oriented(1, 0, f.vertical)), float32(f.size)
		p.uniforms["Taps"], p.uniforms["TableStart"] = float32(f.taps.Width), c.tables.add(f.taps)
		if p.variant.maxTaps = shortTaps; f.taps.Width > shortTaps {
			p.variant.maxTaps = maxSide
		}
		if f.vertical {
			values.size.Y = len(f.taps.First)
		} else {
			values.size.X = len(f.taps.First)
		}
		values, gain = values.widened(f.gain()), gain/f.gain()
		// Copies of 8-bit samples stay exact in one byte.
		if values.planes > 1 || f.taps.Width > 1 || c.job.load != 0 {
			values.planes = planesFor(values.span[0], gain)
		}
		p.target = values
	}
}

// add appends a pass that reads the result of the pass source, or the caller's image for -1, from origin on.
func (c *chain) add(p program, source int, origin image.Point) *pass {
	in := colors(image.Point{})
	if source >= 0 {
		in = c.passes[source].target
	}
	uniforms := map[string]any{"SourceOrigin": vec2(origin)}
	in.describe(uniforms, "Source", 1)
	c.passes = append(c.passes, pass{variant: variant{program: p, sourcePlanes: in.planes}, source: source, uniforms: uniforms})
	return &c.passes[len(c.passes)-1]
}

func (c *chain) storeGain() float64 {
	if c.job.store&plan.Transfer != 0 {
		return srgbGain
	}
	return 1
}

// oriented returns the point that has the given coordinates along an axis and across it.
func oriented(along, across int, vertical bool) image.Point {
	if vertical {
		return image.Pt(across, along)
	}
	return image.Pt(along, across)
}

func stepFlags(s plan.Steps) []float32 {
	return []float32{flag(s&plan.Divide != 0), flag(s&plan.Multiply != 0), flag(s&plan.ClampToAlpha != 0)}
}

func flag(set bool) float32 {
	if set {
		return 1
	}
	return 0
}
