package viewer

import (
	"context"
	"errors"
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/app/touchup"
)

// draftPixels is the size of the copy that is previewed while a slider moves: small enough for the slowest touch-up to
// keep up.
const draftPixels = 500_000

// A preview is the touched-up source. A large picture gets a draft from its small copy first, and then the full-size result.
// One job runs at a time, and always for the latest settings, so that a drag builds up no queue.
type preview struct {
	image image.Image
	shown previewKey
	draft bool

	busy bool
	// cancel ends the full-size job, which is for wanted. A draft is left to finish, or a steady drag would show nothing.
	cancel context.CancelFunc
	wanted previewKey
}

// A previewKey is the part of an editState that the touch-ups depend on. It is zero when they are neutral.
type previewKey struct {
	settings touchup.Settings
	config   touchup.Config
}

func (l editState) previewKey() previewKey {
	if l.touchUps == (touchup.Settings{}) {
		return previewKey{}
	}
	return previewKey{l.touchUps, touchup.Config{IndependentAlpha: l.resampling.IndependentAlpha}}
}

func (p *preview) stop() {
	if p.cancel != nil {
		p.cancel()
	}
}

// refresh starts the next job, if any, that brings the preview up to date with the settings.
func (v *Viewer) refresh() {
	p, source, wanted := &v.preview, v.picture, v.state.previewKey()
	if p.busy && p.wanted != wanted {
		p.stop()
	}
	switch {
	case source == nil, p.shown == wanted && !p.draft:
	case wanted == previewKey{}:
		p.image, p.shown, p.draft, v.changed = source.display, wanted, false, true
	case p.busy:
	default:
		v.touchUp(source, wanted, source.small != nil && p.shown != wanted)
	}
}

func (v *Viewer) touchUp(source *picture, wanted previewKey, draft bool) {
	ctx, cancel := context.WithCancel(context.Background())
	p, from, applied := &v.preview, source.image, wanted.settings
	p.busy, p.wanted, p.cancel, v.changed = true, wanted, nil, true
	switch {
	case draft:
		from, applied = source.small, applied.Scaled(float64(source.small.Bounds().Dx())/float64(source.size().X))
	case source.small != nil:
		p.cancel = cancel
	}
	v.background(func() func() {
		defer cancel()
		m, err := wanted.config.Apply(ctx, from, applied)
		if err == nil {
			m, err = displayable(m)
		}
		return func() {
			p.busy = false
			switch {
			case source != v.picture, errors.Is(err, context.Canceled):
			case err != nil:
				p.shown, p.draft = wanted, false // so that it is not tried again
				v.ShowError(err)
			default:
				p.image, p.shown, p.draft = m, wanted, draft
			}
		}
	})
}

// displayable returns m in a type that can be a texture of four channels, with all its depth.
func displayable(m image.Image) (wide image.Image, err error) {
	switch m.(type) {
	case *image.RGBA, *image.NRGBA, *image.RGBA64, *image.NRGBA64:
		return m, nil
	case *gpuresize.FloatImage:
		if wide, err = gpuresize.NewFloatImage(m.Bounds(), 4); err != nil {
			return nil, err
		}
	case *image.Gray16:
		wide = image.NewRGBA64(m.Bounds())
	case *image.Gray, *image.YCbCr, *image.CMYK:
		wide = image.NewRGBA(m.Bounds())
	default:
		wide = image.NewNRGBA(m.Bounds())
	}
	// At the same size this copies every sample, and interpolates only subsampled chroma.
	return wide, cpu.Resize(wide, m, &gpuresize.Options{Method: gpuresize.Bilinear()})
}

// draftCopy returns a copy of about draftPixels, or nil if that would save little.
func draftCopy(m image.Image) (image.Image, error) {
	width, height := float64(m.Bounds().Dx()), float64(m.Bounds().Dy())
	if width*height <= 2*draftPixels {
		return nil, nil
	}
	factor := math.Sqrt(draftPixels / (width * height))
	small, err := gpuresize.NewLike(m, max(int(width*factor), 1), max(int(height*factor), 1))
	if err != nil {
		return nil, err
	}
	return small, cpu.Resize(small, m, nil)
}
