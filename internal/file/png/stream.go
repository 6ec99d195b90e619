package png

import (
	"bufio"
	"image"
	"io"
	"reflect"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// streams reports whether the file can be read in bands.
func (d *Decoder) streams() bool { return !d.interlaced && d.Frames == 0 }

// stream returns the rows of a still that is not interlaced. The decoder reads from in.
func (d *Decoder) stream(in *picture.Source) (*picture.Stream, error) {
	if err := d.checkStart(); err != nil {
		return nil, err
	}
	ahead := in.Ahead()
	e := d.newStillExpander()
	s := &picture.Stream{Size: d.size}
	s.Image, s.Layout, s.Metadata = e.newCanvas(image.Point{}).image(), pictureLayout(e.layout), d.takeAllMetadata(ahead)
	data := &idatReader{d: d}
	rows := d.newRowDecoder(data, d.size, e)
	s.Read = func(band image.Image) error {
		r, err := picture.RowsOf(&picture.Picture{Image: band, Layout: s.Layout})
		if err != nil {
			return err
		}
		bounds := band.Bounds()
		c := &canvas{layout: e.layout, size: bounds.Size(), pix: r.Pix, stride: r.Pixels().Stride, pixelSize: r.PixelSize}
		if err := rows.read(c, bounds.Min.Y); err != nil || bounds.Max.Y < d.size.Y {
			return err
		}
		if err := d.readEnd(data); err != nil {
			return explainLimit(err)
		}
		if ahead.CutShort() && !reflect.ValueOf(d.metadata.Metadata).IsZero() {
			d.warn("the metadata after its pixels, which may hold an orientation, came too late through a pipe and is dropped; " +
				"name the file instead")
		}
		return nil
	}
	return s, nil
}

// takeAllMetadata returns the metadata so far, and that which follows the pixels, where ImageMagick puts EXIF and text.
// It looks for that in ahead, which starts with the data of the first IDAT. Any damage is left for the decoder to report.
func (d *Decoder) takeAllMetadata(ahead *picture.Lookahead) Metadata {
	scout := *d
	d.metadata = metadataReader{}
	// The buffer is small, since most of what follows a chunk's header is skipped.
	buffered := bufio.NewReaderSize(ahead, 512)
	scout.chunks.r, scout.warn = buffered, func(string, ...any) {}
	const crcSize = 4
	for c := &scout.chunks; c.name == "IDAT"; {
		if skip(buffered, ahead, int64(c.remaining)+crcSize) != nil || scout.advance() != nil {
			break
		}
	}
	return scout.metadata.Metadata
}

// skip passes over n bytes of buffered, which reads from r.
func skip(buffered *bufio.Reader, r *picture.Lookahead, n int64) error {
	held := min(n, int64(buffered.Buffered()))
	if _, err := io.CopyN(io.Discard, buffered, held); err != nil {
		return err
	}
	return r.Skip(n - held)
}

// EncodeStream writes a still as a PNG file.
func (Codec) EncodeStream(w io.Writer, s *picture.Stream, opts picture.EncodeOptions) error {
	e := NewEncoder(w, s.Size, optionsOf(&s.Picture, opts))
	loader := &bandLoader{stream: s, header: e.header, buffers: map[int]image.Image{}}
	if err := e.Write(Pixels{Rect: image.Rectangle{Max: s.Size}, Load: loader.load}); err != nil {
		return err
	}
	return e.Close()
}

// A bandLoader reads a stream for the encoder's workers.
type bandLoader struct {
	stream *picture.Stream
	header header
	// buffers has a band for each worker.
	buffers map[int]image.Image
	// last is the last row so far, packed.
	last []byte
}

// load is a [Pixels.Load].
func (l *bandLoader) load(worker, top, bottom int) (func(row []byte, y int), error) {
	if l.buffers[worker] == nil { // no later band is taller than a worker's first
		l.buffers[worker] = l.stream.NewBand(top, bottom)
	}
	band := picture.MoveBand(l.buffers[worker], top, bottom)
	r, err := picture.RowsOf(&picture.Picture{Image: band, Layout: l.stream.Layout})
	if err != nil {
		return nil, err
	}
	if err := l.stream.Read(band); err != nil {
		return nil, err
	}
	pack := r.Pack
	if depth := l.header.depth; depth < 8 {
		pack = func(row []byte, y int) { packIndices(row, r.Row(y), depth) }
	}
	above := l.last
	l.last = make([]byte, l.header.rowSize(r.Width))
	pack(l.last, r.Height-1)
	return func(row []byte, y int) {
		if y < top {
			copy(row, above)
		} else {
			pack(row, y-top)
		}
	}, nil
}
