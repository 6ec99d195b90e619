package tiff

import (
	"encoding/binary"
	"math"

	"github.com/gpuresize/gpuresize/internal/file/canvas"
)

// unpack undoes the predictor on a row of one plane, and puts its samples in their places among those of all planes.
// A float becomes the bits of a float32.
func (d *Decoder) unpack(out []uint32, row []byte) {
	channels, size := d.samples/d.planes, d.bits/8
	if d.predictor == floatPredictor || d.predictor == leftPredictor && size == 1 {
		for i := channels; i < len(row); i++ {
			row[i] += row[i-channels]
		}
	}
	count := (len(out) + d.planes - 1) / d.planes
	switch {
	case d.bits == 8:
		for i, v := range row {
			out[i*d.planes] = uint32(v)
		}
	case d.bits < 16:
		for i := range count {
			out[i*d.planes] = canvas.Bits(row, i, d.bits)
		}
	default:
		var left [maxSamples]uint64
		for i, c := 0, 0; i < count; i++ {
			v := d.word(row, i, count)
			if d.predictor == leftPredictor {
				v = (v + left[c]) & (1<<d.bits - 1)
				left[c] = v
				if c++; c == channels {
					c = 0
				}
			}
			if d.bits == 64 {
				v = uint64(math.Float32bits(float32(math.Float64frombits(v))))
			}
			out[i*d.planes] = uint32(v)
		}
	}
}

// word returns the i-th of a row's count samples of 16, 32 or 64 bits.
func (d *Decoder) word(row []byte, i, count int) (v uint64) {
	switch {
	case d.predictor == floatPredictor: // All the highest bytes come first, in either byte order.
		for ; i < len(row); i += count {
			v = v<<8 | uint64(row[i])
		}
		return v
	case d.bits == 16:
		return uint64(d.Tags.Order.Uint16(row[2*i:]))
	case d.bits == 32:
		return uint64(d.Tags.Order.Uint32(row[4*i:]))
	}
	return d.Tags.Order.Uint64(row[8*i:])
}

func (d *Decoder) storeFloats(out []float32, samples []uint32) {
	for ; len(samples) > 0; samples, out = samples[d.samples:], out[d.colors:] {
		for c, v := range samples[:d.colors] {
			out[c] = math.Float32frombits(v)
		}
	}
}

// store fills a span of the canvas. Samples that need no arithmetic take a fast path.
func (d *Decoder) store(c *canvas.Canvas, out []byte, samples []uint32) {
	switch plainRGB := d.colors == 3 && !d.premultiplied; {
	case d.bits == 8 && d.photometric == blackIsZero && d.samples == 1:
		for i, v := range samples {
			out[i] = uint8(v)
		}
	case d.bits == 8 && plainRGB:
		for ; len(out) >= 4; out, samples = out[4:], samples[d.samples:] {
			out[0], out[1], out[2], out[3] = uint8(samples[0]), uint8(samples[1]), uint8(samples[2]), uint8(d.alpha(samples))
		}
	case d.bits == 16 && plainRGB:
		for ; len(out) >= 8; out, samples = out[8:], samples[d.samples:] {
			binary.BigEndian.PutUint32(out, samples[0]<<16|samples[1])
			binary.BigEndian.PutUint32(out[4:], samples[2]<<16|d.alpha(samples))
		}
	default:
		for i := range len(samples) / d.samples {
			c.Put(out, i, d.straightColor(samples[i*d.samples:]))
		}
	}
}

func (d *Decoder) alpha(pixel []uint32) uint32 {
	if d.alphaAt == 0 {
		return 1<<d.bits - 1
	}
	return pixel[d.alphaAt]
}

func (d *Decoder) straightColor(pixel []uint32) (color [4]uint16) {
	white, alpha := uint32(1)<<d.bits-1, d.alpha(pixel)
	full := white
	if d.premultiplied {
		full = max(alpha, 1)
	}
	for c, v := range pixel[:d.colors] {
		color[c] = canvas.Stretch(min(v, full), full)
	}
	switch d.photometric {
	case whiteIsZero:
		color = [4]uint16{^color[0], ^color[0], ^color[0]}
	case blackIsZero:
		color[1], color[2] = color[0], color[0]
	case paletted:
		color = d.palette[pixel[0]]
	case separated:
		for c := range 3 {
			color[c] = uint16((uint32(^color[c])*uint32(^color[3]) + 0x7fff) / 0xffff)
		}
	}
	color[3] = canvas.Stretch(alpha, white)
	return color
}
