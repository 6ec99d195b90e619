package pipeline

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Options say what to make of a file. Each zero field is the command's default.
type Options struct {
	// Size and the crop in Resampling refer to the upright picture.
	Size       gpuresize.Size
	Resampling gpuresize.Options
	// NoData replaces the value that the file declares, and is in the file's units. Without it, IgnoreNoData drops that value.
	// The NoData in Resampling is not used.
	NoData       gpuresize.NoData
	IgnoreNoData bool
	// Filter, unless nil, is applied before the resize: to the whole upright picture or frame, or to an isolated crop.
	Filter Filter
	// Normalize scales overshoot into range, where it would be clamped.
	Normalize bool
	// Format is nil for the input's.
	Format *formats.Format
	// Encoding has its Warn replaced, and its Rewrite filled in. Its Threads and Context apply to the whole job.
	Encoding picture.EncodeOptions
	// Background lies under transparency that the format cannot hold, and fills any bars. It is opaque, or zero
	// for the default: white, but see [Options.BarColor].
	Background color.RGBA
	// Strip drops all metadata but the colour profile.
	Strip bool
	// SRGB converts the colours to sRGB, through the profile, the gamma or the cICP of the file.
	SRGB bool
	// MaxPixels bounds the input and the output, each with all its frames. Zero means the limits in limits.go.
	MaxPixels int64
	// Untrusted lowers the limits that apply without MaxPixels, to suit a server.
	Untrusted bool
	// MaxMemory bounds the estimate of the job's memory, in bytes. Zero means no limit.
	MaxMemory int64
	// FullDecode stops a JPEG from being decoded at 1/2, 1/4 or 1/8 of its size, on the way to a still smaller one.
	FullDecode bool
	// WholePicture gives the Resizer the whole picture in one call, and not bands.
	WholePicture bool
	// BetweenFrames, unless nil, is called before an animation's first frame is decoded, and after each. A decoder's buffers are
	// garbage then, so a program that owns the runtime can collect them before more are made.
	BetweenFrames func()
}

// ForDecoding returns the options for [Job.Picture]. Only those about the source are kept.
func (o *Options) ForDecoding() Options {
	return Options{
		MaxPixels: o.MaxPixels, MaxMemory: o.MaxMemory, Untrusted: o.Untrusted, SRGB: o.SRGB,
		Encoding: picture.EncodeOptions{Threads: o.Encoding.Threads, Context: o.Encoding.Context},
		// The output is never made. It takes no memory, and its format has alpha and no animation.
		Size: gpuresize.Size{Width: 1, Height: 1}, Format: formats.TIFF, FullDecode: true, WholePicture: true,
	}
}

// A ConflictError is an error in the options, and not in the file.
type ConflictError struct{ error }

// Validate returns a [ConflictError] if no still could be written with these options.
func (o *Options) Validate() error {
	if o.Filter != nil {
		if err := o.Filter.Validate(); err != nil {
			return ConflictError{err}
		}
	}
	switch {
	case o.Format == nil:
	case o.Format == formats.Y4M:
		return ConflictError{errors.New("a still cannot be written as Y4M, which is for video; name another format, such as PNG")}
	case o.Normalize && o.Format.Fit(picture.Layout{}).Depth == picture.DepthFloat:
		return ConflictError{fmt.Errorf("--normalize is for integer output, and %s holds overshoot as it is", o.Format)}
	}
	return o.checkNoData()
}

// resolve returns the output for a source of this size, within the limits for so many frames.
func (o *Options) resolve(source image.Point, frames int) (sizing.Output, error) {
	// The limit that can be raised comes last.
	out, err := sizing.Resolve(o.Size, source, &o.Resampling, math.MaxInt64)
	if err != nil {
		return out, err
	}
	err = cmp.Or(o.Format.CheckSize(out.Size), o.checkUntrusted(out.Size, frames), checkFrames(out.Size, frames, o.MaxPixels))
	if err != nil {
		return out, fmt.Errorf("the output of %w", err)
	}
	return out, nil
}
