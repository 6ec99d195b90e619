package tiff

import (
	"errors"
	"io"
	"slices"
)

var errFax = errors.New("its fax coding is broken")

// Damaged lines are repaired up to these limits, past which a visible part of the page would be missing.
const (
	// maxBadRun bounds those in a row. Group 3 codes up to three lines against the one above, so one error can spoil four.
	maxBadRun = 8
	// badLineShare is the inverse of the share of all lines that may be bad, beyond maxBadRun.
	badLineShare = 20
)

// A faxReader decodes ITU-T T.4 and T.6. golang.org/x/image/ccitt lacks the fill bits and the two-dimensional Group 3
// that fax programs write, and repairs nothing.
type faxReader struct {
	*decoder
	coded io.ByteReader
	width int

	current byte
	unread  int
	// zeros counts the last bits that were zero. atEOL means that the last bit closed a Group 3 end-of-line code.
	zeros int
	atEOL bool
	// changes and above are where the colour changes in this row and the last: to black at even indexes.
	changes, above []int32
	// badRun counts the bad lines just above. damaged means that the block has had one.
	badRun  int
	damaged bool
}

func (d *decoder) newFaxReader(coded io.ByteReader, width int) *faxReader {
	return &faxReader{decoder: d, coded: coded, width: width}
}

func (f *faxReader) bit() (bit int, err error) {
	if f.unread == 0 {
		if f.current, err = f.coded.ReadByte(); err != nil {
			return 0, err
		}
		f.unread = 8
	}
	f.unread--
	if f.current>>f.unread&1 == 0 {
		f.zeros++
		return 0, nil
	}
	// An end of line is eleven zeros and a one, which no other codes can form. More zeros are fill bits.
	f.atEOL, f.zeros = f.zeros >= 11 && f.compression == faxGroup3, 0
	return 1, nil
}

func (f *faxReader) code(table *faxTable) (int, error) {
	for key := 1; key < len(table)/2; {
		bit, err := f.bit()
		if err != nil {
			return 0, err
		} else if f.atEOL {
			break
		}
		if key = key<<1 | bit; table[key] != 0 {
			return int(table[key]) - 1, nil
		}
	}
	return 0, errFax
}

// readRow sets the bits of the black pixels. It repeats the row above in place of a damaged one, as fax machines do.
func (f *faxReader) readRow(row []byte) error {
	// Damage to an end-of-line code joins two lines, and so leaves the block short of one.
	if err := f.readChanges(); errors.Is(err, errFax) || errors.Is(err, io.EOF) && f.damaged {
		f.badRun, f.badFaxLines, f.damaged = f.badRun+1, f.badFaxLines+1, true
		lines := f.size.Y * ceilDiv(f.size.X, f.width)
		if f.badRun > maxBadRun || f.badFaxLines > min(maxBadRun+lines/badLineShare, lines/2) {
			return errFax
		}
		f.in.Warnf("some of its fax lines are damaged, and are replaced by the line above")
	} else if err != nil {
		return err
	} else {
		f.changes = append(f.changes, int32(f.width))
		f.above, f.changes, f.badRun = f.changes, f.above, 0
	}
	clear(row)
	for i := 1; i < len(f.above); i += 2 {
		for x := f.above[i-1]; x < f.above[i]; x++ {
			row[x/8] |= 0x80 >> (x % 8)
		}
	}
	return nil
}

// readChanges decodes a row.
func (f *faxReader) readChanges() error {
	f.changes = f.changes[:0]
	relative, err := f.startRow()
	// Only Group 3 marks where a row starts, and a row that is coded against a damaged one is lost with it.
	if err == nil && f.badRun > 0 && (relative || f.compression != faxGroup3) {
		return errFax
	}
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
	if err == nil && f.compression == faxGroup3 {
		// The last row need not have an end-of-line code.
		if skipped, _ := f.skipToEOL(); skipped && f.atEOL {
			return errFax
		}
	}
	return err
}

// skipToEOL reads to the end of the next end-of-line code, and reports whether more than fill bits came before it.
func (f *faxReader) skipToEOL() (skipped bool, err error) {
	for !f.atEOL && err == nil {
		var bit int
		bit, err = f.bit()
		skipped = skipped || bit == 1 && !f.atEOL
	}
	return skipped, err
}

// startRow reads what precedes a row, and reports whether the row is coded against the one above.
func (f *faxReader) startRow() (bool, error) {
	if f.compression == faxRuns {
		f.unread = 0
	}
	if f.compression != faxGroup3 {
		return f.compression == faxGroup4, nil
	}
	_, err := f.skipToEOL()
	if f.atEOL = false; err != nil || !f.mixedFax {
		return false, err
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
			f.changes = append(f.changes, int32(x))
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
	b1, _ := slices.BinarySearch(f.above, int32(x+1))
	b1 += (b1 + len(f.changes)) % 2
	above := func(i int) int {
		if i < len(f.above) {
			return int(f.above[i])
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
	f.changes = append(f.changes, int32(next))
	return next, nil
}
