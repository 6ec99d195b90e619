package jpeg

import (
	"cmp"
	"fmt"
	"image"
	"io"
	"math"
	"runtime"

	"github.com/gpuresize/gpuresize/internal/core/panics"
)

// Options say how to write a file.
type Options struct {
	// Quality is from 1 to 100, on libjpeg's scale.
	Quality int
	// Threads is the most goroutines to compress on, or 0 for one for each core. It does not change the file.
	Threads  int
	Metadata Metadata
}

// Encode writes a baseline file: grey for a Gray, a YCbCr in its own sampling, and any other image, taken as opaque, in 4:2:0.
//
// A restart marker follows each row of units. That costs about three bytes a row, and lets rows be compressed in parallel.
func Encode(w io.Writer, m image.Image, opts Options) error {
	switch size := m.Bounds().Size(); {
	case min(size.X, size.Y) < 1 || max(size.X, size.Y) > math.MaxUint16:
		return fmt.Errorf("a JPEG cannot have %dx%d pixels", size.X, size.Y)
	case len(opts.Metadata.EXIF) > MaxEXIF || len(opts.Metadata.ICC) > MaxICC:
		return fmt.Errorf("a JPEG holds at most %d bytes of EXIF and %d of colour profile", MaxEXIF, MaxICC)
	}
	e := newEncoder(m, opts.Quality)
	if _, err := w.Write(e.appendHeader(appendMetadata([]byte{0xff, markerSOI}, opts.Metadata))); err != nil {
		return err
	}

	var workers panics.Group
	stop := make(chan struct{})
	defer workers.Wait()
	defer close(stop)
	queues := make([]chan []byte, min(cmp.Or(max(opts.Threads, 0), runtime.GOMAXPROCS(0)), e.units.Y))
	for i := range queues {
		queues[i] = make(chan []byte, queueDepth)
		workers.Go(func() {
			defer close(queues[i])
			e.compress(queues[i], stop, i, len(queues))
		})
	}
	for row := range e.units.Y {
		data, ok := <-queues[row%len(queues)]
		if !ok {
			break // its goroutine panicked, and Wait passes that on
		}
		if _, err := w.Write(data); err != nil {
			return err
		}
	}
	return nil
}

// queueDepth is how many rows a goroutine may be ahead of the file.
const queueDepth = 4

type encoder struct {
	source
	units image.Point
	// tables has those for luma and, unless the picture is grey, for chroma.
	tables []encoderTables
}

type encoderTables struct {
	steps     [64]uint8
	quantizer *quantizer
	codes     [2][256]code
}

func newEncoder(m image.Image, quality int) *encoder {
	e := &encoder{source: newSource(m)}
	e.units = cover(m.Bounds().Size(), e.sampling[0].Mul(8))
	e.tables = make([]encoderTables, min(len(e.sampling), 2))
	percent := 200 - 2*quality
	if quality < 50 {
		percent = 5000 / max(quality, 1)
	}
	for i := range e.tables {
		t := &e.tables[i]
		for k, step := range standardQuantizers[i] {
			t.steps[k] = uint8(min(max((int(step)*percent+50)/100, 1), math.MaxUint8))
		}
		t.quantizer = newQuantizer(&t.steps)
		for class := range t.codes {
			for symbol, c := range codes(standardHuffman[class][i]) {
				t.codes[class][symbol] = c
			}
		}
	}
	return e
}

func (e *encoder) appendHeader(dst []byte) []byte {
	size, n := e.image.Bounds().Size(), byte(len(e.sampling))
	frame, scan := []byte{8, byte(size.Y >> 8), byte(size.Y), byte(size.X >> 8), byte(size.X), n}, []byte{n}
	for i, blocks := range e.sampling {
		id, table := byte(i+1), byte(min(i, 1))
		frame, scan = append(frame, id, byte(blocks.X<<4|blocks.Y), table), append(scan, id, table<<4|table)
	}
	for i := range e.tables {
		dst = appendSegment(dst, markerDQT, []byte{byte(i)}, e.tables[i].steps[:])
	}
	dst = appendSegment(dst, markerSOF0, frame)
	for i := range e.tables {
		for class := range standardHuffman {
			dst = appendSegment(dst, markerDHT, []byte{byte(class<<4 | i)}, []byte(standardHuffman[class][i]))
		}
	}
	dst = appendSegment(dst, markerDRI, []byte{byte(e.units.X >> 8), byte(e.units.X)})
	return appendSegment(dst, markerSOS, scan, []byte{0, 63, 0})
}

// compress sends every step'th row of units, each with the marker that follows it.
func (e *encoder) compress(queue chan<- []byte, stop <-chan struct{}, first, step int) {
	// Besides those in the queue, one buffer is being written and one filled.
	var buffers [queueDepth + 2][]byte
	var out bitWriter
	planesOf := e.newRows()
	for row := first; row < e.units.Y; row += step {
		e.compressRow(&out, planesOf(row))
		marker := markerRST0 + byte(row%8)
		if row == e.units.Y-1 {
			marker = markerEOI
		}
		buffer := &buffers[row/step%len(buffers)]
		*buffer = append(out.flush((*buffer)[:0]), 0xff, marker)
		select {
		case queue <- *buffer:
		case <-stop:
			return
		}
	}
}

func (e *encoder) compressRow(out *bitWriter, planes []plane) {
	var means [3]int32
	var coefficients [64]int32
	var padded [64]byte
	for unit := range e.units.X {
		for c, n := range e.sampling {
			t := &e.tables[min(c, 1)]
			for j := range n.Y {
				for i := range n.X {
					samples, stride := planes[c].blockAt(8*(unit*n.X+i), 8*j, &padded)
					nonzero := t.quantizer.forward(&coefficients, samples, stride)
					coefficients[0], means[c] = coefficients[0]-means[c], coefficients[0]
					out.block(&coefficients, nonzero, &t.codes)
				}
			}
		}
	}
}
