// Package ebitenresize resizes Ebitengine images on the GPU, with gpuresize's methods as Kage shaders. It reads no
// pixel back and makes no OpenGL call of its own. docs/ebitengine.md shows its use and lists its limits.
//
// Every kernel works, custom ones too, as do the methods patch, sobel, spline, monotone and adaptive, at any ratio. So do the
// options Edge, Grid, Crop, IsolateCrop, NoAntialias, Linear and IndependentAlpha. The method neural, AntiRing and NoData
// give [gpuresize.ErrInvalidOptions], and the options for YCbCr have no effect. Pixels are premultiplied, as in an
// image.RGBA.
//
// # Costs
//
// Kernels, patch and spline take two draw calls, one along each axis, as does any method when both axes shrink. Monotone and
// sobel take three: two at the source's size that apply the edge rule, then the patch. Adaptive adds one for its network, and
// so does an axis that shrinks. Ebitengine's images have 8 bits a channel, so values between passes are split into two bytes,
// or three where linear light or a high gain would show the rounding, and a pass computes its value once for each byte.
//
// A [Resizer] keeps the tables of its last 32 combinations of sizes and options, and up to three scratch images, which only
// grow. A call that repeats one of those combinations compiles and uploads nothing, and allocates nothing in this module. A
// crop that moves makes new tables in each frame. Make a custom kernel once, since each is a new method. Ebitengine itself
// allocates a small slice for each draw call, and at times grows its buffer of uniforms; "go test -v -run Allocates" prints
// each place.
//
// # Tests
//
// They compare the results with the reference and the CPU back end, on Ebitengine's OpenGL driver and Mesa's llvmpipe. CI
// also cross-compiles the example for Windows and WebAssembly, and glslangValidator checks Ebitengine's HLSL and GLSL ES of
// each shader. No compiler has seen the Metal version.
//
// # Source
//
// Start with ebitenresize.go, which checks a call and draws its passes:
//
//	images.go            the checks of images, and the viewport of a GeoM
//	chain.go             the passes of each method
//	table.go, buffer.go  how weights, and the values between passes, fit 8-bit images
//	shader.go, kage/     the shaders, and the neural network written out from its weights
package ebitenresize

import (
	"fmt"
	"image"
	"slices"
	"sync"

	"github.com/hajimehoshi/ebiten/v2"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// cachedChains is how many combinations of sizes and options a Resizer keeps the tables of.
const cachedChains = 32

// A Resizer resizes Ebitengine images. It keeps weight tables and scratch images between calls, so keep it for the whole
// game; they are freed when it is garbage collected. Calls from several goroutines take turns.
type Resizer struct {
	mu sync.Mutex
	// cache has the most recently used chain first.
	cache   []cached
	scratch [3]*ebiten.Image
	// These are the arguments of a draw call, which would otherwise be allocated for each.
	vertices [4 * maxPlanes]ebiten.Vertex
	options  ebiten.DrawTrianglesShaderOptions
}

// cached is a chain, with its tables on the GPU.
type cached struct {
	*chain
	image *ebiten.Image
}

// New returns a Resizer. It may be called before the game starts. Shaders are compiled at their first use.
func New() *Resizer { return &Resizer{} }

// Resize replaces the pixels of dst with src, resized to fit, with no blending. A nil opts means the defaults. A sub-image is
// the whole source or destination: nothing outside it is read or touched. The two may be separate parts of one image.
//
// An error leaves dst as it was. It wraps [gpuresize.ErrInvalidImage] if an image is nil or disposed, or the two overlap;
// [gpuresize.ErrInvalidSize] if an image is empty, or it or a scratch image has a side over 16,384; and otherwise
// [gpuresize.ErrInvalidOptions].
func (r *Resizer) Resize(dst, src *ebiten.Image, opts *gpuresize.Options) error {
	if err := checkImage(dst, "destination"); err != nil {
		return err
	}
	if err := checkImage(src, "source"); err != nil {
		return err
	}
	if err := checkApart(dst, dst.Bounds(), src); err != nil {
		return err
	}
	return r.fill(dst, dst.Bounds(), src, opts)
}

// DrawFinalScreen does the work of [ebiten.FinalScreenDrawer], whose arguments it takes. It resizes offscreen into the whole
// pixels of screen where geoM puts it, and leaves the bars around them alone. A geoM that rotates, skews or flips gives
// [gpuresize.ErrInvalidOptions].
//
// After an error, nothing is drawn. Keep the error and return it from the game's Update.
func (r *Resizer) DrawFinalScreen(
	screen ebiten.FinalScreen, offscreen *ebiten.Image, geoM ebiten.GeoM, opts *gpuresize.Options,
) error {
	if err := checkImage(offscreen, "source"); err != nil {
		return err
	}
	viewport, err := viewportOf(geoM, offscreen.Bounds().Size())
	if err != nil {
		return err
	}
	if dst, isImage := screen.(*ebiten.Image); isImage || screen == nil {
		if err := checkImage(dst, "screen"); err != nil {
			return err
		}
		if err := checkApart(dst, viewport, offscreen); err != nil {
			return err
		}
	}
	if viewport.Empty() { // as when the window is dragged down to a sliver
		return opts.Validate()
	}
	if err := checkSize(viewport.Size(), "viewport"); err != nil {
		return err
	}
	return r.fill(screen, viewport, offscreen, opts)
}

func (r *Resizer) fill(dst ebiten.FinalScreen, viewport image.Rectangle, src *ebiten.Image, opts *gpuresize.Options) error {
	j, err := newJob(viewport.Size(), src.Bounds().Size(), opts)
	if err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	c, err := r.chainFor(j)
	if err != nil {
		return err
	}
	for i := range c.passes {
		p := &c.passes[i]
		images := [4]*ebiten.Image{src, c.image}
		if p.source >= 0 {
			images[0] = r.scratch[p.source]
		}
		if p.variant.correctionPlanes > 0 {
			images[2] = r.scratch[i-1]
		}
		if i < len(c.passes)-1 {
			r.scratch[i] = grown(r.scratch[i], p.target.extent())
			r.draw(r.scratch[i], image.Point{}, p, images)
		} else {
			r.draw(dst, viewport.Min, p, images)
		}
	}
	return nil
}

func newJob(dst, src image.Point, opts *gpuresize.Options) (job, error) {
	if opts == nil {
		opts = &gpuresize.Options{}
	}
	if err := opts.Validate(); err != nil {
		return job{}, err
	}
	switch kind := method.Spec(opts.Method).Kind(); {
	case !kind.IsPatch():
	case kind == method.Patch, kind == method.Spline, kind == method.Sobel, kind == method.Monotone, kind == method.Adaptive:
	default:
		return job{}, fmt.Errorf("%w: the method %s has no Kage shader; use adaptive", gpuresize.ErrInvalidOptions, kind)
	}
	if opts.AntiRing != 0 {
		return job{}, fmt.Errorf("%w: AntiRing has no Kage shader; leave it at 0, and use monotone for edges without halos",
			gpuresize.ErrInvalidOptions)
	}
	if opts.NoData != (gpuresize.NoData{}) {
		return job{}, fmt.Errorf("%w: NoData has no Kage shader; make the missing pixels clear", gpuresize.ErrInvalidOptions)
	}
	g, err := plan.NewGeometry(dst, src, opts, true)
	if err != nil {
		return job{}, err
	}
	samples := plan.Samples{Alpha: pixel.Premultiplied}
	load, store := plan.ChooseSteps(samples, samples, opts)
	return job{g, plan.SourceWindow(src, opts).Min, load, store}, nil
}

// chainFor returns the chain of a job. A new one takes over the image of the least recently used, once the cache is full.
func (r *Resizer) chainFor(j job) (cached, error) {
	i := slices.IndexFunc(r.cache, func(c cached) bool { return c.job == j })
	if i < 0 {
		c, err := newChain(j)
		if err != nil {
			return cached{}, err
		}
		if len(r.cache) < cachedChains {
			r.cache = append(r.cache, cached{})
		}
		i = len(r.cache) - 1
		r.cache[i] = cached{c, c.tables.upload(r.cache[i].image)}
	}
	c := r.cache[i]
	copy(r.cache[1:], r.cache[:i])
	r.cache[0] = c
	return c, nil
}

var quadIndices = [6 * maxPlanes]uint16{0, 1, 2, 1, 3, 2, 4, 5, 6, 5, 7, 6, 8, 9, 10, 9, 11, 10}

// draw runs a pass, with a quad for each plane of its target.
func (r *Resizer) draw(dst ebiten.FinalScreen, origin image.Point, p *pass, images [4]*ebiten.Image) {
	vertices := r.vertices[:4*p.target.planes]
	for i := range vertices {
		plane, corner := i/4, image.Pt(i&1*p.target.size.X, i>>1&1*p.target.size.Y)
		at := origin.Add(p.target.stride().Mul(plane)).Add(corner)
		vertices[i] = ebiten.Vertex{
			DstX: float32(at.X), DstY: float32(at.Y),
			Custom0: float32(corner.X), Custom1: float32(corner.Y), Custom2: float32(plane),
		}
	}
	r.options = ebiten.DrawTrianglesShaderOptions{Blend: ebiten.BlendCopy, Uniforms: p.uniforms, Images: images}
	dst.DrawTrianglesShader(vertices, quadIndices[:6*p.target.planes], p.shader, &r.options)
	clear(r.options.Images[:]) // so that the source can be collected
}
