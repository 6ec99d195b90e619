package tiff

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/gpuresize/gpuresize/internal/file/canvas"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// normalize undoes the predictor on a row of one plane, and makes its samples big-endian.
// The floating-point predictor needs scratch of the row's size.
func (d *decoder) normalize(row, scratch []byte) {
	channels, size := d.samples/d.planes, d.bits/8
	if d.predictor == floatPredictor {
		// All the highest bytes come first, in either byte order, and each is predicted as a sample of its own.
		addLeft(row, 1, channels)
		copy(scratch, row)
		count := len(row) / size
		for b := range size {
			for i, v := range scratch[b*count:][:count] {
				row[i*size+b] = v
			}
		}
		return
	}
	if d.bits%16 == 0 && d.tags.Order == exif.ByteOrder(binary.LittleEndian) {
		swapBytes(row, size)
	}
	if d.predictor == leftPredictor {
		addLeft(row, size, channels*size)
	}
}

// swapBytes reverses each sample of 2, 4 or 8 bytes.
func swapBytes(row []byte, size int) {
	be := binary.BigEndian
	switch size {
	case 2:
		for ; len(row) >= 2; row = row[2:] {
			row[0], row[1] = row[1], row[0]
		}
	case 4:
		for ; len(row) >= 4; row = row[4:] {
			be.PutUint32(row, bits.ReverseBytes32(be.Uint32(row)))
		}
	default:
		for ; len(row) >= 8; row = row[8:] {
			be.PutUint64(row, bits.ReverseBytes64(be.Uint64(row)))
		}
	}
}

// addLeft adds to each big-endian sample of the given size the one that lies distance bytes before it.
func addLeft(row []byte, size, distance int) {
	be := binary.BigEndian
	switch size {
	case 1:
		for i := distance; i < len(row); i++ {
			row[i] += row[i-distance]
		}
	case 2:
		for i := distance; i < len(row); i += 2 {
			be.PutUint16(row[i:], be.Uint16(row[i:])+be.Uint16(row[i-distance:]))
		}
	case 4:
		for i := distance; i < len(row); i += 4 {
			be.PutUint32(row[i:], be.Uint32(row[i:])+be.Uint32(row[i-distance:]))
		}
	default:
		for i := distance; i < len(row); i += 8 {
			be.PutUint64(row[i:], be.Uint64(row[i:])+be.Uint64(row[i-distance:]))
		}
	}
}

// expand fills out with the channels that are kept of a span's pixels, from the given one on.
// A float of 64 bits becomes the bits of a float32.
func (d *decoder) expand(out []uint32, in *span, from int) {
	be, channels, step := binary.BigEndian, len(d.channels), d.samples/d.planes
	for c, channel := range d.channels {
		row, at := in.planes[0], from*step+channel
		if d.planes > 1 {
			row, at = in.planes[c], from
		}
		for i := c; i < len(out); i, at = i+channels, at+step {
			switch d.bits {
			case 8:
				out[i] = uint32(row[at])
			case 16:
				out[i] = uint32(be.Uint16(row[2*at:]))
			case 32:
				out[i] = be.Uint32(row[4*at:])
			case 64:
				out[i] = math.Float32bits(float32(picture.WithinFloat32(math.Float64frombits(be.Uint64(row[8*at:])))))
			default:
				out[i] = canvas.Bits(row, at, d.bits)
			}
		}
	}
}

func storeBytes(out []byte, samples []uint32) {
	for i, v := range samples {
		out[i] = uint8(v)
	}
}

// storeIntegers fills out with pixels in the form of c's.
func (d *decoder) storeIntegers(c *canvas.Canvas, out []byte, samples []uint32) {
	channels := len(d.channels)
	switch plainRGB := d.photometric == rgb && !d.premultiplied; {
	case d.bits == 8 && plainRGB:
		for ; len(out) >= 4; out, samples = out[4:], samples[channels:] {
			out[0], out[1], out[2], out[3] = uint8(samples[0]), uint8(samples[1]), uint8(samples[2]), uint8(d.alpha(samples))
		}
	case d.bits == 16 && plainRGB:
		for ; len(out) >= 8; out, samples = out[8:], samples[channels:] {
			binary.BigEndian.PutUint32(out, samples[0]<<16|samples[1])
			binary.BigEndian.PutUint32(out[4:], samples[2]<<16|d.alpha(samples))
		}
	default:
		for i := range len(samples) / channels {
			c.Put(out, i, d.straightColor(samples[i*channels:]))
		}
	}
}

func (d *decoder) alpha(pixel []uint32) uint32 {
	if !d.layout.Alpha {
		return 1<<d.bits - 1
	}
	return pixel[d.colors]
}

// straightColor returns a pixel as 16-bit RGBA that is not premultiplied.
func (d *decoder) straightColor(pixel []uint32) (color [4]uint16) {
	white, alpha := uint32(1)<<d.bits-1, d.alpha(pixel)
	full := white
	switch {
	case d.palette != nil:
		color = d.palette[pixel[0]]
	case d.yCbCr != nil:
		color = d.yCbCr.color(pixel[:d.colors])
	case d.lab != nil:
		color = d.lab.color(pixel[:d.colors])
	default:
		if d.premultiplied {
			full = max(alpha, 1)
		}
		for c, v := range pixel[:d.colors] {
			color[c] = canvas.Stretch(min(v, full), full)
		}
	}
	switch d.photometric {
	case whiteIsZero:
		color = [4]uint16{^color[0], ^color[0], ^color[0]}
	case blackIsZero:
		color[1], color[2] = color[0], color[0]
	case separated:
		if d.inks != nil {
			color = d.inks.Inks(color)
			break
		}
		for c := range 3 {
			color[c] = uint16((uint32(^color[c])*uint32(^color[3]) + 0x7fff) / 0xffff)
		}
	}
	color[3] = canvas.Stretch(alpha, white)
	return color
}

// toUint16 scales a value from 0 to 1, and clamps any other.
func toUint16(v float32) uint16 {
	if v > 0 { // false for NaN
		return uint16(min(v, 1)*0xffff + 0.5)
	}
	return 0
}
