package engine

import "image"

// busyInvocations keep a large GPU busy. A dispatch that has twice as many spends less on starting strips by making
// them twice as long.
const busyInvocations = 100_000

// compute runs the stage's pass over r, in as many dispatches as the limits ask for. Its inputs are resident.
func (e *Engine) compute(s *stage, r image.Rectangle, target Texture, at image.Point) error {
	if err := e.canceled(); err != nil {
		return err
	}
	first, second := e.splitDispatch(s, r)
	if second.Empty() {
		return e.dispatchOnce(s, r, target, at)
	}
	if err := e.compute(s, first, target, at); err != nil {
		return err
	}
	return e.compute(s, second, target, at.Add(second.Min.Sub(r.Min)))
}

// splitDispatch halves r if its tables, its work groups or its fetches pass a limit. Else the second half is empty.
func (e *Engine) splitDispatch(s *stage, r image.Rectangle) (first, second image.Rectangle) {
	wide, tall := s.x.sliceBytes(r.Dx(), s.taps.X) > e.sliceBytes, s.y.sliceBytes(r.Dy(), s.taps.Y) > e.sliceBytes
	if s.fragment {
		wide, tall = e.tooLongToDraw(s, r.Size())
	} else if s.pass.sliding {
		tall = s.y.rowVectors(r.Dy(), s.taps.Y) > e.device.Limits().RowVectors()
	}
	wide, tall = r.Dx() > 1 && (wide || r.Dx() > e.side), tall || r.Dy() > e.side
	if !wide && !tall && s.cost(r) <= e.fetches {
		return r, second
	}
	return halve(r, wide || r.Dy() == 1)
}

// cost returns about how many texels the stage reads for r.
func (s *stage) cost(r image.Rectangle) int64 {
	return int64(r.Dx()) * int64(r.Dy()) * int64(s.fetches)
}

func (e *Engine) dispatchOnce(s *stage, r image.Rectangle, target Texture, at image.Point) (err error) {
	d, v := &e.dispatch, s.variant()
	if d.Program, err = e.program(v); err != nil {
		return err
	}
	clear(e.sources[:])
	d.Shader, d.Target, d.Sources, d.RowVectors = v.file(), target, e.sources[:], 0
	p := &d.Parameters
	p.settings, p.constants = s.parameters, s.constants
	if s.flipped {
		at.Y = s.size.Y - at.Y - r.Dy()
	}
	at = at.Add(s.origin)
	if p.TargetOrigin, p.Count = pair(at), pair(r.Size()); s.flipped {
		p.TargetOrigin[1], p.Direction = int32(at.Y+r.Dy()-1), -1
	}
	if !s.fused() {
		s.setSources(d.Sources, &p.settings, r)
	}
	if s.fragment {
		err = e.setDraw(d, s, r, at)
	} else {
		err = e.setCompute(d, s, r)
	}
	if err != nil {
		return err
	}
	// A watchdog times a submission, so short dispatches help only if the driver does not batch them all.
	if e.unflushed+s.cost(r) > e.fetches {
		e.flush()
	}
	e.unflushed += s.cost(r)
	e.device.Dispatch(d)
	return nil
}

func (e *Engine) flush() {
	if e.unflushed > 0 {
		e.device.Flush()
		e.unflushed = 0
	}
}

// setSources puts the textures that the stage reads on their units, and says in p which windows they hold.
func (s *stage) setSources(units []Texture, p *settings, r image.Rectangle) {
	if s.pass.block {
		s.setBlockSources(units, p, r)
		return
	}
	if s.pass == limitPass {
		s.setPlain(units, p, r)
	}
	source := s.inputs[0]
	if s.pass == patchPass {
		units[nodesUnit], p.NodeOrigin = source.resident, pair(source.residentWindow.Min)
		if source = s.samples; source == nil {
			return
		}
		units[sourceUnit] = source.resident
	} else {
		for i, in := range s.inputs {
			units[i] = in.resident
		}
	}
	window := source.residentWindow
	p.WindowOrigin, p.WindowSize = pair(window.Min), pair(window.Size())
	p.SourceOffset, p.Channel = pair(source.offset), int32(source.channel)
	skipped := r.Min.Sub(window.Min).Add(source.offset)
	if p.Skipped = int32(skipped.Y); s.x == nil {
		p.Skipped = int32(skipped.X)
	}
}

// setCompute completes the dispatch of a compute pass. Only a sliding pass has two tables, and then the one for y goes in
// the Parameters.
func (e *Engine) setCompute(d *Dispatch, s *stage, r image.Rectangle) (err error) {
	columns := s.pass.group * s.columns
	if s.pass.sharesRow {
		columns -= s.x.halo
	} else if s.pass.block {
		columns /= s.pass.strip
	}
	if s.pass == verticalPass && !s.y.overlaps(r.Min.Y, r.Max.Y) {
		d.Parameters.Strip = 1
	}
	if s.pass.sliding {
		d.RowVectors = s.y.rowVectors(r.Dy(), s.taps.Y)
		s.y.fillRows(d.Parameters.Rows[:d.RowVectors], r.Min.Y, r.Max.Y, s.taps.Y)
		if r.Dx()/s.columns*(r.Dy()/(2*s.pass.strip)) >= busyInvocations {
			d.Parameters.Strip *= 2
		}
	}
	d.Viewport, d.Groups = image.Rectangle{}, image.Pt(ceilDiv(r.Dx(), columns), ceilDiv(r.Dy(), int(d.Parameters.Strip)))
	t, from, to, taps := s.x, r.Min.X, r.Max.X, s.taps.X
	if t == nil {
		t, from, to, taps = s.y, r.Min.Y, r.Max.Y, s.taps.Y
	}
	d.Parameters.Taps[0] = int32(taps)
	d.Table, err = e.buffer(t, from, to, taps)
	return err
}
