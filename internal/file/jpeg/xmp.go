package jpeg

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/xmp"
)

// An xmpPart is a segment of extended XMP, which continues a packet that is too large for one segment.
type xmpPart struct {
	// guid names the extension, and the main packet has it too.
	guid         string
	size, offset uint32
	data         []byte
}

const (
	guidSize          = 32
	xmpPartHeaderSize = guidSize + 4 + 4
)

func parseXMPPart(data []byte) xmpPart {
	return xmpPart{
		guid: string(data[:guidSize]), data: bytes.Clone(data[xmpPartHeaderSize:]),
		size: binary.BigEndian.Uint32(data[guidSize:]), offset: binary.BigEndian.Uint32(data[guidSize+4:]),
	}
}

// joinXMP returns the extension that the main packet names, from parts in any order. It reports false if one is missing.
func joinXMP(main []byte, parts []xmpPart) (extension []byte, ok bool) {
	first := slices.IndexFunc(parts, func(p xmpPart) bool { return bytes.Contains(main, []byte(p.guid)) })
	if first < 0 {
		return nil, true // The parts belong to an earlier version of the file.
	}
	guid, size := parts[first].guid, parts[first].size
	slices.SortStableFunc(parts, func(a, b xmpPart) int { return cmp.Compare(a.offset, b.offset) })
	for _, p := range parts {
		if p.guid == guid && p.offset == uint32(len(extension)) {
			extension = append(extension, p.data...)
		}
	}
	if uint32(len(extension)) != size {
		return nil, false
	}
	return extension, true
}

func appendXMP(dst, main, extension []byte) []byte {
	if len(main) == 0 {
		return dst
	}
	dst = appendSegment(dst, markerAPP1, []byte(xmpTag), main)
	header, offset := binary.BigEndian.AppendUint32([]byte(extendedXMPTag+xmp.GUID(extension)), uint32(len(extension))), 0
	for part := range slices.Chunk(extension, maxPayload-len(extendedXMPTag)-xmpPartHeaderSize) {
		dst = appendSegment(dst, markerAPP1, header, binary.BigEndian.AppendUint32(nil, uint32(offset)), part)
		offset += len(part)
	}
	return dst
}
