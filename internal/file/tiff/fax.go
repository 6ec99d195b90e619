package tiff

import (
	"errors"
	"io"
	"sort"
)

var errFax = errors.New("its fax coding is broken")

// A faxReader decodes ITU-T T.4 and T.6. golang.org/x/image/ccitt lacks the fill bits and the two-dimensional Group 3
// that fax programs write.
type faxReader struct {
	in          io.ByteReader
	width       int
	compression uint64
	// mixed means that each row of Group 3 says whether it is coded against the one above.
	mixed bool

	current byte
	unread  int
	// changes and above are where the colour changes in this row and the last: to black at even indexes.
	changes, above []int
}

func newFaxReader(in io.ByteReader, width int, compression uint64, mixed bool) *faxReader {
	return &faxReader{in: in, width: width, compression: compression, mixed: mixed}
}

func (f *faxReader) bit() (bit int, err error) {
	if f.unread == 0 {
		f.current, err = f.in.ReadByte()
		f.unread = 8
	}
	f.unread--
	return int(f.current >> f.unread & 1), err
}

func (f *faxReader) code(table *faxTable) (int, error) {
	for key := 1; key < len(table)/2; {
		bit, err := f.bit()
		if err != nil {
			return 0, err
		}
		if key = key<<1 | bit; table[key] != 0 {
			return int(table[key]) - 1, nil
		}
	}
	return 0, errFax
}

// readRow sets the bits of the black pixels.
func (f *faxReader) readRow(row []byte) error {
	f.changes, f.above = f.above[:0], f.changes
	relative, err := f.startRow()
	for x := -1; err == nil && x < f.width; {
		if relative {
			x, err = f.readMode(x)
		} else {
			x, err = f.readRun(max(x, 0))
		}
		// Runs of no length could go on for as long as the file does.
		if len(f.changes) > 2*f.width+4 {
			return errFax
		}
	}
	if err != nil {
		return err
	}
	clear(row)
	f.changes = append(f.changes, f.width)
	for i := 1; i < len(f.changes); i += 2 {
		for x := f.changes[i-1]; x < f.changes[i]; x++ {
			row[x/8] |= 0x80 >> (x % 8)
		}
	}
	return nil
}

// startRow reads what precedes a row, and reports whether the row is coded against the one above.
func (f *faxReader) startRow() (bool, error) {
	if f.compression == faxRuns {
		f.unread = 0
	}
	if f.compression != faxGroup3 {
		return f.compression == faxGroup4, nil
	}
	// An end of line is eleven zeros and a one. More zeros are fill bits.
	for zeros := 0; ; zeros++ {
		bit, err := f.bit()
		if err != nil {
			return false, err
		}
		if bit == 1 && zeros >= 11 {
			break
		} else if bit == 1 {
			zeros = -1
		}
	}
	if !f.mixed {
		return false, nil
	}
	bit, err := f.bit()
	return bit == 0, err
}

// readRun reads a run of the current colour that starts at x, and returns its end.
func (f *faxReader) readRun(x int) (int, error) {
	for {
		n, err := f.code(&faxTables().runs[len(f.changes)%2])
		if x += n; err != nil {
			return 0, err
		} else if x > f.width {
			return 0, errFax
		}
		if n < shortRuns {
			f.changes = append(f.changes, x)
			return x, nil
		}
	}
}

// readMode takes one step from x, which is -1 at the start of a row. The standard calls x a0, and b1 the next change
// above, past x, to the other colour.
func (f *faxReader) readMode(x int) (int, error) {
	mode, err := f.code(&faxTables().modes)
	if err != nil {
		return 0, err
	}
	b1 := sort.SearchInts(f.above, x+1)
	b1 += (b1 + len(f.changes)) % 2
	above := func(i int) int {
		if i < len(f.above) {
			return f.above[i]
		}
		return f.width
	}
	switch mode {
	case passMode:
		return above(b1 + 1), nil
	case horizontalMode:
		if x, err = f.readRun(max(x, 0)); err != nil {
			return 0, err
		}
		return f.readRun(x)
	}
	next := above(b1) + mode - straightDownMode
	if next < max(x, 0) || next > f.width {
		return 0, errFax
	}
	f.changes = append(f.changes, next)
	return next, nil
}
