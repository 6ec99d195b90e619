package main

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/file/atomicfile"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
	"github.com/gpuresize/gpuresize/internal/file/y4m"
)

// A converter takes files through decoding, resizing and encoding, any number at once, with one set of back ends.
type converter struct {
	*process
	*settings
	// primary makes the output. With --verify, witness makes the picture that it is compared with.
	primary, witness backend
	memory           *budget
	// stopped keeps a batch from starting more files.
	stopped atomic.Bool
}

func newConverter(p *process, s *settings) *converter {
	c := &converter{process: p, settings: s}
	c.memory = newBudget(min(int64(s.cores())*pixelsPerCore, mostPixels), p.ownsRuntime)
	switch {
	case !s.verify:
		c.primary = newBackend(s.backend, s)
	case s.backend == backendCPU:
		c.primary, c.witness = newBackend(backendCPU, s), newBackend(backendGPU, s)
	default:
		c.primary, c.witness = newBackend(backendGPU, s), newBackend(backendCPU, s)
	}
	return c
}

func (c *converter) start() {
	c.primary.start()
	if c.witness != nil {
		c.witness.start()
	}
}

func (c *converter) close() {
	c.primary.close()
	if c.witness != nil {
		c.witness.close()
	}
}

func (c *converter) convert(j job) (*report, error) {
	if j.output != standardStream {
		if c.skipExisting && isRegular(identify(j.output, nil)) {
			return &report{job: j, skipped: true}, nil
		}
		if err := atomicfile.Check(j.output); err != nil && (c.folder == "" || !errors.Is(err, atomicfile.ErrNoFolder)) {
			return nil, message.WithName(j.outputName(), err)
		}
	}
	source := c.stdin
	if j.input != standardStream {
		file, err := os.Open(j.input)
		if err != nil {
			return nil, message.WithName(j.inputName(), err)
		}
		defer file.Close()
		source = file
	}
	whole := rest(source)
	in := bufio.NewReader(source)
	switch head, err := in.Peek(len(y4m.Signature)); {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, message.WithName(j.inputName(), err)
	case string(head) == y4m.Signature:
		return c.convertVideo(j, in)
	}
	return c.convertStill(j, in, whole)
}

// rest returns what is yet to be read of a regular file, and nil for anything else.
func rest(r io.Reader) *io.SectionReader {
	file, ok := r.(*os.File)
	if !ok {
		return nil
	}
	info, _ := file.Stat()
	if !isRegular(info) {
		return nil
	}
	at, err := file.Seek(0, io.SeekCurrent)
	if err != nil || at >= info.Size() { // some file systems give every file a size of 0
		return nil
	}
	return io.NewSectionReader(file, at, info.Size()-at)
}

func (c *converter) convertStill(j job, in io.Reader, whole *io.SectionReader) (*report, error) {
	r := &report{job: j}
	clock := stopwatch()
	file, err := formats.NewFileReader(in, whole)
	if err != nil {
		return nil, message.WithName(j.inputName(), err)
	}
	options := c.Pipeline()
	options.Format = j.format
	picture, err := pipeline.Plan(file, options)
	if err != nil {
		return nil, message.WithName(j.inputName(), err)
	}
	c.start()
	r.decode = clock()
	defer c.memory.take(picture.Pixels())()
	clock() // waiting for memory belongs to no stage

	if err := picture.Decode(); err != nil {
		return nil, message.WithName(j.inputName(), err)
	}
	c.memory.sweep(picture.Pixels())
	r.decode += clock()

	resizer := &witnessed{primary: c.primary, witness: c.witness, report: r}
	if err := picture.Resize(resizer); err != nil {
		return nil, message.WithName(j.inputName(), err)
	}
	r.resize, resizer.spent = clock(), 0

	switch err := c.write(j.output, picture.Encode); {
	case errors.As(err, new(pipeline.FrameError)):
		return nil, message.WithName(j.inputName(), err)
	case err != nil:
		return nil, message.WithName(j.outputName(), err)
	}
	r.resize, r.encode = r.resize+resizer.spent, clock()-resizer.spent
	r.from, r.to, r.frames = picture.From, picture.To, picture.Frames
	r.inputWarnings, r.outputWarnings = picture.Warnings()
	return r, nil
}

// write makes a batch's folders only now, so that a bad file leaves no empty one.
func (c *converter) write(path string, fill func(io.Writer) error) error {
	if path == standardStream {
		return fill(c.stdout)
	}
	if c.folder != "" {
		folder, _ := filepath.Split(path)
		if err := os.MkdirAll(cmp.Or(folder, "."), 0o777); err != nil {
			return err
		}
	}
	return c.files.Write(path, fill)
}

// stopwatch returns a function that gives the time since it was last called.
func stopwatch() func() time.Duration {
	last := time.Now()
	return func() time.Duration {
		lap := time.Since(last)
		last = last.Add(lap)
		return lap
	}
}
