package png

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"time"
)

// The values of dispose_op, which says what happens to a frame's rectangle after the frame has been shown.
const (
	disposeNone = iota
	disposeBackground
	disposePrevious
)

const frameControlSize = 26

// A frame is the content of an fcTL chunk, and the zlib stream that goes with it.
type frame struct {
	rect      image.Rectangle
	delay     time.Duration
	dispose   byte
	blendOver bool
	data      []byte
	// isDefaultImage marks the frame whose stream is in IDAT.
	isDefaultImage bool
}

// An Animation is the frames of an APNG. They stay compressed until Frames decodes them.
type Animation struct {
	// Count is at least 2.
	Count int
	// Plays is how many times the frames are shown in all, or 0 for no end.
	Plays int

	d     *Decoder
	alpha bool
}

// A Frame is the whole canvas after one frame has been composited, and how long it is shown.
type Frame struct {
	Image image.Image
	Delay time.Duration
}

func (d *Decoder) readAnimationControl() error {
	data, err := d.chunks.readSized(8, 8)
	if err != nil {
		return err
	}
	count, plays := be.Uint32(data), be.Uint32(data[4:])
	if count == 0 || max(count, plays) > maxInt {
		return errMalformed
	}
	d.Frames, d.plays = int(count), int(plays)
	return nil
}

// A frameSequence checks the numbers of the fcTL and fdAT chunks, which should count up from 0.
type frameSequence struct{ count, last uint32 }

// accept reports whether a chunk with this number may come next. It allows a gap, a repeat and a stray number, which editors
// leave behind, but not a step back, which means that chunks have been reordered.
func (s *frameSequence) accept(number uint32, warn func(format string, args ...any)) bool {
	if number != s.count {
		if number < s.last {
			return false
		}
		warn("the sequence numbers of its frames have a gap; the frames are read in the order of the file")
	}
	s.count, s.last = s.count+1, number
	return true
}

// readFrameChunk reads an fcTL or fdAT chunk.
func (d *Decoder) readFrameChunk() error {
	c := &d.chunks
	if c.remaining < 4 || c.name == "fcTL" && c.remaining != frameControlSize {
		return fmt.Errorf("its %s chunk has an impossible length", c.name)
	}
	var sequence [4]byte
	if _, err := io.ReadFull(c, sequence[:]); err != nil {
		return err
	}
	last := len(d.frames) - 1
	isData := c.name == "fdAT"
	if !d.sequence.accept(be.Uint32(sequence[:]), d.warn) || isData && (last < 0 || d.frames[last].isDefaultImage) ||
		!isData && last >= 0 && !d.seenIDAT {
		return errors.New("its frames are out of order")
	}
	if isData {
		data, err := c.appendTo(d.frames[last].data)
		// A truncated frame is dropped, so that it is not mistaken for a complete one.
		if d.frames[last].data = data; err != nil {
			d.frames = d.frames[:last]
		}
		return err
	}
	data, err := c.appendTo(nil)
	if err != nil {
		return err
	}
	// All frames past the declared count share one extra slot, so that they cost no more memory than their data.
	if len(d.frames) > d.Frames {
		d.frames = d.frames[:d.Frames]
	}
	return d.addFrame(data)
}

func (d *Decoder) addFrame(control []byte) error {
	field := func(i int) int64 { return int64(be.Uint32(control[4*i:])) }
	width, height, x, y := field(0), field(1), field(2), field(3)
	numerator, denominator, dispose, blend := be.Uint16(control[16:]), be.Uint16(control[18:]), control[20], control[21]
	f := frame{
		rect:    image.Rect(int(x), int(y), int(x+width), int(y+height)),
		delay:   time.Duration(numerator) * time.Second / time.Duration(cmp.Or(denominator, 100)),
		dispose: dispose, blendOver: blend == 1, isDefaultImage: !d.seenIDAT,
	}
	switch number := len(d.frames) + 1; {
	case width == 0 || height == 0 || x+width > int64(d.size.X) || y+height > int64(d.size.Y),
		f.isDefaultImage && f.rect.Size() != d.size:
		return fmt.Errorf("frame %d does not fit the picture", number)
	case dispose > disposePrevious || blend > 1:
		return fmt.Errorf("frame %d has the unknown disposal %d or blending %d", number, dispose, blend)
	}
	d.frames = append(d.frames, f)
	return nil
}

func (d *Decoder) readAnimation(stream io.Reader) (*File, error) {
	// Reading to the stream's end also reads all the remaining chunks.
	still, err := io.ReadAll(stream)
	if len(d.frames) > 0 && d.frames[0].isDefaultImage {
		d.frames[0].data = still
	}
	complete := len(d.frames) >= d.Frames && len(d.frames[d.Frames-1].data) > 0
	switch {
	case err != nil && !complete:
		return nil, err
	case len(d.frames) > d.Frames:
		d.warn("it has more than the %d frames that it declares, and the rest are dropped", d.Frames)
		d.frames = d.frames[:d.Frames]
	case len(d.frames) < d.Frames:
		d.warn("it has only %d of the %d frames that it declares", len(d.frames), d.Frames)
	}
	if len(d.frames) == 0 {
		return d.readStill(bytes.NewReader(still))
	}
	if !d.frames[0].isDefaultImage {
		d.warn("its still picture for viewers without animation is not a frame, and is dropped")
	}

	a := &Animation{Count: len(d.frames), Plays: d.plays, d: d, alpha: d.showsBackground()}
	file := &File{Layout: d.newExpander(a.alpha).layout}
	if a.Count > 1 {
		file.Animation = a
	}
	a.Frames(func(first Frame, failure error) bool {
		file.Image, err = first.Image, failure
		return false
	})
	return file, err
}

// showsBackground reports whether the transparent canvas may show, even if all frames are opaque.
func (d *Decoder) showsBackground() bool {
	transparent := image.Rectangle{Max: d.size}
	for _, f := range d.frames {
		if !transparent.In(f.rect) {
			return true
		}
		switch f.dispose {
		case disposeNone:
			transparent = image.Rectangle{}
		case disposeBackground:
			transparent = f.rect
		}
	}
	return false
}

// Frames yields each composited frame, and stops after an error. A frame is valid until the next one is yielded. The
// iteration may be repeated.
func (a *Animation) Frames(yield func(Frame, error) bool) {
	d := a.d
	e := d.newExpander(a.alpha)
	output := newCanvas(e.layout, d.size)
	// Each scratch canvas is allocated when a frame first needs it.
	var saved, overlay *canvas
	scratch := func(c **canvas, r image.Rectangle) *canvas {
		if *c == nil {
			*c = newCanvas(e.layout, d.size)
		}
		return (*c).subCanvas(r)
	}
	for i, f := range d.frames {
		part := output.subCanvas(f.rect)
		if f.dispose == disposePrevious {
			scratch(&saved, f.rect).copyFrom(part)
		}
		target := part
		if f.blendOver && e.layout.Alpha && i > 0 {
			target = scratch(&overlay, f.rect)
		}
		if err := d.readPixels(target, bytes.NewReader(f.data), e); err != nil {
			yield(Frame{}, fmt.Errorf("frame %d: %w", i+1, err))
			return
		}
		if target != part {
			part.blend(target)
		}
		if !yield(Frame{output.image(), f.delay}, nil) {
			return
		}
		switch f.dispose {
		case disposeBackground:
			part.clear()
		case disposePrevious:
			part.copyFrom(saved.subCanvas(f.rect))
		}
	}
}

// delayFraction returns the seconds in delay as the nearest fraction that fcTL holds.
func delayFraction(delay time.Duration) (numerator, denominator uint16) {
	const limit = math.MaxUint16
	delay = min(max(delay, 0), limit*time.Second)
	// Milliseconds are preferred: most programs write them, and some mishandle other denominators.
	if delay%time.Millisecond == 0 && delay <= limit*time.Millisecond {
		return uint16(delay.Milliseconds()), 1000
	}
	const second = int64(time.Second)
	bestError := time.Duration(math.MaxInt64)
	for d := int64(1); d <= limit && bestError > 0; d++ {
		n := (int64(delay)*d + second/2) / second
		if n > limit {
			break
		}
		if diff := (time.Duration(n*second/d) - delay).Abs(); diff < bestError {
			numerator, denominator, bestError = uint16(n), uint16(d), diff
		}
	}
	return numerator, denominator
}
