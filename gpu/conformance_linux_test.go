//go:build cgo && !nogpu && !android

package gpu_test

import (
	"context"
	"encoding/binary"
	"flag"
	"image"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/nodata"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/opengl"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/egltest"
)

// The whole suite takes most of a minute in each context, so it has a step of its own in .ci/run.
var checks = flag.String("checks", "KnownRows|Ramp16Bit|ChromaSiting|AntiRingKeepsRamps",
	"a pattern for the checks of the conformance suite that run without compute shaders")

func TestConformanceWithoutComputeShaders(t *testing.T) {
	for _, p := range fragmentProfiles {
		p.Run(t, *checks, func(t *testing.T) {
			r := &imageResizer{context: p.Open(t, egltest.Config{})}
			var a *app
			runApp(t, r.context.Do, func(started *app) {
				a = started
				opened, err := opengl.Open()
				require.NoError(a, err)
				var device engine.Device = opened
				if device.Limits().No16Bit {
					device = floatsFor16Bits{device}
				}
				r.engine, err = engine.New(device, engine.Config{})
				require.NoError(a, err)
			})
			conformance.Run(t, r)
			assert.Empty(t, a.debugMessages)
		})
	}
}

// An imageResizer is package offscreen's Resizer, in a context that offscreen would refuse.
type imageResizer struct {
	context *egltest.Context
	engine  *engine.Engine
	call    plan.Call
}

// Resize leaves the method neural to the CPU, since the suite has every method and these contexts refuse that one.
func (r *imageResizer) Resize(dst, src image.Image, opts *gpuresize.Options) (err error) {
	if opts != nil && method.Spec(opts.Method).Kind() == method.Neural {
		return cpu.Resize(dst, src, opts)
	}
	r.context.Do(func() {
		defer r.call.Release()
		if err = r.call.Prepare(dst, src, opts); err == nil {
			err = r.engine.Run(&r.call)
		}
		if err == nil {
			err = nodata.Apply(context.Background(), &r.call, 0)
		}
	})
	return err
}

// floatsFor16Bits keeps 16-bit textures as floats, so that the suite's 16-bit images can test a context that has none.
type floatsFor16Bits struct{ engine.Device }

var widerFormats = map[pixel.Format]pixel.Format{pixel.Gray16: pixel.Float1, pixel.RG16: pixel.Float2, pixel.RGBA16: pixel.Float4}

func (d floatsFor16Bits) Limits() engine.Limits {
	limits := d.Device.Limits()
	limits.No16Bit = false
	return limits
}

func (d floatsFor16Bits) NewTexture(layout engine.Layout, size image.Point) (engine.Texture, error) {
	kept := layout
	if wider, is16Bit := widerFormats[layout.Format]; is16Bit {
		kept.Format = wider
	}
	t, err := d.Device.NewTexture(kept, size)
	t.Layout = layout
	return t, err
}

// eachSample calls visit with the place of each sample in 16-bit rows, and among packed floats.
func eachSample(t engine.Texture, r image.Rectangle, stride int, visit func(short, float int)) {
	row := r.Dx() * t.Format.Channels()
	for i := range row * r.Dy() {
		visit(i/row*stride+2*(i%row), 4*i)
	}
}

func asFloats(t engine.Texture, r image.Rectangle) (wide engine.Texture, pix []byte, stride int) {
	t.Format = widerFormats[t.Format]
	stride = r.Dx() * t.Format.Size()
	return t, make([]byte, stride*r.Dy()), stride
}

func (d floatsFor16Bits) Upload(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	if _, is16Bit := widerFormats[t.Format]; !is16Bit {
		d.Device.Upload(t, r, pix, stride)
		return
	}
	wide, floats, floatStride := asFloats(t, r)
	eachSample(t, r, stride, func(short, float int) {
		binary.NativeEndian.PutUint32(floats[float:], math.Float32bits(float32(binary.NativeEndian.Uint16(pix[short:]))/0xffff))
	})
	d.Device.Upload(wide, r, floats, floatStride)
}

func (d floatsFor16Bits) Download(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	if _, is16Bit := widerFormats[t.Format]; !is16Bit {
		d.Device.Download(t, r, pix, stride)
		return
	}
	wide, floats, floatStride := asFloats(t, r)
	d.Device.Download(wide, r, floats, floatStride)
	eachSample(t, r, stride, func(short, float int) {
		v := float64(math.Float32frombits(binary.NativeEndian.Uint32(floats[float:])))
		binary.NativeEndian.PutUint16(pix[short:], uint16(math.Round(0xffff*min(max(v, 0), 1))))
	})
}
