package gif

import (
	"errors"
	"image"
	"io"
	"slices"
	"time"

	"github.com/gpuresize/gpuresize/internal/file/animation"
	"github.com/gpuresize/gpuresize/internal/file/palette"
)

// animationColors describes the pixels that an animation draws: its first frame, and what changes in the others.
type animationColors struct {
	all palette.Histogram
	// transparent means that some frame has transparency.
	transparent bool
	// framesExact means that a palette for each frame would hold all its colours.
	framesExact bool
}

func countColors(frames animation.Frames) (*animationColors, error) {
	c := &animationColors{framesExact: true}
	var previous *image.NRGBA
	var one palette.Histogram
	var changes []byte
	for frame, err := range frames {
		if err != nil {
			return nil, err
		}
		m := frame.Image
		r := m.Rect
		if previous == nil {
			previous, changes = image.NewNRGBA(r), make([]byte, 4*r.Dx())
		} else {
			r = changedRect(previous, m, nil)
		}
		one.Reset()
		for y := r.Min.Y; y < r.Max.Y; y++ {
			row := animation.Row(m, r, y)
			for i := 3; i < len(row) && !c.transparent; i += 4 {
				c.transparent = !palette.Visible(row[i])
			}
			row = maskUnchanged(changes, animation.Row(previous, r, y), row)
			if c.all.Add(row); c.framesExact {
				one.Add(row)
				one.Transparent = c.transparent
				c.framesExact = one.Exact(palette.MaxColors)
			}
		}
		animation.Copy(previous, m, r)
	}
	if previous == nil {
		return nil, errors.New("gif: an animation has no frames")
	}
	// Unchanged pixels need a transparent entry too, unless that is the one entry too many for exact colours.
	c.all.Transparent = c.transparent
	c.all.Transparent = c.transparent || !c.all.Exact(palette.MaxColors) || c.all.Exact(palette.MaxColors-1)
	return c, nil
}

// fit reports whether p has every colour, and a transparent entry if one is needed.
func (c *animationColors) fit(p palette.Palette) bool {
	return len(p.Colors) > 0 && c.all.Within(p) && (!c.transparent || transparentIndex(p.Colors) >= 0)
}

// changedRect returns the bounding box of the pixels for which changed reports true.
func changedRect(before, after *image.NRGBA, changed func(before, after []byte) bool) image.Rectangle {
	return animation.ChangedRect(animation.PixelsOf(before), animation.PixelsOf(after), changed)
}

func becomesTransparent(a, b []byte) bool { return palette.Visible(a[3]) && !palette.Visible(b[3]) }

func needsDrawing(under, over []byte) bool {
	return palette.Visible(over[3]) && (!palette.Visible(under[3]) || [3]byte(under) != [3]byte(over))
}

// maskUnchanged copies the row over into buffer, and makes the pixels that need no drawing transparent.
func maskUnchanged(buffer, under, over []byte) []byte {
	buffer = buffer[:copy(buffer, over)]
	for i := 0; i < len(buffer); i += 4 {
		if !needsDrawing(under[i:i+4], buffer[i:i+4]) {
			buffer[i+3] = 0
		}
	}
	return buffer
}

// An animationEncoder writes each frame as the pixels that changed, so static areas cannot flicker. It writes one frame late,
// because a frame's disposal method depends on which pixels the next frame makes transparent.
type animationEncoder struct {
	w      *writer
	colors *animationColors
	// bounded means that the file's size counts for more than exact colours.
	bounded bool

	// shared is the global colour table, and mapper maps to it.
	shared    palette.Palette
	mapper    *palette.Mapper
	histogram palette.Histogram

	// pending is the frame that is yet to be written, and previous is the canvas that it is drawn over. Both have the
	// colours from before quantisation.
	previous, pending *image.NRGBA
	delay             time.Duration
	started           bool
	// shown has, for each pixel on screen, 1 more than its index in the shared palette. It has 0 where the pixel is
	// transparent, or was drawn with a local palette.
	shown []uint16
	// drawn marks the pixels of the current rectangle that change on screen.
	drawn            []bool
	changes, indices []byte
}

func writeAnimation(to io.Writer, a Animation, colors *animationColors, shared palette.Palette, opts Options) error {
	e := &animationEncoder{colors: colors, bounded: opts.SmallerThan > 0, shared: shared}
	e.mapper = palette.NewMapper(shared, !e.bounded && !colors.transparent)
	for frame, err := range a.Frames {
		if err != nil {
			return err
		}
		if r := frame.Image.Rect; e.w == nil {
			e.w, e.previous, e.pending = newWriter(to, r.Size(), a.Plays, opts), image.NewNRGBA(r), image.NewNRGBA(r)
			e.shown, e.drawn = make([]uint16, r.Dx()*r.Dy()), make([]bool, r.Dx()*r.Dy())
			e.changes, e.indices = make([]byte, 4*r.Dx()), make([]byte, r.Dx())
			if !e.usesExactPalettes() {
				e.w.globalTable = shared.Colors
			}
		} else {
			var cleared image.Rectangle
			if colors.transparent {
				cleared = changedRect(e.pending, frame.Image, becomesTransparent)
			}
			if err := e.write(cleared); err != nil {
				return err
			}
		}
		animation.Copy(e.pending, frame.Image, e.pending.Rect)
		e.delay = frame.Delay
	}
	if err := e.write(image.Rectangle{}); err != nil {
		return err
	}
	return e.w.close()
}

// usesExactPalettes reports whether each frame gets a palette of its own, because only that keeps every colour.
func (e *animationEncoder) usesExactPalettes() bool {
	return !e.bounded && !e.shared.Exact && e.colors.framesExact
}

// write writes the pending frame, so that its disposal clears at least the given rectangle.
func (e *animationEncoder) write(cleared image.Rectangle) error {
	f := subframe{rect: e.pending.Rect, disposal: disposeNone, delay: int(e.delay / delayUnit)}
	if e.started {
		f.rect = changedRect(e.previous, e.pending, needsDrawing).Union(cleared)
	}
	if f.rect.Empty() {
		f.rect = image.Rect(0, 0, 1, 1)
	}
	if !cleared.Empty() {
		f.disposal = disposeBackground
	}
	var err error
	if local, row := e.localPalette(f.rect); row != nil {
		err = e.writeLocal(f, local, row)
	} else {
		err = e.writeShared(f)
	}
	e.previous, e.pending, e.started = e.pending, e.previous, true
	if f.disposal == disposeBackground {
		animation.Clear(e.previous, f.rect)
		for y := f.rect.Min.Y; y < f.rect.Max.Y; y++ {
			clear(span(e, e.shown, f.rect, y))
		}
	}
	return err
}

// span returns the part of a plane with one value for each pixel that lies in row y of r.
func span[T any](e *animationEncoder, plane []T, r image.Rectangle, y int) []T {
	return plane[y*e.pending.Rect.Dx()+r.Min.X:][:r.Dx()]
}

// changedRow returns row y of r, in which the pixels that need no drawing are transparent.
func (e *animationEncoder) changedRow(r image.Rectangle, y int) []byte {
	return maskUnchanged(e.changes, animation.Row(e.previous, r, y), animation.Row(e.pending, r, y))
}

func (e *animationEncoder) wholeRow(r image.Rectangle, y int) []byte {
	return animation.Row(e.pending, r, y)
}

type rowFunc func(r image.Rectangle, y int) []byte

func (e *animationEncoder) count(r image.Rectangle, row rowFunc) *palette.Histogram {
	e.histogram.Reset()
	for y := r.Min.Y; y < r.Max.Y; y++ {
		e.histogram.Add(row(r, y))
	}
	return &e.histogram
}

// affordsTable reports whether r has enough pixels for a local colour table. That must take fewer bytes than they do, and only
// about a tenth as many where the file's size is bounded.
func (e *animationEncoder) affordsTable(r image.Rectangle) bool {
	pixelsPerEntry := 4
	if e.bounded {
		pixelsPerEntry = 40
	}
	return r.Dx()*r.Dy() >= pixelsPerEntry*len(e.shared.Colors)
}

// localPalette returns a palette for the changes in r, and the rows to map to it. It returns no rows if the shared one serves.
func (e *animationEncoder) localPalette(r image.Rectangle) (palette.Palette, rowFunc) {
	if e.usesExactPalettes() {
		h := e.count(r, e.changedRow)
		// Some decoders dispose to transparency only if the frame has a transparent index.
		if h.Transparent = h.Transparent || e.colors.transparent; h.Exact(palette.MaxColors) {
			return h.Fit(palette.MaxColors), e.changedRow
		}
		changes := h.Fit(palette.MaxColors)
		// The transparent index for unchanged pixels may be the one entry too many, so try the whole rectangle without it.
		if h = e.count(r, e.wholeRow); h.Exact(palette.MaxColors) {
			return h.Fit(palette.MaxColors), e.wholeRow
		}
		return changes, e.changedRow
	}
	// A pixel becomes transparent only by disposal of a whole rectangle, whose static pixels must then be redrawn exactly as
	// they were. So frames with transparency always share their palette.
	if e.shared.Exact || e.colors.transparent || !e.affordsTable(r) {
		return palette.Palette{}, nil
	}
	h := e.count(r, e.changedRow)
	if shared := h.Error(e.shared); shared > faintError {
		if local := h.Fit(len(e.shared.Colors)); h.Error(local) < shared/2 {
			return local, e.changedRow
		}
	}
	return palette.Palette{}, nil
}

func (e *animationEncoder) writeLocal(f subframe, p palette.Palette, row rowFunc) error {
	mapper := palette.NewMapper(p, !e.bounded)
	f.colors, f.transparent = p.Colors, transparentIndex(p.Colors)
	return e.w.writeFrame(f, func(y int) []byte {
		indices, shown := e.indices[:f.rect.Dx()], span(e, e.shown, f.rect, y)
		mapper.Row(indices, row(f.rect, y))
		for x, index := range indices {
			if int(index) != f.transparent {
				shown[x] = 0
			}
		}
		return indices
	})
}

// writeShared writes a frame with the shared palette. A pixel that keeps its index can be stored as that index or as
// transparent. Which compresses better depends on the picture, so both are tried.
func (e *animationEncoder) writeShared(f subframe) error {
	used, drawnRect := e.mapShared(f.rect)
	if f.disposal == disposeNone && e.started {
		if f.rect = drawnRect; f.rect.Empty() {
			f.rect, e.drawn[0] = image.Rect(0, 0, 1, 1), false
		}
	}
	// Where the palette has no transparent entry, any that this frame does not draw can stand for one.
	spare := transparentIndex(e.shared.Colors)
	if spare < 0 {
		spare = slices.Index(used[:len(e.shared.Colors)], false)
	}
	rows := func(redraw bool) func(y int) []byte {
		return func(y int) []byte {
			indices, drawn := e.indices[:f.rect.Dx()], span(e, e.drawn, f.rect, y)
			for x, shown := range span(e, e.shown, f.rect, y) {
				if indices[x] = byte(spare); shown > 0 && (redraw || drawn[x]) {
					indices[x] = byte(shown - 1)
				}
			}
			return indices
		}
	}
	f.colors, f.transparent = e.shared.Colors, spare
	switch {
	case !e.started && !e.colors.transparent, spare < 0:
		f.transparent = -1
		return e.w.writeFrame(f, rows(true))
	case !e.started:
		return e.w.writeFrame(f, rows(true))
	}
	// A redrawn pixel that has the spare index is read as transparent, which leaves it as it is.
	return e.w.writeSmaller(f, rows(false), rows(true))
}

// mapShared maps the changes in r to the shared palette, and records them in shown and drawn. It returns which indices are
// drawn, and the bounding box of their pixels.
func (e *animationEncoder) mapShared(r image.Rectangle) (used [palette.MaxColors]bool, bounds image.Rectangle) {
	e.mapper.Reset()
	for y := r.Min.Y; y < r.Max.Y; y++ {
		pixels, shown, drawn := e.changedRow(r, y), span(e, e.shown, r, y), span(e, e.drawn, r, y)
		e.mapper.Row(e.indices, pixels)
		left, right := len(shown), 0
		for x, index := range e.indices[:len(shown)] {
			if drawn[x] = palette.Visible(pixels[4*x+3]) && shown[x] != uint16(index)+1; drawn[x] {
				shown[x], used[index] = uint16(index)+1, true
				left, right = min(left, x), x+1
			}
		}
		if left < right {
			bounds = bounds.Union(image.Rect(r.Min.X+left, y, r.Min.X+right, y+1))
		}
	}
	return used, bounds
}
