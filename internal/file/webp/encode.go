package webp

import (
	"cmp"
	"context"
	"errors"
	"image"
	"io"
	"math"
	"slices"
	"time"

	"github.com/gpuresize/gpuresize/internal/file/animation"
	"github.com/gpuresize/gpuresize/internal/file/webp/lossless"
	"github.com/gpuresize/gpuresize/internal/file/webp/lossy"
)

// Options say how to write a file.
type Options struct {
	Metadata
	// Quality is from 1 to 100. Alpha is lossless at any quality.
	Quality  int
	Lossless bool
	// Threads is the most goroutines to use.
	Threads int
	// Context, unless nil, ends the work early.
	Context context.Context
}

// Encode writes a still, of at most MaxSide a side.
func Encode(w io.Writer, m *image.NRGBA, opts Options) error {
	body, flags, err := opts.encodeImage(m)
	if err != nil {
		return err
	}
	return opts.write(w, m.Rect.Size(), flags, body)
}

// encodeImage returns the chunks of m's pixels, and the flag for alpha if it has any.
func (o Options) encodeImage(m *image.NRGBA) (body buffers, flags byte, err error) {
	if !m.Opaque() {
		flags = hasAlpha
	}
	ctx := cmp.Or(o.Context, context.Background())
	if o.Lossless {
		body = newChunk("VP8L", lossless.Encode(ctx, m, o.Threads)...)
		return body, flags, ctx.Err()
	}
	if flags == hasAlpha {
		const compressed = 1
		body = newChunk("ALPH", append(buffers{{compressed}}, lossless.EncodeAlpha(ctx, m, o.Threads)...)...)
	}
	color, err := lossy.Encode(ctx, m, o.Quality)
	return append(body, newChunk("VP8 ", color...)...), flags, err
}

// EncodeAnimation writes frames that are shown plays times in all, or for 0 without end. Each is stored as the rectangle
// that changed. They are kept, compressed, until the last, because the file starts with its length.
func EncodeAnimation(w io.Writer, frames animation.Frames, plays int, opts Options) error {
	plays = min(plays, math.MaxUint16)
	body, flags := newChunk("ANIM", []byte{0, 0, 0, 0, byte(plays), byte(plays >> 8)}), byte(hasAnimation)
	// A delay has 24 bits. A longer one is split at whole seconds, which APNG can store too.
	timing := animation.Timing{Unit: time.Millisecond, Longest: (1 << 24) / 1000 * time.Second}
	var canvas *image.NRGBA
	for frame, err := range timing.Retime(frames, 0, nil) {
		if err != nil {
			return err
		}
		r := frame.Image.Rect
		if canvas == nil {
			canvas = image.NewNRGBA(r)
		} else {
			r = animation.ChangedRect(animation.PixelsOf(canvas), animation.PixelsOf(frame.Image), nil)
			r.Min = r.Min.Div(2).Mul(2) // ANMF can store only even offsets.
		}
		animation.Copy(canvas, frame.Image, r)
		subframe, frameFlags, frameOpts := canvas.SubImage(r).(*image.NRGBA), byte(noBlend), opts
		if r.Empty() {
			subframe, frameFlags, frameOpts.Lossless = image.NewNRGBA(image.Rect(0, 0, 1, 1)), 0, true
		}
		pixels, alpha, err := frameOpts.encodeImage(subframe)
		if err != nil {
			return err
		}
		if frameFlags == noBlend {
			flags |= alpha
		}
		ticks := int(frame.Delay.Milliseconds())
		header := append24(nil, r.Min.X/2, r.Min.Y/2, subframe.Rect.Dx()-1, subframe.Rect.Dy()-1, ticks)
		body = append(body, newChunk("ANMF", append(buffers{header, {frameFlags}}, pixels...)...)...)
	}
	if canvas == nil {
		return errors.New("webp: an animation has no frames")
	}
	return opts.write(w, canvas.Rect.Size(), flags, body)
}

func (o Options) write(w io.Writer, size image.Point, flags byte, body buffers) error {
	if len(o.ICC) > 0 {
		body, flags = slices.Concat(newChunk("ICCP", o.ICC), body), flags|hasProfile
	}
	if len(o.EXIF) > 0 {
		body, flags = slices.Concat(body, newChunk("EXIF", o.EXIF)), flags|hasEXIF
	}
	if len(o.XMP) > 0 {
		body, flags = slices.Concat(body, newChunk("XMP ", o.XMP)), flags|hasXMP
	}
	// A VP8L bitstream has its own alpha flag, so alpha alone needs no VP8X chunk.
	if flags != 0 && (flags != hasAlpha || !o.Lossless) {
		body = slices.Concat(extendedHeader(flags, size), body)
	}
	file := newChunk("RIFF", append(buffers{[]byte("WEBP")}, body...)...)
	if file.size() > math.MaxUint32-1 {
		return errors.New("it would be over WebP's limit of 4 GiB; use fewer or smaller frames")
	}
	for _, b := range file {
		if _, err := w.Write(b); err != nil {
			return err
		}
	}
	return nil
}
