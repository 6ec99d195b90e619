package tiff

import (
	"encoding/binary"
	"math"

	"github.com/gpuresize/gpuresize/internal/core/nodata"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A numberType is a type of sample that a picture holds as float32.
type numberType struct {
	format, bits int
	// An integer runs from low to high. A colour is multiplied by unit, and alpha is opaque at high.
	low, high, unit float64
}

var numberTypes = [...]numberType{
	0:               {format: floatSamples, bits: 32},
	picture.Float16: {format: floatSamples, bits: 16},
	picture.Int8:    {signedSamples, 8, math.MinInt8, math.MaxInt8, 1},
	picture.Int16:   {signedSamples, 16, math.MinInt16, math.MaxInt16, 1},
	picture.Int32:   {signedSamples, 32, math.MinInt32, math.MaxInt32, 1},
	picture.Uint32:  {unsignedSamples, 32, 0, math.MaxUint32, 1.0 / (1 << 32)},
}

// number returns the value of a sample's bits.
func (t *numberType) number(bits uint32) float64 {
	switch {
	case t.format == signedSamples:
		return float64(int32(bits<<(32-t.bits)) >> (32 - t.bits))
	case t.format == unsignedSamples:
		return float64(bits)
	case t.bits == 16:
		return fromHalf(uint16(bits))
	}
	return float64(math.Float32frombits(bits))
}

// bitsOf returns the nearest sample to a value. NaN becomes the integer 0.
func (t *numberType) bitsOf(v float64) uint32 {
	switch {
	case t.format != floatSamples && math.IsNaN(v):
		return 0
	case t.format != floatSamples:
		return uint32(int64(math.Round(min(max(v, t.low), t.high))))
	case t.bits == 16:
		return uint32(toHalf(v))
	}
	return math.Float32bits(float32(v))
}

// units returns what a picture has for a colour sample of 1, and for an alpha sample of 1.
func (t *numberType) units() (color, alpha float64) {
	if t.format == floatSamples {
		return 1, 1
	}
	return t.unit, 1 / t.high
}

// A half has a sign, 5 bits of exponent and 10 of fraction.
const (
	halfSign, halfInfinity, halfNaN = 0x8000, 0x7c00, 0x7e00
	maxHalf                         = 65504
)

func fromHalf(h uint16) float64 {
	exponent, fraction := uint64(h>>10&31), uint64(h&1023)
	v := float64(fraction) / (1 << 24)
	if exponent == 31 {
		v = math.Float64frombits(0x7ff<<52 | fraction<<42)
	} else if exponent > 0 {
		v = math.Float64frombits((exponent-15+1023)<<52 | fraction<<42)
	}
	if h&halfSign != 0 {
		return -v
	}
	return v
}

// toHalf rounds to the nearest half. A finite value stays finite, so that a resize's overshoot makes no infinity.
func toHalf(v float64) uint16 {
	sign, size := uint16(math.Float64bits(v)>>48)&halfSign, math.Abs(v)
	switch {
	case math.IsNaN(v):
		return halfNaN
	case math.IsInf(v, 0):
		return sign | halfInfinity
	}
	size = min(size, maxHalf)
	_, exponent := math.Frexp(max(size, 1.0/(1<<14)))
	// The leading one of the rounded fraction adds one to the exponent's field, and a carry one more.
	return sign | (uint16(exponent+13)<<10 + uint16(math.RoundToEven(math.Ldexp(size, 11-exponent))))
}

// storeFloats fills out with pixels of one, three or four channels, in the form that the source asks for.
func (d *decoder) storeFloats(out []float32, samples []uint32) {
	t, form := &numberTypes[d.stored.Type], d.in.Form
	if form != picture.FormBits && d.stored.Type != 0 {
		d.convertNumbers(t, samples)
	}
	if !d.layout.Alpha {
		for i, bits := range samples {
			out[i] = math.Float32frombits(bits)
		}
		return
	}
	stored := d.storedSamples()
	for ; len(samples) > 0; samples, out = samples[d.colors+1:], out[4:] {
		out[3] = math.Float32frombits(samples[d.colors])
		for c := range 3 {
			switch out[c] = math.Float32frombits(samples[c%d.colors]); {
			case form != picture.FormValues || d.premultiplied || stored.IsNoData(out[c]):
			case out[3] == 0: // Hidden colour may be NaN.
				out[c] = 0
			default:
				out[c] *= out[3]
			}
		}
	}
}

// storedSamples returns d.stored, with the no-data value that the caller has chosen.
func (d *decoder) storedSamples() picture.Samples {
	stored := d.stored
	stored.NoData = d.in.NoData
	return stored
}

// convertNumbers replaces the bits of each sample by those of a float32.
func (d *decoder) convertNumbers(t *numberType, samples []uint32) {
	const exactBelow = 1 << 24
	colorUnit, alphaUnit := t.units()
	stored := d.storedSamples()
	for i, bits := range samples {
		v, unit := t.number(bits), colorUnit
		if d.layout.Alpha && i%len(d.channels) == d.colors {
			unit = alphaUnit
		} else if t.bits == 32 && math.Abs(v) > exactBelow && (stored.NoData == nil || v != *stored.NoData) {
			d.warnOfRounding()
			if stored.IsNoData(float32(v * unit)) { // A valid sample must not round to the value.
				v = nodata.Value(v).NextFloat()
			}
		}
		samples[i] = math.Float32bits(float32(v * unit))
	}
}

func (d *decoder) warnOfRounding() {
	if !d.roundsIntegers {
		d.roundsIntegers = true
		d.in.Warnf("its integers above 2^24 are rounded, since they are resized as 32-bit floats; " +
			"--method nearest to TIFF keeps them exact")
	}
}

// validBits is bitsOf for a colour sample that is not missing. If it rounds to the no-data value, which may be nil, it gets
// the next sample on its own side, or on the other at an end of the range.
func (t *numberType) validBits(v float64, noData *float64) uint32 {
	bits := t.bitsOf(v)
	switch {
	case noData == nil || bits != t.bitsOf(*noData) && t.number(bits) != *noData || math.IsNaN(*noData):
		return bits
	case t.bits == 32 && t.format == floatSamples:
		return t.bitsOf(nodata.Float(*noData).NextFloat())
	case t.format == floatSamples && bits&^halfSign == 0:
		return bits + 1
	case t.format == floatSamples:
		return bits - 1
	case v < *noData && *noData > t.low || *noData >= t.high:
		return bits - 1
	}
	return bits + 1
}

// packFloats fills out with the big-endian samples of a row of pixels, which have the given number of channels.
func (e *encoder) packFloats(out []byte, row []float32, channels int) {
	stored, size := &e.Metadata.Samples, e.sampleSize()
	t := &numberTypes[stored.Type]
	put := func(bits uint32) {
		var word [4]byte
		binary.BigEndian.PutUint32(word[:], bits)
		out = out[copy(out, word[4-size:]):]
	}
	count := e.channels()
	colors := count
	if e.Layout.Alpha {
		colors--
	}
	divides := e.Layout.Alpha && stored.StraightAlpha && stored.Form == picture.FormValues
	copies := stored.Form == picture.FormBits || stored.Type == 0 && !divides
	if copies && size == 4 && channels == count {
		for i, v := range row {
			binary.BigEndian.PutUint32(out[4*i:], math.Float32bits(v))
		}
		return
	}
	colorUnit, alphaUnit := t.units()
	for ; len(row) > 0; row = row[channels:] {
		for c := range count {
			v, unit := row[c], colorUnit
			if c == colors {
				v, unit = row[3], alphaUnit
			}
			switch {
			case copies:
				put(math.Float32bits(v))
			case c < colors && stored.IsNoData(v):
				put(t.bitsOf(*stored.NoData)) // which a float32 may only approximate
			case c == colors:
				put(t.bitsOf(float64(v) / unit))
			case divides && row[3] <= 0:
				put(0)
			case divides:
				put(t.validBits(float64(v)/float64(row[3])/unit, stored.NoData))
			default:
				put(t.validBits(float64(v)/unit, stored.NoData))
			}
		}
	}
}
