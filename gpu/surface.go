package gpu

import (
	"fmt"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// A Surface makes it cheaper to pan and zoom over one texture. It holds the result of the derivative pass: f, fx, fy and fxy
// for each texel, and for a border of one. A view that is drawn from it costs only the patch pass. Make one with
// [Resizer.NewSurface].
//
// A view that shrinks along either axis, or whose crop is isolated, is drawn from the texture instead. So is every view if
// the method is a kernel, or if the derivatives would leave less than 4 MiB of the memory budget. Keep the texture, and call
// Update whenever it has changed. The first view in a format that needs more precision than the source's runs the derivative
// pass once more.
//
// With [gpuresize.Neural], it runs the network once and keeps the outputs, so only an isolated crop runs it again. Other
// parameters need a new surface. It takes 84 bytes a texel, or 36 for one channel; if only the outputs' 20 fit the budget,
// each view corrects its own derivatives. A view costs:
//
//   - at the scale of the one before, the patch pass;
//   - at a new scale, or after Update, two short passes over the whole texture and then the patch pass;
//   - when it shrinks, the passes of [gpuresize.Patch], after two short passes over what is in view if it denoises.
type Surface struct {
	resizer *Resizer
	src     Texture
	opts    gpuresize.Options
	nodes   engine.Surface
}

// NewSurface runs the derivative pass on src, for views with a copy of opts. Those must have no crop, since each view
// brings its own. Errors are as for [Resizer.ResizeTexture].
func (r *Resizer) NewSurface(src Texture, opts *gpuresize.Options) (*Surface, error) {
	s := &Surface{resizer: r, src: src}
	if opts != nil {
		s.opts = *opts
	}
	if s.opts.Crop != (gpuresize.Crop{}) {
		return nil, fmt.Errorf("%w: a Surface takes no crop; pass one to Draw", gpuresize.ErrInvalidOptions)
	}
	if err := r.enter(); err != nil {
		return nil, err
	}
	defer r.leave()
	if err := s.derive(); err != nil {
		return nil, err
	}
	r.surfaces[s] = struct{}{}
	return s, nil
}

// Update runs the derivative pass again, on what the texture holds now.
func (s *Surface) Update() error {
	if err := s.enter(); err != nil {
		return err
	}
	defer s.resizer.leave()
	return s.derive()
}

// derive expects views in the source's format. The first that is deeper makes the engine derive more exactly.
func (s *Surface) derive() error {
	r := s.resizer
	if err := s.src.check("source"); err != nil {
		return err
	}
	like := s.src.asDestination()
	like.written = 0
	if err := r.prepareJob(like, s.src, "source", &s.opts); err != nil {
		return err
	}
	return r.wrapError(r.engine.Derive(&s.nodes, &r.job))
}

// Draw fills dst with a part of the surface, or all of it for the zero Crop, as [Resizer.ResizeTexture] would.
func (s *Surface) Draw(dst Texture, crop gpuresize.Crop) error {
	if err := s.enter(); err != nil {
		return err
	}
	r, opts := s.resizer, s.opts
	defer r.leave()
	opts.Crop = crop
	if err := r.prepare(dst, s.src, &opts); err != nil {
		return err
	}
	r.job.Cropped = true
	return r.wrapError(r.engine.Draw(&s.nodes, &r.job))
}

// Bytes returns the GPU memory that the derivatives take. It is 0 if every view is drawn from the texture.
func (s *Surface) Bytes() int64 {
	if s == nil || s.resizer == nil {
		return 0
	}
	s.resizer.mutex.Lock()
	defer s.resizer.mutex.Unlock()
	return s.nodes.Bytes()
}

// Close gives the surface's memory back to the resizer. Closing again, or after the resizer, does nothing.
func (s *Surface) Close() error {
	if err := s.enter(); err != nil {
		return ignoreClosed(err)
	}
	defer s.resizer.leave()
	s.free()
	return nil
}

func (s *Surface) free() {
	s.resizer.engine.Free(&s.nodes)
	delete(s.resizer.surfaces, s)
}

func (s *Surface) enter() error {
	if s == nil {
		return ErrClosed
	}
	r := s.resizer
	if err := r.enter(); err != nil {
		return err
	}
	if _, open := r.surfaces[s]; !open {
		r.leave()
		return ErrClosed
	}
	return nil
}
