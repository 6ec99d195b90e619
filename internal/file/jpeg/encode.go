package jpeg

import (
	"cmp"
	"fmt"
	"image"
	"io"
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/file/jpeg/simd"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// maxHeldSymbols bounds the symbols, of four bytes each, that wait for the Huffman tables. They make about 1.4 MB of file.
// A larger picture gets tables that are fitted to so many of its first symbols.
const maxHeldSymbols = 2 << 20

// An encoder writes a baseline file. A restart marker follows each band. That costs about three bytes a band, and lets
// bands be compressed in parallel. The file does not depend on the number of goroutines.
type encoder struct {
	w        io.Writer
	metadata Metadata
	size     image.Point
	// sampling is each component's blocks in a unit.
	sampling []image.Point
	units    image.Point
	// These are for luma and, unless the picture is grey, for chroma.
	steps      []stepTable
	quantizers []*simd.Quantizer

	workers []*worker
	// held has the symbols of the first bands, until there is a book.
	held    [][]symbol
	maxHeld int
	book    *codeBook
	// coded has a buffer for each band that is compressed at once, and written counts the bands in the file.
	coded   [][]byte
	written int
}

// A worker is the state of one goroutine.
type worker struct {
	*symbolizer
	symbols []symbol
	packed  []byte
}

// newEncoder writes a Gray as grey. A YCbCr keeps its sampling, unless the options name one.
func newEncoder(w io.Writer, s *picture.Stream, opts picture.EncodeOptions) (*encoder, error) {
	switch m := &s.Metadata; {
	case min(s.Size.X, s.Size.Y) < 1 || max(s.Size.X, s.Size.Y) > math.MaxUint16:
		return nil, fmt.Errorf("a JPEG cannot have %dx%d pixels", s.Size.X, s.Size.Y)
	case len(m.EXIF) > MaxEXIF || len(m.ICC) > MaxICC:
		return nil, fmt.Errorf("a JPEG holds at most %d bytes of EXIF and %d of colour profile", MaxEXIF, MaxICC)
	}
	e, one := &encoder{w: w, metadata: s.Metadata, size: s.Size, maxHeld: maxHeldSymbols}, image.Pt(1, 1)
	ratio := opts.ChromaRatio(s.Metadata.JPEG)
	if m, ok := s.Image.(*image.YCbCr); ok && opts.Subsampling == picture.SubsamplingAuto {
		ratio = m.SubsampleRatio
	}
	e.sampling = []image.Point{pixel.Subsampling[ratio], one, one}
	if _, gray := s.Image.(*image.Gray); gray {
		e.sampling = []image.Point{one}
	}
	e.units = cover(s.Size, e.sampling[0].Mul(8))
	steps, bias := chooseSteps(s.Metadata.JPEG, opts)
	e.steps = steps[:min(len(e.sampling), 2)]
	for i := range e.steps {
		e.quantizers = append(e.quantizers, simd.NewQuantizer(&e.steps[i], bias))
	}
	// Enough bands are read at once to keep the cores busy, but of a wide picture no more than about a million pixels.
	e.coded = make([][]byte, min(max(1<<20/(s.Size.X*e.bandHeight()), 2), 16, e.units.Y))
	for range min(cmp.Or(max(opts.Threads, 0), runtime.GOMAXPROCS(0)), len(e.coded)) {
		e.workers = append(e.workers, &worker{symbolizer: e.newSymbolizer()})
	}
	return e, nil
}

func (e *encoder) bandHeight() int { return 8 * e.sampling[0].Y }

func (e *encoder) encode(s *picture.Stream) error {
	heldSymbols := 0
	return s.EachBand(len(e.coded)*e.bandHeight(), func(m image.Image) error {
		r := m.Bounds()
		bands := ceilDiv(r.Dy(), e.bandHeight())
		symbolsOf := func(w *worker, band int) []symbol {
			top := r.Min.Y + band*e.bandHeight()
			w.symbols = w.appendBand(w.symbols[:0], m, image.Rect(0, top, r.Max.X, min(top+e.bandHeight(), r.Max.Y)))
			return w.symbols
		}
		if e.book != nil {
			return e.writeBands(bands, symbolsOf)
		}
		added := make([][]symbol, bands)
		e.inParallel(bands, func(w *worker, band int) {
			added[band] = slices.Clone(symbolsOf(w, band))
			w.count(added[band])
		})
		for _, symbols := range added {
			e.held, heldSymbols = append(e.held, symbols), heldSymbols+len(symbols)
		}
		if heldSymbols < e.maxHeld && len(e.held) < e.units.Y {
			return nil
		}
		return e.writeHeld()
	})
}

func (e *encoder) inParallel(bands int, do func(w *worker, band int)) {
	var group panics.Group
	var next atomic.Int32
	work := func(w *worker) {
		for band := int(next.Add(1)) - 1; band < bands; band = int(next.Add(1)) - 1 {
			do(w, band)
		}
	}
	defer group.Wait()
	for _, w := range e.workers[1:min(len(e.workers), bands)] {
		group.Go(func() { work(w) })
	}
	work(e.workers[0])
}

// writeHeld fits the Huffman tables to the held symbols, and writes the header and those symbols.
func (e *encoder) writeHeld() error {
	e.book = new(codeBook)
	tables := make([]string, 2*len(e.steps))
	for i := range tables {
		var counts [256]int64
		for _, w := range e.workers {
			for sym := range counts {
				counts[sym] += int64(w.counts[i<<8|sym])
			}
		}
		if len(e.held) < e.units.Y {
			allowForUnseen(&counts, standardHuffman[i%2][i/2])
		}
		tables[i] = optimalTable(&counts)
		e.book.set(i, tables[i])
	}
	if _, err := e.w.Write(e.appendHeader(appendMetadata([]byte{0xff, markerSOI}, e.metadata), tables)); err != nil {
		return err
	}
	for held := range slices.Chunk(e.held, len(e.coded)) {
		if err := e.writeBands(len(held), func(_ *worker, band int) []symbol { return held[band] }); err != nil {
			return err
		}
	}
	e.held = nil
	return nil
}

// writeBands writes the next bands, each with the marker that follows it.
func (e *encoder) writeBands(bands int, symbolsOf func(w *worker, band int) []symbol) error {
	e.inParallel(bands, func(w *worker, band int) {
		marker := markerRST0 + byte((e.written+band)%8)
		if e.written+band == e.units.Y-1 {
			marker = markerEOI
		}
		w.packed = e.book.pack(w.packed, symbolsOf(w, band))
		e.coded[band] = append(appendStuffed(e.coded[band][:0], w.packed), 0xff, marker)
	})
	e.written += bands
	for _, data := range e.coded[:bands] {
		if _, err := e.w.Write(data); err != nil {
			return err
		}
	}
	return nil
}

func (e *encoder) appendHeader(dst []byte, huffmanTables []string) []byte {
	n := byte(len(e.sampling))
	frame, scan := []byte{8, byte(e.size.Y >> 8), byte(e.size.Y), byte(e.size.X >> 8), byte(e.size.X), n}, []byte{n}
	for i, blocks := range e.sampling {
		id, table := byte(i+1), byte(min(i, 1))
		frame, scan = append(frame, id, byte(blocks.X<<4|blocks.Y), table), append(scan, id, table<<4|table)
	}
	for i := range e.steps {
		table := []byte{byte(i)}
		for _, place := range simd.Zigzag {
			table = append(table, byte(e.steps[i][place]))
		}
		dst = appendSegment(dst, markerDQT, table)
	}
	dst = appendSegment(dst, markerSOF0, frame)
	for i, table := range huffmanTables {
		dst = appendSegment(dst, markerDHT, []byte{byte(i%2<<4 | i/2)}, []byte(table))
	}
	dst = appendSegment(dst, markerDRI, []byte{byte(e.units.X >> 8), byte(e.units.X)})
	return appendSegment(dst, markerSOS, scan, []byte{0, 63, 0})
}
