package simd

import "encoding/binary"

// Opaque reports whether every fourth byte is 255.
func (s *Set) Opaque(row []byte) bool {
	alpha := int32(binary.NativeEndian.Uint32([]byte{3: 255}))
	return s.forRow(len(row)).maxMasked(row, -1, int(alpha)) == 0
}

// Finite reports whether no sample is NaN or infinite.
func (s *Set) Finite(row []float32) bool {
	const exponent = 0xff << 23
	return s.forRow(4*len(row)).maxMasked(Bytes(row), 0, exponent) != exponent
}

// Ones reports whether every sample is 1.
func (s *Set) Ones(row []float32) bool {
	const one = 0x7f << 23
	return s.forRow(4*len(row)).maxMasked(Bytes(row), one, -1) == 0
}

// maxMaskedGo returns the greatest (word ^ flip) & mask of the row's unsigned 32-bit words.
func maxMaskedGo(row []byte, flip, mask int) int {
	var most uint32
	for ; len(row) >= 4; row = row[4:] {
		most = max(most, (binary.NativeEndian.Uint32(row)^uint32(flip))&uint32(mask))
	}
	return int(most)
}
