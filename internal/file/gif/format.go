package gif

import (
	"errors"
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
	return picture.Capabilities{MaxSide: MaxSide, Holds: holds, Animation: true}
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
	return picture.FramesHeader(file.Size, file.Frames, file.Count, file.Plays, file.Erases, file.Metadata), nil
}

// Encode writes p as a GIF file.
func (Codec) Encode(w io.Writer, p *picture.Picture, opts picture.EncodeOptions) error {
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
	o := Options{ICC: p.Metadata.ICC, XMP: p.Metadata.XMP, Text: p.Metadata.Text}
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
