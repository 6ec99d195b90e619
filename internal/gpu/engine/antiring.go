package engine

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// limitPass is anti-ringing, which limit.glsl explains. It follows any method's last pass, so that those need no variants.
var limitPass = &pass{file: "limit.comp", fragment: "limit.frag", group: 64, strip: 16, sliding: true}

const (
	// maxSpan is the most samples along an axis that the last pass compares for one output.
	maxSpan = 16
	// maxSharedTaps is the longest kernel whose source stays on the device for the last pass. One output's window then
	// fits the least budget.
	maxSharedTaps = 96
)

// resize adds the passes that take a texture to its final size.
func (e *Engine) resize(s *stage, g plan.Geometry, opts nodeOptions) *stage {
	opts.drawn = opts.drawn && g.AntiRing() == 0
	return e.limit(e.filter(s, g, opts), s, g, opts)
}

// limit adds the passes that hold a plain result to the range of its source, if the geometry asks for that.
func (e *Engine) limit(plain, source *stage, g plan.Geometry, opts nodeOptions) *stage {
	if g.AntiRing() == 0 {
		return plain
	}
	// A clamp to whole levels gives the same before rounding as after, so then the plain result can be kept in bytes.
	bytes := errorBudget(pixel.RGBA8, 0)
	if g.AntiRing() == 1 && source.layout.Format.SampleSize() == 1 && source.loadSteps == 0 && opts.allowed >= bytes &&
		g.X.Edge != gpuresize.EdgeExtrapolate {
		plain.layout.Format = byteFormats[plain.channels]
	}
	x, y := e.table(spanTable, g.X), e.rowTable(spanTable, g.Y)
	s := source
	if y.reads > maxSpan || e.longKernel {
		s, x, y = e.reduceSpans(s, x, g.X, e.rowTable(spanPiecesTable, g.Y), true)
	}
	if x.reads > maxSpan {
		s, y, x = e.reduceSpans(s, y, g.Y, e.table(spanPiecesTable, g.X), false)
	}
	s = e.addSpanPass(s, x, y)
	s.plain, s.parameters.KeptExcess = plain, float32(1-g.AntiRing())
	s.peakTextures = max(s.peakTextures, plain.peakTextures+1) + 1
	s.sharesSource = s.inputs[0] == source && source.resident.ID == 0 && g.X.Edge != gpuresize.EdgeWrap &&
		s.widestWindow() <= min(maxSharedTaps, e.side)
	return s
}

var byteFormats = [...]pixel.Format{1: pixel.Gray8, 2: pixel.RG8, 4: pixel.RGBA8}

// reduceSpans adds the passes that find both ends of each range along one axis, and returns the tables that are left to apply.
//
// The other axis waits, unless it may extrapolate. That takes the samples themselves, so its spans go in the first pass.
func (e *Engine) reduceSpans(
	s *stage, other *table, otherAxis plan.Axis, pieces *table, vertical bool,
) (reduced *stage, otherLeft, left *table) {
	find, findOther, otherSize := e.table, e.rowTable, func() int { return s.size.Y }
	if vertical {
		find, findOther, otherSize = e.rowTable, e.table, func() int { return s.size.X }
	}
	unchanged := func() *table {
		return findOther(spanRunsTable, plan.Axis{Line: plan.Line{Size: 1, Count: otherSize()}})
	}
	beside := other
	if otherAxis.Shrinks() {
		beside = unchanged()
	} else {
		other = nil
	}
	for t := pieces; t != nil; t = t.total {
		if vertical {
			s = e.addSpanPass(s, beside, t)
		} else {
			s = e.addSpanPass(s, t, beside)
		}
		s.reducesRows, beside = vertical, unchanged()
	}
	if other == nil {
		other = beside
	}
	return s, other, find(spanRunsTable, plan.Axis{Line: plan.Line{Size: 2, Count: pieces.key.axis.Count}})
}

func (e *Engine) addSpanPass(in *stage, x, y *table) *stage {
	s := e.addPass(limitPass, x, y, in)
	s.fetches = x.reads*y.reads + 1
	return s
}

// widestWindow returns about how many samples of the source, along either axis, one output of the last pass
// depends on.
func (s *stage) widestWindow() int {
	size := s.readOfSource(image.Rectangle{s.size.Div(2), s.size.Div(2).Add(image.Pt(1, 1))}).Size()
	return max(size.X, size.Y)
}

// readOfSource returns the window of the last pass's input that its plain result reads for r, in a chain that does not wrap.
func (s *stage) readOfSource(r image.Rectangle) image.Rectangle {
	for reader := s.plain; reader != s.inputs[0]; reader = reader.inputs[0] {
		r = reader.inputWindow(r)
	}
	return r
}

// limitNeeds is needs for the last pass. If the plain result is rendered while the source is resident, one upload serves
// both. Otherwise the plain result comes first, so that it does not take the last pass's narrower window for its own.
func (s *stage) limitNeeds(list []need, r image.Rectangle) []need {
	source := need{s.inputs[0], s.inputWindow(r)}
	switch {
	case source.stage.resident.ID != 0:
		return append(list, need{s.plain, r})
	case s.sharesSource:
		source.window = source.window.Union(s.readOfSource(r))
		return append(list, source, need{s.plain, r})
	default:
		return append(list, need{s.plain, r}, source)
	}
}

// setPlain gives the pass its plain result. A pass without one reads none, but its sampler must have a texture.
func (s *stage) setPlain(units []Texture, p *settings, r image.Rectangle) {
	if units[plainUnit] = s.inputs[0].resident; s.plain != nil {
		units[plainUnit], p.NodeOrigin = s.plain.resident, pair(r.Min.Sub(s.plain.residentWindow.Min))
	}
}

// unfused returns the stage of a plane, or a copy of it if frame.frag cannot run its pass.
func (e *Engine) unfused(s *stage, opts nodeOptions) *stage {
	if s.pass != limitPass || !opts.drawn && !e.limits.NoCompute {
		return s
	}
	identity := func(size int) plan.Axis { return plan.Axis{Line: plan.Line{Size: size}} }
	s = e.addPass(kernelPass, e.table(identityTable, identity(s.size.X)), e.rowTable(identityTable, identity(s.size.Y)), s)
	s.fetches = 1
	return s
}
