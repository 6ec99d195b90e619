package picture

import "image"

// A Stream is a still picture that is read once, from the top down, in bands of rows. A decoder returns one, each stage
// of the pipeline wraps one in another, and an encoder consumes one.
type Stream struct {
	// Picture has the layout and all the metadata. Its Image has no pixels, and gives only the type of the bands.
	Picture
	Size image.Point
	// Step divides the height of every band but the last. Zero means 1. The stream that an encoder gets has a Step of 1,
	// or of 2 for 4:2:0 chroma.
	Step int
	// Read sets every pixel of band, which has the type of Image and the bounds (0, top)-(Size.X, bottom). Each band
	// starts where the one before ended. The call that reaches the last row also checks the rest of the file.
	// A stream may be abandoned at any point, so no goroutine may outlive a call.
	Read func(band image.Image) error

	// Memory is the number of bytes that Read holds, where that grows with the picture's area. It is 0 for a stream
	// that holds only a few rows.
	Memory int64
	// Reduced is nil unless the decoder can shrink by 2, 4 or 8 at little cost. Its result is read in place of this
	// stream. Pixel i of it covers the pixels from i*factor up to (i+1)*factor, and its Size is rounded up.
	// Chroma that is subsampled stays so if the caller allows it, and is otherwise reduced less.
	Reduced func(factor int, subsampled bool) *Stream

	// whole is all the pixels of a stream from [StreamOf], which is then holder. A copy of that stream is not.
	whole  image.Image
	holder *Stream
}

// NewBand returns an image for the rows from top up to bottom. [MoveBand] makes it serve for other rows.
func (s *Stream) NewBand(top, bottom int) image.Image {
	return NewLike(s.Image, image.Rect(0, top, s.Size.X, bottom))
}

// InMemory reports whether the stream only copies a picture that is in memory.
func (s *Stream) InMemory() bool { return s.holder == s }

// WithRead returns a stream like s, whose bands come from read.
func (s *Stream) WithRead(read func(band image.Image) error) *Stream {
	return &Stream{Picture: s.Picture, Size: s.Size, Step: s.Step, Memory: s.Memory, Read: read}
}

// ReadAll reads the whole picture as one band. The result shares the pixels of a stream that is [Stream.InMemory].
func (s *Stream) ReadAll() (*Picture, error) {
	p := s.Picture
	if s.InMemory() {
		p.Image = s.whole
		return &p, nil
	}
	p.Image = s.NewBand(0, s.Size.Y)
	if err := s.Read(p.Image); err != nil {
		return nil, err
	}
	return &p, nil
}

// EachBand reads the stream in bands of at least the given height, and passes each to use. They share one buffer.
func (s *Stream) EachBand(height int, use func(band image.Image) error) error {
	height = min(s.RoundUp(max(height, 1)), s.Size.Y)
	buffer := s.NewBand(0, height)
	for top := 0; top < s.Size.Y; top += height {
		band := MoveBand(buffer, top, min(top+height, s.Size.Y))
		if err := s.Read(band); err != nil {
			return err
		}
		if err := use(band); err != nil {
			return err
		}
	}
	return nil
}

// RoundUp returns the least multiple of Step that is at least rows.
func (s *Stream) RoundUp(rows int) int {
	step := max(s.Step, 1)
	return (rows + step - 1) / step * step
}

// Map returns a stream whose bands have passed through change, which works in place.
func (s *Stream) Map(change func(band image.Image) error) *Stream {
	return s.WithRead(func(band image.Image) error {
		if err := s.Read(band); err != nil {
			return err
		}
		return change(band)
	})
}

// Convert returns a stream of bands of like's type, each of which convert fills from a band of s with the same bounds.
func (s *Stream) Convert(like image.Image, convert func(dst, src image.Image) error) *Stream {
	from, converted := *s, *s
	converted.Image, converted.Reduced = NewLike(like, image.Rectangle{}), nil
	// A tall band is converted in parts, so that the picture is never held twice.
	const partPixels = 1 << 18
	height := from.RoundUp(max(partPixels/s.Size.X, 1))
	var buffer image.Image
	converted.Read = func(band image.Image) error {
		if buffer == nil {
			buffer = from.NewBand(0, min(height, from.Size.Y))
		}
		for r := band.Bounds(); r.Min.Y < r.Max.Y; r.Min.Y += height {
			part := MoveBand(buffer, r.Min.Y, min(r.Min.Y+height, r.Max.Y))
			if err := from.Read(part); err != nil {
				return err
			}
			if err := convert(SubImage(band, part.Bounds()), part); err != nil {
				return err
			}
		}
		return nil
	}
	return &converted
}

// StreamOf returns a stream that copies its bands from p's Image.
func StreamOf(p *Picture) *Stream {
	whole := p.Image
	s := &Stream{Picture: *p, Size: whole.Bounds().Size(), Step: ChromaFactor(whole).Y}
	s.Image, s.whole, s.holder = NewLike(whole, image.Rectangle{}), whole, s
	s.Read = func(band image.Image) error {
		Copy(band, whole)
		return nil
	}
	return s
}
