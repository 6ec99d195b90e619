package heif

import (
	"bytes"
	"encoding/binary"
	"errors"
)

var errBitstream = errors.New("its coded picture is malformed")

// A bitReader reads fields highest bit first. Past the end it gives zeros.
type bitReader struct {
	data []byte
	at   int
}

func (r *bitReader) bits(n int) (v int64) {
	for ; n > 0; n, r.at = n-1, r.at+1 {
		if v <<= 1; r.at/8 < len(r.data) {
			v |= int64(r.data[r.at/8] >> (7 - r.at%8) & 1)
		}
	}
	return v
}

func (r *bitReader) flag() bool { return r.bits(1) == 1 }

func (r *bitReader) skip(n int) { r.at += n }

// golomb reads an exponential-Golomb code.
func (r *bitReader) golomb() int64 {
	zeros := 0
	for zeros < 32 && !r.flag() {
		zeros++
	}
	return 1<<zeros - 1 + r.bits(zeros)
}

// A tally counts a bitstream's pictures, and keeps the greatest area that a header declares for them.
type tally struct{ pictures, area int64 }

func (t *tally) declare(width, height int64) {
	const huge = 1 << 20 // keeps the products from overflowing
	t.area = max(t.area, min(width, huge)*min(height, huge))
}

func (t *tally) pixels(wellFormed bool) (int64, error) {
	if !wellFormed || t.pictures == 0 || t.area == 0 {
		return 0, errBitstream
	}
	return min(t.pictures, 1<<20) * t.area, nil
}

// measureHEVC returns the pixels of an item's coded pictures, from its hvcC property and its data (ISO/IEC 14496-15, 8.3.3).
func measureHEVC(config, data []byte) (int64, error) {
	var t tally
	box, units := cursor{data: config}, cursor{data: data}
	box.bytes(21)
	lengthSize := box.int(1)&3 + 1
	for range box.int(1) {
		box.bytes(1)
		for n := box.int(2); n > 0 && !box.short; n-- {
			t.addNALUnit(box.bytes(box.uint(2)))
		}
	}
	for len(units.data) >= lengthSize {
		t.addNALUnit(units.bytes(units.uint(lengthSize)))
	}
	return t.pixels(!box.short && !units.short)
}

// addNALUnit counts the first slice of a picture, or reads a sequence parameter set (ITU-T H.265, 7.3.2.2).
func (t *tally) addNALUnit(unit []byte) {
	const firstNonSlice, parameterSet, mostNeeded = 32, 33, 256
	r := bitReader{data: unit, at: 1}
	kind, layer := r.bits(6), r.bits(6)
	if r.skip(3); layer == 0 && kind < firstNonSlice && r.flag() {
		t.pictures++
	}
	if layer != 0 || kind != parameterSet {
		return
	}
	r.data = bytes.ReplaceAll(unit[:min(len(unit), mostNeeded)], []byte{0, 0, 3}, []byte{0, 0})
	const profileBits, levelBits = 88, 8
	r.skip(4)
	subLayers, subLayerBits := int(r.bits(3)), 0
	r.skip(1 + profileBits + levelBits)
	for range subLayers {
		subLayerBits += int(profileBits*r.bits(1) + levelBits*r.bits(1))
	}
	if subLayers > 0 {
		r.skip(2*(8-subLayers) + subLayerBits)
	}
	r.golomb() // the set's number
	if chromaFormat := r.golomb(); chromaFormat == 3 {
		r.skip(1)
	}
	t.declare(r.golomb(), r.golomb())
}

// measureAV1 returns the pixels of an item's coded pictures, from its av1C property and its data (AV1, 5.3).
func measureAV1(config, data []byte) (int64, error) {
	const sequenceHeader, frameHeader, frame, hasExtension, hasSize = 1, 3, 6, 4, 2
	var t tally
	for _, units := range []cursor{{data: config[min(len(config), 4):]}, {data: data}} {
		for len(units.data) > 0 {
			header := units.int(1)
			if header&hasExtension != 0 {
				units.bytes(1)
			}
			size := uint64(len(units.data))
			if header&hasSize != 0 {
				var n int
				if size, n = binary.Uvarint(units.data); n <= 0 {
					return 0, errBitstream
				}
				units.bytes(uint64(n))
			}
			switch payload := units.bytes(size); header >> 3 & 15 {
			case sequenceHeader:
				t.addSequenceHeader(&bitReader{data: payload})
			case frameHeader, frame:
				t.pictures++
			}
		}
		if units.short {
			return 0, errBitstream
		}
	}
	return t.pixels(true)
}

// addSequenceHeader reads up to the greatest size of a frame (AV1, 5.5.1).
func (t *tally) addSequenceHeader(r *bitReader) {
	r.skip(4)
	if reduced := r.flag(); reduced {
		r.skip(5)
	} else {
		skipOperatingPoints(r)
	}
	widthBits, heightBits := int(r.bits(4)+1), int(r.bits(4)+1)
	t.declare(r.bits(widthBits)+1, r.bits(heightBits)+1)
}

func skipOperatingPoints(r *bitReader) {
	delayBits := 0
	if hasTiming := r.flag(); hasTiming {
		if r.skip(64); r.flag() {
			r.golomb()
		}
		if hasDecoderModel := r.flag(); hasDecoderModel {
			delayBits = int(r.bits(5) + 1)
			r.skip(32 + 5 + 5)
		}
	}
	hasDisplayDelay := r.flag()
	for range r.bits(5) + 1 {
		if r.skip(12); r.bits(5) > 7 { // A high level has a tier.
			r.skip(1)
		}
		if delayBits > 0 && r.flag() {
			r.skip(2*delayBits + 1)
		}
		if hasDisplayDelay && r.flag() {
			r.skip(4)
		}
	}
}
