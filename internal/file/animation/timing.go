package animation

import "time"

// A Timing is the delays that a format can store.
type Timing struct {
	// Unit is the step of a delay. Shortest and Longest are multiples of it.
	Unit, Shortest, Longest time.Duration
}

// Retime returns the count frames with delays that the format can store, and the same total duration: each rounding error is
// carried to the next frame. A delay that is too long is split over copies of its frame. Where frames come too fast, some are
// dropped, but never the last. A delay of 0 leaves the time to the player, and is kept.
//
// Each complete run sets dropped, unless that is nil, to the number of frames that it dropped.
func (t Timing) Retime(frames Frames, count int, dropped *int) Frames {
	return func(yield func(Frame, error) bool) {
		var owed time.Duration
		seen, skipped := 0, 0
		for frame, err := range frames {
			if err != nil {
				yield(Frame{}, err)
				return
			}
			seen++
			delay := frame.Delay
			switch owed += delay; {
			case delay == 0:
			case delay >= t.Shortest:
				delay = max(owed.Round(t.Unit), t.Shortest)
			case owed >= t.Shortest/2 || seen == count:
				delay = t.Shortest
			default:
				skipped++
				continue
			}
			for owed -= delay; delay > t.Longest; delay -= frame.Delay {
				frame.Delay = min(t.Longest, delay-t.Shortest)
				if !yield(frame, nil) {
					return
				}
			}
			if frame.Delay = delay; !yield(frame, nil) {
				return
			}
		}
		if dropped != nil {
			*dropped = skipped
		}
	}
}
