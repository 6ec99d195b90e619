package viewer

import (
	"fmt"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/touchup"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

// neuralSteps is the number of steps from 0 to 1 on the sliders of the method "neural". One step below 0 is "auto".
const neuralSteps = 20

// neuralSide returns the method that the sliders change: the left one, unless only the right one is shown as neural.
func (v *Viewer) neuralSide(e *editState) *gpuresize.Method {
	if v.comparing && !isNeural(e.resampling.Method) && isNeural(e.compareMethod) {
		return &e.compareMethod
	}
	return &e.resampling.Method
}

func isNeural(m gpuresize.Method) bool { return method.Spec(m).Kind() == method.Neural }

// neuralSliders returns the sliders for denoise and aliasing. Moving one while no side is neural makes the left side so.
func (v *Viewer) neuralSliders() []widget {
	current := *v.neuralSide(&v.state)
	values := [2]float64{method.Auto, 0}
	if isNeural(current) {
		values = [2]float64{method.Spec(current).Param(0), method.Spec(current).Param(1)}
	}
	sliders := []widget{
		{label: "Denoise", control: touchup.Control{Min: -1.0 / neuralSteps, Max: 1, Step: 1.0 / neuralSteps}},
		{label: "Aliasing", control: touchup.Control{Max: 1, Step: 1.0 / neuralSteps}},
	}
	for i := range sliders {
		w := &sliders[i]
		w.kind, w.dim, w.number, w.value = slider, !isNeural(current), values[i], fmt.Sprintf("%.3g", values[i])
		if values[i] == method.Auto {
			w.number, w.value = w.control.Min, "auto"
		}
		w.set = func(value float64) {
			next := values
			if next[i] = float64(int(math.Round(min(max(value, w.control.Min), 1)*neuralSteps))) / neuralSteps; next[i] < 0 {
				next[i] = method.Auto
			}
			if m := gpuresize.Neural(next[0], next[1]); v.state.allows(m) {
				v.change(func(e *editState) { *v.neuralSide(e) = m })
			}
		}
	}
	return sliders
}

// methodName returns the text for a method's stepper, which leaves out what the sliders show.
func methodName(m gpuresize.Method) string {
	if isNeural(m) {
		return method.Neural.String()
	}
	return m.String()
}

// resolved returns the method that saving the open picture with m would use.
func (v *Viewer) resolved(m gpuresize.Method) gpuresize.Method {
	if v.picture == nil {
		return m
	}
	out := v.output()
	return pipeline.MethodFor(m, v.picture.coding, out.Crop, out.Picture.Size())
}
