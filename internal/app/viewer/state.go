package viewer

import (
	"errors"
	"image"
	"math"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/settings"
	"github.com/gpuresize/gpuresize/internal/app/touchup"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

// An editState holds the settings that the user edits. It is the unit of undo and redo.
type editState struct {
	size       gpuresize.Size
	resampling gpuresize.Options
	normalize  bool
	touchUps   touchup.Settings
	// compareMethod is the method on the right, which is shown and never saved.
	compareMethod gpuresize.Method
}

func editStateOf(o *settings.Options, compareMethod gpuresize.Method) editState {
	e := editState{
		size: o.Size, resampling: o.Resampling, normalize: o.Normalize, touchUps: o.TouchUps, compareMethod: compareMethod,
	}
	if !e.allows(compareMethod) {
		e.compareMethod = e.nextMethod(compareMethod, 1)
	}
	return e
}

// options returns the current settings as the options that the command would be given.
func (v *Viewer) options() settings.Options {
	o := v.config.Options
	o.Size, o.Resampling, o.Normalize, o.TouchUps = v.state.size, v.state.resampling, v.state.normalize, v.state.touchUps
	return o
}

func (e editState) allows(m gpuresize.Method) bool {
	e.resampling.Method = m
	return e.resampling.Validate() == nil
}

// nextMethod returns the next method, in the given direction, that is valid with the other options.
func (e editState) nextMethod(m gpuresize.Method, direction int) gpuresize.Method {
	all := method.Named()
	i := slices.IndexFunc(all, func(s method.Spec) bool { return s.Kind() == method.Spec(m).Kind() })
	for range all {
		i = (i + direction + len(all)) % len(all)
		if next := gpuresize.Method(all[i]); e.allows(next) {
			return next
		}
	}
	return m
}

// A history is the current editState, and those that undo and redo go back to.
type history struct {
	state                editState
	undoStack, redoStack []editState
	// merging makes changes join the last step, so that a whole drag is undone at once.
	merging bool
}

// change applies an edit to the settings, and records it for undo if it changed anything.
func (v *Viewer) change(edit func(*editState)) {
	next := v.state
	if edit(&next); next == v.state {
		return
	}
	if !v.merging {
		v.undoStack = append(v.undoStack, v.state)
	}
	v.state, v.redoStack, v.merging, v.changed = next, nil, v.drag != nil, true
}

func (h *history) undo() { h.restore(&h.undoStack, &h.redoStack) }
func (h *history) redo() { h.restore(&h.redoStack, &h.undoStack) }

func (h *history) restore(from, to *[]editState) {
	if last := len(*from) - 1; last >= 0 {
		*to = append(*to, h.state)
		h.state, *from, h.merging = (*from)[last], (*from)[:last], false
	}
}

func (v *Viewer) reset() { v.change(func(e *editState) { e.touchUps = touchup.Settings{} }) }

func (v *Viewer) stepLeft(direction int) {
	v.change(func(e *editState) { e.resampling.Method = e.nextMethod(e.resampling.Method, direction) })
}

func (v *Viewer) stepRight(direction int) {
	v.comparing = true
	v.change(func(e *editState) { e.compareMethod = e.nextMethod(e.compareMethod, direction) })
}

func (v *Viewer) swap() {
	v.change(func(e *editState) { e.resampling.Method, e.compareMethod = e.compareMethod, e.resampling.Method })
}

func (v *Viewer) toggleLinear() {
	v.change(func(e *editState) { e.resampling.Linear = !e.resampling.Linear })
}

func (v *Viewer) toggleCompare() { v.comparing = !v.comparing }

// adjust sets a touch-up to the step nearest to value.
func (v *Viewer) adjust(c touchup.Control, value float64) {
	// Dividing last gives 0.15 where multiplying gives 0.15000000000000002, and an int has no -0.
	value = min(max(float64(int(math.Round(value/c.Step)))/(1/c.Step), c.Min), c.Max)
	if value > 0 && value < c.MinPositive {
		value = 0
		if c.Get(v.state.touchUps) == 0 || v.drag != nil {
			value = c.MinPositive
		}
	}
	v.change(func(e *editState) { _ = c.Set(&e.touchUps, value) }) // it is in range by now
}

// resolveOutput returns the output for the open picture. With an error, it is the whole source at its own size.
func (v *Viewer) resolveOutput(e editState) (sizing.Output, error) {
	if v.picture == nil {
		return sizing.Output{}, errNoPicture
	}
	source := v.picture.size()
	out, err := sizing.Resolve(e.size, source, &e.resampling, v.maxPixels())
	if err != nil {
		whole := gpuresize.Crop{Width: float64(source.X), Height: float64(source.Y)}
		return sizing.Output{Size: source, Picture: image.Rectangle{Max: source}, Crop: whole}, err
	}
	return out, nil
}

// output is resolveOutput for the current settings, whose error was shown when they were made.
func (v *Viewer) output() sizing.Output {
	out, _ := v.resolveOutput(v.state)
	return out
}

var errNoPicture = errors.New("there is no picture; drop one on the window")

func (v *Viewer) maxPixels() int64 {
	if limit := v.config.Options.MaxPixels; limit != 0 {
		return limit
	}
	return pipeline.DefaultMaxPixels
}

var scales = []float64{0.1, 0.125, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 12, 16}

// stepSize goes to the next of the usual scales.
func (v *Viewer) stepSize(direction int) {
	now, err := v.resolveOutput(v.state)
	if errors.Is(err, errNoPicture) {
		v.ShowError(err)
		return
	}
	order := slices.Clone(scales)
	if direction < 0 {
		slices.Reverse(order)
	}
	for _, scale := range order {
		next := v.state
		next.size = gpuresize.Size{Scale: scale}
		if out, err := v.resolveOutput(next); err == nil && (out.Size.X-now.Size.X)*direction > 0 {
			v.change(func(e *editState) { *e = next })
			return
		}
	}
}

// setSize sets the output size from text in the form of --size or --scale. A size keeps the fit that the viewer was
// started with.
func (v *Viewer) setSize(text string) (err error) {
	next := v.state
	next.size = gpuresize.Size{Fit: next.size.Fit}
	if strings.ContainsAny(text, "xX") {
		next.size.Width, next.size.Height, err = sizing.ParseSize(text)
	} else {
		next.size.Scale, err = sizing.ParseScale(text)
	}
	if err == nil && v.picture != nil {
		_, err = v.resolveOutput(next)
	}
	if err == nil {
		v.change(func(e *editState) { *e = next })
	}
	return err
}
