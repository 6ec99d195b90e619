package engine

import (
	"errors"
	"fmt"
	"image"
	"slices"
	"time"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// ErrLost means that the context is dead, with all that was made in it. Only a new context helps.
var ErrLost = errors.New("the OpenGL context was lost")

var errDropped = errors.New("the frame was dropped")

const (
	// fencePoll is how long a wait for a fence goes without asking whether the context is still alive.
	fencePoll = 100 * time.Millisecond
	// fencePolls add up to a minute, long after any watchdog has reset a GPU that hangs.
	fencePolls = int(time.Minute / fencePoll)
)

// A StreamDevice is a Device that also moves pixels without waiting for them.
type StreamDevice interface {
	Device

	NewPixelBuffer(direction Direction, bytes int) (PixelBuffer, error)
	DeletePixelBuffer(PixelBuffer)
	// Map maps the buffer into memory until Unmap: only to write if it goes Up, and only to read if it comes Down.
	// No command that uses the buffer may be unfinished.
	Map(PixelBuffer) ([]byte, error)
	Unmap(PixelBuffer) error
	// Transfer starts a copy, in the buffer's direction, between the rectangle r of a plain texture and the buffer,
	// which is seen as rows of the given width in pixels. The rectangle's corner is at the given pixel of those.
	Transfer(t Texture, r image.Rectangle, b PixelBuffer, width int, at image.Point)

	// NewFence submits the commands so far, and returns what is signalled once they have run.
	NewFence() Fence
	DeleteFence(Fence)
	// Wait reports whether the fence was signalled in time.
	Wait(Fence, time.Duration) bool
}

// A Direction is the way that pixels go.
type Direction uint8

// Up is from memory to the device.
const (
	Up Direction = iota
	Down
)

// A PixelBuffer holds rows on their way to or from textures. The zero PixelBuffer is none.
type PixelBuffer struct {
	ID        uint32
	Direction Direction
	Bytes     int
}

// A Fence marks a place among a device's commands. The zero Fence is none.
type Fence uintptr

// A Frame is a call that runs in the background, from Submit to Finish or Drop. Reuse it, and do not copy it.
type Frame struct {
	Call plan.Call

	// planes holds the sources and the destinations, by Direction.
	planes [2][]packedPlane
	slot   slot
	fence  Fence
	err    error
}

// A packedPlane is a plane in a pixel buffer. It starts after a whole number of rows of its own width. A transfer can then
// find it by skipping rows, where an offset in bytes would have to pose as a pointer, which Go's runtime forbids.
type packedPlane struct {
	plane *pixel.Plane
	top   int
}

func (p packedPlane) row(memory []byte, y int) []byte {
	stride := p.plane.Width * p.plane.Format.Size()
	return memory[(p.top+y)*stride:][:stride]
}

// pack lays the frame's planes out, and returns the bytes that go each way. It returns false if a plane runs the
// caller's own code, which must not be called, and perhaps panic, in the middle of someone else's frame.
func (f *Frame) pack() (bytes [2]int64, ok bool) {
	f.planes[Up], f.planes[Down], ok = f.planes[Up][:0], f.planes[Down][:0], true
	add := func(d Direction, p *pixel.Plane) {
		stride := int64(p.Width) * int64(p.Format.Size())
		top := (bytes[d] + stride - 1) / stride
		f.planes[d] = append(f.planes[d], packedPlane{p, int(top)})
		bytes[d], ok = (top+int64(p.Height))*stride, ok && !p.Serial
	}
	for i := range f.Call.Jobs {
		job := &f.Call.Jobs[i]
		for j := range job.Inputs {
			add(Up, &job.Inputs[j].Plane)
		}
		add(Down, &job.Dst)
	}
	return bytes, ok
}

// Submit starts a frame whose call is prepared, and needs no Finish if that fails. A frame that cannot go through
// pixel buffers is done at once.
func (e *Engine) Submit(f *Frame) error {
	bytes, ok := f.pack()
	if !ok || bytes[Up]+bytes[Down] > e.ring.budget {
		f.err = e.Run(&f.Call)
		return f.err
	}
	if f.slot, f.err = e.takeSlot(bytes); f.err != nil {
		return f.err
	}
	e.ring.inFlight = append(e.ring.inFlight, f)
	f.err = errDropped // which stands if the caller's own kernel panics
	defer func() {
		if f.err != nil {
			e.Drop(f)
		}
	}()
	f.err = e.start(f)
	return f.err
}

func (e *Engine) start(f *Frame) error {
	if err := e.copyPlanes(f, Up); err != nil {
		return err
	}
	e.ring.current = f
	defer func() { e.ring.current = nil }()
	if err := e.Run(&f.Call); err != nil {
		return err
	}
	f.fence = e.ring.device.NewFence()
	return e.device.Err()
}

// Finish waits for a frame and writes its destination, unless that is done already. It returns the frame's failure.
func (e *Engine) Finish(f *Frame) error {
	if !slices.Contains(e.ring.inFlight, f) {
		return f.err
	}
	defer e.Drop(f)
	if f.err = e.await(f.fence); f.err == nil {
		f.err = e.copyPlanes(f, Down)
	}
	if f.err == nil {
		e.ring.idle, f.slot = append(e.ring.idle, f.slot), slot{}
	}
	return f.err
}

// Drop frees what a frame holds on the device, and writes nothing more to its destination.
func (e *Engine) Drop(f *Frame) {
	i := slices.Index(e.ring.inFlight, f)
	if i < 0 {
		return
	}
	e.ring.inFlight = slices.Delete(e.ring.inFlight, i, i+1)
	if f.fence != 0 {
		e.ring.device.DeleteFence(f.fence)
	}
	// The device may still be using these buffers, so no other frame can have them.
	e.deleteSlot(f.slot)
	f.fence, f.slot = 0, slot{}
}

func (e *Engine) await(fence Fence) error {
	for range fencePolls {
		// A lost context may signal every fence, or none.
		signalled := e.ring.device.Wait(fence, fencePoll)
		if err := e.device.Err(); err != nil || signalled {
			return err
		}
	}
	return fmt.Errorf("%w: the GPU did not finish a frame in a minute", ErrLost)
}

// copyPlanes copies the frame's sources to their pixel buffer, or its destinations from theirs.
func (e *Engine) copyPlanes(f *Frame, d Direction) (err error) {
	memory, err := e.ring.device.Map(f.slot[d])
	if err != nil {
		return err
	}
	defer func() { err = e.ring.device.Unmap(f.slot[d]) }()
	for _, p := range f.planes[d] {
		format, width := p.plane.Format, p.plane.Width
		// Mapped memory goes one way only, so a row is converted elsewhere.
		staging, _, _ := e.band(format, image.Rect(0, 0, width, 1), 0)
		for y := range p.plane.Height {
			switch row := p.row(memory, y); {
			case d == Up:
				swapBytes(format, row, p.plane.Read(staging, 0, y, width))
			case p.plane.Direct():
				swapBytes(format, p.plane.Row(0, y, width), row)
			default:
				swapBytes(format, staging, row)
				p.plane.Write(staging, 0, y)
			}
		}
	}
	return nil
}

// transfer starts to copy the rectangle r of one of the current frame's planes to or from t, with its corner at the
// given texel.
func (e *Engine) transfer(d Direction, p *pixel.Plane, r image.Rectangle, t Texture, at image.Point) {
	f := e.ring.current
	top := f.planes[d][slices.IndexFunc(f.planes[d], func(q packedPlane) bool { return q.plane == p })].top
	e.ring.device.Transfer(t, r.Add(at.Sub(r.Min)), f.slot[d], p.Width, r.Min.Add(image.Pt(0, top)))
}
