package imagefile

import (
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize/internal/file/animation"
)

// fitColor8 is for GIF and WebP, which have neither grey nor more than 8 bits.
func fitColor8(l Layout) Layout { return Layout{Color: true, Alpha: l.Alpha, Depth: Depth8} }

func framesHeader(size image.Point, frames animation.Frames, count, plays int, erases bool, metadata Metadata) header {
	h := header{size: size, decode: func() (*Picture, error) {
		p, err := fromFrames(frames, count, plays, erases)
		if err == nil {
			p.Metadata = metadata
		}
		return p, err
	}}
	if count > 1 {
		h.frames = count
	}
	return h
}

// fromFrames makes a Picture of a codec's frames. Erases says that later ones may have transparency though the first
// has none.
func fromFrames(frames animation.Frames, count, plays int, erases bool) (*Picture, error) {
	var first *image.NRGBA
	for frame, err := range frames {
		if err != nil {
			return nil, err
		}
		first = frame.Image // The canvas is ours, since this run goes no further.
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

// toFrames hands an Animation to a codec.
func toFrames(a *Animation) animation.Frames {
	return func(yield func(animation.Frame, error) bool) {
		for frame, err := range a.Frames {
			var m *image.NRGBA
			if err == nil {
				m, err = straight8(frame.Image)
			}
			if !yield(animation.Frame{Image: m, Delay: frame.Delay}, err) || err != nil {
				return
			}
		}
	}
}

// straight8 views the image of an 8-bit colour Picture as an NRGBA. An RGBA there is opaque, so its bytes are the same.
func straight8(m image.Image) (*image.NRGBA, error) {
	switch m := m.(type) {
	case *image.NRGBA:
		return m, nil
	case *image.RGBA:
		return (*image.NRGBA)(m), nil
	}
	return nil, fmt.Errorf("a %T is not 8-bit colour", m)
}
