package picture

import (
	"fmt"
	"image"
	"image/color"

	"github.com/gpuresize/gpuresize/internal/file/animation"
)

// A Coding is how a source was compressed, which a copy in the same format follows.
type Coding struct {
	// LosslessWebP marks a WebP that has no lossy frame.
	LosslessWebP bool
	// GIFBytes is the size of a GIF file, and GIFColors about how many colours it has, up to 256.
	GIFBytes  int64
	GIFColors int
	// GIFPalette is the colour table that all frames share, or nil.
	GIFPalette []color.NRGBA
}

// FitColor8 is the Fit of GIF and WebP, which have neither grey nor more than 8 bits.
func FitColor8(l Layout) Layout { return Layout{Color: true, Alpha: l.Alpha, Depth: Depth8} }

// FramesHeader returns the Header of a file that a codec decodes as frames, of which a still has one.
// Erases says that later frames may have transparency though the first has none.
func FramesHeader(size image.Point, frames animation.Frames, count, plays int, erases bool, metadata Metadata) Header {
	h := Header{Size: size, Sparse: true, Decode: func() (*Picture, error) {
		p, err := fromFrames(frames, count, plays, erases)
		if err == nil {
			p.Metadata = metadata
		}
		return p, err
	}}
	if count > 1 {
		h.Frames = count
	}
	return h
}

// fromFrames makes a Picture of a codec's frames.
func fromFrames(frames animation.Frames, count, plays int, erases bool) (*Picture, error) {
	var first *image.NRGBA
	for frame, err := range frames {
		if err != nil {
			return nil, err
		}
		first = frame.Image // No copy is needed, since the iteration stops here.
		break
	}
	alpha := erases || !first.Opaque()
	typed := func(m *image.NRGBA) image.Image {
		if alpha {
			return m
		}
		return (*image.RGBA)(m)
	}
	p := &Picture{Image: typed(first), Layout: Layout{Color: true, Alpha: alpha, Depth: Depth8}}
	if count > 1 {
		p.Animation = &Animation{Count: count, Plays: plays, Frames: func(yield func(Frame, error) bool) {
			for frame, err := range frames {
				if err != nil {
					yield(Frame{}, fmt.Errorf("the animation is damaged: %w", err))
					return
				}
				if !yield(Frame{Image: typed(frame.Image), Delay: frame.Delay}, nil) {
					return
				}
			}
		}}
	}
	return p, nil
}

// ToFrames converts an Animation to the frames that a codec takes.
func ToFrames(a *Animation) animation.Frames {
	return func(yield func(animation.Frame, error) bool) {
		for frame, err := range a.Frames {
			var m *image.NRGBA
			if err == nil {
				m, err = AsNRGBA(frame.Image)
			}
			if !yield(animation.Frame{Image: m, Delay: frame.Delay}, err) || err != nil {
				return
			}
		}
	}
}

// AsNRGBA views the image of an 8-bit colour Picture as an NRGBA. An RGBA there is opaque, so its bytes are the same.
func AsNRGBA(m image.Image) (*image.NRGBA, error) {
	switch m := m.(type) {
	case *image.NRGBA:
		return m, nil
	case *image.RGBA:
		return (*image.NRGBA)(m), nil
	}
	return nil, fmt.Errorf("a %T is not 8-bit colour", m)
}
