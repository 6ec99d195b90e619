//go:build cgo && (linux || windows || freebsd || darwin) && !android && !ios

package window

import (
	"errors"
	"image"
	"time"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/app/viewer"
)

// A resampler keeps a texture of straight alpha for each side of a scene, and remakes only those that have changed.
type resampler struct {
	gpu    *gpu.Resizer
	status viewer.Status
	sides  [2]side

	source   image.Image
	uploaded texture
	// gpuErr is why the GPU does not resample this source, or nil.
	gpuErr error
	// pix is the CPU back end's destination buffer.
	pix []byte
}

type side struct {
	texture texture
	// drawn is what the texture holds, if valid.
	drawn gpuresize.Options
	valid bool
	// surface has the options of drawn, but for the crop.
	surface *gpu.Surface
}

func (s *side) invalidate() {
	if s.surface != nil {
		_ = s.surface.Close() // it fails only in another context
	}
	s.surface, s.valid = nil, false
}

func newResampler(preview *gpu.Resizer) *resampler { return &resampler{gpu: preview} }

var errTooLarge = errors.New("past the GPU's texture limit")

func (r *resampler) resample(scene viewer.Scene) error {
	if scene.Source == nil {
		return nil
	}
	start, resampled := time.Now(), false
	if scene.Source != r.source {
		r.load(scene.Source)
	}
	for i, wanted := range scene.Sides {
		s := &r.sides[i]
		if s.valid && s.drawn == wanted.Options && s.texture.size() == scene.Target.Size() {
			continue
		}
		if err := r.draw(s, scene.Target.Size(), wanted.Options); err != nil {
			s.invalidate()
			return err
		}
		s.drawn, s.valid, resampled = wanted.Options, true, true
	}
	if resampled {
		gl.Finish() // or the time would be that of queueing the work
		r.status.Frame = time.Since(start)
	}
	return nil
}

func (r *resampler) load(source image.Image) {
	for i := range r.sides {
		r.sides[i].invalidate()
	}
	r.source, r.gpuErr = source, nil
	if r.gpu == nil {
		return
	}
	var limit int32
	gl.GetIntegerv(gl.MAX_TEXTURE_SIZE, &limit)
	if size := source.Bounds().Size(); max(size.X, size.Y) > int(limit) {
		r.gpuErr = errTooLarge
		return
	}
	r.uploaded.load(source)
	if gl.GetError() != gl.NO_ERROR {
		r.gpuErr = errors.New("too large for the GPU's memory")
	}
}

func (r *resampler) draw(s *side, size image.Point, opts gpuresize.Options) error {
	r.status.Backend = "CPU"
	if r.gpu != nil && r.gpuErr == nil {
		switch err := r.drawOnGPU(s, size, opts); {
		case err == nil:
			r.status.Backend = "GPU, " + r.gpu.Device()
			return nil
		case errors.Is(err, errors.ErrUnsupported): // other methods still work
			r.status.Backend += " (this method needs OpenGL 4.3)"
		default:
			r.gpuErr = err
		}
	}
	if r.gpuErr != nil {
		r.status.Backend += " (" + r.gpuErr.Error() + ")"
	}
	if need := 4 * size.X * size.Y; len(r.pix) < need {
		r.pix = make([]byte, need)
	}
	// An opaque picture is the same in both types, and the CPU need not divide by alpha in this one.
	opaque := &image.RGBA{Pix: r.pix, Stride: 4 * size.X, Rect: image.Rectangle{Max: size}}
	var dst image.Image = opaque
	switch r.source.(type) {
	case *image.NRGBA, *image.NRGBA64:
		dst = (*image.NRGBA)(opaque)
	}
	if err := cpu.Resize(dst, r.source, &opts); err != nil {
		return err
	}
	s.texture.load(dst)
	return nil
}

func (r *resampler) drawOnGPU(s *side, size image.Point, opts gpuresize.Options) (err error) {
	crop, before := opts.Crop, s.drawn
	opts.Crop, before.Crop = gpuresize.Crop{}, gpuresize.Crop{}
	if s.surface == nil || opts != before {
		s.invalidate()
		if s.surface, err = r.gpu.NewSurface(r.uploaded.Texture, &opts); err != nil {
			return err
		}
	}
	if s.texture.size() != size || s.texture.Format != gpu.NRGBA8 {
		s.texture.store(size, gpu.NRGBA8, 0, nil)
	}
	return s.surface.Draw(s.texture.Texture, crop)
}
