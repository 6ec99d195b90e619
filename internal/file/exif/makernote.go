package exif

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// A noteFormat is a kind of MakerNote whose declared size may cover only its first IFD.
type noteFormat struct {
	signature string
	// first is the offset of that IFD.
	first int64
	// selfContained notes state their byte order after the signature, and count offsets from their own start. The others
	// follow the block in both.
	selfContained bool
}

var noteFormats = []noteFormat{
	{"OLYMPUS\x00", 12, true},
	{"OM SYSTEM\x00\x00\x00", 16, true},
	{"OLYMP\x00", 8, false},
}

// noteSubIFDs are the tags that point to further IFDs in those notes. Older cameras give them the type of plain bytes.
var noteSubIFDs = []Tag{0x2010, 0x2020, 0x2030, 0x2031, 0x2040, 0x2050, 0x3000, 0x4000}

// maxNoteSize is how far a note may be extended, which is all that a JPEG's EXIF holds.
const maxNoteSize = 1 << 16

// completeMakerNote extends the note over the IFDs and values that it refers to, which would otherwise be left behind. The bytes
// between them become zeros, since they may be anything, even a part of the thumbnail.
func (p *parser) completeMakerNote(note *Field) {
	if note == nil || len(note.Data) >= maxNoteSize {
		return
	}
	i := slices.IndexFunc(noteFormats, func(f noteFormat) bool { return bytes.HasPrefix(note.Data, []byte(f.signature)) })
	if i < 0 {
		return
	}
	format := noteFormats[i]
	w := &noteWalker{parser: p, note: note, order: p.order, origin: note.sourceOffset, bytesLeft: 2 * maxNoteSize}
	if format.selfContained {
		if w.origin, w.order = 0, binary.LittleEndian; bytes.HasPrefix(note.Data[len(format.signature):], []byte("MM")) {
			w.order = binary.BigEndian
		}
	}
	w.directory(format.first)
}

// A noteWalker follows the offsets in a MakerNote. Its own positions count from the note's start.
type noteWalker struct {
	parser *parser
	note   *Field
	order  ByteOrder
	// origin is the offset that the note gives for its own start.
	origin int64
	// bytesLeft bounds the work, since values may overlap.
	bytesLeft int64
}

// read returns a range of the file, or nil for one that lies before the note, past the file's end, or too far.
func (w *noteWalker) read(at, size int64) []byte {
	if at < 0 || w.note.sourceOffset+at+size > w.parser.r.Size() {
		return nil
	}
	if at+size > maxNoteSize {
		w.parser.skipped++
		return nil
	}
	if w.bytesLeft -= size; w.bytesLeft < 0 {
		return nil
	}
	data := make([]byte, size)
	if got, _ := w.parser.r.ReadAt(data, w.note.sourceOffset+at); got < len(data) {
		return nil
	}
	return data
}

// keep makes data a part of the note.
func (w *noteWalker) keep(at int64, data []byte) {
	if data == nil {
		return
	}
	w.note.Data = append(w.note.Data, make([]byte, max(int(at)+len(data)-len(w.note.Data), 0))...)
	copy(w.note.Data[at:], data)
}

func (w *noteWalker) directory(at int64) {
	const countSize, entrySize, linkSize = 2, 12, 4
	count := w.read(at, countSize)
	if count == nil {
		return
	}
	entries := w.read(at+countSize, int64(w.order.Uint16(count))*entrySize)
	if len(entries) == 0 {
		return
	}
	// An editor that moved the note may have left its offsets pointing at something else.
	for entry := range slices.Chunk(entries, entrySize) {
		if Type(w.order.Uint16(entry[2:])).size() == 0 {
			return
		}
	}
	w.keep(at, slices.Concat(count, entries))
	link := at + countSize + int64(len(entries))
	w.keep(link, w.read(link, linkSize))
	for entry := range slices.Chunk(entries, entrySize) {
		tag, kind := Tag(w.order.Uint16(entry)), Type(w.order.Uint16(entry[2:]))
		size, value := int64(w.order.Uint32(entry[4:]))*int64(kind.size()), int64(w.order.Uint32(entry[8:]))-w.origin
		if size > 4 {
			w.keep(value, w.read(value, size))
		}
		if slices.Contains(noteSubIFDs, tag) && value > at {
			w.directory(value)
		}
	}
}
