package imagefile

import (
	"errors"
	"io"

	"github.com/gpuresize/gpuresize/internal/file/gif"
)

var gifFormat = &Format{
	name:       "GIF",
	extensions: []string{"gif"},
	matches:    startsWith("GIF87a", "GIF89a"),
	open:       openGIF,
	fit:        fitColor8,
	encode:     encodeGIF,
	maxSide:    gif.MaxSide,
	animates:   true,
}

func openGIF(in *source) (header, error) {
	whole, err := in.random()
	if err != nil {
		return header{}, err
	}
	file, err := gif.Open(whole, maxMetadata, func(message string) { in.warn("%s", message) })
	if errors.Is(err, gif.ErrProfileSize) {
		return header{}, refusef("its colour profile is over the limit of %d MiB; remove it", maxMetadata>>20)
	} else if err != nil {
		return header{}, err
	}
	return framesHeader(file.Size, file.Frames, file.Count, file.Plays, file.Erases, Metadata{ICC: file.ICC}), nil
}

func encodeGIF(w io.Writer, p *Picture, opts EncodeOptions) error {
	m, err := straight8(p.Image)
	if err != nil {
		return err
	}
	// Any resize softens the edges of a cut-out, which is not worth a warning. A veil or a shadow is.
	translucent := 0
	for i := 3; i < len(m.Pix) && !p.Opaque(); i += 4 {
		if m.Pix[i] >= 32 && m.Pix[i] < 224 {
			translucent++
		}
	}
	if translucent > m.Rect.Dx()*m.Rect.Dy()/4 {
		opts.warn("GIF has no partial transparency, so each pixel became opaque or clear; PNG and WebP keep it")
	}
	if a := p.Animation; a != nil {
		return gif.EncodeAnimation(w, gif.Animation{Frames: toFrames(a), Plays: a.Plays, Opaque: p.Opaque(), ICC: p.Metadata.ICC})
	}
	return gif.Encode(w, m, p.Metadata.ICC)
}
