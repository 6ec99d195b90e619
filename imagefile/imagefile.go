// Package imagefile resizes image files, as the gpuresize command does and through the same code. It reads and writes
// JPEG, PNG, GIF, WebP, TIFF, BMP, Netpbm and PFM, turns photos upright, and keeps animation and metadata. It is pure Go.
// Importing [github.com/gpuresize/gpuresize/imagefile/heif] lets it read HEIC and AVIF too.
//
// [Resize] goes from a reader to a writer. Where the formats allow it, rows flow from the decoder through the resize to
// the encoder, and memory does not grow with the picture's height. [Decode] and [Encode] are for a picture that stays
// in memory. All three are safe for concurrent use, and their default limits are meant for untrusted uploads.
//
// # Cancellation
//
// Each call returns within 50 ms of the end of its context, with an error that matches the context's. It starts no
// Read or Write after that. It waits for a Write that is under way, and not for a Read that is blocked. A step that
// cannot be interrupted, such as decoding a WebP, or a Resizer without a ResizeContext method, ends in the background.
//
// # Source files
//
// Start with imagefile.go. options.go has the options, and picture.go has Decode and Encode. guard.go wraps the caller's
// reader and writer, so that a cancelled call stops using them.
package imagefile

import (
	"context"
	"image"
	"io"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/core/banded"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

// The reasons to refuse a file, for [errors.Is]. The error itself names the cause and the remedy.
// An error in the options matches [gpuresize.ErrInvalidOptions]. That of the context, the reader or the writer is passed on.
var (
	// ErrUnknownFormat is for content that is not recognised.
	ErrUnknownFormat = picture.ErrUnknownFormat
	// ErrUnsupported is for a format, or a feature of one, that is recognised but cannot be read.
	ErrUnsupported = picture.ErrUnsupported
	// ErrDamaged is for a file that is truncated or invalid.
	ErrDamaged = picture.ErrDamaged
	// ErrLimit is for an input or an output that is over a limit, of the [Options] or of a format.
	ErrLimit = picture.ErrLimit
)

// A Result describes a file that has been written.
type Result struct {
	// From is the size of the upright source, and To that of the output.
	From, To image.Point
	// Format is the output's, as [Options.Format] takes it, such as "jpeg".
	Format string
	// Frames is the number of frames in the output, which is 1 for a still.
	Frames int
	// Warnings name what was repaired or skipped in the input, and what the output could not keep.
	Warnings []string

	_ struct{} // forces named fields
}

// Resize reads an image or an animation from r, and writes it to w at another size. A nil opts means the defaults.
//
// A still output of up to 8 MiB of pixels, which is 2 megapixels of RGBA, is finished before any of it is written, so w is
// untouched if the input is bad. Anything larger is written as it is made. If the call then fails, the error says so.
//
// A GIF, TIFF, WebP, HEIC or AVIF file is first read into memory, unless r is a regular file or has ReadAt, Seek and Size,
// as a [bytes.Reader] does. A TIFF output is held in memory, compressed, unless w is a regular file.
func Resize(ctx context.Context, w io.Writer, r io.Reader, opts *Options) (*Result, error) {
	settings, err := opts.settings(ctx)
	if err != nil {
		return nil, err
	}
	resizer := opts.resizer()
	settings.WholePicture = !banded.Supports(resizer)
	g := newGuard(ctx, w, r, &settings)
	return run(g, func() (*Result, error) {
		job, err := g.plan(settings)
		if err != nil {
			return nil, err
		}
		return resultOf(job, job.Run(g, resizer))
	})
}

// resultOf describes a job that has ended with err.
func resultOf(job *pipeline.Job, err error) (*Result, error) {
	if err != nil {
		return nil, err
	}
	input, output := job.Warnings()
	return &Result{
		From: job.From, To: job.To, Format: nameOf(job.Format()), Frames: job.Frames,
		Warnings: renameFlags(slices.Concat(input, output)),
	}, nil
}

func nameOf(f *formats.Format) string { return strings.ToLower(f.String()) }

// optionNames replaces the command's flags in a message with the fields that stand for them.
var optionNames = strings.NewReplacer(
	"--max-pixels", "Options.MaxPixels", "--normalize", "Options.Normalize", "--quality", "Options.Quality",
	"--lossless", "Options.Lossless", "--strip", "Options.Strip", "--srgb", "Options.SRGB",
	"--nodata", "Options.Resampling.NoData", "--background", "Options.Background", "--method nearest", "the method nearest",
	"name the file instead", "pass a file instead",
)

func renameFlags(messages []string) []string {
	for i, message := range messages {
		messages[i] = optionNames.Replace(message)
	}
	return messages
}

// A fileError is an error of the pipeline, in this package's words.
type fileError struct {
	cause error
	// partial means that the writer has been given a part of the output.
	partial bool
}

func (e fileError) Unwrap() error { return e.cause }

func (e fileError) Error() string {
	text := "imagefile: " + optionNames.Replace(e.cause.Error())
	if e.partial {
		text += "; the writer holds an incomplete picture"
	}
	return text
}
