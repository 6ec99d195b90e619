package engine

import (
	"errors"
	"math"
	"slices"
)

// A slot is the pixel buffers of one frame, by Direction.
type slot [2]PixelBuffer

func (s slot) fits(bytes [2]int64) bool {
	return int64(s[Up].Bytes) >= bytes[Up] && int64(s[Down].Bytes) >= bytes[Down]
}

// A ring passes slots from frames that have finished to frames that start. It takes their memory from the budget
// of the scratch textures.
type ring struct {
	device StreamDevice
	budget int64 // 0 if the device cannot stream
	bytes  int64 // in flight and idle

	idle     []slot
	inFlight []*Frame // the oldest first
	// current is the frame whose commands are being given, if any.
	current *Frame
}

// newRing takes half of the budget at most, which by default holds three RGBA frames of 1080p and of 4K.
func newRing(device Device, budget int64) ring {
	streamer, ok := device.(StreamDevice)
	if !ok {
		return ring{}
	}
	// Drivers count the bytes of a transfer in an int32.
	return ring{device: streamer, budget: min(budget/2, budget-minBudget, math.MaxInt32)}
}

// takeSlot returns pixel buffers of at least the given sizes, whose sum is within the ring's budget.
func (e *Engine) takeSlot(bytes [2]int64) (s slot, err error) {
	r, need := &e.ring, bytes[Up]+bytes[Down]
	for {
		if i := slices.IndexFunc(r.idle, func(s slot) bool { return s.fits(bytes) }); i >= 0 {
			s = r.idle[i]
			r.idle = slices.Delete(r.idle, i, i+1)
			return s, nil
		}
		e.Trim()
		if r.bytes+need <= r.budget {
			break
		}
		// The oldest frame makes room by finishing early. Any other failure is its own, and it keeps that.
		if err := e.Finish(r.inFlight[0]); errors.Is(err, ErrLost) {
			return s, err
		}
	}
	for d, size := range bytes {
		e.reserveForRing(size)
		if s[d], err = r.device.NewPixelBuffer(Direction(d), int(size)); err != nil {
			e.reserveForRing(-size)
			e.deleteSlot(s)
			return slot{}, err
		}
	}
	return s, nil
}

// reserveForRing moves memory from the scratch textures to the ring, or back if it is negative.
func (e *Engine) reserveForRing(bytes int64) {
	e.ring.bytes += bytes
	e.textures.resize(e.textures.budget - bytes)
}

func (e *Engine) deleteSlot(s slot) {
	for _, b := range s {
		if b != (PixelBuffer{}) {
			e.ring.device.DeletePixelBuffer(b)
			e.reserveForRing(-int64(b.Bytes))
		}
	}
}

// Trim deletes the pixel buffers that no frame holds.
func (e *Engine) Trim() {
	for _, s := range e.ring.idle {
		e.deleteSlot(s)
	}
	e.ring.idle = e.ring.idle[:0]
}

func (e *Engine) closeRing() {
	for len(e.ring.inFlight) > 0 {
		f := e.ring.inFlight[0]
		f.err = errDropped
		e.Drop(f)
	}
	e.Trim()
}
