// Package touchup adjusts a picture before it is resized: equalize, blur, contrast, saturation, paint and colors, in
// that order. Alpha stays as it is, and each colour is weighted by its alpha.
//
// Samples are floats between the steps, and are rounded once. Luma has JPEG's weights, and a picture is mirrored at its
// edges. Fully transparent pixels become transparent black. Float pictures keep values outside 0 to 1, and refuse equalize
// and colors, which need a black and a white. The contrast curve has a slope of up to 3. The palette comes from the code that
// writes GIFs: it has 8 bits a channel, and is fitted on a grid of 6. A wide blur or brush costs about the same as a narrow
// one.
//
// No imaging library serves. The filters of anthonynsimon/bild and kovidgoyal/imaging return 8-bit pictures.
// disintegration/gift keeps 16 bits, but its blur slows in step with sigma. None of the three can be canceled, or has
// equalisation or Kuwahara's filter.
//
// Saved settings must give the same bytes everywhere. So work is cut into tasks that do not depend on the threads,
// nothing comes from package math that differs by processor, and each product that is added to something is wrapped in
// a conversion, which stops a compiler from fusing the two.
//
// Start with touchup.go, which runs the steps, and settings.go, which describes them. canvas.go converts a picture to
// planes of floats and back, and pool.go runs work in parallel. The steps are in equalize.go, blur.go, tone.go (contrast
// and saturation), paint.go and colors.go.
package touchup

import (
	"context"
	"errors"
	"image"

	"github.com/gpuresize/gpuresize"
)

// Config is what a caller may choose besides the Settings. The zero value is the default.
type Config struct {
	// Threads is the most goroutines to use. Zero means one for each core.
	Threads int
	// IndependentAlpha takes the fourth channel as data, so that every colour counts in full.
	IndependentAlpha bool
}

// Apply is [Config.Apply] with the defaults.
func Apply(ctx context.Context, m image.Image, s Settings) (image.Image, error) {
	return Config{}.Apply(ctx, m, s)
}

// Apply returns m touched up, or m itself when s is neutral. It never changes m.
//
// The result has its origin at (0, 0) and the type of m, except that YCbCr and CMYK become RGBA.
func (config Config) Apply(ctx context.Context, m image.Image, s Settings) (image.Image, error) {
	if s == (Settings{}) {
		return m, nil
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if f, ok := m.(*gpuresize.FloatImage); ok && f != nil {
		switch {
		case f.Channels == 2:
			return nil, errors.New("touch-ups need grey or colour, and this picture has two channels of floats")
		case s.Equalize != 0 || s.Colors != 0:
			return nil, errors.New("equalize and colors need levels between black and white, and float samples have no bounds; " +
				"leave these two out, or convert the picture to a 16-bit PNG first")
		}
	}
	c, err := load(workerPool{ctx, config.Threads}, m, config.IndependentAlpha)
	if err != nil {
		return nil, err
	}
	steps := []struct {
		amount float64
		run    func(amount float64)
	}{
		{s.Equalize, c.equalize},
		{s.Blur, c.blur},
		{s.Contrast, c.contrast},
		{s.Saturation, c.saturate},
		{float64(s.Paint), func(radius float64) { c.paint(int(radius)) }},
		{float64(s.Colors), func(n float64) { c.reduce(int(n)) }},
	}
	for _, step := range steps {
		if step.amount != 0 && ctx.Err() == nil {
			step.run(step.amount)
		}
	}
	return c.store(m)
}
