package png

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"

	"github.com/gpuresize/gpuresize/internal/file/animation"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Codec is the [picture.Codec] for PNG.
type Codec struct{}

// Match reports whether head starts a PNG file.
// It checks half the signature. The rest is there to detect damage, which the decoder reports.
func (Codec) Match(head string) bool { return picture.HasSignature(head, Signature[:4]) }

// Fit returns the nearest layout that PNG holds.
func (Codec) Fit(l picture.Layout) picture.Layout {
	l.Depth = min(l.Depth, picture.Depth16)
	return l
}

// Capabilities returns what PNG holds besides its layouts.
func (Codec) Capabilities() picture.Capabilities {
	return picture.Capabilities{Holds: holds, Animation: true, Palette: picture.AlphaPalette}
}

// Open reads the header.
func (Codec) Open(in *picture.Source) (picture.Header, error) {
	d, err := Open(in, picture.MaxMetadata, in.Warnf)
	if err != nil {
		return picture.Header{}, err
	}
	d.canceled = in.Canceled
	if d.streams() {
		return picture.Header{Size: d.Size, Sparse: d.sparse(), MinBytes: d.minBytes(), Stream: func() (*picture.Stream, error) {
			s, err := d.stream(in)
			return s, explainLimit(err)
		}}, nil
	}
	h := picture.Header{Size: d.Size, Frames: d.Frames, Sparse: d.sparse(), PixelBytes: 4 * d.depth / 8}
	h.Decode = func() (*picture.Picture, error) {
		file, err := d.Decode()
		if err != nil {
			return nil, explainLimit(err)
		}
		return pictureOf(file), nil
	}
	return h, nil
}

// explainLimit adds the limit and the remedy to a [LimitError]. It returns any other error as it is.
func explainLimit(err error) error {
	if large, ok := errors.AsType[LimitError](err); ok {
		return picture.Limitf("%v of %d MiB; remove it, as with: exiftool -all= FILE", large, picture.MaxMetadata>>20)
	}
	return err
}

func pictureLayout(l Layout) picture.Layout {
	layout := picture.Layout{Color: l.Color, Alpha: l.Alpha}
	if l.Wide {
		layout.Depth = picture.Depth16
	}
	return layout
}

func pictureOf(file *File) *picture.Picture {
	p := &picture.Picture{Image: file.Image, Layout: pictureLayout(file.Layout), Metadata: file.Metadata}
	a := file.Animation
	if a == nil {
		p.Image = picture.AsOpaque(p.Image)
		return p
	}
	p.Animation = &picture.Animation{Count: a.Count, Plays: a.Plays, Frames: func(yield func(picture.Frame, error) bool) {
		for frame, err := range a.Frames {
			if errors.Is(err, io.ErrUnexpectedEOF) {
				err = picture.Damagedf("the PNG is truncated; get a whole copy")
			} else if err != nil {
				err = picture.Damagedf("the PNG is damaged: %w", err)
			}
			if !yield(picture.Frame(frame), err) {
				return
			}
		}
	}}
	return p
}

// Encode writes p as a PNG file.
func (c Codec) Encode(w io.Writer, p *picture.Picture, opts picture.EncodeOptions) error {
	if p.Animation == nil {
		return c.EncodeStream(w, picture.StreamOf(p), opts)
	}
	options := optionsOf(p, opts)
	options.Frames, options.Plays = p.Animation.Count, p.Animation.Plays
	e := NewEncoder(w, p.Image.Bounds().Size(), options)
	if err := writeFrames(e, p); err != nil {
		return err
	}
	return e.Close()
}

func optionsOf(p *picture.Picture, opts picture.EncodeOptions) Options {
	var palette color.Palette
	if m, ok := p.Image.(*image.Paletted); ok {
		palette = m.Palette
	}
	return Options{
		Palette:  palette,
		Layout:   Layout{Color: p.Layout.Color, Alpha: p.Layout.Alpha, Wide: p.Layout.Depth == picture.Depth16},
		Metadata: p.Metadata,
		Level:    opts.Compression,
		Threads:  opts.Threads,
		Canceled: opts.Canceled,
	}
}

// writeFrames writes of each frame only the rectangle in which it differs from the one before.
func writeFrames(e *Encoder, p *picture.Picture) error {
	var before picture.Rows
	for frame, err := range p.Animation.Frames {
		if err != nil {
			return err
		}
		r, err := picture.RowsOf(&picture.Picture{Image: frame.Image, Layout: p.Layout})
		if err != nil {
			return err
		}
		changed := frame.Image.Bounds()
		if changed != p.Image.Bounds() {
			return fmt.Errorf("a frame of %v does not cover the picture of %v", changed, p.Image.Bounds())
		}
		if before.Pix != nil {
			// A frame cannot be empty.
			if changed = animation.ChangedRect(before.Pixels(), r.Pixels(), nil); changed.Empty() {
				changed = image.Rect(0, 0, 1, 1)
			}
		}
		if err := e.Write(Pixels{Rect: changed, Pack: r.Part(changed).Pack, Delay: frame.Delay}); err != nil {
			return err
		}
		r.Pix = append(before.Pix[:0], r.Pix...)
		before = r
	}
	return nil
}
