package jpeg

import (
	"runtime"
	"sync"

	"github.com/gpuresize/gpuresize/internal/core/panics"
)

// maxReconstructors is enough to keep up with the one goroutine that can read the coded data.
const maxReconstructors = 4

// A reconstructor dequantises bands and runs the inverse DCT, on goroutines of its own.
type reconstructor struct {
	canvas       *canvas
	bandSize     int
	queue, spare chan band
	workers      panics.Group
	closed       sync.Once
}

func (d *Decoder) newReconstructor() *reconstructor {
	n := min(runtime.GOMAXPROCS(0), maxReconstructors, d.units.Y)
	// There is room among the spares for every band that can be queued, being reconstructed or being read.
	p := &reconstructor{canvas: d.newCanvas(), bandSize: d.bandSize, queue: make(chan band, 2*n), spare: make(chan band, 3*n+1)}
	for range n {
		p.workers.Go(func() {
			defer p.drain()
			for b := range p.queue {
				for i, c := range d.components {
					c.reconstruct(p.canvas.planes[i], b)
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
func (p *reconstructor) blank(row int) band {
	select {
	case b := <-p.spare:
		clear(b.blocks)
		return band{row, b.blocks}
	default:
		return band{row, make([]block, p.bandSize)}
	}
}

// reconstruct queues b, and takes ownership of it.
func (p *reconstructor) reconstruct(b band) { p.queue <- b }

// drain discards the remaining bands, so that the decoder does not block on a worker that has panicked.
func (p *reconstructor) drain() {
	for range p.queue {
		continue
	}
}

func (p *reconstructor) wait() {
	p.closed.Do(func() { close(p.queue) })
	p.workers.Wait()
}

func (c *component) reconstruct(dst plane, b band) {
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
