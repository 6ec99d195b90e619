package jpeg

import (
	"bytes"
	"math/bits"
)

// A pass is the parameters of a progressive scan.
type pass struct {
	// component is allComponents for the DC coefficients.
	component, first, last int
	// refines means that the scan adds one bit, and shift is how many are still missing after it.
	refines bool
	shift   int
}

const allComponents = -1

// script is the order of scans that libjpeg uses, and so most progressive files.
var script = []pass{
	{allComponents, 0, 0, false, 1},
	{0, 1, 5, false, 2},
	{2, 1, 63, false, 1},
	{1, 1, 63, false, 1},
	{0, 6, 63, false, 2},
	{0, 1, 63, true, 1},
	{allComponents, 0, 0, true, 0},
	{2, 1, 63, true, 0},
	{1, 1, 63, true, 0},
	{0, 1, 63, true, 0},
}

const (
	// An AC scan has one table. The entries of another stand for bits that have no code.
	acTable, rawTable = 1, 3
	// maxEOBRun is the format's limit, and maxWaiting bounds the symbols of correction bits that wait for the end of a run.
	maxEOBRun, maxWaiting = 1<<15 - 1, 1 << 12
)

// rawBits returns a symbol for the lowest n bits of value, of up to 15.
func rawBits(value, n int) symbol { return symbol(value&(1<<n-1)<<16 | rawTable<<8 | n) }

// A scanWriter makes one scan of a progressive file.
type scanWriter struct {
	pass
	layout
	parts []*part
	// symbols are those of the current band.
	symbols []symbol
	// eobRun counts the last blocks whose end is not coded yet, and waiting has their correction bits.
	eobRun  int
	waiting []symbol

	counts [tableCount][256]int64
	book   codeBook
	out    bitWriter
}

// toProgressive returns the scans of a progressive file that has the coefficients of one of our baseline files.
// It reads that twice: to fit the Huffman tables, and to code with them.
func toProgressive(baseline []byte, canceled func() error) ([]byte, error) {
	var writers []*scanWriter
	d, err := NewDecoder(bytes.NewReader(baseline))
	if err != nil {
		return nil, err
	}
	for _, p := range script {
		if p.component < len(d.components) {
			writers = append(writers, newScanWriter(p, &d.frame))
		}
	}
	if err := listScans(baseline, writers, canceled, (*scanWriter).count); err != nil {
		return nil, err
	}
	headers := make([][]byte, len(writers))
	for i, w := range writers {
		headers[i] = w.fitTables()
	}
	if err := listScans(baseline, writers, canceled, func(w *scanWriter) { w.out.write(&w.book, w.symbols) }); err != nil {
		return nil, err
	}
	data := make([]byte, 0, len(baseline))
	for i, w := range writers {
		data = w.out.flush(append(data, headers[i]...))
	}
	return append(data, 0xff, markerEOI), nil
}

func newScanWriter(p pass, f *frame) *scanWriter {
	w := &scanWriter{pass: p}
	for i, c := range f.components {
		if p.component == i || p.component == allComponents {
			w.parts = append(w.parts, &part{component: c})
		}
	}
	w.layout = newLayout(w.parts, f.units)
	return w
}

// listScans decodes the baseline file, and calls use whenever a writer has listed its symbols for a band.
func listScans(baseline []byte, writers []*scanWriter, canceled func() error, use func(*scanWriter)) error {
	d, err := NewDecoder(bytes.NewReader(baseline))
	if err != nil {
		return err
	}
	if err := d.start(); err != nil {
		return err
	}
	d.band = d.newBand()
	masks := make([]significance, d.bandSize)
	for row := range d.units.Y {
		if err := canceled(); err != nil {
			return err
		}
		clear(d.band.groups)
		if err := d.scans[0].readBand(); err != nil {
			return err
		}
		for i := range masks {
			masks[i] = d.band.block(i).significance()
		}
		for _, w := range writers {
			if w.listBand(&d.band, masks, row); row == d.units.Y-1 {
				w.endRun()
			}
			use(w)
		}
	}
	return nil
}

// significance has, for each shift of the script, a bit for each coefficient of a block that is not zero after that shift.
type significance [3]uint64

func (b *block) significance() significance {
	var ones, twos, fours uint64
	for k := 63; k >= 0; k-- {
		c := int64(*b.at(k))
		square := c * c
		ones, twos, fours = 2*ones+uint64(-square)>>63, 2*twos+uint64(1-square)>>63, 2*fours+uint64(9-square)>>63
	}
	return significance{ones, twos, fours}
}

func (w *scanWriter) listBand(b *band, masks []significance, row int) {
	w.symbols = w.symbols[:0]
	for i := 0; row == 0 && i < len(w.parts); i++ {
		w.parts[i].dcPredictor = 0
	}
	for y := range min(w.bandRows, w.units.Y-row*w.bandRows) {
		for x := range w.units.X {
			for _, u := range w.unit {
				i := u.index + y*u.stride + x*u.step
				switch dc := b.block(i)[0] >> w.shift; {
				case w.first > 0:
					w.listAC(b.block(i), &masks[i])
				case w.refines:
					w.symbols = append(w.symbols, rawBits(int(dc), 1))
				default:
					w.symbols = append(w.symbols, tableOf(int(u.quantizer), classDC)|valueSymbol(int32(dc-u.dcPredictor)))
					u.dcPredictor = dc
				}
			}
		}
	}
}

// listAC lists a block's coefficients (sections G.1.2.2 and G.1.2.3). In a refining scan, one that is already known to be
// nonzero gives a correction bit, which follows the next symbol, and does not count toward a run.
func (w *scanWriter) listAC(b *block, masks *significance) {
	spectrum, known := uint64(2<<w.last-1<<w.first), uint64(0)
	if w.refines {
		known = masks[w.shift+1] & spectrum
	}
	coded := masks[w.shift] & spectrum &^ known
	// correct appends the correction bits of the known coefficients before end.
	correct := func(dst []symbol, end int) []symbol {
		for before := uint64(1)<<end - 1; known&before != 0; {
			word, n := 0, 0
			for ; known&before != 0 && n < 15; known, n = known&(known-1), n+1 {
				word = word<<1 | int(shifted(*b.at(bits.TrailingZeros64(known)), w.shift)&1)
			}
			dst = append(dst, rawBits(word, n))
		}
		return dst
	}
	if coded != 0 {
		w.endRun()
	}
	from := w.first
	for ; coded != 0; coded &= coded - 1 {
		k := bits.TrailingZeros64(coded) & 63
		value, zeros := shifted(*b.at(k), w.shift), ^known&(1<<k-1<<from)
		for bits.OnesCount64(zeros) > 15 {
			for range 15 {
				zeros &= zeros - 1
			}
			w.symbols = correct(append(w.symbols, acTable<<8|sixteenZeros), bits.TrailingZeros64(zeros))
			zeros &= zeros - 1
		}
		w.symbols, from = correct(append(w.symbols, acTable<<8|symbol(bits.OnesCount64(zeros)<<4)|valueSymbol(value)), k), k+1
	}
	if from <= w.last {
		if w.eobRun, w.waiting = w.eobRun+1, correct(w.waiting, 64); w.eobRun == maxEOBRun || len(w.waiting) > maxWaiting {
			w.endRun()
		}
	}
}

// shifted drops the low bits of a coefficient's magnitude.
func shifted(c int16, shift int) int32 {
	sign := int32(c) >> 31
	return (int32(c)^sign-sign)>>(shift&15) ^ sign - sign
}

func (w *scanWriter) endRun() {
	if w.eobRun > 0 {
		n := bits.Len(uint(w.eobRun)) - 1
		w.symbols = append(append(w.symbols, acTable<<8|symbol(n<<4), rawBits(w.eobRun, n)), w.waiting...)
		w.eobRun, w.waiting = 0, w.waiting[:0]
	}
}

func (w *scanWriter) count() {
	for _, s := range w.symbols {
		w.counts[s>>8%tableCount][byte(s)]++
	}
}

// fitTables fills the book, and returns the segments that come before the coded data.
func (w *scanWriter) fitTables() (header []byte) {
	for i := range rawTable {
		if w.counts[i] != [256]int64{} {
			table := optimalTable(&w.counts[i])
			w.book.set(i, table)
			header = appendHuffman(header, i, table)
		}
	}
	for n := range 16 {
		w.book[rawTable<<8|n] = uint64(n)
	}
	scan, approximation := []byte{byte(len(w.parts))}, byte(w.shift)
	for _, p := range w.parts {
		scan = append(scan, p.id, p.quantizer<<4)
	}
	if w.refines {
		approximation |= byte(w.shift+1) << 4
	}
	return appendSegment(header, markerSOS, scan, []byte{byte(w.first), byte(w.last), approximation})
}
