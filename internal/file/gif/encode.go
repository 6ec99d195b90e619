package gif

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"image"
	"image/color"
	"io"
	"math"

	"github.com/gpuresize/gpuresize/internal/file/animation"
	"github.com/gpuresize/gpuresize/internal/file/palette"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Options say how to write a file.
type Options struct {
	ICC, XMP []byte
	// Text is written as comments.
	Text []picture.Text
	// SmallerThan, unless 0, is a file size to stay under, by leaving out dithering and then by using fewer colours. It is
	// exceeded if that would take too much from the picture.
	SmallerThan int64
	// SourceColors is how many colours the picture had before it was resized, if that is known. About so many are always enough.
	SourceColors int
	// Palette, unless nil, is the global colour table of an animation, provided that it has all the colours.
	Palette []color.NRGBA
	// Context, unless nil, ends the work early.
	Context context.Context
}

func (o Options) canceled() error { return cmp.Or(o.Context, context.Background()).Err() }

// Encode writes a still, whose origin is at (0, 0). Unless its size is bounded, it is exact if it has 256 colours or fewer,
// and else dithered.
func Encode(to io.Writer, m *image.NRGBA, opts Options) error {
	var h palette.Histogram
	for y := range m.Rect.Dy() {
		if err := opts.canceled(); err != nil {
			return err
		}
		h.Add(animation.Row(m, m.Rect, y))
	}
	return opts.writeWithin(to, &h, func(to io.Writer, p palette.Palette) error {
		mapper := palette.NewMapper(p, opts.SmallerThan == 0)
		indices := make([]byte, m.Rect.Dx())
		return writeStill(to, m.Rect.Size(), p.Colors, opts, func(y int) []byte {
			mapper.Row(indices, animation.Row(m, m.Rect, y))
			return indices
		})
	})
}

// EncodeIndexed writes a still with its own palette, which has at most one transparent entry.
func EncodeIndexed(to io.Writer, m *image.Paletted, opts Options) error {
	return writeStill(to, m.Rect.Size(), picture.Entries(m.Palette), opts, func(y int) []byte {
		return m.Pix[y*m.Stride:][:m.Rect.Dx()]
	})
}

// An Animation is what EncodeAnimation writes.
type Animation struct {
	// Frames is run at least twice.
	Frames animation.Frames
	Count  int
	// Plays is how many times the frames are shown in all, or 0 for no end.
	Plays int
}

// timing has no delay under 20 ms, because players show such a frame for 100 ms.
var timing = animation.Timing{Unit: delayUnit, Shortest: 2 * delayUnit, Longest: math.MaxUint16 * delayUnit}

// cacheBytes bounds the resized frames that are kept between passes. It holds most screen recordings and stickers.
const cacheBytes = 24 << 20

// EncodeAnimation writes an animation, and returns how many frames it dropped because they came too fast for GIF.
func EncodeAnimation(to io.Writer, a Animation, opts Options) (dropped int, err error) {
	a.Frames = animation.Cache(timing.Retime(a.Frames, a.Count, &dropped), cacheBytes)
	colors, err := countColors(a.Frames)
	if err != nil {
		return 0, err
	}
	if given := (palette.Palette{Colors: opts.Palette, Exact: true}); colors.fit(given) {
		return dropped, writeAnimation(to, a, colors, given, opts)
	}
	err = opts.writeWithin(to, &colors.all, func(to io.Writer, shared palette.Palette) error {
		return writeAnimation(to, a, colors, shared, opts)
	})
	return dropped, err
}

// These are mean squared errors, per sample.
const (
	// faintError, at 36 dB, is hard to see.
	faintError = 4 * 4
	// maxReductionError, at 26.5 dB, is how far colours are given up for size.
	maxReductionError = 12 * 12
)

// paletteSizes are the steps in which colours are given up. Three entries are black, white and transparency.
var paletteSizes = []int{palette.MaxColors, 128, 64, 32, 24, 16, 12, 8, 6, 4, 3, 2}

// writeWithin calls write with ever smaller palettes for h, until the file is small enough. If it never is, the file gets the
// smallest palette whose error is faint.
func (o Options) writeWithin(to io.Writer, h *palette.Histogram, write func(io.Writer, palette.Palette) error) error {
	full := h.Fit(palette.MaxColors)
	if o.SmallerThan == 0 {
		return write(to, full)
	}
	file, fallback := &boundedBuffer{limit: o.SmallerThan - 1}, full
	for _, n := range paletteSizes {
		p := full
		if n < palette.MaxColors {
			if n >= len(full.Colors) {
				continue
			}
			p = h.Fit(n)
			meanError, likeSource := h.Error(p), o.SourceColors > 0 && 4*n >= 3*o.SourceColors
			if meanError > maxReductionError && !likeSource || p.Transparent && n == 2 {
				break
			}
			if meanError <= faintError {
				fallback = p
			}
		}
		file.data.Reset()
		if err := write(file, p); err == nil {
			_, err = file.data.WriteTo(to)
			return err
		} else if !errors.Is(err, errTooLarge) {
			return err
		}
	}
	return write(to, fallback)
}

var errTooLarge = errors.New("gif: the file is over its size")

// A boundedBuffer fails as soon as it would hold more than limit bytes.
type boundedBuffer struct {
	data  bytes.Buffer
	limit int64
}

func (b *boundedBuffer) Write(p []byte) (int, error) {
	if int64(b.data.Len()+len(p)) > b.limit {
		return 0, errTooLarge
	}
	return b.data.Write(p)
}
