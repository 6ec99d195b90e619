package exif

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
)

// ErrTooLarge means that the fields hold more than the limit.
var ErrTooLarge = errors.New("its tags are over the limit")

// A File is the first directory (IFD0) of a TIFF file or an EXIF block, with its Exif, GPS and interoperability sub-IFDs.
type File struct {
	Directory
	// Subfiles has the NewSubfileType, or 0, of each directory in the chain that the first one starts, up to maxPages.
	// In EXIF the second is a thumbnail.
	Subfiles []uint64
	// Skipped counts the fields and sub-IFDs that could not be read.
	Skipped int
}

const maxPages = 1 << 16

// Parse is Read for a block in memory.
func Parse(block []byte) (*File, error) {
	// Fields may share their values, and so hold more than the block does.
	return Read(io.NewSectionReader(bytes.NewReader(block), 0, int64(len(block))), 2*len(block)+1<<16)
}

// Read reads TIFF or BigTIFF, and takes at most limit bytes for values. It gives io.ErrUnexpectedEOF if the first
// directory lies past the end.
func Read(r *io.SectionReader, limit int) (*File, error) {
	p := &parser{r: r, budget: int64(limit), offsetSize: 4, countSize: 2}
	head, err := p.bytes(0, 8)
	if err != nil {
		return nil, err
	}
	switch string(head[:4]) {
	case "II+\x00", "MM\x00+":
		p.offsetSize, p.countSize = 8, 8
	case "II*\x00", "MM\x00*":
	default:
		return nil, errors.New("it has no TIFF header")
	}
	if p.order = binary.LittleEndian; head[0] == 'M' {
		p.order = binary.BigEndian
	}
	first, err := p.number(p.offsetSize, p.offsetSize)
	if err != nil {
		return nil, err
	}
	d, err := p.directory(first, exifIFD, gpsIFD)
	if err != nil {
		return nil, err
	}
	p.completeMakerNote(d.child(exifIFD).Get(MakerNote))
	return &File{Directory: *d, Subfiles: p.subfiles(first), Skipped: p.skipped}, nil
}

type parser struct {
	r                     *io.SectionReader
	order                 ByteOrder
	offsetSize, countSize int64
	budget                int64
	skipped               int
}

func (p *parser) bytes(at, n int64) ([]byte, error) {
	if at < 0 || n < 0 || n > p.r.Size() || at > p.r.Size()-n {
		return nil, io.ErrUnexpectedEOF
	}
	if p.budget -= n; p.budget < 0 {
		return nil, ErrTooLarge
	}
	data := make([]byte, n)
	if got, err := p.r.ReadAt(data, at); got < len(data) {
		return nil, err
	}
	return data, nil
}

func (p *parser) number(at, size int64) (int64, error) {
	data, err := p.bytes(at, size)
	if err != nil {
		return 0, err
	}
	return int64(number(p.order, data)), nil
}

func (p *parser) entrySize() int64 { return 4 + 2*p.offsetSize }

// entriesSize returns the size of a directory's entries.
func (p *parser) entriesSize(at int64) (int64, error) {
	count, err := p.number(at, p.countSize)
	if count < 0 || count > 1<<16 {
		return 0, errors.New("a directory has an impossible length")
	}
	return count * p.entrySize(), err
}

// directory reads the IFD at an offset. It follows only the given sub-IFD pointers, so that a file cannot make it loop.
func (p *parser) directory(at int64, pointers ...Tag) (*Directory, error) {
	size, err := p.entriesSize(at)
	if err != nil {
		return nil, err
	}
	entries, err := p.bytes(at+p.countSize, size)
	if err != nil {
		return nil, err
	}
	d, seen := &Directory{Order: p.order}, map[Tag]bool{}
	for ; len(entries) > 0; entries = entries[p.entrySize():] {
		f, err := p.field(entries[:p.entrySize()], pointers)
		switch {
		case errors.Is(err, ErrTooLarge):
			return nil, err
		case err != nil || seen[f.Tag]:
			p.skipped++
		default:
			d.Fields, seen[f.Tag] = append(d.Fields, f), true
		}
	}
	return d, nil
}

var errBadField = errors.New("a field is malformed")

func (p *parser) field(entry []byte, pointers []Tag) (f Field, err error) {
	f.Tag, f.Type = Tag(p.order.Uint16(entry)), Type(p.order.Uint16(entry[2:]))
	count, value := number(p.order, entry[4:][:p.offsetSize]), entry[4+p.offsetSize:]
	if f.Type.size() == 0 || count > 1<<40 {
		return f, errBadField
	}
	if f.Tag == photoshopLayers { // This value is pixel data of any size, so it is not read.
		return f, nil
	}
	if size := int64(count) * int64(f.Type.size()); size <= p.offsetSize {
		f.Data = value[:size:size]
	} else {
		f.sourceOffset = int64(number(p.order, value))
		if f.Data, err = p.bytes(f.sourceOffset, size); err != nil {
			return f, err
		}
	}
	if f.Tag != exifIFD && f.Tag != gpsIFD && f.Tag != interopIFD {
		return f, nil
	}
	for _, tag := range pointers {
		if tag == f.Tag && count == 1 {
			var below []Tag
			if tag == exifIFD {
				below = []Tag{interopIFD}
			}
			f.sub, err = p.directory(int64(number(p.order, f.Data)), below...)
			return Field{Tag: f.Tag, Type: Long, sub: f.sub}, err
		}
	}
	return f, errBadField
}

// subfiles follows the chain of IFDs until one is missing or repeats, and returns their types.
func (p *parser) subfiles(at int64) (types []uint64) {
	seen := map[int64]bool{}
	for at != 0 && !seen[at] && len(seen) < maxPages {
		p.budget = p.countSize + p.entrySize() + p.offsetSize
		size, err := p.entriesSize(at)
		if err != nil {
			break
		}
		seen[at], types = true, append(types, p.subfileType(at+p.countSize, size))
		if at, err = p.number(at+p.countSize+size, p.offsetSize); err != nil {
			break
		}
	}
	return types
}

// subfileType looks only at the first of a directory's entries, as they are sorted and no other tag is as low.
func (p *parser) subfileType(entries, size int64) uint64 {
	const newSubfileType = 254
	entry, err := p.bytes(entries, min(size, p.entrySize()))
	if err != nil || len(entry) == 0 || p.order.Uint16(entry) != newSubfileType {
		return 0
	}
	value := entry[4+p.offsetSize:][:4]
	if Type(p.order.Uint16(entry[2:])) == Short {
		value = value[:2]
	}
	return number(p.order, value)
}
