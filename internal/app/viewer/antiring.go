package viewer

import (
	"fmt"
	"math"

	"github.com/gpuresize/gpuresize/internal/app/touchup"
)

// antiRingSteps is the number of steps from 0 to 1 on the slider.
const antiRingSteps = 20

// antiRingSlider returns the slider for anti-ringing, which applies to both sides.
func (v *Viewer) antiRingSlider() widget {
	w := widget{kind: slider, label: "Anti-ringing", control: touchup.Control{Max: 1, Step: 1.0 / antiRingSteps}}
	w.number = v.state.resampling.AntiRing
	if w.value, w.dim = fmt.Sprintf("%.3g", w.number), w.number == 0; w.dim {
		w.value = "off"
	}
	w.set = func(value float64) {
		v.change(func(e *editState) {
			e.resampling.AntiRing = math.Round(min(max(value, 0), 1)*antiRingSteps) / antiRingSteps
		})
	}
	return w
}
