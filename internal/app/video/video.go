// Package video resizes a Y4M stream, with reading, resizing and writing overlapped.
//
// It holds at most three pairs of frames for the CPU and five for a GPU, whatever the video's length. A frame is written as
// soon as it is done, and never waits for the next one to arrive.
//
// A side that comes from the scale, from the other side or from the fit is the nearest multiple of the chroma subsampling
// that fits, unless it is unchanged. A side that the user gives is kept, except as a bound for "contain". The scale, or one
// side alone, keeps the pixels' shape.
//
// Read video.go first, which plans a job from the header. frames.go runs it.
package video

import (
	"cmp"
	"fmt"
	"image"
	"io"
	"time"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/app/settings"
	"github.com/gpuresize/gpuresize/internal/app/touchup"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
	"github.com/gpuresize/gpuresize/internal/file/y4m"
)

// typicalSlots is about how many frames a Job holds, in and out, for the memory budget.
const typicalSlots = 4

// A Job is the resize of one video. After [Plan], call Run once.
type Job struct {
	// From is the size of the input's frames, and To that of the output's.
	From, To image.Point
	// Warnings concern the input.
	Warnings []string
	// OnFrame, if set, is called after each frame is written.
	OnFrame func()

	// Frames counts the frames that Run has written, and each duration is the sum over them.
	Frames                 int
	Decode, Resize, Encode time.Duration
	// These say, after Run, which stages failed.
	ReadErr, ResizeErr, WriteErr error

	reader *y4m.Reader
	output sizing.Output
	// header is the output's, and picture is that of the resized frames, which lack the bars.
	header, picture y4m.Header
	bars            y4m.Levels
	options         gpuresize.Options
}

// Pixels estimates how many pixels the job holds at once.
func (j *Job) Pixels() int64 {
	return typicalSlots * (int64(j.From.X)*int64(j.From.Y) + int64(j.To.X)*int64(j.To.Y))
}

// FramesIn estimates how many frames an input of so many bytes has.
func (j *Job) FramesIn(size int64) int { return j.reader.Header.FramesIn(size) }

// Plan reads the header, checks that the options suit a video, and works out the output's size.
func Plan(in io.Reader, o *settings.Options) (*Job, error) {
	switch {
	case o.Format != nil && o.Format != formats.Y4M:
		return nil, message.Usagef("a video cannot be written as %s; write Y4M, or take a frame out with ffmpeg", o.Format)
	case o.Resampling.Linear:
		return nil, message.Usagef("--linear is for stills, since Y4M does not tell its matrix or transfer curve; give --linear=false")
	case o.SRGB:
		return nil, message.Usagef("--srgb is for stills, since Y4M does not tell its colour space; leave it out")
	case o.NoData != gpuresize.NoData{}:
		return nil, message.Usagef("--nodata is for stills, and this is a video; leave it out")
	case o.Normalize:
		return nil, message.Usagef("--normalize is for stills, since it would make a video flicker; give --normalize=false")
	}
	for _, c := range touchup.Controls() {
		if c.Get(o.TouchUps) != 0 {
			return nil, message.Usagef("touch-ups are for stills, and this is a video; leave out %[1]s, or give --%[1]s 0", c.Name)
		}
	}
	reader, err := y4m.NewReader(in)
	if err != nil {
		return nil, err
	}
	if err := sizing.Check(reader.Header.Size, maxPixels(o)); err != nil {
		return nil, err
	}
	return newJob(reader, o)
}

func maxPixels(o *settings.Options) int64 { return cmp.Or(o.MaxPixels, pipeline.DefaultMaxPixels) }

func newJob(reader *y4m.Reader, o *settings.Options) (*Job, error) {
	in := &reader.Header
	j := &Job{From: in.Size, reader: reader, options: o.Resampling, bars: in.Levels(o.Background)}
	if o.Siting != nil {
		if tag := in.SetSiting(*o.Siting); tag != "" {
			j.Warnings = append(j.Warnings, fmt.Sprintf("its header says %s, and --siting %s overrides that", tag, *o.Siting))
		}
	}
	sampling := sizing.Sampling{Aspect: in.PixelAspect(), Step: in.Subsampling()}
	out, err := sizing.ResolveVideo(o.Size, j.From, sampling, &o.Resampling, maxPixels(o))
	if err != nil {
		return nil, err
	}
	j.To, j.output, j.options.Crop = out.Size, out, out.Crop
	j.picture = in.Resized(out.Picture.Size(), out.Crop.Width, out.Crop.Height)
	j.header = j.picture
	j.header.Size = out.Size
	return j, nil
}
