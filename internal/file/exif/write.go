package exif

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// maxMakerNoteOffset is the limit on the offset at which a MakerNote is kept in place. It keeps the padding before it
// small.
const maxMakerNoteOffset = 1 << 16

// Encode returns a TIFF header, the directory and its sub-IFDs. The length is even, and depends on the sizes of the
// values alone, so a caller can encode once to learn where its pixels will start.
func (d *Directory) Encode() []byte {
	w := &writer{out: []byte("II*\x00\x00\x00\x00\x00")}
	if d.Order == ByteOrder(binary.BigEndian) {
		copy(w.out, "MM\x00*")
	}
	if photo := d.Get(exifIFD); photo != nil && photo.sub != nil {
		// A MakerNote is written at its original offset, because many hold offsets from the start of the block.
		if note := photo.sub.Get(MakerNote); note != nil && note.sourceOffset >= 8 && note.sourceOffset < maxMakerNoteOffset {
			w.makerNote = note
		}
	}
	first := w.directory(d)
	d.Order.PutUint32(w.out[4:], uint32(first))
	w.grow(len(w.out) + len(w.out)%2)
	return w.out
}

type writer struct {
	out []byte
	// end is where the next part goes, unless it would overlap the MakerNote.
	end       int
	makerNote *Field
}

func (w *writer) grow(size int) {
	w.out = append(w.out, make([]byte, max(size-len(w.out), 0))...)
}

// reserve returns an even offset with room for size bytes.
func (w *writer) reserve(size int) int {
	at := max(w.end+w.end%2, 8)
	if w.makerNote != nil {
		start := int(w.makerNote.sourceOffset)
		if end := start + len(w.makerNote.Data); at < end && at+size > start {
			at = end + end%2
		}
	}
	w.end = at + size
	w.grow(w.end)
	return at
}

func (w *writer) directory(d *Directory) int {
	var fields []*Field
	for i := range d.Fields {
		// Types past 13 are BigTIFF's alone.
		if d.Fields[i].Type <= 13 {
			fields = append(fields, &d.Fields[i])
		}
	}
	slices.SortFunc(fields, func(a, b *Field) int { return cmp.Compare(a.Tag, b.Tag) })
	start := w.reserve(2 + 12*len(fields) + 4)
	entries := d.Order.AppendUint16(nil, uint16(len(fields)))
	for _, f := range fields {
		count, value := len(f.Data)/f.Type.size(), make([]byte, 4)
		switch {
		case f.sub != nil:
			count = 1
			d.Order.PutUint32(value, uint32(w.directory(f.sub)))
		case len(f.Data) > len(value):
			d.Order.PutUint32(value, uint32(w.writeValue(f)))
		default:
			copy(value, f.Data)
		}
		entries = d.Order.AppendUint16(d.Order.AppendUint16(entries, uint16(f.Tag)), uint16(f.Type))
		entries = append(d.Order.AppendUint32(entries, uint32(count)), value...)
	}
	copy(w.out[start:], entries)
	return start
}

func (w *writer) writeValue(f *Field) int {
	at := int(f.sourceOffset)
	if f != w.makerNote {
		at = w.reserve(len(f.Data))
	}
	w.grow(at + len(f.Data))
	copy(w.out[at:], f.Data)
	return at
}
