package convert

import (
	"fmt"
	"io"

	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/app/video"
)

// convertVideo resizes a Y4M stream. If the input fails after some whole frames, they are the output, and the
// conversion still fails. whole is nil unless the input is a file.
func (c *Converter) convertVideo(j Job, in io.Reader, whole *io.SectionReader) (*Report, error) {
	options := c.Options
	options.Format = j.Format
	v, err := video.Plan(in, &options)
	if err != nil {
		return nil, message.WithName(j.InputName(), err)
	}
	if c.OnFrame != nil {
		total := 0
		if whole != nil {
			total = v.FramesIn(whole.Size())
		}
		v.OnFrame = func() { c.OnFrame(v.Frames, total) }
	}
	c.Backends.Start()
	defer c.Memory.acquire(v.Pixels())()
	clock := stopwatch()
	stream, err := c.Backends.Primary.Stream()
	if err != nil {
		return nil, message.WithName(j.InputName(), err)
	}
	defer stream.Close()
	opening := clock()

	verifier := &backend.Verifier{Reference: c.Backends.Reference}
	err = c.write(j.Output, func(w io.Writer) error {
		if err := v.Run(w, stream, verifier); err != nil || v.Frames > 0 {
			return err
		}
		return v.ReadErr // nothing was saved, so an old file is worth more
	})
	switch {
	case v.ResizeErr != nil:
		return nil, message.WithName(j.InputName(), v.ResizeErr)
	case v.ReadErr != nil && err == nil:
		return nil, message.WithName(j.InputName(),
			fmt.Errorf("%w; %s has the %s before it", v.ReadErr, j.OutputName(), message.Plural(v.Frames, "frame")))
	case v.ReadErr != nil && v.Frames == 0 && v.WriteErr == nil:
		return nil, message.WithName(j.InputName(), v.ReadErr)
	case err != nil:
		return nil, message.WithName(j.OutputName(), err)
	}
	return &Report{
		Job: j, From: v.From, To: v.To, Video: true, Frames: v.Frames, InputWarnings: v.Warnings,
		Placement: stream.Placement(), Difference: verifier.Largest, Method: c.Options.Resampling.Method,
		Decode: v.Decode, Resize: opening + v.Resize, Encode: v.Encode,
	}, nil
}
