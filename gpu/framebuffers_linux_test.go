//go:build cgo && !nogpu && !android

package gpu_test

import (
	"fmt"
	"image"
	"math"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/egltest"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// A framebuffer has the window's size.
type framebuffer struct {
	id       uint32
	internal uint32
	// resolved is where one with several samples is copied to be read.
	resolved uint32
}

// window is the default framebuffer.
var window = framebuffer{internal: gl.RGBA8}

func (framebuffer) bounds() image.Rectangle { return image.Rect(0, 0, egltest.Width, egltest.Height) }

func attachRenderbuffer(attachment, internal uint32, samples int32) {
	name := generate(gl.GenRenderbuffers)
	gl.BindRenderbuffer(gl.RENDERBUFFER, name)
	gl.RenderbufferStorageMultisample(gl.RENDERBUFFER, samples, internal, egltest.Width, egltest.Height)
	gl.FramebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, name)
}

// newFramebuffer returns one with depth and stencil, and leaves it bound.
func (a *app) newFramebuffer(internal uint32, samples int32) framebuffer {
	f := framebuffer{id: generate(gl.GenFramebuffers), internal: internal}
	if samples > 0 {
		f.resolved = a.newFramebuffer(internal, 0).id
	}
	gl.BindFramebuffer(gl.FRAMEBUFFER, f.id)
	attachRenderbuffer(gl.COLOR_ATTACHMENT0, internal, samples)
	attachRenderbuffer(gl.DEPTH_STENCIL_ATTACHMENT, gl.DEPTH24_STENCIL8, samples)
	require.EqualValues(a, gl.FRAMEBUFFER_COMPLETE, gl.CheckFramebufferStatus(gl.FRAMEBUFFER))
	return f
}

// reset binds f, and fills it with one colour.
func (f framebuffer) reset() {
	gl.BindFramebuffer(gl.FRAMEBUFFER, f.id)
	gl.ClearColor(0.2, 0.9, 0.4, 0.7)
	gl.Clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT)
}

func (f framebuffer) sample() uint32 {
	switch f.internal {
	case gl.RGBA16F, gl.RGBA32F:
		return gl.FLOAT
	case gl.RGBA16:
		return gl.UNSIGNED_SHORT
	case gl.RGB10_A2:
		return gl.UNSIGNED_INT_2_10_10_10_REV
	default:
		return gl.UNSIGNED_BYTE
	}
}

// pixels returns what f holds, from the bottom row up, and leaves f bound.
func (f framebuffer) pixels() []reference.Plane {
	const width, height = egltest.Width, egltest.Height
	gl.BindFramebuffer(gl.FRAMEBUFFER, f.id)
	defer gl.BindFramebuffer(gl.FRAMEBUFFER, f.id)
	if f.resolved != 0 {
		gl.BindFramebuffer(gl.DRAW_FRAMEBUFFER, f.resolved)
		gl.BlitFramebuffer(0, 0, width, height, 0, 0, width, height, gl.COLOR_BUFFER_BIT, gl.NEAREST)
		gl.BindFramebuffer(gl.READ_FRAMEBUFFER, f.resolved)
	}
	return readPlanes(f.bounds().Size(), f.sample(), func(pix unsafe.Pointer) {
		gl.ReadPixels(0, 0, width, height, gl.RGBA, f.sample(), pix)
	})
}

// A drawing is a call that should put src, resized, in a viewport.
type drawing struct {
	call     func() error
	viewport image.Rectangle
	src      image.Image
	topDown  bool
	opts     *gpuresize.Options
}

func (a *app) drawTexture(r *gpu.Resizer, f framebuffer, viewport image.Rectangle, src gpu.Texture, opts *gpuresize.Options) {
	a.Helper()
	a.checkDrawing(f, drawing{func() error { return r.Draw(viewport, src, opts) }, viewport, read(src)[0], src.TopDown, opts})
}

// checkDrawing draws to f, and checks its pixels inside the viewport and out.
func (a *app) checkDrawing(f framebuffer, d drawing) {
	a.Helper()
	about := []any{"%T %v to %v of format %#x, top-down %t, %+v", d.src, d.src.Bounds(), d.viewport, f.internal, d.topDown, d.opts}
	f.reset()
	before := f.pixels()
	require.NoError(a, d.call(), about...)
	after := f.pixels()

	kind, compare, scales := conformance.RGBA, conformance.Compare, [4]float64{1, 1, 1, 1}
	switch f.internal {
	case gl.RGBA16F:
		kind, compare = conformance.Float4, compareHalves
	case gl.RGBA32F:
		kind = conformance.Float4
	case gl.RGBA16:
		kind = conformance.RGBA64
	case gl.RGB10_A2:
		scales = [4]float64{0xffff / 1023.0, 0xffff / 1023.0, 0xffff / 1023.0, 0xffff / 3}
		kind, compare = conformance.RGBA64, compareWithin(scales)
	}
	// What lies outside the framebuffer cannot be read, so the reference stands in for it.
	got := kind.New(image.Rectangle{Max: d.viewport.Size()})
	samples := reference.Expect(got, d.src, d.opts)
	for c, p := range after {
		for i, v := range p.Pix {
			at := image.Pt(i%p.Width, i/p.Width)
			if !at.In(d.viewport) {
				if v != before[c].Pix[i] {
					require.Fail(a, "a pixel outside the viewport changed at "+at.String(), about...)
				}
				continue
			}
			at = at.Sub(d.viewport.Min)
			samples.Planes[c].Pix[choose(d.topDown, d.viewport.Dy()-1-at.Y, at.Y)*d.viewport.Dx()+at.X] = v * scales[c]
		}
	}
	samples.Write(got)
	assert.NoError(a, compare(got, d.src, d.opts), about...)
}

// compareWithin returns a comparison with a tolerance for each channel.
func compareWithin(tolerances [4]float64) func(got, src image.Image, opts *gpuresize.Options) error {
	return func(got, src image.Image, opts *gpuresize.Options) error {
		planes := reference.Read(got).Planes
		for c, p := range reference.Expect(got, src, opts).Planes {
			for i, want := range p.Pix {
				if v := planes[c].Pix[i]; math.Abs(v-want) > tolerances[c] {
					return fmt.Errorf("channel %d of pixel %d is %g; want %g within %g", c, i, v, want, tolerances[c])
				}
			}
		}
		return nil
	}
}
