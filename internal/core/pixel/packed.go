package pixel

import (
	"encoding/binary"
	"math"
)

// Packed is the memory of an image that stores grey or colour samples side by side, for code that works on single samples.
type Packed struct {
	Width, Channels int
	// White is 255 or 65535, or 1 for floats.
	White float64
	// SampleSize is 1 or 2, or 4 for floats.
	SampleSize int
	Alpha      Alpha

	block block
}

// Packed returns the image's memory, if it is a Gray, RGBA or NRGBA of either depth, or a FloatImage.
func (im *Image) Packed() (Packed, bool) {
	size := im.format.SampleSize()
	return Packed{
		Width: im.Width, Channels: im.blocks[0].width / im.Width / size, White: [...]float64{1: 0xff, 2: 0xffff, 4: 1}[size],
		SampleSize: size, Alpha: im.alpha, block: im.blocks[0],
	}, im.kind == kindDirect || im.kind == kindFloat2 || im.kind == kindFloat3
}

// IsFloat reports whether the samples are floats.
func (p *Packed) IsFloat() bool { return p.SampleSize == 4 }

// Colors returns the number of channels without alpha.
func (p *Packed) Colors() int { return min(p.Channels, 3) }

// Row returns the bytes of row y.
func (p *Packed) Row(y int) []byte { return p.block.row(y) }

// At returns sample i of a row.
func (p *Packed) At(row []byte, i int) float64 {
	switch p.SampleSize {
	case 1:
		return float64(row[i])
	case 2:
		return float64(binary.BigEndian.Uint16(row[2*i:]))
	}
	return float64(math.Float32frombits(binary.NativeEndian.Uint32(row[4*i:])))
}

// Set stores sample i of a row. The image's type must hold v, but for rounding to float32.
func (p *Packed) Set(row []byte, i int, v float64) {
	switch p.SampleSize {
	case 1:
		row[i] = uint8(v)
	case 2:
		binary.BigEndian.PutUint16(row[2*i:], uint16(v))
	default:
		binary.NativeEndian.PutUint32(row[4*i:], math.Float32bits(float32(v)))
	}
}

// Round returns the sample that is nearest to v, which has white at 1. An integer is clamped, and NaN becomes 0.
func (p *Packed) Round(v float64) float64 {
	switch {
	case p.IsFloat():
		return float64(float32(v))
	case v > 0:
		return math.Round(min(v, 1) * p.White)
	}
	return 0
}
