package touchup

import "github.com/gpuresize/gpuresize/internal/core/pixel"

// luma returns the luma of a colour. It is written so that a grey's is exactly that grey.
func luma(r, g, b float32) float32 {
	return g + float32(pixel.LumaRed*(r-g)) + float32(pixel.LumaBlue*(b-g))
}

// recolor gives a pixel of luma old a new luma, and multiplies its distance from grey by gain. Where that would pass
// black or white the gain is reduced, since clipping one channel would shift the hue.
func (c *canvas) recolor(i int, old, next, gain float32) {
	red, green, blue := &c.colors[0][i], &c.colors[1][i], &c.colors[2][i]
	r, g, b := *red-old, *green-old, *blue-old
	if c.bounded {
		if above := max(r, g, b); above > 0 && float32(above*gain) > 1-next {
			gain = max(1-next, 0) / above
		}
		if below := -min(r, g, b); below > 0 && below*gain > next {
			gain = max(next, 0) / below
		}
	}
	*red, *green, *blue = next+float32(r*gain), next+float32(g*gain), next+float32(b*gain)
}

func (c *canvas) luma(i int) float32 {
	if len(c.colors) == 1 {
		return c.colors[0][i]
	}
	return luma(c.colors[0][i], c.colors[1][i], c.colors[2][i])
}

func (c *canvas) saturate(amount float64) {
	if len(c.colors) == 1 {
		return
	}
	gain := float32(1 + amount)
	c.each(func(from, to int) {
		for i := from; i < to; i++ {
			y := c.luma(i)
			c.recolor(i, y, y, gain)
		}
	})
}

// contrast curves a pixel's greatest and least channels, and keeps the third in its place between them. Curving all
// three would turn orange to yellow.
func (c *canvas) contrast(amount float64) {
	strength := float32(amount)
	red, green, blue := rgb(c.colors)
	c.each(func(from, to int) {
		for i := from; i < to; i++ {
			r, g, b := red[i], green[i], blue[i]
			low, high := min(r, g, b), max(r, g, b)
			base, gain := curve(low, strength), float32(0)
			if high > low {
				gain = (curve(high, strength) - base) / (high - low)
			}
			red[i], green[i], blue[i] = base+float32(gain*(r-low)), base+float32(gain*(g-low)), base+float32(gain*(b-low))
		}
	})
}

// curve is the contrast curve. A negative strength fades toward middle grey; a positive one is an S-curve that keeps
// black and white, so that nothing is clipped.
func curve(v, strength float32) float32 {
	d := v - 0.5
	if strength < 0 {
		return 0.5 + float32(d*(1+strength))
	}
	if far := max(d, -d); far < 0.5 {
		return 0.5 + d*(0.5+strength)/(0.5+float32(2*strength*far))
	}
	return v
}
