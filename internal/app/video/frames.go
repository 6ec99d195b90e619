package main

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"
	"time"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/y4m"
)

// A frameLoop reads, resizes and writes frames at once, on a goroutine each. A fixed number of slots go round:
//
//	read -> filled -> resize -> resized -> write -> free -> read
//
// Each channel holds them all, so no send blocks.
type frameLoop struct {
	reader *y4m.Reader
	// header is the output's.
	header  y4m.Header
	stream  frameStream
	options *gpuresize.Options
	// witness is nil without --verify.
	witness backend
	report  *report

	// These say, after run, which stages failed.
	readErr, resizeErr, writeErr error

	free, filled, resized chan *slot
	// inFlight holds the slots that the stream has, oldest first.
	inFlight []*slot
	finished int
	// second is the witness's picture.
	second *y4m.Frame
}

// A slot carries one frame through every stage.
type slot struct {
	src, dst *y4m.Frame
	// took and err are the result of reading src. A slot with an error, such as io.EOF, is the last.
	took time.Duration
	err  error
}

// run returns once every frame that was read whole is written, or a resize or a write has failed.
// An input that gives out is no error here.
func (p *frameLoop) run(w io.Writer) error {
	writer, err := y4m.NewWriter(w, p.header)
	if err != nil {
		p.writeErr = err
		return err
	}
	slots := p.stream.Depth() + 2 // one to read into, and one to write from
	p.free, p.filled, p.resized = make(chan *slot, slots), make(chan *slot, slots), make(chan *slot, slots)

	// Nothing waits for the reader, which may be blocked on a pipe for good. So it shares nothing but slots.
	stopped := make(chan struct{})
	go p.read(stopped)
	go func() {
		defer close(stopped)
		p.writeErr = p.write(writer)
	}()
	p.resizeErr = p.resize(stopped)
	close(p.resized)
	<-stopped
	return cmp.Or(p.resizeErr, p.writeErr)
}

func (p *frameLoop) read(stopped <-chan struct{}) {
	for made := 0; ; {
		var s *slot
		if len(p.free) == 0 && made < cap(p.free) {
			s = &slot{src: p.reader.Header.NewFrame()}
			made++
		} else {
			select {
			case s = <-p.free:
			case <-stopped:
				return
			}
		}
		clock := stopwatch()
		err := p.reader.Read(s.src)
		s.took, s.err = clock(), err
		p.filled <- s
		if err != nil {
			return
		}
	}
}

func (p *frameLoop) write(writer *y4m.Writer) error {
	for s := range p.resized {
		clock := stopwatch()
		if err := writer.Write(s.dst); err != nil {
			return err
		}
		p.report.encode += clock()
		p.report.frames++
		p.free <- s
	}
	return nil
}

func (p *frameLoop) resize(stopped <-chan struct{}) error {
	for ended := false; !ended || len(p.inFlight) > 0; {
		// With no new frame at hand, the oldest is fetched, so that a live source's frames never wait for later ones.
		if len(p.inFlight) > 0 && len(p.filled) == 0 {
			if err := p.advance(p.stream.Pop); err != nil {
				return err
			}
			continue
		}
		var s *slot
		select {
		case s = <-p.filled:
		case <-stopped:
			return nil
		}
		p.report.decode += s.took
		if ended = s.err != nil; !ended {
			if err := p.push(s); err != nil {
				return err
			}
		} else if !errors.Is(s.err, io.EOF) {
			p.readErr = s.err
		}
	}
	return nil
}

func (p *frameLoop) push(s *slot) error {
	if s.dst == nil {
		s.dst = p.header.NewFrame()
	}
	s.dst.Tags = s.src.Tags
	p.inFlight = append(p.inFlight, s)
	return p.advance(func() (image.Image, error) { return p.stream.Push(s.dst.Image, s.src.Image, p.options) })
}

// advance makes a call on the stream, and passes on the frame that it gives back, if any.
func (p *frameLoop) advance(call func() (image.Image, error)) error {
	began := time.Now()
	defer func() { p.report.resize += time.Since(began) }()
	done, err := call()
	if err != nil || done == nil {
		return err
	}
	s := p.inFlight[0]
	p.inFlight = append(p.inFlight[:0], p.inFlight[1:]...)
	p.finished++
	if p.witness != nil {
		if err := p.verify(s); err != nil {
			return err
		}
	}
	p.resized <- s
	return nil
}

func (p *frameLoop) verify(s *slot) error {
	if p.second == nil {
		p.second = p.header.NewFrame()
	}
	if _, err := p.witness.resize(p.second.Image, s.src.Image, p.options); err != nil {
		return err
	}
	d := compare(s.dst.Image, p.second.Image, s.src.Image, p.options)
	p.report.compared(d)
	return d.verdict(fmt.Sprintf("the video stops before frame %d, and no file was written", p.finished))
}
