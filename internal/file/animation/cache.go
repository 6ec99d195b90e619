package animation

import (
	"image"
	"time"
)

// A change is the rectangle in which a frame differs from the one before.
type change struct {
	pixels *image.NRGBA
	delay  time.Duration
}

// Cache returns the same frames, for an encoder that runs them several times. The first complete run records what changes in
// each frame, and later runs replay that without decoding or resizing. If the changes after the first frame take more than
// maxBytes, nothing is kept, and each run reads the source.
func Cache(frames Frames, maxBytes int) Frames {
	c := &cache{source: frames, maxBytes: maxBytes}
	return func(yield func(Frame, error) bool) {
		switch {
		case c.tooLarge:
			frames(yield)
		case c.changes == nil:
			c.record(yield)
		default:
			c.replay(yield)
		}
	}
}

type cache struct {
	source   Frames
	maxBytes int
	tooLarge bool
	changes  []change
	canvas   *image.NRGBA
}

func (c *cache) record(yield func(Frame, error) bool) {
	var changes []change
	left := c.maxBytes
	for frame, err := range c.source {
		if err == nil && !c.tooLarge {
			r := frame.Image.Rect
			if changes == nil {
				c.canvas = image.NewNRGBA(r)
			} else {
				r = ChangedRect(PixelsOf(c.canvas), PixelsOf(frame.Image), nil)
				left -= 4 * r.Dx() * r.Dy()
			}
			if c.tooLarge = left < 0; c.tooLarge {
				changes, c.canvas = nil, nil
			} else {
				part := image.NewNRGBA(r)
				Copy(part, frame.Image, r)
				Copy(c.canvas, part, r)
				changes = append(changes, change{part, frame.Delay})
			}
		}
		if !yield(frame, err) || err != nil {
			return
		}
	}
	c.changes = changes
}

func (c *cache) replay(yield func(Frame, error) bool) {
	for _, next := range c.changes {
		Copy(c.canvas, next.pixels, next.pixels.Rect)
		if !yield(Frame{Image: c.canvas, Delay: next.delay}, nil) {
			return
		}
	}
}
