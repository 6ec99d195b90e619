package jpeg

import (
	"runtime"
	"sync"
)

// maxPainters is enough to keep up with the one goroutine that can read the coded data.
const maxPainters = 4

// A painter turns bands into samples, on goroutines of its own.
type painter struct {
	canvas       *canvas
	bandSize     int
	queue, spare chan band
	workers      sync.WaitGroup
}

func (d *Decoder) newPainter() *painter {
	n := min(runtime.GOMAXPROCS(0), maxPainters, d.units.Y)
	// There is room among the spares for every band that can be queued, being painted or being read.
	p := &painter{canvas: d.newCanvas(), bandSize: d.bandSize, queue: make(chan band, 2*n), spare: make(chan band, 3*n+1)}
	for range n {
		p.workers.Go(func() {
			for b := range p.queue {
				for i, c := range d.components {
					c.paint(p.canvas.planes[i], b)
				}
				select {
				case p.spare <- b:
				default:
				}
			}
		})
	}
	return p
}

// blank returns a band of zeros.
func (p *painter) blank(row int) band {
	select {
	case b := <-p.spare:
		clear(b.blocks)
		return band{row, b.blocks}
	default:
		return band{row, make([]block, p.bandSize)}
	}
}

// paint takes b over.
func (p *painter) paint(b band) { p.queue <- b }

func (p *painter) wait() {
	close(p.queue)
	p.workers.Wait()
}

func (c *component) paint(dst plane, b band) {
	blocks := c.blocksIn(b.row)
	for j := range blocks.Y {
		top := 8 * (b.row*c.sampling.Y + j)
		for i := range blocks.X {
			from, to := &b.blocks[c.start+j*c.stride+i], dst.pix[top*dst.stride+8*i*dst.step:]
			width, height := min(8, dst.size.X-8*i), min(8, dst.size.Y-top)
			if dst.step == 1 && width == 8 && height == 8 {
				c.dequantizer.inverse(to, dst.stride, from)
				continue
			}
			var samples [64]byte
			c.dequantizer.inverse(samples[:], 8, from)
			for y := range height {
				for x, sample := range samples[8*y:][:width] {
					to[y*dst.stride+x*dst.step] = sample
				}
			}
		}
	}
}
