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

// A look is all that can be undone.
type look struct {
	size       sizing.Request
	resampling gpuresize.Options
	normalize  bool
	touchUps   touchup.Settings
	// other is the method on the right, which is shown and never saved.
	other gpuresize.Method
}

func lookOf(o *settings.Options, other gpuresize.Method) look {
	l := look{size: o.Size, resampling: o.Resampling, normalize: o.Normalize, touchUps: o.TouchUps, other: other}
	if !l.allows(other) {
		l.other = l.after(other, 1)
	}
	return l
}

// options returns what the command would be given.
func (v *Viewer) options() settings.Options {
	o := v.config.Options
	o.Size, o.Resampling, o.Normalize, o.TouchUps = v.look.size, v.look.resampling, v.look.normalize, v.look.touchUps
	return o
}

func (l look) allows(m gpuresize.Method) bool {
	l.resampling.Method = m
	return l.resampling.Validate() == nil
}

// after returns the next method in either direction that goes with the other options.
func (l look) after(m gpuresize.Method, direction int) gpuresize.Method {
	all := method.Named()
	i := slices.IndexFunc(all, func(s method.Spec) bool { return s.Kind() == method.Spec(m).Kind() })
	for range all {
		i = (i + direction + len(all)) % len(all)
		if next := gpuresize.Method(all[i]); l.allows(next) {
			return next
		}
	}
	return m
}

type history struct {
	look           look
	earlier, later []look
	// merging makes changes join the last step, so that a whole drag is undone at once.
	merging bool
}

func (v *Viewer) change(edit func(*look)) {
	next := v.look
	if edit(&next); next == v.look {
		return
	}
	if !v.merging {
		v.earlier = append(v.earlier, v.look)
	}
	v.look, v.later, v.merging, v.changed = next, nil, v.drag != nil, true
}

func (h *history) undo() { h.travel(&h.earlier, &h.later) }
func (h *history) redo() { h.travel(&h.later, &h.earlier) }

func (h *history) travel(from, to *[]look) {
	if last := len(*from) - 1; last >= 0 {
		*to = append(*to, h.look)
		h.look, *from, h.merging = (*from)[last], (*from)[:last], false
	}
}

func (v *Viewer) reset() { v.change(func(l *look) { l.touchUps = touchup.Settings{} }) }

func (v *Viewer) stepLeft(direction int) {
	v.change(func(l *look) { l.resampling.Method = l.after(l.resampling.Method, direction) })
}

func (v *Viewer) stepRight(direction int) {
	v.comparing = true
	v.change(func(l *look) { l.other = l.after(l.other, direction) })
}

func (v *Viewer) swap() {
	v.change(func(l *look) { l.resampling.Method, l.other = l.other, l.resampling.Method })
}

func (v *Viewer) toggleLinear() {
	v.change(func(l *look) { l.resampling.Linear = !l.resampling.Linear })
}

func (v *Viewer) toggleCompare() { v.comparing = !v.comparing }

// adjust sets a touch-up to the step nearest to value.
func (v *Viewer) adjust(c touchup.Control, value float64) {
	// Dividing last gives 0.15 where multiplying gives 0.15000000000000002, and an int has no -0.
	value = min(max(float64(int(math.Round(value/c.Step)))/(1/c.Step), c.Min), c.Max)
	if value > 0 && value < c.Least {
		value = 0
		if c.Get(v.look.touchUps) == 0 || v.drag != nil {
			value = c.Least
		}
	}
	v.change(func(l *look) { _ = c.Set(&l.touchUps, value) }) // it is in range by now
}

// aim returns the output's size and the part of the source that fills it. With an error, those are the source's own.
func (v *Viewer) aim(l look) (image.Point, gpuresize.Crop, error) {
	if v.picture == nil {
		return image.Point{}, gpuresize.Crop{}, errNoPicture
	}
	source := v.picture.size()
	size, crop, err := l.size.Resolve(source, &l.resampling, v.maxPixels())
	if err != nil {
		return source, gpuresize.Crop{Width: float64(source.X), Height: float64(source.Y)}, err
	}
	return size, crop, nil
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
	now, _, err := v.aim(v.look)
	if errors.Is(err, errNoPicture) {
		v.Complain(err)
		return
	}
	order := slices.Clone(scales)
	if direction < 0 {
		slices.Reverse(order)
	}
	for _, scale := range order {
		next := v.look
		next.size = sizing.Request{Scale: scale}
		if size, _, err := v.aim(next); err == nil && (size.X-now.X)*direction > 0 {
			v.change(func(l *look) { *l = next })
			return
		}
	}
}

// setSize takes what --size or --scale does. A size keeps the fit that the viewer was started with.
func (v *Viewer) setSize(text string) (err error) {
	next := v.look
	next.size = sizing.Request{Fit: next.size.Fit}
	if strings.ContainsAny(text, "xX") {
		next.size.Width, next.size.Height, err = sizing.ParseSize(text)
	} else {
		next.size.Scale, err = sizing.ParseScale(text)
	}
	if err == nil && v.picture != nil {
		_, _, err = v.aim(next)
	}
	if err == nil {
		v.change(func(l *look) { *l = next })
	}
	return err
}
