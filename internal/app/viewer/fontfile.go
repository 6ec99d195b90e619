package viewer

import (
	"encoding/binary"
	"io"
	"os"

	"golang.org/x/image/font/sfnt"
)

// A fontFile opens its file on demand, so that of a system's thousands of fonts only those in use stay open.
type fontFile struct {
	path  string
	open  *os.File
	inUse bool
}

func (f *fontFile) ReadAt(p []byte, offset int64) (n int, err error) {
	if f.open == nil {
		if f.open, err = os.Open(f.path); err != nil {
			return 0, err
		}
	}
	return f.open.ReadAt(p, offset)
}

func (f *fontFile) closeUnlessInUse() {
	if f.open != nil && !f.inUse {
		f.open.Close()
		f.open = nil
	}
}

// parse returns the file's first font. The others in a collection are its styles or regional forms.
func (f *fontFile) parse() (*sfnt.Font, error) {
	first, err := parseFirstFont(f)
	if err != nil {
		return parseFirstFont(alignTables(f))
	}
	return first, nil
}

func parseFirstFont(r io.ReaderAt) (*sfnt.Font, error) {
	collection, err := sfnt.ParseCollectionReaderAt(r)
	if err != nil {
		return nil, err
	}
	return collection.Font(0)
}

// An alignedFont shows a font as if its tables began at multiples of four bytes. Package sfnt demands that, and the common
// Chinese fonts of WenQuanYi do not comply. The file repeats every alignPeriod bytes, which is one more than a multiple of
// four, and the directory points each table to the repeat in which it is aligned.
type alignedFont struct {
	file io.ReaderAt
	// head is the start of the file, with the new directory.
	head []byte
}

// alignPeriod keeps four repeats within the offsets that package sfnt allows.
const alignPeriod = 1<<27 + 1

func alignTables(file io.ReaderAt) alignedFont {
	const headSize, headerSize, entrySize, offsetInEntry = 4096, 12, 16, 8
	head, order := make([]byte, headSize), binary.BigEndian
	_, _ = file.ReadAt(head, 0) // the parser reports a file that is cut short
	directory := head
	if string(head[:4]) == "ttcf" {
		directory = head[min(order.Uint32(head[headerSize:]), headSize-headerSize):]
	}
	tables := min(int(order.Uint16(directory[4:])), (len(directory)-headerSize)/entrySize)
	for i := range tables {
		field := directory[headerSize+i*entrySize+offsetInEntry:]
		offset := order.Uint32(field)
		order.PutUint32(field, offset+(4-offset%4)%4*alignPeriod)
	}
	return alignedFont{file, head}
}

func (f alignedFont) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(p, offset%alignPeriod)
	if offset < int64(len(f.head)) {
		copy(p[:n], f.head[offset:])
	}
	return n, err
}
