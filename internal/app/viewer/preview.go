package viewer

import (
	"cmp"
	"context"
	"errors"
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/app/touchup"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	filepicture "github.com/gpuresize/gpuresize/internal/file/picture"
)

// draftPixels is the size of the copy that is previewed while a slider moves: small enough for the slowest touch-up to
// keep up.
const draftPixels = 500_000

// A preview is the touched-up source. A large picture gets a draft from its small copy first, and then the full-size result.
// One job runs at a time, and always for the latest settings, so that a drag builds up no queue.
type preview struct {
	image image.Image
	// window is the part of the source that image was made from, or empty for all of it.
	window image.Rectangle
	shown  previewKey
	draft  bool

	busy bool
	// cancel ends the full-size job, which is for wanted. A draft is left to finish, or a steady drag would show nothing.
	cancel context.CancelFunc
	wanted previewKey
}

// A previewKey is the part of an editState that the preview depends on. It is zero when the preview is the source itself.
type previewKey struct {
	settings touchup.Settings
	config   touchup.Config
	window   image.Rectangle
}

func (v *Viewer) previewKey() previewKey {
	key := previewKey{settings: v.state.touchUps, window: v.isolatedWindow()}
	if key.settings != (touchup.Settings{}) {
		key.config.IndependentAlpha = v.state.resampling.IndependentAlpha
	}
	return key
}

// isolatedWindow returns the pixels of an isolated crop. It is empty when the whole picture may be read.
func (v *Viewer) isolatedWindow() image.Rectangle {
	if v.picture == nil || !v.state.resampling.IsolateCrop {
		return image.Rectangle{}
	}
	if window, _ := sizing.Isolate(v.picture.size(), v.output().Crop); window.Size() != v.picture.size() {
		return window
	}
	return image.Rectangle{}
}

func (p *preview) stop() {
	if p.cancel != nil {
		p.cancel()
	}
}

// refresh starts the next job, if any, that brings the preview up to date with the settings.
func (v *Viewer) refresh() {
	p, source, wanted := &v.preview, v.picture, v.previewKey()
	if p.busy && p.wanted != wanted {
		p.stop()
	}
	switch {
	case source == nil, p.shown == wanted && !p.draft:
	case wanted == previewKey{}:
		p.image, p.window, p.shown, p.draft, v.changed = source.display, wanted.window, wanted, false, true
	case p.busy:
	default:
		v.touchUp(source, wanted, source.needsDraft(wanted) && p.shown != wanted)
	}
}

func (v *Viewer) touchUp(source *picture, wanted previewKey, draft bool) {
	ctx, cancel := context.WithCancel(context.Background())
	p := &v.preview
	p.busy, p.wanted, p.cancel, v.changed = true, wanted, nil, true
	if !draft && source.needsDraft(wanted) {
		p.cancel = cancel
	}
	v.background(func() func() {
		defer cancel()
		m, err := source.render(ctx, wanted, draft)
		return func() {
			p.busy = false
			switch {
			case source != v.picture, errors.Is(err, context.Canceled):
			case err != nil:
				p.shown, p.draft = wanted, false // so that it is not tried again
				v.ShowError(err)
			default:
				p.image, p.window, p.shown, p.draft = m, wanted.window, wanted, draft
			}
		}
	})
}

// needsDraft reports whether a preview is too slow to follow a slider at its full size.
func (p *picture) needsDraft(key previewKey) bool {
	return key.settings != (touchup.Settings{}) && isLarge(cmp.Or(key.window, p.image.Bounds()))
}

// render makes a preview, in a type that a [Scene] takes.
func (p *picture) render(ctx context.Context, key previewKey, draft bool) (m image.Image, err error) {
	m, small := p.image, p.small
	if !key.window.Empty() {
		m = filepicture.SubImage(m, key.window)
		if draft {
			if small, err = draftCopy(m); err != nil {
				return nil, err
			}
		}
	}
	if draft {
		m, key.settings = small, key.settings.Scaled(float64(small.Bounds().Dx())/float64(m.Bounds().Dx()))
	}
	if m, err = key.config.Apply(ctx, m, key.settings); err != nil {
		return nil, err
	}
	return displayable(m)
}

// displayable returns m in a type that can be a texture of four channels, with all its depth.
func displayable(m image.Image) (wide image.Image, err error) {
	r := image.Rectangle{Max: m.Bounds().Size()}
	switch m.(type) {
	case *image.RGBA, *image.NRGBA, *image.RGBA64, *image.NRGBA64:
		return m, nil
	case *gpuresize.FloatImage:
		if wide, err = gpuresize.NewFloatImage(r, 4); err != nil {
			return nil, err
		}
	case *image.Gray16:
		wide = image.NewRGBA64(r)
	case *image.Gray, *image.YCbCr, *image.CMYK:
		wide = image.NewRGBA(r)
	default:
		wide = image.NewNRGBA(r)
	}
	// At the same size this copies every sample, and interpolates only subsampled chroma.
	return wide, cpu.Resize(wide, m, &gpuresize.Options{Method: gpuresize.Bilinear()})
}

func isLarge(r image.Rectangle) bool { return int64(r.Dx())*int64(r.Dy()) > 2*draftPixels }

// draftCopy returns a copy of about draftPixels, or nil if that would save little.
func draftCopy(m image.Image) (image.Image, error) {
	if !isLarge(m.Bounds()) {
		return nil, nil
	}
	width, height := float64(m.Bounds().Dx()), float64(m.Bounds().Dy())
	factor := math.Sqrt(draftPixels / (width * height))
	small, err := gpuresize.NewLike(m, max(int(width*factor), 1), max(int(height*factor), 1))
	if err != nil {
		return nil, err
	}
	return small, cpu.Resize(small, m, nil)
}
