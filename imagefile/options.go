package imagefile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

// Options say what to make of a file. A field means what the command's flag of that name does, and its zero value is the
// command's default, except that the limits are lower.
// Name the fields in a literal, since more may be added.
type Options struct {
	// Size and the crop in Resampling refer to the upright picture. The zero Size doubles both sides.
	Size gpuresize.Size
	// Resampling has the method, the crop and the rest. Its Siting, Matrix and LimitedRange are ignored: the file says those.
	// Its NoData is in the file's units, and by default what the file declares.
	Resampling gpuresize.Options
	// IgnoreNoData drops the no-data value that a file declares, so that every sample counts.
	IgnoreNoData bool
	// Resizer is nil for the CPU. Those of packages cpu, auto and offscreen work in bands; any other gets whole pictures.
	Resizer gpuresize.Resizer
	// Normalize scales overshoot into range, where it would be clamped. It is for integer output. The picture is resized into
	// floats. One linear map, for all colour channels and all frames, then takes the lesser of 0 and the least sample to 0, and
	// the greater of white and the greatest sample to white. So a picture that stays in range is unchanged. With Linear the map
	// applies in linear light. Under transparency an excess counts in proportion to its alpha, and what is left is clamped.
	Normalize bool
	// FullDecode turns off a shortcut for thumbnails. A JPEG that shrinks by at least 4, 12 or 32 on both axes is otherwise
	// decoded at 1/2, 1/4 or 1/8 of its size, with its chroma reduced less where that keeps detail.
	//
	// Whatever the shortcut would change turns it off too: the methods nearest and area, denoising, NoAntialias, Linear,
	// GridCorners, IsolateCrop, EdgeWrap, AntiRing, NoData, and the command's --verify and touch-ups. So does subsampling by more
	// than 2, such as 4:1:1.
	FullDecode bool

	// Format is the output's name or extension, such as "png" or ".jpg". Empty keeps the input's, but HEIC and AVIF become
	// JPEG, or PNG with alpha.
	Format string
	// Quality is from 1 to 100, for JPEG and WebP. Zero is 90, but a JPEG from a JPEG then follows its source so as not to
	// grow, and a lossless WebP stays lossless.
	Quality int
	// Subsampling is the chroma of a JPEG: "444", "422" or "420". Empty or "auto" is 4:2:0, but 4:4:4 for a JPEG source that
	// has it and for a Quality of 95 or more.
	Subsampling string
	// Lossless writes WebP without loss, and keeps all 256 colours in a GIF that is shrunk.
	Lossless bool
	// Compression is the effort for lossless formats, from 1, the fastest, to 9, the smallest. Zero chooses by the content.
	Compression int
	// Background is an opaque colour. It lies under transparency that the format cannot hold, and fills the bars of
	// [gpuresize.FitPad]. Nil means white, or clear bars where the output has alpha.
	Background color.Color
	// Strip drops all metadata but the colour profile.
	Strip bool
	// SRGB converts the colours to sRGB, through the file's profile, gamma or cICP.
	SRGB bool

	// MaxPixels bounds the input and the output, each with all its frames. Zero allows 128 million pixels in a frame
	// and 1 billion in all frames, and refuses a decompression bomb: a tiny file that declares a huge picture.
	MaxPixels int64
	// MaxMemory bounds the bytes that a call needs, as estimated from the file's header. Zero means 512 MiB. The estimate for a
	// progressive JPEG includes a byte for each sample. A file that does not stream is also refused if it is longer than a
	// quarter of MaxMemory, unless its decoder can seek in it.
	MaxMemory int64
	// Threads is the most goroutines that each of the decoder, the default Resizer and the encoder uses. Zero means one
	// for each core. With 1, the three also take turns.
	Threads int

	_ struct{} // forces named fields
}

const defaultMaxMemory = 512 << 20

// settings validates the options, and returns them as the pipeline takes them.
func (o *Options) settings(ctx context.Context) (pipeline.Options, error) {
	o = cmp.Or(o, new(Options))
	p := pipeline.Options{
		Size: o.Size, Resampling: o.Resampling, Normalize: o.Normalize, FullDecode: o.FullDecode, Strip: o.Strip, SRGB: o.SRGB,
		Encoding: picture.EncodeOptions{
			Quality: o.Quality, Lossless: o.Lossless, Compression: o.Compression, Threads: o.Threads, Context: ctx,
		},
		MaxPixels: o.MaxPixels, MaxMemory: cmp.Or(o.MaxMemory, defaultMaxMemory), Untrusted: true,
	}
	p.Resampling.Siting, p.Resampling.Matrix, p.Resampling.LimitedRange = gpuresize.SitingCenter, gpuresize.MatrixBT601, false
	p.NoData, p.IgnoreNoData, p.Resampling.NoData = o.Resampling.NoData, o.IgnoreNoData, gpuresize.NoData{}
	if err := p.Resampling.Validate(); err != nil {
		return p, err
	}
	var formatErr, subsamplingErr, colorErr error
	p.Encoding.Subsampling, subsamplingErr = picture.ParseSubsampling(cmp.Or(o.Subsampling, "auto"))
	if o.Format != "" {
		p.Format, formatErr = formats.ParseFormat(o.Format)
	}
	if o.Background != nil {
		p.Background, colorErr = opaque(o.Background)
	}
	err := cmp.Or(formatErr, subsamplingErr, colorErr, checkSize(o.Size), p.Validate(),
		checkRange("Quality", int64(o.Quality), 100), checkRange("Compression", int64(o.Compression), 9),
		checkRange("Threads", int64(o.Threads), math.MaxInt32),
		checkRange("MaxPixels", o.MaxPixels, math.MaxInt64), checkRange("MaxMemory", o.MaxMemory, math.MaxInt64))
	if err != nil {
		return p, fileError{cause: invalidOptions(err)}
	}
	return p, nil
}

func invalidOptions(err error) error { return picture.Classify(gpuresize.ErrInvalidOptions, err) }

func opaque(c color.Color) (color.RGBA, error) {
	r, g, b, a := c.RGBA()
	if a != math.MaxUint16 {
		return color.RGBA{}, errors.New("the option Background must be opaque; leave it nil for clear bars")
	}
	return color.RGBA{R: uint8(r >> 8), G: uint8(g >> 8), B: uint8(b >> 8), A: math.MaxUint8}, nil
}

// checkSize reports what is wrong with a size for any source.
func checkSize(size gpuresize.Size) error {
	_, err := sizing.Resolve(size, image.Pt(1, 1), new(gpuresize.Options), math.MaxInt64)
	if errors.Is(err, ErrLimit) {
		return nil
	}
	return err
}

func checkRange(name string, value, most int64) error {
	switch {
	case value < 0:
		return fmt.Errorf("the option %s is %d, and must not be negative", name, value)
	case value > most:
		return fmt.Errorf("the option %s is %d, and must be at most %d", name, value, most)
	}
	return nil
}

// allCores is the default Resizer. Calls share it for its cache of weights.
var allCores cpu.Resizer

func (o *Options) resizer() gpuresize.Resizer {
	switch {
	case o != nil && o.Resizer != nil:
		return o.Resizer
	case o != nil && o.Threads > 0:
		return cpu.New(cpu.Config{Threads: o.Threads})
	}
	return &allCores
}
