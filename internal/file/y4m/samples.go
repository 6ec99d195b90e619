package y4m

import "encoding/binary"

// A stream holds deep samples in the low bits of little-endian words, and a frame in the high bits of big-endian ones.
// The spare bits below keep a back end's own rounding far under one level of the stream.
//
// Both conversions work on four samples at once, as the lanes of a uint64.

// lanes times a 16-bit value repeats it four times.
const lanes = 0x0001_0001_0001_0001

func swapBytes(v uint64) uint64 { return v&(0xff*lanes)<<8 | v>>8&(0xff*lanes) }

// widen converts a stream's samples in place. One that is out of range becomes the greatest.
func widen(pix []byte, bits int) {
	spare := uint(16-bits) % 16
	excess := ^(0xffff >> spare * uint64(lanes))
	whole := len(pix) &^ 7
	for p := pix[:whole]; len(p) >= 8; p = p[8:] {
		if v := binary.LittleEndian.Uint64(p); v&excess == 0 {
			binary.LittleEndian.PutUint64(p, swapBytes(v<<spare))
		} else {
			widenEach(p[:8], spare)
		}
	}
	widenEach(pix[whole:], spare)
}

func widenEach(pix []byte, spare uint) {
	for ; len(pix) >= 2; pix = pix[2:] {
		binary.BigEndian.PutUint16(pix, min(binary.LittleEndian.Uint16(pix), 0xffff>>spare)<<spare)
	}
}

// narrow fills dst with a frame's samples for a stream, rounded to nearest and clamped.
func narrow(dst, src []byte, bits int) {
	spare := uint(16-bits) % 16
	greatest, half := uint64(0xffff)>>spare, uint64(1)<<spare>>1
	if spare > 0 {
		for ; len(src) >= 8 && len(dst) >= 8; dst, src = dst[8:], src[8:] {
			v := swapBytes(binary.LittleEndian.Uint64(src))
			v = v>>spare&(greatest*lanes) + v>>((spare-1)%16)&lanes
			binary.LittleEndian.PutUint64(dst, v-v>>(uint(bits)%16)&lanes) // only rounding up can pass the greatest, by 1
		}
	}
	for ; len(src) >= 2 && len(dst) >= 2; dst, src = dst[2:], src[2:] {
		binary.LittleEndian.PutUint16(dst, uint16(min((uint64(binary.BigEndian.Uint16(src))+half)>>spare, greatest)))
	}
}
