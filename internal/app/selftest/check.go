package selftest

import (
	"image"

	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// tiledFrames is how many pictures a tiled case resizes. A stream has them all in flight at once, and a race between tiles
// does not show in every picture.
const tiledFrames = 3

// tileFetches cuts the passes of each tile into several dispatches. Uploads then follow dispatches that read the same texture,
// with no readback between them to make the driver wait. Some drivers get that order wrong.
const tileFetches = 1 << 17

// A frame is a source and the device's result for it.
type frame struct{ dst, src image.Image }

// check runs a case on the device and on the CPU, and returns the largest difference.
func (t *tester) check(c Case) (largest backend.Difference, err error) {
	e, frames := t.engine, make([]frame, 1)
	if c.tiled {
		if t.tiler == nil {
			if t.tiler, err = engine.New(smallTextures{t.device}, engine.Config{Fetches: tileFetches}); err != nil {
				return largest, err
			}
		}
		e, frames = t.tiler, make([]frame, tiledFrames)
	}
	for i := range frames {
		frames[i] = t.newFrame(c)
	}
	run := resize
	if c.streamed {
		run = stream
	}
	if err := run(e, c, frames...); err != nil {
		return largest, err
	}
	want := c.newDestination()
	for _, f := range frames {
		if err := t.cpu.Resize(want, f.src, &c.Options); err != nil {
			return largest, err
		}
		if d := backend.Compare(want, f.dst, f.src, &c.Options); d.Largest >= largest.Largest {
			largest = d
		}
	}
	return largest, nil
}

func (t *tester) newFrame(c Case) frame {
	t.seed++
	return frame{c.newDestination(), c.newSource(t.seed)}
}

// resize does one frame after another, as offscreen.Resizer does.
func resize(e *engine.Engine, c Case, frames ...frame) error {
	var call plan.Call
	for _, f := range frames {
		if err := call.Prepare(f.dst, f.src, &c.Options); err != nil {
			return err
		}
		if err := e.Run(&call); err != nil {
			return err
		}
	}
	return nil
}

// stream submits all frames before it waits for the first, as offscreen.Stream does.
func stream(e *engine.Engine, c Case, frames ...frame) error {
	inFlight := make([]engine.Frame, len(frames))
	defer func() {
		for i := range inFlight {
			e.Drop(&inFlight[i])
		}
	}()
	for i, f := range frames {
		if err := inFlight[i].Call.Prepare(f.dst, f.src, &c.Options); err != nil {
			return err
		}
		if err := e.Submit(&inFlight[i]); err != nil {
			return err
		}
	}
	for i := range inFlight {
		if err := e.Finish(&inFlight[i]); err != nil {
			return err
		}
	}
	return nil
}

// smallTextures is a device that allows no texture over tileSide.
type smallTextures struct{ engine.StreamDevice }

func (d smallTextures) Limits() engine.Limits {
	limits := d.StreamDevice.Limits()
	limits.TextureSide = min(limits.TextureSide, tileSide)
	return limits
}
