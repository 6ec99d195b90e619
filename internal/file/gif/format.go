package gif

import (
	"errors"
	"image"
	"io"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Codec is the [picture.Codec] for GIF.
type Codec struct{}

// Match reports whether head starts a GIF file.
func (Codec) Match(head string) bool { return picture.HasSignature(head, "GIF87a", "GIF89a") }

// Fit returns the nearest layout that GIF holds.
func (Codec) Fit(l picture.Layout) picture.Layout { return picture.FitColor8(l) }

// Capabilities returns what GIF holds besides its layouts.
func (Codec) Capabilities() picture.Capabilities {
	return picture.Capabilities{MaxSide: MaxSide, Holds: holds, Animation: true, Palette: picture.KeyedPalette}
}

// Open reads the header.
func (Codec) Open(in *picture.Source) (picture.Header, error) {
	whole, err := in.ReaderAt()
	if err != nil {
		return picture.Header{}, err
	}
	file, err := Open(whole, picture.MaxMetadata, func(message string) { in.Warnf("%s", message) })
	if errors.Is(err, ErrProfileSize) {
		return picture.Header{}, picture.Limitf("its colour profile is over the limit of %d MiB; remove it", picture.MaxMetadata>>20)
	} else if err != nil {
		return picture.Header{}, err
	}
	metadata := file.Metadata
	metadata.Coding = picture.Coding{GIFBytes: whole.Size(), GIFColors: file.Colors, GIFPalette: file.Palette}
	h := picture.FramesHeader(file.Size, file.Frames, file.Count, file.Plays, file.Erases, metadata)
	if decodeFrames := h.Decode; file.Count == 1 {
		h.Decode = func() (*picture.Picture, error) {
			m, err := file.Indexed()
			if err != nil {
				return nil, err
			} else if m == nil {
				return decodeFrames()
			}
			metadata.Coding.GIFColors = usedIndices(m)
			alpha := !picture.OpaquePalette.Holds(m.Palette)
			return &picture.Picture{Image: m, Layout: picture.Layout{Color: true, Alpha: alpha}, Metadata: metadata}, nil
		}
	}
	return h, nil
}

// optionsFor keeps a GIF that is shrunk smaller than its source, and one that is copied exact.
func optionsFor(m *picture.Metadata, opts picture.EncodeOptions) Options {
	o := Options{ICC: m.ICC, XMP: m.XMP, Text: m.Text, Context: opts.Context}
	switch {
	case opts.Copied:
		o.Palette = m.Coding.GIFPalette
	case opts.PixelRatio > 0 && opts.PixelRatio < 1 && !opts.Lossless:
		o.SmallerThan, o.SourceColors = m.Coding.GIFBytes, m.Coding.GIFColors
	}
	return o
}

// Encode writes p as a GIF file.
func (Codec) Encode(w io.Writer, p *picture.Picture, opts picture.EncodeOptions) error {
	o := optionsFor(&p.Metadata, opts)
	if m, ok := p.Image.(*image.Paletted); ok {
		return EncodeIndexed(w, m, o)
	}
	m, err := picture.AsNRGBA(p.Image)
	if err != nil {
		return err
	}
	// Any resize softens the edges of a cut-out, which is not worth a warning. A large translucent area is.
	translucent := 0
	for i := 3; i < len(m.Pix) && !p.Opaque(); i += 4 {
		if m.Pix[i] >= 32 && m.Pix[i] < 224 {
			translucent++
		}
	}
	if translucent > m.Rect.Dx()*m.Rect.Dy()/4 {
		opts.Warnf("GIF has no partial transparency, so each pixel became opaque or clear; PNG and WebP keep it")
	}
	a := p.Animation
	if a == nil {
		return Encode(w, m, o)
	}
	dropped, err := EncodeAnimation(w, Animation{Frames: picture.ToFrames(a), Count: a.Count, Plays: a.Plays}, o)
	if dropped > 0 {
		opts.Warnf("%d of %d frames are dropped to keep the duration, since GIF's highest frame rate is 50; PNG and WebP keep them",
			dropped, a.Count)
	}
	return err
}
