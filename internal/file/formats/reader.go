package formats

import (
	"bufio"
	"context"
	"errors"
	"image"
	"io"
	"io/fs"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/limit"
	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/metadata"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A Reader is a file whose header has been read. No memory has been allocated for its pixels, so a caller can still
// refuse it by its Size.
type Reader struct {
	Format *Format
	// Size is that of the stored pixels, and is within the library's limits.
	Size image.Point
	// Frames is the length of an animation, and 1 for a still.
	Frames int

	source *picture.Source
	header picture.Header
	// cleaned means that the metadata has been checked before.
	cleaned bool
	// keepIndices means that a still with a palette is not expanded.
	keepIndices bool
}

// A NoImageError reports unknown content, a document or a video, as opposed to an image that cannot be read.
type NoImageError string

func (e NoImageError) Error() string { return string(e) }

// unsupportedError is for content that is recognised, and is not an image that a row of the table could read.
func unsupportedError(name, remedy string) error {
	return picture.Classify(picture.ErrUnsupported, NoImageError(name+" cannot be read; "+remedy))
}

// unknownError is for content that is not recognised.
func unknownError(remedy string) error {
	return picture.Classify(picture.ErrUnknownFormat, NoImageError("unknown format; "+remedy))
}

// UnreadPart returns what is yet to be read of r, if that is a regular file or is in memory. Otherwise it returns nil.
func UnreadPart(r io.Reader) *io.SectionReader {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	var size int64
	switch r := r.(type) {
	case interface{ Stat() (fs.FileInfo, error) }:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			size = info.Size()
		}
	case interface{ Size() int64 }:
		size = r.Size()
	}
	at, err := file.Seek(0, io.SeekCurrent)
	if err != nil || at >= size { // some file systems give every file a size of 0
		return nil
	}
	return io.NewSectionReader(file, at, size-at)
}

// NewReader detects the format of a file from its content, and reads its header. It never seeks.
func NewReader(r io.Reader) (*Reader, error) { return NewFileReader(r, nil) }

// NewFileReader is NewReader where whole, unless nil, has the same bytes. That avoids buffering a file whose
// decoder needs random access.
func NewFileReader(r io.Reader, whole *io.SectionReader) (*Reader, error) {
	buffered := bufio.NewReaderSize(r, picture.BufferSize)
	peeked, err := buffered.Peek(picture.HeadSize)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case len(peeked) == 0:
		return nil, picture.Classify(picture.ErrUnknownFormat, errors.New("the file is empty"))
	}
	head := string(peeked)
	i := slices.IndexFunc(table, func(f *Format) bool { return f.codec.Match(head) })
	if i < 0 {
		return nil, describeUnknown(buffered)
	}
	format := table[i]
	switch format.kind {
	case kindVideo:
		return nil, picture.Refusef("%s is a video, not a still", format)
	case kindUnsupportedVideo:
		return nil, unsupportedError(format.name, "pipe it in as Y4M, from: ffmpeg -i IN -f yuv4mpegpipe -")
	case kindUnsupportedDocument, kindOtherImage:
		return nil, unsupportedError(format.name, convertHint)
	case kindStill, kindReadOnly, kindUnsupportedImage: // The codec decides.
	}

	file := &Reader{Format: format, source: picture.NewSource(buffered, head, whole)}
	h, err := format.codec.Open(file.source)
	if err != nil {
		return nil, file.explain(err)
	}
	if err := limit.Check(h.Size.X, h.Size.Y); errors.Is(err, picture.ErrLimit) {
		return nil, err
	} else if err != nil {
		return nil, picture.Classify(picture.ErrDamaged, err)
	}
	file.Size, file.Frames, file.header = h.Size, max(h.Frames, 1), h
	return file, nil
}

// ReaderOf returns a Reader for a still that is in memory, as if it had come from a file of the given format.
func ReaderOf(p *picture.Picture, f *Format) *Reader {
	decode := func() (*picture.Picture, error) { return p, nil }
	return &Reader{
		Format: f, Size: p.Image.Bounds().Size(), Frames: 1,
		source: picture.NewSource(nil, "", nil), header: picture.Header{Decode: decode}, cleaned: true,
	}
}

// Configure sets the context that cancels the decoder, and the most goroutines that it may use, or 0 for one per core.
func (r *Reader) Configure(ctx context.Context, threads int) {
	r.source.Context, r.source.Threads = ctx, threads
}

// Sparse reports whether a few bytes of the file can stand for pixels that take much memory or time.
func (r *Reader) Sparse() bool { return r.header.Sparse }

// MinBytes returns the file size below which the codec takes the file for a decompression bomb. It may be negative.
func (r *Reader) MinBytes() int64 { return r.header.MinBytes }

// HasBytes reports whether the file is at least n bytes long.
func (r *Reader) HasBytes(n int64) (bool, error) { return r.source.HasBytes(n) }

// Alpha reports whether the header declares an alpha channel, for [Format.DefaultOutput].
func (r *Reader) Alpha() bool { return r.header.Alpha }

// KeepIndices asks for a still that has a palette as an image.Paletted.
func (r *Reader) KeepIndices() { r.keepIndices = true }

// SetForm says how the stream is to hold floats. Call it before any band is read.
func (r *Reader) SetForm(form picture.Form) { r.source.Form = form }

// SetNoData tells the decoder which value is missing, in place of the file's. Call it before any band is read.
func (r *Reader) SetNoData(value *float64) { r.source.NoData = value }

// PixelBytes returns the memory of a decoded pixel, where that is more than 4, for a file that does not stream.
func (r *Reader) PixelBytes() int { return r.header.PixelBytes }

// Streams reports whether the pixels can be read in bands.
func (r *Reader) Streams() bool { return r.header.Stream != nil }

// Stream returns the pixels as they are stored, for a file that [Reader.Streams]. Call it once, instead of Decode.
func (r *Reader) Stream() (*picture.Stream, error) {
	s, err := r.header.Stream()
	if err != nil {
		return nil, r.explain(err)
	}
	if !r.keepIndices {
		s = s.Expand()
	}
	explained := r.explainStream(s)
	inks := r.clean(&explained.Picture)
	explained = convertInks(explained, inks)
	if s.Reduced != nil {
		explained.Reduced = func(factor int, subsampled bool) *picture.Stream {
			reduced := convertInks(r.explainStream(s.Reduced(factor, subsampled)), inks)
			reduced.Metadata = explained.Metadata
			return reduced
		}
	}
	return explained, nil
}

func (r *Reader) explainStream(s *picture.Stream) *picture.Stream {
	return s.WithRead(func(band image.Image) error {
		if err := s.Read(band); err != nil {
			return r.explain(err)
		}
		return nil
	})
}

// Decode reads the pixels as they are stored: see [picture.Picture.Upright]. Call it once.
func (r *Reader) Decode() (*picture.Picture, error) {
	if r.Streams() {
		return r.decodeStream()
	}
	p, err := r.header.Decode()
	if err != nil {
		return nil, r.explain(err)
	}
	if _, indexed := p.Image.(*image.Paletted); indexed && !r.keepIndices {
		if p, err = picture.StreamOf(p).Expand().ReadAll(); err != nil {
			return nil, err
		}
		p.Image = picture.AsOpaque(p.Image)
	}
	if r.cleaned {
		return p, nil
	}
	if inks := r.clean(p); inks != nil {
		return convertInks(picture.StreamOf(p), inks).ReadAll()
	}
	return p, nil
}

func (r *Reader) decodeStream() (*picture.Picture, error) {
	s, err := r.Stream()
	if err != nil {
		return nil, err
	}
	p, err := s.ReadAll()
	if err != nil {
		return nil, err
	}
	p.Image = picture.AsOpaque(p.Image)
	return p, nil
}

// clean checks the metadata that a decoder found. It returns the transform for inks, or nil.
func (r *Reader) clean(p *picture.Picture) *colorspace.Transform {
	metadata.Clean(p, r.source.Warnf)
	return r.takeCMYKProfile(&p.Metadata)
}

// Warnings returns what has been repaired or skipped so far.
func (r *Reader) Warnings() []string { return r.source.Warnings() }

// explain turns a decoder's error into one for the user. It checks the state of the stream, since decoders report an
// unexpected end of file in many ways.
func (r *Reader) explain(err error) error {
	var refused picture.RefusalError
	switch {
	case r.source.Canceled() != nil:
		return r.source.Canceled()
	case errors.As(err, &refused):
		return refused
	case errors.Is(err, picture.ErrLimit):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(r.source.Err(), io.EOF):
		return picture.Damagedf("the %s is truncated; get a whole copy", r.Format)
	case r.source.Err() != nil:
		return r.source.Err()
	}
	return picture.Damagedf("the %s is damaged, or of a kind that cannot be read: %w", r.Format, err)
}
