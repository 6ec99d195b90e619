package pixel

import "encoding/binary"

// A depth says how the samples of a YCbCr, Planar or grey image are stored: as bytes, or above 8 bits as words.
type depth struct {
	bits int
	// shift is the position in its word of a sample's lowest bit.
	shift uint
	// bigEndian words have the layout of Gray16. Those of a gpuresize.VideoFrame are little-endian.
	bigEndian bool
}

var gray16Depth = depth{bits: 16, bigEndian: true}

func (d depth) format() Format {
	if d.bits > 8 {
		return Gray16
	}
	return Gray8
}

// top returns the code that Component scales to 1. It moves deep samples to the high bits of Gray16.
func (d depth) top() float64 {
	if d.bits > 8 {
		return 0xffff / float64(int(1)<<(16-d.bits))
	}
	return 0xff
}

// code returns the sample at the start of a row of a YCbCr image.
func (d depth) code(row []byte) uint16 {
	if d.bits == 8 {
		return uint16(row[0])
	}
	return binary.LittleEndian.Uint16(row) >> d.shift & (1<<d.bits - 1)
}

// holder returns the block that holds Y (0), Cb (1) or Cr (2), and the bytes before its first sample and from each to
// the next.
func (im *Image) holder(component int) (b *block, offset, step int) {
	size := im.depth.format().Size()
	if im.paired && component > 0 {
		return &im.blocks[1], (component - 1) * size, 2 * size
	}
	return &im.blocks[component], 0, size
}

// samples returns a row of a component from column x on, and the bytes from each sample to the next.
func (im *Image) samples(component, x, y int) (row []byte, step int) {
	b, offset, step := im.holder(component)
	return b.row(y)[offset+x*step:], step
}

// componentPlane returns a plane with the size of a component, whose rows go through convert.
func (im *Image) componentPlane(i int, format Format, convert func(im *Image, component int, row []byte, x, y int)) Plane {
	b, _, step := im.holder(i)
	return Plane{Format: format, Width: b.width / step, Height: b.rows, image: im, component: i, convertComponent: convert}
}

// Component returns the Y (0), Cb (1) or Cr (2) plane of a YCbCr or Planar image, as Gray8 or Gray16. It can be written
// only if it is direct.
func (im *Image) Component(i int) Plane {
	b, _, step := im.holder(i)
	switch format := im.depth.format(); {
	case format == Gray16 && !im.depth.bigEndian:
		return im.componentPlane(i, format, readWords)
	case step > format.Size():
		return im.componentPlane(i, format, readPaired)
	default:
		return Plane{Format: format, Width: b.width / step, Height: b.rows, Pix: b.pix, Stride: b.stride, Top: b.top}
	}
}

// Pairs is for a back end that can split the chroma of NV12 faster than Read. If the plane is such a Cb or Cr, it returns
// the n pairs of bytes from (x, y), and which byte of each belongs to the plane. For any other plane it returns nil.
func (p *Plane) Pairs(x, y, n int) (pairs []byte, which int) {
	if p.component == 0 || !p.image.paired || p.Format != Gray8 {
		return nil, 0
	}
	return p.image.blocks[1].row(y)[2*x:][:2*n], p.component - 1
}

func readPaired(im *Image, component int, row []byte, x, y int) {
	in, _ := im.samples(component, x, y)
	for i := range row {
		row[i] = in[2*i]
	}
}

func writePaired(im *Image, component int, row []byte, x, y int) {
	out, _ := im.samples(component, x, y)
	for i, v := range row {
		out[2*i] = v
	}
}

// readWords turns little-endian samples into the high bits of Gray16, four at a time where it can.
func readWords(im *Image, component int, row []byte, x, y int) {
	const eachWord, lowBytes = 0x0001_0001_0001_0001, 0x00ff_00ff_00ff_00ff
	in, step := im.samples(component, x, y)
	spare := uint(16 - im.depth.bits)
	up, mask := (spare-im.depth.shift)&15, uint64(uint16(0xffff)<<spare)*eachWord
	for ; len(row) >= 8 && len(in) >= 4*step; row, in = row[8:], in[4*step:] {
		v := binary.LittleEndian.Uint64(in)
		if step == 4 {
			w := binary.LittleEndian.Uint64(in[8:])
			v = v&0xffff | v>>16&0xffff_0000 | w&0xffff<<32 | w>>32<<48
		}
		v = v << up & mask
		binary.LittleEndian.PutUint64(row, v>>8&lowBytes|v&lowBytes<<8)
	}
	for i := range len(row) / 2 {
		binary.BigEndian.PutUint16(row[2*i:], binary.LittleEndian.Uint16(in[i*step:])<<up&uint16(mask))
	}
}
