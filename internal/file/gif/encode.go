package gif

import (
	"errors"
	"image"
	"io"
	"math"
	"time"

	"github.com/gpuresize/gpuresize/internal/file/animation"
	"github.com/gpuresize/gpuresize/internal/file/palette"
)

// Encode writes a still, whose origin is at (0, 0). It is exact if it has 256 colours or fewer, and else dithered.
func Encode(to io.Writer, m *image.NRGBA, icc []byte) error {
	w := newWriter(to, m.Rect.Size(), 1, icc)
	p := subframe{rect: m.Rect, dither: true, row: func(y int) []byte { return animation.Row(m, m.Rect, y) }}
	p.palette = p.histogram().Fit(palette.MaxColors)
	if err := w.writeFrame(p); err != nil {
		return err
	}
	return w.close()
}

func (p subframe) histogram() *palette.Histogram {
	var h palette.Histogram
	for y := p.rect.Min.Y; y < p.rect.Max.Y; y++ {
		h.Add(p.row(y))
	}
	return &h
}

// An Animation is what EncodeAnimation writes.
type Animation struct {
	Frames animation.Frames
	// Plays is how many times the frames are shown in all, or 0 for no end.
	Plays int
	// Opaque promises that no frame has transparency. Without it, Frames is run twice.
	Opaque bool
	ICC    []byte
}

// EncodeAnimation writes each frame as the pixels that changed, with a local colour table. Static areas are not drawn
// again, and so cannot flicker.
//
// However, a pixel can become transparent only by disposing of a whole rectangle, and the static pixels in it must then be
// redrawn exactly as they were. So frames with transparency share one palette and are not dithered, unless each frame's
// colours fit a palette exactly.
func EncodeAnimation(to io.Writer, a Animation) error {
	e := animationEncoder{clock: animation.Clock{Unit: delayUnit}}
	if !a.Opaque {
		if err := e.analyzeColors(a.Frames); err != nil {
			return err
		}
	}
	for frame, err := range a.Frames {
		if err != nil {
			return err
		}
		if r := frame.Image.Rect; e.w == nil {
			e.w, e.previous, e.pending = newWriter(to, r.Size(), a.Plays, a.ICC), image.NewNRGBA(r), image.NewNRGBA(r)
		} else if err := e.write(changedRect(e.pending, frame.Image, becomesTransparent)); err != nil {
			return err
		}
		animation.Copy(e.pending, frame.Image, e.pending.Rect)
		e.delay = frame.Delay
	}
	if e.w == nil {
		return errors.New("gif: an animation has no frames")
	}
	if err := e.write(image.Rectangle{}); err != nil {
		return err
	}
	return e.w.close()
}

// An animationEncoder writes frames one frame late, because a frame's disposal method depends on which pixels the next
// frame makes transparent.
type animationEncoder struct {
	w     *writer
	clock animation.Clock
	// pending is the frame that is yet to be written, and previous is the canvas that it is drawn over. Both have the
	// colours from before quantisation.
	previous, pending *image.NRGBA
	delay             time.Duration
	started           bool
	transparent       bool
	sharedPalette     *palette.Palette
}

// changedRect returns the bounding box of the pixels for which changed reports true.
func changedRect(before, after *image.NRGBA, changed func(before, after []byte) bool) image.Rectangle {
	return animation.ChangedRect(animation.PixelsOf(before), animation.PixelsOf(after), changed)
}

func becomesTransparent(a, b []byte) bool { return palette.Visible(a[3]) && !palette.Visible(b[3]) }

func needsDrawing(under, over []byte) bool {
	return palette.Visible(over[3]) && (!palette.Visible(under[3]) || [3]byte(under) != [3]byte(over))
}

// analyzeColors reads all frames to find out whether any has transparency, and builds a shared palette if they need one.
func (e *animationEncoder) analyzeColors(frames animation.Frames) error {
	var all palette.Histogram
	exact := true
	for frame, err := range frames {
		if err != nil {
			return err
		}
		m := frame.Image
		one := palette.Histogram{Transparent: true}
		for y := range m.Rect.Dy() {
			if all.Add(animation.Row(m, m.Rect, y)); exact {
				one.Add(animation.Row(m, m.Rect, y))
				exact = one.Exact(palette.MaxColors)
			}
		}
	}
	if e.transparent = all.Transparent; e.transparent && (!exact || all.Exact(palette.MaxColors)) {
		e.sharedPalette = new(all.Fit(palette.MaxColors))
	}
	return nil
}

// write writes the pending frame, so that its disposal clears at least the given rectangle.
func (e *animationEncoder) write(cleared image.Rectangle) error {
	p := subframe{rect: e.pending.Rect, disposal: disposeNone, dither: e.sharedPalette == nil}
	if e.started {
		p.rect = changedRect(e.previous, e.pending, needsDrawing).Union(cleared)
	}
	if p.rect.Empty() {
		p.rect = image.Rect(0, 0, 1, 1)
	}
	if !cleared.Empty() {
		p.disposal = disposeBackground
	}
	// Browsers show a frame with a delay under 20 ms for 100 ms, so rounding must not cross that threshold.
	if e.delay > delayUnit {
		p.delay = e.clock.Ticks(e.delay, 2, math.MaxUint16)
	} else {
		p.delay = int(e.delay.Round(delayUnit) / delayUnit)
	}
	e.choosePixels(&p)
	if err := e.w.writeFrame(p); err != nil {
		return err
	}
	e.previous, e.pending, e.started = e.pending, e.previous, true
	if p.disposal == disposeBackground {
		animation.Clear(e.previous, p.rect)
	}
	return nil
}

// choosePixels gives p its rows and its palette.
func (e *animationEncoder) choosePixels(p *subframe) {
	changes := make([]byte, 4*p.rect.Dx())
	whole := *p
	whole.row = func(y int) []byte { return animation.Row(e.pending, whole.rect, y) }
	p.row = func(y int) []byte {
		copy(changes, whole.row(y))
		under := animation.Row(e.previous, whole.rect, y)
		for i := 0; i < len(changes); i += 4 {
			if !needsDrawing(under[i:i+4], changes[i:i+4]) {
				changes[i+3] = 0
			}
		}
		return changes
	}
	if e.sharedPalette != nil {
		p.palette = *e.sharedPalette
		return
	}
	h := p.histogram()
	// Some decoders dispose to transparency only if the frame has a transparent index.
	h.Transparent = h.Transparent || e.transparent
	if h.Transparent && !h.Exact(palette.MaxColors) {
		// The transparent index for unchanged pixels may be the one entry too many, so try the whole rectangle without it.
		if all := whole.histogram(); all.Exact(palette.MaxColors) {
			h, p.row = all, whole.row
		}
	}
	p.palette = h.Fit(palette.MaxColors)
}
