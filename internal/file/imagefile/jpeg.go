package imagefile

import (
	"cmp"
	"errors"
	"image"
	"io"
	"math"

	"github.com/gpuresize/gpuresize/internal/file/jpeg"
)

// jpegSubsampling is the one that the encoder gives RGB, so that a file's sampling does not depend on the way it took.
const jpegSubsampling = image.YCbCrSubsampleRatio420

var jpegFormat = &Format{
	name:       "JPEG",
	extensions: []string{"jpeg", "jpg", "jpe", "jfif"},
	matches:    startsWith("\xff\xd8\xff"),
	open:       openJPEG,
	fit:        func(l Layout) Layout { return Layout{Color: l.Color, Depth: Depth8} },
	encode:     encodeJPEG,
	// The header could say 65535, but libjpeg, and so most programs, would refuse the file.
	maxSide: 65500,
}

// No profile that a JPEG can hold is over the limit, or this would not compile.
const _ = uint(maxMetadata - jpeg.MaxICC)

func openJPEG(in *source) (header, error) {
	// The decoder passes over stray bytes, of which a pipe may have no end.
	const maxHeaderSize = 128 << 20
	bounded := &io.LimitedReader{R: in, N: maxHeaderSize}
	d, err := jpeg.NewDecoder(bounded)
	switch {
	case err != nil && bounded.N == 0:
		return header{}, refusef("its header is over the limit of %d MiB", maxHeaderSize>>20)
	case err != nil:
		return header{}, explainJPEG(err)
	}
	bounded.N = math.MaxInt64
	return header{size: d.Size, decode: func() (*Picture, error) {
		m, err := d.Decode()
		if err != nil {
			return nil, explainJPEG(err)
		}
		for _, message := range d.Warnings {
			in.warn("%s", message)
		}
		_, gray := m.(*image.Gray)
		metadata := Metadata{ICC: d.Metadata.ICC, EXIF: d.Metadata.EXIF, Resolution: Resolution(d.Metadata.Density)}
		return &Picture{Image: m, Layout: Layout{Color: !gray, Depth: Depth8}, Metadata: metadata}, nil
	}}, nil
}

func explainJPEG(err error) error {
	if unsupported, ok := errors.AsType[jpeg.UnsupportedError](err); ok {
		return refusef("%w; convert it to PNG or to a baseline JPEG", unsupported)
	}
	return err
}

func encodeJPEG(w io.Writer, p *Picture, opts EncodeOptions) error {
	fitting := func(name string, data []byte, most int) []byte {
		if len(data) > most {
			opts.warn("the %s is left out: it has %d bytes, and JPEG holds %d; PNG would keep it", name, len(data), most)
			return nil
		}
		return data
	}
	return jpeg.Encode(w, p.Image, jpeg.Options{
		Quality: cmp.Or(opts.Quality, DefaultQuality),
		Threads: opts.Threads,
		Metadata: jpeg.Metadata{
			ICC:     fitting("colour profile", p.Metadata.ICC, jpeg.MaxICC),
			EXIF:    fitting("EXIF", p.Metadata.EXIF, jpeg.MaxEXIF),
			Density: jpeg.Density(p.Metadata.Resolution),
		},
	})
}
