package webp

import (
	"cmp"
	"errors"
	"io"
	"runtime"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/trailer"
)

// Codec is the [picture.Codec] for WebP.
type Codec struct{}

// Match reports whether head starts a WebP file.
func (Codec) Match(head string) bool { return picture.HasSignature(head, "RIFF????WEBP") }

// Fit returns the nearest layout that WebP holds.
func (Codec) Fit(l picture.Layout) picture.Layout { return picture.FitColor8(l) }

// Capabilities returns what WebP holds besides its layouts.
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
	if errors.Is(err, ErrMetadataSize) {
		return picture.Header{}, picture.Limitf("its colour profile or EXIF is over the limit of %d MiB; remove it",
			picture.MaxMetadata>>20)
	} else if err != nil {
		return picture.Header{}, err
	}
	trailer.Read(io.NewSectionReader(whole, file.body.end, whole.Size())).Warn(in.Warnf)
	file.Coding.LosslessWebP = !file.lossy
	h := picture.FramesHeader(file.Size, file.Frames, file.Count, file.Plays, file.Erases, file.Metadata)
	// A flat frame of any size takes some 40 bytes, yet each of its pixels must be decoded.
	const freePixels, pixelsPerByte = 25_000_000, 1000
	h.MinBytes = (file.framePixels - freePixels) / pixelsPerByte
	return h, nil
}

// Encode writes p as a WebP file.
func (Codec) Encode(w io.Writer, p *picture.Picture, opts picture.EncodeOptions) error {
	o := Options{
		Metadata: p.Metadata,
		Quality:  cmp.Or(opts.Quality, picture.DefaultQuality),
		Lossless: opts.Lossless || opts.Quality == 0 && p.Metadata.Coding.LosslessWebP,
		Threads:  cmp.Or(opts.Threads, runtime.GOMAXPROCS(0)),
		Context:  opts.Context,
	}
	if p.Animation != nil {
		return EncodeAnimation(w, picture.ToFrames(p.Animation), p.Animation.Plays, o)
	}
	m, err := picture.AsNRGBA(p.Image)
	if err != nil {
		return err
	}
	return Encode(w, m, o)
}
