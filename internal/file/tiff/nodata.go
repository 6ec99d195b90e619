package tiff

import (
	"math"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// fillSparse fills a row of a block that the file leaves out. As in GDAL, it holds the no-data value, or else stays 0.
func (d *decoder) fillSparse(row []byte) {
	if d.sparseSample == 0 {
		return
	}
	clear(row)
	// One pattern of the samples' bits repeats, highest bit first, after at most d.bits bytes.
	period := min(d.bits, len(row))
	for bit := range 8 * period {
		row[bit/8] |= byte(d.sparseSample>>(d.bits-1-bit%d.bits)&1) << (7 - bit%8)
	}
	for filled := period; filled < len(row); filled *= 2 {
		copy(row[filled:], row[:filled])
	}
}

// sampleBits returns the bits with which the file stores a value, or 0 if it cannot.
func (d *decoder) sampleBits(v float64) uint64 {
	switch {
	case d.bits == 64:
		return math.Float64bits(v)
	case d.isFloat():
		return uint64(numberTypes[d.stored.Type].bitsOf(v))
	case v >= 0 && v < float64(int(1)<<d.bits):
		return uint64(v)
	}
	return 0
}

// mapMaximum returns the sample for white of a map whose samples are stretched to 8 or 16 bits, and else 0. Those of a
// map are measurements or classes, so the encoder undoes that.
func (d *decoder) mapMaximum(geo *picture.Geo) uint32 {
	if geo == nil || d.bits%8 == 0 || d.layout.Alpha || d.photometric != blackIsZero && d.photometric != rgb {
		return 0
	}
	return 1<<d.bits - 1
}

// unstretches reports whether the samples of a picture are written as the source had them.
func unstretches(m *picture.Metadata) bool { return m.Geo != nil && m.Samples.Maximum > 0 }
