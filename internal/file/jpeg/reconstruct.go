package jpeg

import (
	"encoding/binary"
	"image"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/jpeg/simd"
)

// A plane is the samples of one component in the last two bands. Interpolation needs rows of both.
type plane struct {
	// size is the samples of the whole picture, and factor the pixels that share one.
	size, factor image.Point
	pix          []byte
	stride       int
	// A block becomes blockSize samples. The transform gives side by side, which is twice as many along one axis of a reduced
	// 4:2:2 or 4:4:0 component. Those pass through square.
	blockSize   image.Point
	side        int
	square      []byte
	bandRows    int
	dequantizer *simd.Dequantizer
}

// canReduce reports whether every component can be decoded to the size of the reduced picture.
func (d *Decoder) canReduce() bool {
	return !slices.ContainsFunc(d.components, func(c *component) bool { return max(c.factor.X, c.factor.Y) > 2 })
}

// factorOf returns the pixels that share a decoded sample.
func (d *Decoder) factorOf(c *component) image.Point {
	if d.fullChroma {
		return image.Pt(1, 1)
	}
	return c.factor
}

func (d *Decoder) outputSize() image.Point { return cover(d.Size, image.Pt(d.reduction, d.reduction)) }

func (d *Decoder) newPlane(c *component) plane {
	p := plane{factor: d.factorOf(c), blockSize: image.Pt(8, 8).Div(d.reduction)}
	if d.fullChroma {
		p.blockSize = c.factor.Mul(8 / d.reduction)
	}
	p.size, p.side, p.bandRows = cover(d.outputSize(), p.factor), max(p.blockSize.X, p.blockSize.Y), c.sampling.Y*p.blockSize.Y
	p.stride = c.stride*p.side + 32 // This has the slack, and keeps the rows aligned.
	p.pix, p.dequantizer = make([]byte, 2*p.bandRows*p.stride), simd.NewDequantizer(c.steps, p.side)
	if p.blockSize.X != p.blockSize.Y {
		p.square = make([]byte, p.side*p.stride)
	}
	return p
}

// row returns a row of one of the last two bands.
func (p *plane) row(y int) []byte { return p.pix[y%(2*p.bandRows)*p.stride:][:p.size.X] }

// decodeThrough decodes bands until every plane has the samples for pixel row y. With interpolate, that includes the
// row below of a subsampled one.
func (d *Decoder) decodeThrough(y int, interpolate bool) error {
	if d.planes == nil && d.err == nil {
		d.err = d.startPixels()
	}
	for i := range d.planes {
		p := &d.planes[i]
		last := y / p.factor.Y
		if interpolate && p.factor.Y > 1 {
			last = neighborsOf(y, p.factor.Y, p.size.Y).after
		}
		for d.err == nil && last >= d.bands*p.bandRows {
			d.err = d.decodeBand()
		}
	}
	return d.err
}

func (d *Decoder) startPixels() error {
	if err := d.start(); err != nil {
		return err
	}
	if !d.singleScan() {
		if err := d.holdScan(); err != nil {
			return err
		}
		if err := d.readToEnd(); err != nil {
			return err
		}
	}
	d.band = d.newBand()
	for _, c := range d.components {
		d.planes = append(d.planes, d.newPlane(c))
	}
	return nil
}

// decodeBand decodes the next band into the planes. After the last, it checks the rest of the file.
func (d *Decoder) decodeBand() error {
	for _, s := range d.scans {
		if err := d.canceled(); err != nil {
			return err
		}
		if err := s.readBand(); err != nil {
			return err
		}
	}
	for i, c := range d.components {
		for j := range c.sampling.Y {
			groups := d.band.groups[64*(c.start+j*c.stride):][:64*c.stride]
			d.planes[i].reconstruct(d.bands%2*c.sampling.Y+j, groups)
			clear(groups)
		}
	}
	clear(d.band.nonzero)
	if d.bands++; d.bands < d.units.Y {
		return nil
	}
	return d.finish()
}

// reconstruct sets one of the plane's rows of blocks.
func (p *plane) reconstruct(row int, groups []int16) {
	dst := p.pix[row*p.blockSize.Y*p.stride:]
	if p.square == nil {
		simd.Best().Inverse(dst, p.stride, groups, p.dequantizer)
		return
	}
	simd.Best().Inverse(p.square, p.stride, groups, p.dequantizer)
	for y := range p.blockSize.Y {
		out := dst[y*p.stride:][:p.size.X]
		if p.blockSize.Y < p.side {
			averageRows(out, p.square[2*y*p.stride:], p.square[(2*y+1)*p.stride:])
			continue
		}
		in := p.square[y*p.stride:]
		for x := range out {
			out[x] = byte((int(in[2*x]) + int(in[2*x+1]) + x&1) >> 1)
		}
	}
}

// averageRows works on eight samples at a time, so it needs spare capacity. Halves round up and down in turn.
func averageRows(dst, above, below []byte) {
	const lowBits, alternate = 0x7f7f7f7f7f7f7f7f, 0x0100010001000100
	for x := 0; x < len(dst); x += 8 {
		a, b := binary.LittleEndian.Uint64(above[x:]), binary.LittleEndian.Uint64(below[x:])
		binary.LittleEndian.PutUint64(dst[x:x+8], a&b+(a^b)>>1&lowBits+(a^b)&alternate)
	}
}
