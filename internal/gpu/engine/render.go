package engine

import (
	"image"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// sizeStep rounds the sides of scratch textures up, so that tiles and jobs of nearly one size share them.
// No multiple of it is a power of two, for which Mesa's llvmpipe would compile each program again.
const sizeStep = 24

// busyInvocations keep a large GPU busy. A dispatch that has twice as many spends less on starting strips by making
// them twice as long.
const busyInvocations = 100_000

// render writes the rectangle r of a stage to the target, with its corner at the given texel.
func (e *Engine) render(s *stage, r image.Rectangle, target Texture, at image.Point) error {
	if len(s.inputs) == 0 {
		e.upload(s.plane, r, target, at)
		return nil
	}
	// A resident input takes no scratch, and so has no window to keep within limits.
	var window image.Rectangle
	input := s.inputs[0]
	if input.resident.ID == 0 {
		window.Min.X, window.Max.X = s.x.window(r.Min.X, r.Max.X, input.size.X)
		window.Min.Y, window.Max.Y = s.y.window(r.Min.Y, r.Max.Y, input.size.Y)
	}
	if first, second := e.split(s, r, window.Size()); !second.Empty() {
		if err := e.render(s, first, target, at); err != nil {
			return err
		}
		return e.render(s, second, target, at.Add(second.Min.Sub(r.Min)))
	}
	if input.resident.ID != 0 {
		return e.compute(s, r, image.Rectangle{Max: input.size}, []Texture{input.resident}, target, at)
	}

	var held [len(s.links)]Texture
	sources := held[:0]
	defer func() {
		for _, t := range sources {
			e.textures.put(t)
		}
	}()
	for _, in := range s.inputs {
		t, err := e.textures.get(in.layout, e.scratchSize(window.Size()))
		if err != nil {
			return err
		}
		sources = append(sources, t)
		if err := e.fill(t, in, window); err != nil {
			return err
		}
	}
	if s.pass == nil {
		return e.download(s.plane, r, sources[0])
	}
	return e.compute(s, r, window, sources, target, at)
}

// split halves r if rendering it from a window of the given size would pass a limit. Else the second half is empty.
func (e *Engine) split(s *stage, r image.Rectangle, window image.Point) (first, second image.Rectangle) {
	wide := max(window.X, r.Dx()) > e.side || s.x.sliceBytes(r.Dx(), s.taps.X) > e.sliceBytes
	tall := max(window.Y, r.Dy()) > e.side
	if s.pass != nil && s.pass.sliding {
		tall = tall || s.y.rowVectors(r.Dy(), s.taps.Y) > e.device.Limits().RowVectors()
	} else {
		tall = tall || s.y.sliceBytes(r.Dy(), s.taps.Y) > e.sliceBytes
	}
	if !wide && !tall {
		if s.inputs[0].layout.bytes(e.scratchSize(window)) <= e.textures.maxBytes &&
			int64(r.Dx())*int64(r.Dy())*int64(s.fetches) <= e.fetches {
			return r, second
		}
		// Square windows would overlap least, and whole rows move fastest to and from memory.
		wide = r.Dy() == 1 || r.Dx() > 1 && window.X > 4*window.Y
	}
	first, second = r, r
	if wide {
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

// compute runs the stage's pass on sources that hold a window of its inputs.
func (e *Engine) compute(s *stage, r, window image.Rectangle, sources []Texture, target Texture, at image.Point) (err error) {
	d := &e.dispatch
	d.Sources, d.Target, d.Parameters.settings = append(e.sources[:0], sources...), target, s.parameters
	d.Shader, d.Parameters.TargetOrigin = s.pass.file, pair(at)
	d.Parameters.WindowOrigin, d.Parameters.WindowSize = pair(window.Min), pair(window.Size())
	if d.Parameters.Skipped = int32(r.Min.Y - window.Min.Y); s.x == nil {
		d.Parameters.Skipped = int32(r.Min.X - window.Min.X)
	}
	if d.Program, err = e.program(s.variant()); err != nil {
		return err
	}
	if d.Tables[0], err = e.buffer(s.x, r.Min.X, r.Max.X, s.taps.X); err != nil {
		return err
	}
	if d.Tables[1], d.RowVectors = 0, 0; s.pass.sliding {
		d.RowVectors = s.y.rowVectors(r.Dy(), s.taps.Y)
		s.y.fillRows(d.Parameters.Rows[:d.RowVectors], r.Min.Y, r.Max.Y, s.taps.Y)
	} else if d.Tables[1], err = e.buffer(s.y, r.Min.Y, r.Max.Y, s.taps.Y); err != nil {
		return err
	}
	columns := s.pass.group
	if s.pass.sharesRow {
		columns -= s.x.halo
	}
	if s.pass.sliding && r.Dx()*(r.Dy()/(2*s.pass.strip)) >= busyInvocations {
		d.Parameters.Strip *= 2
	}
	d.Groups = image.Pt(ceilDiv(r.Dx(), columns), ceilDiv(r.Dy(), int(d.Parameters.Strip)))
	d.Parameters.Count, d.Parameters.Taps = pair(r.Size()), pair(s.taps)
	e.device.Dispatch(d)
	return nil
}
