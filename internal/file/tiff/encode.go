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

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

const (
	// stripSize is several of deflate's windows, so that resetting it for each strip costs little.
	stripSize = 256 << 10
	// maxWorkers bounds the memory of the compressors, at about 2 MB each.
	maxWorkers = 8
	// defaultLevel is where klauspost/compress stops being fast.
	defaultLevel = 5
)

// An encoder writes a stream as deflated strips.
type encoder struct {
	*picture.Stream
	// tags is the metadata. The encoder adds to it, and the file takes its byte order.
	tags    *exif.Directory
	options picture.EncodeOptions
}

func (e *encoder) channels() int {
	if e.palette() != nil {
		return 1
	}
	return e.Layout.Channels()
}

// numberType returns the format and the bits of the file's samples.
func (e *encoder) numberType() numberType {
	if e.Layout.Depth == picture.DepthFloat {
		return numberTypes[e.Metadata.Samples.Type]
	}
	return numberType{format: unsignedSamples, bits: 8 * e.Layout.Depth.Size()}
}

func (e *encoder) sampleSize() int { return e.numberType().bits / 8 }

func (e *encoder) rowSize() int { return e.Size.X * e.channels() * e.sampleSize() }

func (e *encoder) stripHeight() int { return min(max(stripSize/e.rowSize(), 1), e.Size.Y) }

// encode writes the header, which has the size of every strip, and then the strips. The header's length is known
// beforehand, so it is filled in last if the output allows that. Otherwise the compressed strips wait in memory.
// The bytes are the same either way.
func (e *encoder) encode(w io.Writer) error {
	sizes := make([]uint32, ceilDiv(e.Size.Y, e.stripHeight()))
	blank := e.header(sizes)
	var waiting [][]byte
	write := func(data []byte) error {
		if e.options.Rewrite == nil {
			waiting = append(waiting, bytes.Clone(data))
			return nil
		}
		_, err := w.Write(data)
		return err
	}
	if err := write(blank); err != nil {
		return err
	}
	end, count := int64(len(blank)), 0
	err := e.compress(func(strip []byte) error {
		if end += int64(len(strip)); end > math.MaxUint32 {
			return picture.Limitf("%dx%d is over TIFF's limit of 4 GiB; use PNG", e.Size.X, e.Size.Y)
		}
		sizes[count] = uint32(len(strip))
		count++
		return write(strip)
	})
	if err != nil {
		return err
	}
	if e.options.Rewrite != nil {
		_, err := e.options.Rewrite.WriteAt(e.header(sizes), 0)
		return err
	}
	waiting[0] = e.header(sizes)
	for _, data := range waiting {
		if _, err := w.Write(data); err != nil {
			return err
		}
	}
	return nil
}

func (e *encoder) header(sizes []uint32) []byte {
	photometric, format := uint32(blackIsZero), uint32(e.numberType().format)
	if e.Layout.Color {
		photometric = rgb
	}
	t, offsets := e.tags, make([]uint32, len(sizes))
	if palette := e.palette(); palette != nil {
		photometric = paletted
		setColorMap(t, palette)
	}
	t.SetNumbers(tagWidth, exif.Long, uint32(e.Size.X))
	t.SetNumbers(tagHeight, exif.Long, uint32(e.Size.Y))
	t.SetNumbers(tagSamplesPerPixel, exif.Short, uint32(e.channels()))
	t.SetNumbers(tagBitsPerSample, exif.Short, slices.Repeat([]uint32{8 * uint32(e.sampleSize())}, e.channels())...)
	t.SetNumbers(tagSampleFormat, exif.Short, slices.Repeat([]uint32{format}, e.channels())...)
	t.SetNumbers(tagPhotometric, exif.Short, photometric)
	t.SetNumbers(tagPlanar, exif.Short, 1)
	t.SetNumbers(tagCompression, exif.Short, deflated)
	t.SetNumbers(tagPredictor, exif.Short, e.predictor())
	t.SetNumbers(tagRowsPerStrip, exif.Long, uint32(e.stripHeight()))
	t.SetNumbers(tagStripByteCounts, exif.Long, sizes...)
	t.SetNumbers(tagStripOffsets, exif.Long, offsets...)
	if e.Layout.Alpha && e.Layout.Depth == picture.DepthFloat && !e.Metadata.Samples.StraightAlpha {
		t.SetNumbers(tagExtraSamples, exif.Short, premultipliedAlpha)
	} else if e.Layout.Alpha {
		t.SetNumbers(tagExtraSamples, exif.Short, straightAlpha)
	}
	end := uint32(len(t.Encode()))
	for i, size := range sizes {
		offsets[i] = end
		end += size
	}
	t.SetNumbers(tagStripOffsets, exif.Long, offsets...)
	return t.Encode()
}

// compress gives the strips to use in order. Each holds until use returns. A band has a strip for each worker.
func (e *encoder) compress(use func(strip []byte) error) error {
	workers := make([]stripWriter, min(cmp.Or(max(e.options.Threads, 0), runtime.GOMAXPROCS(0)), maxWorkers))
	height := e.stripHeight()
	return e.EachBand(len(workers)*height, func(band image.Image) error {
		pack, err := e.packer(band)
		if err != nil {
			return err
		}
		rows := band.Bounds().Dy()
		busy := workers[:ceilDiv(rows, height)]
		var group panics.Group
		for i := range busy {
			group.Go(func() { busy[i].err = busy[i].write(e, pack, i*height, min((i+1)*height, rows)) })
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
		return nil
	})
}

// packer returns a function that fills out with the big-endian samples of a band's row y, counted from its top.
func (e *encoder) packer(band image.Image) (func(out []byte, y int), error) {
	if e.Layout.Depth != picture.DepthFloat {
		rows, err := picture.RowsOf(&picture.Picture{Image: band, Layout: e.Layout})
		if !unstretches(&e.Metadata) {
			return rows.Pack, err
		}
		return func(out []byte, y int) {
			rows.Pack(out, y)
			picture.ScaleToMaximum(out, e.Layout.Depth, e.Metadata.Samples.Maximum)
		}, err
	}
	m, ok := band.(*gpuresize.FloatImage)
	if !ok || m.Channels != picture.NewFloatImage(e.Layout, image.Point{}).Channels {
		return nil, fmt.Errorf("a %T does not hold %s", band, e.Layout)
	}
	return func(out []byte, y int) { e.packFloats(out, m.Pix[y*m.Stride:][:e.Size.X*m.Channels], m.Channels) }, nil
}

type stripWriter struct {
	deflater       *zlib.Writer
	row, predicted []byte
	out            bytes.Buffer
	err            error
}

// write compresses the rows from top up to bottom.
func (s *stripWriter) write(e *encoder, pack func(out []byte, y int), top, bottom int) (err error) {
	if s.deflater == nil {
		if s.deflater, err = zlib.NewWriterLevel(&s.out, cmp.Or(e.options.Compression, defaultLevel)); err != nil {
			return err
		}
		s.row, s.predicted = make([]byte, e.rowSize()), make([]byte, e.rowSize())
	}
	s.out.Reset()
	s.deflater.Reset(&s.out)
	for y := top; y < bottom; y++ {
		if err := e.options.Canceled(); err != nil {
			return err
		}
		pack(s.row, y)
		e.predict(s.predicted, s.row)
		if _, err := s.deflater.Write(s.predicted); err != nil {
			return err
		}
	}
	return s.deflater.Close()
}

// predictor returns the one that suits the samples.
func (e *encoder) predictor() uint32 {
	switch {
	case e.palette() != nil:
		return noPredictor
	case e.numberType().format == floatSamples:
		return floatPredictor
	}
	return leftPredictor
}

// predict fills out with each sample minus the one to its left, in the file's byte order.
func (e *encoder) predict(out, row []byte) {
	size := e.sampleSize()
	switch e.predictor() {
	case noPredictor:
		copy(out, row)
	case floatPredictor: // All the highest bytes come first, and each is predicted as a sample of its own.
		count := len(row) / size
		for i := range count {
			for b := range size {
				out[b*count+i] = row[i*size+b]
			}
		}
		subtractLeft(out, 1, e.channels())
	default:
		copy(out, row)
		subtractLeft(out, size, size*e.channels())
		if size > 1 && e.tags.Order == exif.ByteOrder(binary.LittleEndian) {
			swapBytes(out, size)
		}
	}
}

// subtractLeft is the inverse of addLeft, for samples of up to 4 bytes.
func subtractLeft(row []byte, size, distance int) {
	be := binary.BigEndian
	switch size {
	case 1:
		for i := len(row) - 1; i >= distance; i-- {
			row[i] -= row[i-distance]
		}
	case 2:
		for i := len(row) - 2; i >= distance; i -= 2 {
			be.PutUint16(row[i:], be.Uint16(row[i:])-be.Uint16(row[i-distance:]))
		}
	default:
		for i := len(row) - 4; i >= distance; i -= 4 {
			be.PutUint32(row[i:], be.Uint32(row[i:])-be.Uint32(row[i-distance:]))
		}
	}
}
