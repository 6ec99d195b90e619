package touchup

import (
	"fmt"
	"math"

	"github.com/gpuresize/gpuresize/internal/file/palette"
)

// Settings say how much of each touch-up to apply. The zero value is neutral.
type Settings struct {
	// Equalize is how far to go toward an even histogram of luma, from 0 to 1.
	Equalize float64
	// Blur is the Gaussian's sigma in pixels, from 0 to 50.
	Blur float64
	// Contrast is from -1, flat grey, to 1.
	Contrast float64
	// Saturation is from -1, no colour, to 1, twice as much.
	Saturation float64
	// Paint is the Kuwahara filter's radius in pixels, from 0 to 20.
	Paint int
	// Colors is the size of the palette, from 2 to 256, or 0 for all colours.
	Colors int
}

// A Control describes one field of Settings, for a flag, a file or a slider. Zero is neutral in each.
type Control struct {
	// Name is the flag and the JSON key. Help is the flag's usage, with its value's name in backquotes.
	Name, Help string
	// Min and Max are the range, and Step is a slider's increment. Set takes values in between too, unless Whole.
	Min, Max, Step float64
	// Whole means that only whole numbers are valid.
	Whole bool
	// MinPositive is the smallest valid value above zero, or 0 if there is no such limit.
	MinPositive float64

	fraction func(*Settings) *float64
	whole    func(*Settings) *int
}

// Controls lists the touch-ups in the order that they run in.
func Controls() []Control {
	return []Control{
		{
			Name: "equalize", Help: "even out the histogram by `N`, from 0 to 1", Max: 1, Step: 0.05,
			fraction: func(s *Settings) *float64 { return &s.Equalize },
		},
		{
			Name: "blur", Help: "Gaussian blur with a sigma of `N` source pixels, from 0 to 50", Max: maxBlur, Step: 0.5,
			fraction: func(s *Settings) *float64 { return &s.Blur },
		},
		{
			Name: "contrast", Help: "change the contrast by `N`, from -1 to 1", Min: -1, Max: 1, Step: 0.05,
			fraction: func(s *Settings) *float64 { return &s.Contrast },
		},
		{
			Name: "saturation", Help: "change the saturation by `N`, from -1 (grey) to 1", Min: -1, Max: 1, Step: 0.05,
			fraction: func(s *Settings) *float64 { return &s.Saturation },
		},
		{
			Name: "paint", Help: "a painted effect, with a brush radius of `N` source pixels, from 0 to 20",
			Max: maxPaint, Step: 1, Whole: true,
			whole: func(s *Settings) *int { return &s.Paint },
		},
		{
			Name: "colors", Help: "reduce to a palette of `N` colours, from 2 to 256",
			Max: palette.MaxColors, Step: 1, Whole: true, MinPositive: 2,
			whole: func(s *Settings) *int { return &s.Colors },
		},
	}
}

// Get returns the control's value in s.
func (c Control) Get(s Settings) float64 {
	if c.Whole {
		return float64(*c.whole(&s))
	}
	return *c.fraction(&s)
}

// Set stores a value in s. If the control does not take it, s stays as it was, and the error starts with the Name.
func (c Control) Set(s *Settings, value float64) error {
	if err := c.check(value); err != nil {
		return err
	}
	if c.Whole {
		*c.whole(s) = int(value)
	} else {
		*c.fraction(s) = value
	}
	return nil
}

func (c Control) check(value float64) error {
	inRange := value >= c.Min && value <= c.Max && (value <= 0 || value >= c.MinPositive) // false for NaN
	switch {
	case inRange && (!c.Whole || value == math.Trunc(value)):
		return nil
	case c.MinPositive > 0:
		return fmt.Errorf("%s must be 0 or a whole number from %g to %g, not %g", c.Name, c.MinPositive, c.Max, value)
	case c.Whole:
		return fmt.Errorf("%s must be a whole number from %g to %g, not %g", c.Name, c.Min, c.Max, value)
	}
	return fmt.Errorf("%s must be from %g to %g, not %g", c.Name, c.Min, c.Max, value)
}

// Validate reports the first value that its control does not take.
func (s Settings) Validate() error {
	for _, c := range Controls() {
		if err := c.check(c.Get(s)); err != nil {
			return err
		}
	}
	return nil
}

// Scaled returns settings that look alike on a copy that is factor times the size, as far as their limits allow.
func (s Settings) Scaled(factor float64) Settings {
	s.Blur = min(s.Blur*factor, maxBlur)
	s.Paint = int(min(math.Round(float64(s.Paint)*factor), maxPaint))
	return s
}

const maxBlur, maxPaint = 50, 20
