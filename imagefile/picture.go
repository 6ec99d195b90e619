package imagefile

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"io"
	"math"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/metadata"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

// A Picture is a still image, with the metadata of the file that it came from, if any. To keep that metadata, replace the
// Image and give the same Picture to [Encode]. An Image of the same shape is taken to be a resized copy. With any other,
// positions in the metadata, such as faces or a map's, are dropped with a warning.
type Picture struct {
	// Image is upright. From Decode it is a Gray, Gray16, RGBA, RGBA64, NRGBA, NRGBA64, YCbCr or CMYK of package image,
	// or a [gpuresize.FloatImage]. Encode takes any type.
	Image image.Image
	// Format is the file's, such as "jpeg".
	Format string
	// Frames is the number of frames in the file, of which Image is the first.
	Frames int
	// NoData is the value that means "missing", as Image holds it, for [gpuresize.Options]. Encode writes it to a TIFF.
	NoData gpuresize.NoData
	// Warnings name what Decode repaired or skipped.
	Warnings []string

	// metadata describes an image of the given size, which is zero unless Decode made the Picture.
	metadata picture.Metadata
	size     image.Point
	// output is the format that Resize would write for the file.
	output string
}

// Decode reads an image, or the first frame of an animation. Of opts, which may be nil, it uses SRGB, the limits and Threads.
func Decode(ctx context.Context, r io.Reader, opts *Options) (*Picture, error) {
	settings, err := opts.settings(ctx)
	if err != nil {
		return nil, err
	}
	settings = settings.ForDecoding()
	g := newGuard(ctx, nil, r, &settings)
	return run(g, func() (*Picture, error) {
		job, err := g.plan(settings)
		if err != nil {
			return nil, err
		}
		p, err := job.Picture()
		if err != nil {
			return nil, err
		}
		file := job.File()
		return &Picture{
			Image: p.Image, Format: nameOf(file.Format), Frames: file.Frames, Warnings: renameFlags(slices.Concat(job.Warnings())),
			NoData:   p.Metadata.Samples.NoDataInImage(p.Layout.Depth),
			metadata: p.Metadata, size: p.Image.Bounds().Size(), output: nameOf(file.Format.DefaultOutput(file.Alpha())),
		}, nil
	})
}

// Encode writes a picture at its own size. Of opts, which may be nil, it uses Format, Quality, Subsampling, Lossless,
// Compression, Background, Strip, SRGB and Threads. The default format is the one that [Resize] would write for the file
// that Decode read, or else PNG.
func Encode(ctx context.Context, w io.Writer, p *Picture, opts *Options) (*Result, error) {
	o := *cmp.Or(opts, new(Options))
	o.Size, o.Resampling, o.Resizer, o.Normalize = gpuresize.Size{Scale: 1}, gpuresize.Options{}, nil, false
	if p == nil || p.Image == nil {
		return nil, fmt.Errorf("%w: there is no image to encode", gpuresize.ErrInvalidImage)
	}
	o.IgnoreNoData = false
	o.Format = cmp.Or(o.Format, p.output, "png")
	// The picture is in memory already, so only the formats' own limits apply.
	o.MaxPixels, o.MaxMemory = math.MaxInt64, math.MaxInt64
	settings, err := o.settings(ctx)
	if err != nil {
		return nil, err
	}
	m, described, decodedSize, noData := p.Image, p.metadata, p.size, p.NoData
	g := newGuard(ctx, w, nil, &settings)
	return run(g, func() (*Result, error) {
		source, err := picture.Of(m)
		if err != nil {
			return nil, err
		}
		// An unchanged value is written as the file had it, which a float32 may only approximate.
		if source.Metadata = described; noData != described.Samples.NoDataInImage(source.Layout.Depth) {
			source.Metadata.Samples.SetNoDataInImage(noData)
		}
		if size := m.Bounds().Size(); decodedSize != (image.Point{}) && size != decodedSize {
			metadata.Replace(&source.Metadata, decodedSize, size)
		}
		job, err := pipeline.Plan(formats.ReaderOf(source, settings.Format), settings)
		if err != nil {
			return nil, err
		}
		return resultOf(job, job.Run(g, o.resizer()))
	})
}
