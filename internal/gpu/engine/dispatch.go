package engine

import "image"

// busyInvocations keep a large GPU busy. A dispatch that has twice as many spends less on starting strips by making
// them twice as long.
const busyInvocations = 100_000

// compute runs the stage's pass over r, in as many dispatches as the limits ask for. Its inputs are resident.
func (e *Engine) compute(s *stage, r image.Rectangle, target Texture, at image.Point) error {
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
	wide := r.Dx() > e.side || s.x.sliceBytes(r.Dx(), s.taps.X) > e.sliceBytes
	tall := r.Dy() > e.side
	if s.pass.sliding {
		tall = tall || s.y.rowVectors(r.Dy(), s.taps.Y) > e.device.Limits().RowVectors()
	} else {
		tall = tall || s.y.sliceBytes(r.Dy(), s.taps.Y) > e.sliceBytes
	}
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
	d := &e.dispatch
	d.Shader, d.Target, d.Parameters.settings = s.pass.file, target, s.parameters
	d.Parameters.TargetOrigin, d.Parameters.Count = pair(at), pair(r.Size())
	if d.Program, err = e.program(s.variant()); err != nil {
		return err
	}
	e.setSources(d, s, r)
	if err := e.setTables(d, s, r); err != nil {
		return err
	}
	columns := s.pass.group * s.columns
	if s.pass.sharesRow {
		columns -= s.x.halo
	}
	if s.pass.sliding && r.Dx()/s.columns*(r.Dy()/(2*s.pass.strip)) >= busyInvocations {
		d.Parameters.Strip *= 2
	}
	d.Groups = image.Pt(ceilDiv(r.Dx(), columns), ceilDiv(r.Dy(), int(d.Parameters.Strip)))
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

// setSources gives the dispatch the textures that it reads, and says which windows they hold.
func (e *Engine) setSources(d *Dispatch, s *stage, r image.Rectangle) {
	d.Sources = e.sources[:0]
	window := s.inputs[0].residentWindow
	if s.pass == patchPass {
		d.Parameters.NodeOrigin, d.Sources = pair(window.Min), append(d.Sources, Texture{})
		if s.samples != nil {
			d.Sources[0], window = s.samples.resident, s.samples.residentWindow
		}
	}
	for _, in := range s.inputs {
		d.Sources = append(d.Sources, in.resident)
	}
	d.Parameters.WindowOrigin, d.Parameters.WindowSize = pair(window.Min), pair(window.Size())
	if d.Parameters.Skipped = int32(r.Min.Y - window.Min.Y); s.x == nil {
		d.Parameters.Skipped = int32(r.Min.X - window.Min.X)
	}
}

// setTables gives the dispatch its tables. Only a sliding pass has two, and then the one for y goes in the Parameters.
func (e *Engine) setTables(d *Dispatch, s *stage, r image.Rectangle) (err error) {
	if d.RowVectors = 0; s.pass.sliding {
		d.RowVectors = s.y.rowVectors(r.Dy(), s.taps.Y)
		s.y.fillRows(d.Parameters.Rows[:d.RowVectors], r.Min.Y, r.Max.Y, s.taps.Y)
	}
	t, from, to, taps := s.x, r.Min.X, r.Max.X, s.taps.X
	if t == nil {
		t, from, to, taps = s.y, r.Min.Y, r.Max.Y, s.taps.Y
	}
	d.Parameters.Taps = int32(taps)
	d.Table, err = e.buffer(t, from, to, taps)
	return err
}
