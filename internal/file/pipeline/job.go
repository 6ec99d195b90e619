package pipeline

import (
	"cmp"
	"context"
	"image"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/metadata"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A Job is the conversion of one file. After [Plan], call Decode, Resize and Encode, once each and in that order.
// Where a picture streams, the earlier calls only set their stages up, and a later one does the work.
type Job struct {
	// From is the upright picture's size, and To the output's. They are set by Plan for a file that streams, and
	// otherwise by Decode.
	From, To image.Point
	// Frames is the number of frames in the output.
	Frames int

	ctx     context.Context
	file    *formats.Reader
	options Options
	geometry
	memory int64

	// stream is the still, or the first frame, after the stages so far. animation is nil for a still.
	stream    *picture.Stream
	animation *picture.Animation
	// isSRGB says that the output is known to be in sRGB, and toSRGB, unless nil, makes it so.
	isSRGB bool
	toSRGB *colorspace.Transform
	// described is the output's metadata, once it is known.
	described *picture.Metadata
	// prefetchers are the goroutines that may be running.
	prefetchers []*prefetcher
	// inputErr is why the encoder's stream or animation ended early.
	inputErr                     error
	wrote                        bool
	decoding, resizing, encoding timer

	mu       sync.Mutex
	warnings []string
}

// Plan refuses whatever can be refused from the header, and takes no memory for pixels.
func Plan(file *formats.Reader, opts Options) (*Job, error) {
	opts.Format = cmp.Or(opts.Format, file.Format.DefaultOutput(file.Alpha()))
	if err := cmp.Or(opts.Validate(), opts.checkUntrusted(file.Size, file.Frames), CheckInput(file, opts.MaxPixels)); err != nil {
		return nil, err
	}
	j := &Job{Frames: 1, ctx: cmp.Or(opts.Encoding.Context, context.Background()), file: file, options: opts}
	if opts.Format.Animates() {
		j.Frames = file.Frames
	}
	file.Configure(j.ctx, opts.Encoding.Threads)
	file.KeepIndices()
	plan := j.planWhole
	if file.Streams() {
		plan = j.planStream
	}
	if err := plan(); err != nil {
		return nil, err
	}
	return j, j.checkMemory()
}

// File returns the input.
func (j *Job) File() *formats.Reader { return j.file }

// Format returns the output's format.
func (j *Job) Format() *formats.Format { return j.options.Format }

// Run is Decode, Resize and Encode.
func (j *Job) Run(w io.Writer, r gpuresize.Resizer) error {
	if err := j.Decode(); err != nil {
		return err
	}
	if err := j.Resize(r); err != nil {
		return err
	}
	return j.Encode(w)
}

// Picture returns the upright source, or its first frame, as the resize would get it. It takes the place of the other
// calls, in a job whose options come from [Options.ForDecoding].
func (j *Job) Picture() (*picture.Picture, error) {
	if err := j.open(); err != nil {
		return nil, err
	}
	s, err := chain(j.stream.Expand(), j.beforeResize, j.turn)
	if err != nil {
		return nil, err
	}
	if j.isSRGB {
		metadata.SetSRGB(&s.Metadata)
	}
	return j.readAll(s)
}

// planStream opens a file that can be read in bands. Its orientation is known before its pixels.
func (j *Job) planStream() error {
	s, err := j.file.Stream()
	if err != nil {
		return err
	}
	if s, err = j.place(s); err != nil {
		return err
	}
	j.stream, j.memory = j.decoding.measure(s), j.streamMemory(s)
	return nil
}

// Decode makes the picture ready to resize. It reads the pixels only if they cannot stream, or are few.
func (j *Job) Decode() (err error) {
	if j.stream != nil {
		j.chooseForm(j.stream)
	}
	if err := j.open(); err != nil {
		return err
	}
	j.warnOfLosses()
	if j.animation != nil {
		j.animation = j.mapFrames(j.beforeResize)
	}
	j.stream, err = j.beforeResize(j.stream)
	return err
}

// open makes the source's stream.
func (j *Job) open() error {
	switch {
	case j.stream == nil:
		return j.decodeWhole()
	case j.holdsSource(j.stream):
		return j.holdSource()
	}
	return nil
}

func (j *Job) decodeWhole() error {
	defer j.decoding.start()()
	p, err := j.file.Decode()
	if err != nil {
		return err
	}
	if j.Frames > 1 {
		j.animation = j.announceFrames(p.Animation)
	}
	p.Animation = nil
	j.stream, err = j.place(picture.StreamOf(p))
	return err
}

// holdSource reads a decoder's stream into memory. That shows whether its alpha channel is in use.
func (j *Job) holdSource() error {
	p, err := j.readAll(j.stream)
	if err != nil {
		return err
	}
	p.Image = picture.AsOpaque(p.Image)
	j.stream = picture.StreamOf(p)
	return nil
}

// Resize makes the output, or sets that up for Encode. So r must last until then.
func (j *Job) Resize(r gpuresize.Resizer) error {
	return j.run(func() error { return j.resizeAll(r) })
}

func (j *Job) resizeAll(r gpuresize.Resizer) (err error) {
	if j.options.Normalize {
		if r, err = j.newNormalizer(r); err != nil {
			return err
		}
	}
	stages := func(s *picture.Stream) (*picture.Stream, error) { return j.resizeAndFinish(r, s) }
	if j.animation != nil {
		j.animation = j.mapFrames(stages)
	}
	if j.stream, err = stages(j.stream); err != nil || !j.holdsOutput(j.stream) {
		return err
	}
	j.stream, err = j.hold(j.stream)
	return err
}

// An InputError is a failure of Encode that lies with decoding or resizing, and not with the output.
type InputError struct{ error }

func (e InputError) Unwrap() error { return e.error }

// Encode writes the file. After an error, [Job.Wrote] says whether w holds a part of it.
func (j *Job) Encode(w io.Writer) error {
	defer j.stop()
	defer j.encoding.start()()
	encoding := j.options.Encoding
	encoding.Warn, encoding.Rewrite = j.warn, cmp.Or(encoding.Rewrite, RewriterOf(w))
	encoding.PixelRatio, encoding.Copied = j.pixelRatio(), j.copies
	w = &output{w, j}
	var err error
	if j.animation == nil {
		err = j.options.Format.EncodeStream(w, j.watch(j.stream), encoding)
	} else {
		err = j.encodeAnimation(w, encoding)
	}
	j.stream, j.animation = nil, nil
	if j.inputErr != nil {
		return InputError{j.inputErr}
	}
	return err
}

func (j *Job) encodeAnimation(w io.Writer, encoding picture.EncodeOptions) error {
	first, err := j.readAll(j.stream)
	if err != nil {
		return err
	}
	first.Animation = j.watchFrames(j.animation)
	return j.options.Format.Encode(w, first, encoding)
}

// warn records what the output cannot keep. Any stage may call it, on any goroutine.
func (j *Job) warn(message string) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if !slices.Contains(j.warnings, message) {
		j.warnings = append(j.warnings, message)
	}
}

// Warnings returns what has been repaired or skipped in the input so far, and what the output cannot keep.
func (j *Job) Warnings() (input, output []string) { return j.file.Warnings(), j.warnings }

// Times returns how long the decoder, the resizer and the encoder have worked. They overlap where a picture streams.
func (j *Job) Times() (decode, resize, encode time.Duration) {
	return j.decoding.total(), j.resizing.total(), j.encoding.total()
}
