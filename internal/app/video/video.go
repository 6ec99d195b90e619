package main

import (
	"fmt"
	"image"
	"io"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/app/touchup"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/y4m"
)

// videoSlots is about how many frames a pipeline holds, in and out, for the memory budget.
const videoSlots = 4

// A target is the output that a video calls for.
type target struct {
	size    image.Point
	options gpuresize.Options
}

// convertVideo resizes a Y4M stream. If the input gives out after some whole frames, they are the output, and the
// conversion still fails.
func (c *converter) convertVideo(j job, in io.Reader) (*report, error) {
	reader, t, err := c.aimVideo(j, in)
	if err != nil {
		return nil, message.WithName(j.inputName(), err)
	}
	r := &report{job: j, from: reader.Header.Size, to: t.size, video: true}
	c.start()
	defer c.memory.take(videoSlots * (int64(r.from.X)*int64(r.from.Y) + int64(r.to.X)*int64(r.to.Y)))()
	clock := stopwatch()
	stream, err := c.primary.stream()
	if err != nil {
		return nil, message.WithName(j.inputName(), err)
	}
	defer stream.Close()
	r.resize = clock()

	p := &frameLoop{
		reader: reader, header: reader.Header.Resized(t.size, t.options.Crop.Width, t.options.Crop.Height),
		stream: stream, options: &t.options, witness: c.witness, report: r,
	}
	err = c.write(j.output, func(w io.Writer) error {
		if err := p.run(w); err != nil || r.frames > 0 {
			return err
		}
		return p.readErr // nothing was saved, so an old file is worth more
	})
	r.placement = stream.placement()
	switch {
	case p.resizeErr != nil:
		return nil, message.WithName(j.inputName(), p.resizeErr)
	case p.readErr != nil && err == nil:
		return nil, message.WithName(j.inputName(),
			fmt.Errorf("%w; %s has the %s before it", p.readErr, j.outputName(), message.Plural(r.frames, "frame")))
	case p.readErr != nil && r.frames == 0 && p.writeErr == nil:
		return nil, message.WithName(j.inputName(), p.readErr)
	case err != nil:
		return nil, message.WithName(j.outputName(), err)
	}
	return r, nil
}

// aimVideo settles the output from the header alone.
func (c *converter) aimVideo(j job, in io.Reader) (*y4m.Reader, *target, error) {
	switch {
	case j.format != nil && j.format != formats.Y4M:
		return nil, nil, message.Usagef("a video cannot be written as %s; write Y4M, or take a frame out with ffmpeg", j.format)
	case c.Resampling.Linear:
		return nil, nil, message.Usagef("--linear is for stills, since Y4M does not tell its matrix or transfer curve; give --linear=false")
	case c.Normalize:
		return nil, nil, message.Usagef("--normalize is for stills, since it would make a video flicker; give --normalize=false")
	}
	for _, control := range touchup.Controls() {
		if control.Get(c.TouchUps) != 0 {
			return nil, nil, message.Usagef("touch-ups are for stills, and this is a video; leave out %[1]s, or give --%[1]s 0", control.Name)
		}
	}
	reader, err := y4m.NewReader(in)
	if err != nil {
		return nil, nil, err
	}
	if err := sizing.Check(reader.Header.Size, c.MaxPixels); err != nil {
		return nil, nil, err
	}
	t := &target{options: c.Resampling}
	t.size, t.options.Crop, err = c.Size.Resolve(reader.Header.Size, &c.Resampling, c.MaxPixels)
	return reader, t, err
}

// shape describes the input or the output for -v.
func (r *report) shape(size image.Point) string {
	if r.video || r.frames > 1 {
		return fmt.Sprintf("%dx%d, %s", size.X, size.Y, message.Plural(r.frames, "frame"))
	}
	return fmt.Sprintf("%dx%d", size.X, size.Y)
}
