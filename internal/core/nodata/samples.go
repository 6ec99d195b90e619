package nodata

import (
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// channels holds a pixel as the filter sees it, with white at 1.
type channels [4]float64

// A maskedPixel is a pixel of either image, and which of its samples are missing. Alpha counts as missing where all the
// colour is, so that it has the same weights as the colour.
type maskedPixel struct {
	values  channels
	missing [4]bool
}

// A filter has a lane for each channel. A source with alpha has one more, for the alpha of its missing pixels: a missing
// output gets that, so that a clear hole stays clear and an opaque picture opaque.
const alpha, holeAlpha = 3, 4

func (p *pass) hasAlpha() bool { return p.data < p.src.Channels }

func (p *pass) lanes() int {
	if p.hasAlpha() {
		return holeAlpha + 1
	}
	return p.src.Channels
}

// load returns pixel x of a source row.
func (p *pass) load(row []byte, x int) (out maskedPixel) {
	for c := range p.src.Channels {
		sample := p.src.At(row, x*p.src.Channels+c)
		out.values[c], out.missing[c] = sample/p.src.White, p.from.Is(sample)
	}
	if p.hasAlpha() {
		out.missing[alpha] = out.missing[0] && out.missing[1] && out.missing[2]
	}
	out.values.convert(p.job.Load, p.src.Colors(), pixel.DecodeSRGB)
	return out
}

// addRow adds a source row, from pixel x on, to the lanes of some columns.
func (p *pass) addRow(columns []sum, row []byte, x int, weight float64) {
	if p.src.Channels == 1 && p.job.Load == 0 { // as most grids are
		scaled := weight / p.src.White
		for i := range columns {
			if sample := p.src.At(row, plan.Wrap(x+i, p.src.Width)); !p.from.Is(sample) {
				columns[i] = sum{columns[i].value + scaled*sample, columns[i].weight + weight}
			}
		}
		return
	}
	for lanes := p.lanes(); len(columns) > 0; x, columns = x+1, columns[lanes:] {
		in := p.load(row, plan.Wrap(x, p.src.Width))
		for c, v := range in.values[:p.src.Channels] {
			lane := c
			switch {
			case !in.missing[c]:
			case c == alpha && p.hasAlpha():
				lane = holeAlpha
			default:
				continue
			}
			columns[lane] = sum{columns[lane].value + weight*v, columns[lane].weight + weight}
		}
	}
}

// store writes pixel x of a destination row.
func (p *pass) store(row []byte, x int, out *maskedPixel) {
	// Grey fills every colour channel, and leaves the back end's opaque alpha.
	count, step := min(p.dst.Channels, p.src.Channels), 1
	if p.src.Channels == 1 {
		count, step = p.dst.Colors(), 0
	}
	first := x * p.dst.Channels
	out.values.convert(p.job.Store, p.src.Colors(), pixel.EncodeSRGB)
	if v := &out.values; p.dst.Channels == 1 && p.src.Channels > 1 {
		if !p.dst.IsFloat() {
			v[0], v[1], v[2] = clamp(v[0]), clamp(v[1]), clamp(v[2])
		}
		v[0] = pixel.LumaRed*v[0] + pixel.LumaGreen*v[1] + pixel.LumaBlue*v[2]
		out.missing[0] = out.missing[0] || out.missing[1] || out.missing[2]
	}
	if !p.takesNearest() {
		for c := range count {
			p.dst.Set(row, first+c, p.dst.Round(out.values[c*step]))
		}
	}
	for c := range count {
		if c*step < p.data && out.missing[c*step] {
			p.dst.Set(row, first+c, float64(p.to))
		} else if c*step < p.data && p.to.Is(p.dst.At(row, first+c)) {
			p.avoidValue(row, first+c)
		}
	}
}

// avoidValue changes sample i of a destination row, which is valid and yet equals the value, by as little as shows.
func (p *pass) avoidValue(row []byte, i int) {
	channel, value, most := i%p.dst.Channels, float64(p.to), p.dst.White
	if p.hasAlpha() && p.dst.Alpha == pixel.Premultiplied {
		most = p.dst.At(row, i|alpha)
	}
	switch {
	case channel == alpha && p.data <= alpha:
	case p.dst.IsFloat():
		p.dst.Set(row, i, p.to.NextFloat())
	case value < most:
		p.dst.Set(row, i, value+1)
	case value > 0: // and otherwise the pixel is clear, and can have no other colour
		p.dst.Set(row, i, value-1)
	}
}

// convert takes the colour channels through the steps, as [plan.Steps] describes them.
func (v *channels) convert(steps plan.Steps, colors int, transfer func(float64) float64) {
	if steps == 0 {
		return
	}
	for c, color := range v[:colors] {
		if steps&plan.Divide != 0 {
			if color /= v[alpha]; !(v[alpha] > 0) {
				color = 0
			}
		}
		if color = clamp(color); steps&plan.Transfer != 0 {
			color = transfer(color)
		}
		if steps&plan.Multiply != 0 {
			color *= clamp(v[alpha])
		}
		if v[c] = color; steps&plan.ClampToAlpha != 0 {
			v[c] = min(color, clamp(v[alpha]))
		}
	}
}

func clamp(v float64) float64 {
	if v > 0 { // false for NaN
		return min(v, 1)
	}
	return 0
}
