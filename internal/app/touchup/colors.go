package touchup

import (
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/file/palette"
)

// reduce gives each pixel the nearest of n colours from a palette made for the picture. It does not dither, since the
// resize that follows would average the dots away or magnify them.
func (c *canvas) reduce(n int) {
	pix := make([]byte, 4*c.area())
	c.each(func(from, to int) {
		for channel := range 3 {
			pack(pix[4*from:], c.colors[channel%len(c.colors)][from:to], pixel.RGBA8, channel)
		}
		for i := from; i < to; i++ {
			if w := c.weight(i); w > 0 {
				pix[4*i+3] = uint8(max(quantize(w, 0xff), 1))
			}
		}
	})
	// The order of counting breaks ties, so one goroutine does it.
	var counts palette.Histogram
	workerPool{c.ctx, 1}.forEachRun(c.area(), func() func(int, int) {
		return func(from, to int) { counts.AddWeighted(pix[4*from : 4*to]) }
	})
	reduced := counts.Fit(n)
	if len(reduced.Colors) == 0 {
		return // the picture is fully transparent
	}
	var levels [3][palette.MaxColors]float32
	for i, entry := range reduced.Colors {
		levels[0][i], levels[1][i], levels[2][i] = byteToFloat[entry.R], byteToFloat[entry.G], byteToFloat[entry.B]
	}
	c.forEachRun(c.area(), func() func(int, int) {
		mapper, indices := palette.NewMapper(reduced, false), make([]byte, runLength)
		return func(from, to int) {
			for i := from; i < to; i++ {
				pix[4*i+3] = 0xff // the mapper would make a low alpha transparent
			}
			mapper.Row(indices, pix[4*from:4*to])
			for channel, plane := range c.colors {
				for i, index := range indices[:to-from] {
					plane[from+i] = levels[channel][index]
				}
			}
		}
	})
}
