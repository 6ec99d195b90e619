package tiff

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"image"
	"io"
	"math"
	"runtime"
	"slices"

	"github.com/klauspost/compress/zlib"

	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/file/exif"
)

const (
	// stripSize is several of deflate's windows, so that resetting it for each strip costs little.
	stripSize = 256 << 10
	// maxWorkers bounds the memory of the compressors, at about 2 MB each.
	maxWorkers = 8
	// defaultLevel is where klauspost/compress stops being fast.
	defaultLevel = 5
	// maxBuffered bounds the compressed strips that wait in memory.
	maxBuffered = 24 << 20
)

// An Encoder writes an image as deflated strips.
type Encoder struct {
	Size   image.Point
	Layout Layout
	// Pack fills out with the big-endian samples of row y, with straight alpha. It is called concurrently.
	Pack func(out []byte, y int)
	// Tags is the metadata. Encode adds to it, and the file takes its byte order.
	Tags *exif.Directory
	// Level is deflate's, from 1 to 9. Zero is the default.
	Level int
	// Threads is the most goroutines to use. Zero means one for each core.
	Threads int
}

func (e *Encoder) channels() int {
	n := 1
	if e.Layout.Color {
		n = 3
	}
	if e.Layout.Alpha {
		n++
	}
	return n
}

func (e *Encoder) rowSize() int { return e.Size.X * e.channels() * e.Layout.SampleSize }

func (e *Encoder) stripHeight() int { return min(max(stripSize/e.rowSize(), 1), e.Size.Y) }

// Encode writes the file in order, so w may be a pipe.
func (e *Encoder) Encode(w io.Writer) error { return e.encode(w, maxBuffered) }

// encode writes the file. It must know the size of every strip before it writes the header. Strips beyond room bytes
// are compressed twice, once to measure them, rather than held as a second copy of the image.
func (e *Encoder) encode(w io.Writer, room int) error {
	var sizes []uint32
	var kept [][]byte
	err := e.compress(0, func(strip []byte) error {
		sizes = append(sizes, uint32(len(strip)))
		if room -= len(strip); room >= 0 {
			kept = append(kept, bytes.Clone(strip))
		}
		return nil
	})
	if err != nil {
		return err
	}
	head, err := e.header(sizes)
	if err != nil {
		return err
	}
	write := func(data []byte) error {
		_, err := w.Write(data)
		return err
	}
	for _, data := range slices.Concat([][]byte{head}, kept) {
		if err := write(data); err != nil {
			return err
		}
	}
	return e.compress(len(kept), write)
}

func (e *Encoder) header(sizes []uint32) ([]byte, error) {
	photometric, format, predictor := uint32(blackIsZero), uint32(unsignedSamples), uint32(leftPredictor)
	if e.Layout.Color {
		photometric = rgb
	}
	if e.Layout.SampleSize == 4 {
		format, predictor = floatSamples, floatPredictor
	}
	t, offsets := e.Tags, make([]uint32, len(sizes))
	t.SetNumbers(tagWidth, exif.Long, uint32(e.Size.X))
	t.SetNumbers(tagHeight, exif.Long, uint32(e.Size.Y))
	t.SetNumbers(tagSamplesPerPixel, exif.Short, uint32(e.channels()))
	t.SetNumbers(tagBitsPerSample, exif.Short, slices.Repeat([]uint32{8 * uint32(e.Layout.SampleSize)}, e.channels())...)
	t.SetNumbers(tagSampleFormat, exif.Short, slices.Repeat([]uint32{format}, e.channels())...)
	t.SetNumbers(tagPhotometric, exif.Short, photometric)
	t.SetNumbers(tagPlanar, exif.Short, 1)
	t.SetNumbers(tagCompression, exif.Short, deflated)
	t.SetNumbers(tagPredictor, exif.Short, predictor)
	t.SetNumbers(tagRowsPerStrip, exif.Long, uint32(e.stripHeight()))
	t.SetNumbers(tagStripByteCounts, exif.Long, sizes...)
	t.SetNumbers(tagStripOffsets, exif.Long, offsets...)
	if e.Layout.Alpha {
		t.SetNumbers(tagExtraSamples, exif.Short, straightAlpha)
	}
	end := int64(len(t.Encode()))
	for i, size := range sizes {
		offsets[i] = uint32(end)
		end += int64(size)
	}
	if end > math.MaxUint32 {
		return nil, fmt.Errorf("%dx%d is over TIFF's limit of 4 GiB; use PNG", e.Size.X, e.Size.Y)
	}
	t.SetNumbers(tagStripOffsets, exif.Long, offsets...)
	return t.Encode(), nil
}

// compress gives the strips to use in order, from the first one on. Each holds until use returns.
func (e *Encoder) compress(first int, use func(strip []byte) error) error {
	count := (e.Size.Y-1)/e.stripHeight() + 1
	workers := make([]stripWriter, min(cmp.Or(max(e.Threads, 0), runtime.GOMAXPROCS(0)), maxWorkers))
	for ; first < count; first += len(workers) {
		busy := workers[:min(len(workers), count-first)]
		var group panics.Group
		for i := range busy {
			group.Go(func() { busy[i].err = busy[i].write(e, first+i) })
		}
		group.Wait()
		for i := range busy {
			if busy[i].err != nil {
				return busy[i].err
			}
			if err := use(busy[i].out.Bytes()); err != nil {
				return err
			}
		}
	}
	return nil
}

type stripWriter struct {
	deflater       *zlib.Writer
	row, predicted []byte
	out            bytes.Buffer
	err            error
}

func (s *stripWriter) write(e *Encoder, strip int) (err error) {
	if s.deflater == nil {
		if s.deflater, err = zlib.NewWriterLevel(&s.out, cmp.Or(e.Level, defaultLevel)); err != nil {
			return err
		}
		s.row, s.predicted = make([]byte, e.rowSize()), make([]byte, e.rowSize())
	}
	s.out.Reset()
	s.deflater.Reset(&s.out)
	top := strip * e.stripHeight()
	for y := top; y < min(top+e.stripHeight(), e.Size.Y); y++ {
		e.Pack(s.row, y)
		e.predict(s.predicted, s.row)
		if _, err := s.deflater.Write(s.predicted); err != nil {
			return err
		}
	}
	return s.deflater.Close()
}

// predict fills out with each sample minus the one to its left.
func (e *Encoder) predict(out, row []byte) {
	channels := e.channels()
	switch e.Layout.SampleSize {
	case 2:
		for i := 0; i < len(row); i += 2 {
			v := binary.BigEndian.Uint16(row[i:])
			if i >= 2*channels {
				v -= binary.BigEndian.Uint16(row[i-2*channels:])
			}
			e.Tags.Order.PutUint16(out[i:], v)
		}
		return
	case 4:
		for i, b := range row {
			out[i%4*(len(row)/4)+i/4] = b
		}
	default:
		copy(out, row)
	}
	for i := len(out) - 1; i >= channels; i-- {
		out[i] -= out[i-channels]
	}
}
