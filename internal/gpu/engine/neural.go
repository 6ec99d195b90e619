package engine

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"strings"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/neural"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// These are the passes of method.Neural, which neural.glsl explains.
var (
	extendPass  = &pass{file: "extend.comp", group: 64, strip: 8, sliding: true}
	denoisePass = blockPass("denoise.comp")
	neuralPass  = blockPass("neural.comp")
	stagePasses = func() (passes [neural.Stages]*pass) {
		for i := range passes {
			passes[i] = blockPass("stage.comp")
			passes[i].stage = i + 1
		}
		return passes
	}()
)

func blockPass(file string) *pass { return &pass{file: file, group: 128, strip: 8, block: true} }

// A state is float32 whatever the destination. Nothing bounds how much the later stages magnify an error in it, so no
// narrower format can be shown to keep the tolerances. The outputs are four corrections and the noise.
var (
	stateLayout   = Layout{pixel.Float4, neural.Signals + neural.Hidden}
	outputsLayout = Layout{pixel.Float1, 5}
)

const (
	// stageFetches is the cost of a stage: its 72 fetches, or its arithmetic, which takes a GPU somewhat longer.
	stageFetches = 96
	// neuralFetches is what the derivative pass reads: 5x5 samples, 3x3 of the noise, and the corrections.
	neuralFetches = 25 + 9 + 4
	// minNeuralFetches is the least part of a job that runs the network: about 100x100 samples. In a smaller one, much of
	// the work would go to the margin, which its neighbours compute again.
	minNeuralFetches = 100 * 100 * neural.Stages * stageFetches
)

// checkMethod says why the device cannot run a method, if it cannot. That does not depend on the scale, so that a zoom
// does not fail halfway.
func (e *Engine) checkMethod(g plan.Geometry) error {
	if e.limits.NoCompute && g.X.Method.Kind() == method.Neural {
		return fmt.Errorf("%w: the method neural needs the compute shaders of OpenGL 4.3; in this context, use adaptive",
			errors.ErrUnsupported)
	}
	return nil
}

// network adds the passes that run the network on a source. It returns the extended source and the network's outputs,
// which cover the nodes and, with denoising, one more sample around them.
//
// A sample takes 128 bytes between stages, 20 of outputs, and 64 of nodes, or 16 for one channel. So with the default budget,
// RGBA8 from 1080p to 4K takes 104 dispatches. The weights are constants in the five stages' programs, which serve every
// pixel type, edge and scale; only the first has a variant, for one channel. The parameters denoise and aliasing are
// uniforms.
func (e *Engine) network(source *stage, g plan.Geometry) (extended, outputs *stage) {
	extended = e.addPass(extendPass, e.table(extensionTable, g.X), e.rowTable(extensionTable, g.Y), source)
	extended.extrapolate, extended.fetches = g.X.Edge == gpuresize.EdgeExtrapolate, 1

	s, radius := extended, adaptive.Radius
	for i, b := range neural.BiasesFor(g.X.Method.Neural()) {
		s = e.addBlockPass(stagePasses[i], g, s, s.size.Sub(image.Pt(2*radius, 2*radius)), radius)
		s.layout, s.fetches, radius = stateLayout, stageFetches, 1
		copy(s.constants.Biases[:], b.Hidden[:])
		copy(s.constants.Biases[neural.Hidden:], b.Gate[:])
		// But for the noise floor, the outputs are in proportion to the samples. So dividing it equals scaling those.
		s.constants.Biases[floorBias] = b.Floor / cmp.Or(source.scale, 1)
	}
	if s.layout = outputsLayout; source.keptOutputs.ID != 0 {
		s.reside(source.keptOutputs)
	}
	return extended, s
}

// floorBias is the place of the noise floor in constants.Biases, after the hidden units' and the gates'.
const floorBias = neural.Hidden + neural.FirstFilters

// addBlockPass adds a pass whose outputs are centred on its input, and that reads within a radius of each.
func (e *Engine) addBlockPass(p *pass, g plan.Geometry, in *stage, size image.Point, radius int) *stage {
	s := e.addPass(p, nil, nil, in)
	s.size, s.radius = size, radius
	s.parameters.Denoise, s.parameters.Strength = float32(g.X.Denoise()), float32(g.Strength())
	if !g.IndependentAlpha {
		s.parameters.Weighted = 1
	}
	return s
}

// inset returns how far the corner of a block pass's outputs lies inside an earlier stage.
func (s *stage) inset(earlier *stage) image.Point { return earlier.size.Sub(s.size).Div(2) }

// setBlockSources is setSources for a block pass.
func (s *stage) setBlockSources(units []Texture, p *settings, r image.Rectangle) {
	corner := func(in *stage) [2]int32 { return pair(in.residentWindow.Min.Sub(r.Min).Sub(s.inset(in))) }
	for _, in := range [...]*stage{s.inputs[0], s.samples} {
		switch {
		case in == nil:
		case in.pass == extendPass:
			units[sourceUnit], p.WindowOrigin = in.resident, corner(in)
		default:
			units[nodesUnit], p.NodeOrigin = in.resident, corner(in)
		}
	}
}

// denoise adds the passes that denoise a source, and keep its size.
func (e *Engine) denoise(source *stage, g plan.Geometry) *stage {
	extended, outputs := e.network(source, g)
	s := e.addBlockPass(denoisePass, g, outputs, source.size, 0)
	s.samples, s.fetches = extended, 2
	return s
}

// correctNodes adds the passes that write the nodes of method.Neural. Nothing bounds the corrections, so they are floats.
func (e *Engine) correctNodes(source *stage, g plan.Geometry) (*stage, nodeEncoding) {
	extended, outputs := e.network(source, g)
	// A node has four values for each channel, so it takes as many layers as there are channels.
	encoding := nodeEncoding{layout: Layout{pixel.Float4, source.channels}, storesF: true, span: 1}
	s := e.addBlockPass(neuralPass, g, outputs, source.size.Add(image.Pt(2, 2)), g.X.Radius()-neural.Radius)
	s.samples, s.layout, s.storesF, s.fetches = extended, encoding.layout, true, neuralFetches
	s.parameters.SlopeScale = 1
	return s, encoding
}

// runsNetwork reports whether the current chain has the network of method.Neural.
func (e *Engine) runsNetwork() bool {
	for _, s := range e.stages[:e.used] {
		if s.pass == extendPass {
			return true
		}
	}
	return false
}

// defineNeural writes the constants that neural.glsl needs, and for a stage, counted from 1, those of stage.comp.
func defineNeural(text *strings.Builder, stage int) {
	fmt.Fprintf(text, "const float MIN_ALPHA = %e, GAIN_DAMPING = %e, GAIN_EPSILON = %e;\nconst int GAIN_RADIUS = %d;\n",
		neural.MinAlpha, neural.GainDamping, neural.GainEpsilon, neural.GainRadius)
	if stage == 0 {
		return
	}
	l, inputs := &neural.Weights()[stage-1], neural.Signals
	if stage == 1 {
		inputs = adaptive.Inputs
		defineOffsets(text)
	}
	fmt.Fprintf(text, "#define FIRST_STAGE %d\n#define LAST_STAGE %d\n", bit(stage == 1), bit(stage == neural.Stages))
	fmt.Fprintf(text, "const int SIGNALS = %d, HIDDEN = %d, FILTERS = %d, FLOOR_BIAS = %d;\n",
		neural.Signals, neural.Hidden, l.Filter.Outs, floorBias)
	unroll := func(name string, count int) {
		fmt.Fprintf(text, "#define %s(add, at)", name)
		for i := range count {
			fmt.Fprintf(text, " add(at, %d);", i)
		}
		text.WriteByte('\n')
	}
	unroll("EACH_INPUT", inputs)
	unroll("EACH_HIDDEN", neural.Hidden)
	defineLayer(text, "FILTER", l.Filter.Weights)
	defineLayer(text, "MAGNITUDE", l.Magnitude.Weights)
	defineLayer(text, "GATE", l.Gate.Weights)
	defineLayer(text, "MIX", l.Mix.Weights)
	if stage > 1 {
		defineLayer(text, "CONTEXT", l.Context.Weights)
		defineLayer(text, "SKIP", l.Skip.Weights)
	}
}
