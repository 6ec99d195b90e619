package engine

import (
	"image"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// sizeStep rounds the sides of scratch textures up, so that tiles and jobs of nearly one size share them.
// No multiple of it is a power of two, for which Mesa's llvmpipe would compile each program again.
const sizeStep = 24

// A need is the window of a stage that a pass reads.
type need struct {
	stage  *stage
	window image.Rectangle
}

// needs appends what must be rendered before the rectangle r of s, in order. A resident stage takes no scratch, and so
// has no window to keep within limits.
func (s *stage) needs(list []need, r image.Rectangle) []need {
	if s.fused() {
		for _, plane := range s.inputs {
			list = plane.needs(list, r)
		}
		return list
	}
	if s.plain != nil {
		return s.limitNeeds(list, r)
	}
	if s.samples != nil && s.samples.resident.ID == 0 {
		// This comes first, so that the passes between the two find it resident.
		window := r
		for reader := s; reader != s.samples; reader = reader.inputs[0] {
			window = reader.inputWindow(window)
		}
		list = append(list, need{s.samples, window})
	}
	if s.inputs[0].resident.ID != 0 {
		return list
	}
	window := s.inputWindow(r)
	for _, in := range s.inputs {
		list = append(list, need{in, window})
	}
	return list
}

func (s *stage) inputWindow(r image.Rectangle) (window image.Rectangle) {
	if s.pass != nil && s.pass.block {
		return r.Add(s.inset(s.inputs[0])).Inset(-s.radius)
	}
	window.Min.X, window.Max.X = s.x.window(r.Min.X, r.Max.X, s.inputs[0].size.X)
	window.Min.Y, window.Max.Y = s.y.window(r.Min.Y, r.Max.Y, s.inputs[0].size.Y)
	return window
}

// render writes the rectangle r of a stage to the target, with its corner at the given texel.
func (e *Engine) render(s *stage, r image.Rectangle, target Texture, at image.Point) error {
	if len(s.inputs) == 0 {
		e.upload(s.plane, r, target, at)
		return e.canceled()
	}
	var memory [len(s.links)]need
	needs := s.needs(memory[:0], r)
	if first, second := e.splitTile(r, needs); !second.Empty() {
		if err := e.render(s, first, target, at); err != nil {
			return err
		}
		return e.render(s, second, target, at.Add(second.Min.Sub(r.Min)))
	}
	defer func() {
		for _, n := range needs {
			if n.stage.resident.ID != 0 {
				e.textures.put(n.stage.resident)
				n.stage.resident = Texture{}
			}
		}
	}()
	for _, n := range needs {
		t, err := e.textures.get(e.storage(n.stage.layout), e.scratchSize(n.window.Size()))
		if err != nil {
			return err
		}
		n.stage.resident, n.stage.residentWindow = t, n.window
		if err := e.fill(t, n.stage, n.window); err != nil {
			return err
		}
	}
	if s.pass == nil {
		return e.download(s.plane, r.Sub(image.Pt(0, s.top)), s.inputs[0].resident)
	}
	return e.compute(s, r, target, at)
}

// splitTile halves r if a window that it needs is too large for a scratch texture. Else the second half is empty.
func (e *Engine) splitTile(r image.Rectangle, needs []need) (first, second image.Rectangle) {
	for _, n := range needs {
		switch size := n.window.Size(); {
		case size.X > e.side || size.Y > e.side:
			return halve(r, size.X > e.side)
		case e.storage(n.stage.layout).bytes(e.scratchSize(size)) > e.textures.maxBytes:
			// Square windows would overlap least, and whole rows move fastest to and from memory.
			return halve(r, r.Dy() == 1 || r.Dx() > 1 && size.X > 4*size.Y)
		}
	}
	return r, second
}

// halve cuts r into a left and a right half, or else an upper and a lower one.
func halve(r image.Rectangle, leftAndRight bool) (first, second image.Rectangle) {
	first, second = r, r
	if leftAndRight {
		first.Max.X -= r.Dx() / 2
		second.Min.X = first.Max.X
	} else {
		first.Max.Y -= r.Dy() / 2
		second.Min.Y = first.Max.Y
	}
	return first, second
}

func (e *Engine) scratchSize(window image.Point) image.Point {
	round := func(n int) int { return min(ceilDiv(n, sizeStep)*sizeStep, e.side) }
	return image.Pt(round(window.X), round(window.Y))
}

// fill renders a window of a stage to the corner of t, in up to four parts where it wraps around the stage's ends.
func (e *Engine) fill(t Texture, s *stage, window image.Rectangle) error {
	for y := window.Min.Y; y < window.Max.Y; {
		top := plan.Wrap(y, s.size.Y)
		height := min(window.Max.Y-y, s.size.Y-top)
		for x := window.Min.X; x < window.Max.X; {
			left := plan.Wrap(x, s.size.X)
			width := min(window.Max.X-x, s.size.X-left)
			if err := e.render(s, image.Rect(left, top, left+width, top+height), t, image.Pt(x, y).Sub(window.Min)); err != nil {
				return err
			}
			x += width
		}
		y += height
	}
	return nil
}
