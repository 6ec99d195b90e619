package video

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"
	"time"

	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/file/y4m"
)

// A frameLoop reads, resizes and writes frames at once, on a goroutine each. A fixed number of slots go round:
//
//	read -> filled -> resize -> resized -> write -> free -> read
//
// Each channel holds them all, so no send blocks.
type frameLoop struct {
	*Job
	queue    backend.Queue
	verifier *backend.Verifier

	free, filled, resized chan *slot
	// inFlight holds the slots that the queue has, oldest first.
	inFlight []*slot
	finished int
	// scratch is the frame that the verifier resizes into.
	scratch *y4m.Frame
	// padded holds the bars, and the picture that is being written.
	padded *y4m.Frame
}

// A slot carries one frame through every stage.
type slot struct {
	src, dst *y4m.Frame
	// took and err are the result of reading src. A slot with an error, such as io.EOF, is the last.
	took time.Duration
	err  error
}

// Run resizes the frames through queue into w, and verifies each if the verifier has a reference. It returns once every
// frame that was read whole is written, or a resize or a write has failed. A failed read only sets ReadErr. A panic in a
// stage becomes that stage's error.
func (j *Job) Run(w io.Writer, queue backend.Queue, verifier *backend.Verifier) error {
	p := &frameLoop{Job: j, queue: queue, verifier: verifier}
	writer, err := y4m.NewWriter(w, p.header)
	if err != nil {
		p.WriteErr = err
		return err
	}
	slots := p.queue.Depth() + 2 // one to read into, and one to write from
	p.free, p.filled, p.resized = make(chan *slot, slots), make(chan *slot, slots), make(chan *slot, slots)

	// Nothing waits for the reader, which may be blocked on a pipe forever. So it shares nothing but slots.
	stopped := make(chan struct{})
	go p.read(stopped)
	go func() {
		defer close(stopped)
		p.WriteErr = panics.Catch(func() error { return p.write(writer) })
	}()
	p.ResizeErr = panics.Catch(func() error { return p.resize(stopped) })
	close(p.resized)
	<-stopped
	return cmp.Or(p.ResizeErr, p.WriteErr)
}

func (p *frameLoop) read(stopped <-chan struct{}) {
	for made := 0; ; {
		var s *slot
		if len(p.free) == 0 && made < cap(p.free) {
			s = new(slot)
			made++
		} else {
			select {
			case s = <-p.free:
			case <-stopped:
				return
			}
		}
		began := time.Now()
		err := panics.Catch(func() error {
			if s.src == nil {
				s.src = p.reader.Header.NewFrame()
			}
			return p.reader.Read(s.src)
		})
		s.took, s.err = time.Since(began), err
		p.filled <- s
		if err != nil {
			return
		}
	}
}

func (p *frameLoop) write(writer *y4m.Writer) error {
	for s := range p.resized {
		began := time.Now()
		frame, err := p.pad(s.dst)
		if err != nil {
			return err
		}
		if err := writer.Write(frame); err != nil {
			return err
		}
		p.Encode += time.Since(began)
		p.Frames++
		if p.OnFrame != nil {
			p.OnFrame()
		}
		p.free <- s
	}
	return nil
}

// pad returns the frame between its bars, if it has any. The result holds until the next call.
func (p *frameLoop) pad(frame *y4m.Frame) (*y4m.Frame, error) {
	if !p.output.HasBars() {
		return frame, nil
	}
	if p.padded == nil {
		p.padded = p.header.NewFrame()
		if err := p.padded.Fill(p.bars); err != nil {
			return nil, err
		}
	}
	return p.padded, p.padded.Paste(frame, p.output.Picture.Min)
}

func (p *frameLoop) resize(stopped <-chan struct{}) error {
	for ended := false; !ended || len(p.inFlight) > 0; {
		// With no new frame at hand, the oldest is fetched, so that a live source's frames never wait for later ones.
		if len(p.inFlight) > 0 && len(p.filled) == 0 {
			if err := p.advance(p.queue.Pop); err != nil {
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
		p.Decode += s.took
		if ended = s.err != nil; !ended {
			if err := p.push(s); err != nil {
				return err
			}
		} else if !errors.Is(s.err, io.EOF) {
			p.ReadErr = s.err
		}
	}
	return nil
}

func (p *frameLoop) push(s *slot) error {
	if s.dst == nil {
		s.dst = p.picture.NewFrame()
	}
	s.dst.Tags = s.src.Tags
	p.inFlight = append(p.inFlight, s)
	return p.advance(func() (image.Image, error) { return p.queue.Push(s.dst.Image, s.src.Image, &p.options) })
}

// advance makes a call on the queue, and passes on the frame that it gives back, if any.
func (p *frameLoop) advance(call func() (image.Image, error)) error {
	began := time.Now()
	defer func() { p.Resize += time.Since(began) }()
	done, err := call()
	if err != nil || done == nil {
		return err
	}
	s := p.inFlight[0]
	p.inFlight = append(p.inFlight[:0], p.inFlight[1:]...)
	p.finished++
	if p.verifier.Reference != nil {
		if err := p.verify(s); err != nil {
			return err
		}
	}
	p.resized <- s
	return nil
}

func (p *frameLoop) verify(s *slot) error {
	if p.scratch == nil {
		p.scratch = p.picture.NewFrame()
	}
	consequence := fmt.Sprintf("the video stops before frame %d, and no file was written", p.finished)
	return p.verifier.Verify(s.dst.Image, p.scratch.Image, s.src.Image, &p.options, consequence)
}
