package jpeg

import (
	"bytes"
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
	out     bitWriter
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

// encodeProgressive writes a progressive file, unless the baseline one is smaller. It holds both.
func (e *encoder) encodeProgressive(s *picture.Stream, canceled func() error) error {
	var baseline bytes.Buffer
	w := e.w
	e.w = &baseline
	if err := e.encode(s); err != nil {
		return err
	}
	scans, err := toProgressive(baseline.Bytes(), canceled)
	if err != nil {
		return err
	}
	if start := e.startFile(markerSOF2); len(start)+len(scans) < baseline.Len() {
		_, err = io.Copy(w, io.MultiReader(bytes.NewReader(start), bytes.NewReader(scans)))
		return err
	}
	_, err = baseline.WriteTo(w)
	return err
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
	header := e.startFile(markerSOF0)
	for i := range 2 * len(e.steps) {
		var counts [256]int64
		for _, w := range e.workers {
			for sym := range counts {
				counts[sym] += int64(w.counts[i<<8|sym])
			}
		}
		if len(e.held) < e.units.Y {
			allowForUnseen(&counts, standardHuffman[i%2][i/2])
		}
		table := optimalTable(&counts)
		e.book.set(i, table)
		header = appendHuffman(header, i, table)
	}
	if _, err := e.w.Write(e.appendScanHeader(header)); err != nil {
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
		w.out.write(e.book, symbolsOf(w, band))
		e.coded[band] = append(w.out.flush(e.coded[band][:0]), 0xff, marker)
	})
	e.written += bands
	for _, data := range e.coded[:bands] {
		if _, err := e.w.Write(data); err != nil {
			return err
		}
	}
	return nil
}

// startFile returns all that comes before the Huffman tables.
func (e *encoder) startFile(frameMarker byte) []byte {
	return e.appendFrame(appendMetadata([]byte{0xff, markerSOI}, e.metadata), frameMarker)
}

func (e *encoder) appendFrame(dst []byte, marker byte) []byte {
	for i := range e.steps {
		table := []byte{byte(i)}
		for _, place := range simd.Zigzag {
			table = append(table, byte(e.steps[i][place]))
		}
		dst = appendSegment(dst, markerDQT, table)
	}
	frame := []byte{8, byte(e.size.Y >> 8), byte(e.size.Y), byte(e.size.X >> 8), byte(e.size.X), byte(len(e.sampling))}
	for i, blocks := range e.sampling {
		frame = append(frame, byte(i+1), byte(blocks.X<<4|blocks.Y), byte(min(i, 1)))
	}
	return appendSegment(dst, marker, frame)
}

// appendHuffman defines one of the tables that tableCount counts.
func appendHuffman(dst []byte, i int, table string) []byte {
	return appendSegment(dst, markerDHT, []byte{byte(i%2<<4 | i/2)}, []byte(table))
}

func (e *encoder) appendScanHeader(dst []byte) []byte {
	scan := []byte{byte(len(e.sampling))}
	for i := range e.sampling {
		scan = append(scan, byte(i+1), byte(min(i, 1))*0x11)
	}
	dst = appendSegment(dst, markerDRI, []byte{byte(e.units.X >> 8), byte(e.units.X)})
	return appendSegment(dst, markerSOS, scan, []byte{0, 63, 0})
}
