package imagefile

import (
	"cmp"
	"errors"
	"io"
	"runtime"

	"github.com/gpuresize/gpuresize/internal/file/webp"
)

var webpFormat = &Format{
	name:       "WebP",
	extensions: []string{"webp"},
	matches:    startsWith("RIFF????WEBP"),
	open:       openWebP,
	fit:        fitColor8,
	encode:     encodeWebP,
	maxSide:    webp.MaxSide,
	animates:   true,
}

func openWebP(in *source) (header, error) {
	whole, err := in.random()
	if err != nil {
		return header{}, err
	}
	file, err := webp.Open(whole, maxMetadata, func(message string) { in.warn("%s", message) })
	if errors.Is(err, webp.ErrMetadataSize) {
		return header{}, refusef("its colour profile or EXIF is over the limit of %d MiB; remove it", maxMetadata>>20)
	} else if err != nil {
		return header{}, err
	}
	return framesHeader(file.Size, file.Frames, file.Count, file.Plays, file.Erases, Metadata{ICC: file.ICC, EXIF: file.EXIF}), nil
}

func encodeWebP(w io.Writer, p *Picture, opts EncodeOptions) error {
	o := webp.Options{
		Metadata: webp.Metadata{ICC: p.Metadata.ICC, EXIF: p.Metadata.EXIF},
		Quality:  cmp.Or(opts.Quality, DefaultQuality),
		Lossless: opts.Lossless,
		Threads:  cmp.Or(opts.Threads, runtime.GOMAXPROCS(0)),
	}
	if p.Animation != nil {
		return webp.EncodeAnimation(w, toFrames(p.Animation), p.Animation.Plays, o)
	}
	m, err := straight8(p.Image)
	if err != nil {
		return err
	}
	return webp.Encode(w, m, o)
}
