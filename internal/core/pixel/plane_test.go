package pixel_test

import (
	"encoding/binary"
	"image"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// bounds is wider than the runs in which YCbCr is converted, and starts partway through a chroma sample.
var bounds = image.Rect(3, 1, 303, 6)

// eachRun cuts every row of the plane in two, as strips and tiles do.
func eachRun(p *pixel.Plane, visit func(x, y, n int)) {
	for y := range p.Height {
		cut := 1 + 7*y
		visit(0, y, cut)
		visit(cut, y, p.Width-cut)
	}
}

// inMemory returns the type of image that holds a plane's rows as they are, and a plane over its memory.
func inMemory(t *testing.T, p *pixel.Plane) (image.Image, pixel.Plane) {
	kind := map[pixel.Format]conformance.Type{
		pixel.Gray8: conformance.Gray, pixel.Gray16: conformance.Gray16, pixel.Float1: conformance.Float1,
		pixel.RGBA8: conformance.RGBA, pixel.RGBA16: conformance.RGBA64, pixel.Float4: conformance.Float4,
	}[p.Format]
	if p.Alpha == pixel.Straight {
		kind = map[pixel.Format]conformance.Type{pixel.RGBA8: conformance.NRGBA, pixel.RGBA16: conformance.NRGBA64}[p.Format]
	}
	m := kind.Noise(image.Rect(0, 0, p.Width, p.Height), 1)
	return m, inspect(t, m, 0).Source()
}

func requireRounded(t *testing.T, want reference.Samples, got image.Image, what ...conformance.Type) {
	tolerance := 0.5 + 1e-9
	if want.White == reference.WhiteFloat {
		tolerance = 1e-6
	}
	for c, p := range reference.Read(got).Planes {
		require.InDeltaSlice(t, want.Planes[c].Pix, p.Pix, tolerance, "%v, channel %d", what, c)
	}
}

func TestReadMatchesTheReference(t *testing.T) {
	for _, kind := range conformance.Sources() {
		for _, siting := range []gpuresize.Siting{gpuresize.SitingCenter, gpuresize.SitingLeft} {
			src := kind.Noise(bounds, 2)
			p := inspect(t, src, siting).Source()
			got, memory := inMemory(t, &p)
			buffer := pixel.Bytes(make([]float32, 4*p.Width))
			eachRun(&p, func(x, y, n int) { memory.Write(p.Read(buffer, x, y, n), x, y) })
			// With these options, the reference too converts first, and then only copies.
			opts := &gpuresize.Options{Method: gpuresize.Nearest(), IndependentAlpha: true, Siting: siting}
			requireRounded(t, reference.Expect(got, src, opts), got, kind)
		}
	}
}

func TestWriteMatchesTheReference(t *testing.T) {
	for _, kind := range conformance.Destinations() {
		if kind > conformance.YCbCr444 && kind <= conformance.YUV422P12 {
			continue // the same writers, with planes of other sizes
		}
		for _, channels := range []int{1, 4} {
			dst := kind.Noise(bounds, 3)
			im := inspect(t, dst, 0)
			var planes []pixel.Plane
			if im.IsYCbCr() {
				planes = append(planes, im.ComponentOfColor(0, channels), im.ComponentOfColor(1, channels), im.ComponentOfColor(2, channels))
			} else {
				planes = append(planes, im.Destination(channels))
			}
			src, memory := inMemory(t, &planes[0])
			for _, p := range planes {
				require.Equal(t, channels, p.Format.Channels())
				eachRun(&p, func(x, y, n int) { p.Write(memory.Row(x, y, n), x, y) })
			}
			if kind == conformance.GenericNRGBA && channels == 1 { // its own model truncates Gray16
				require.NoError(t, conformance.Compare(dst, src, nil))
				continue
			}
			requireRounded(t, reference.Expect(dst, src, &gpuresize.Options{IndependentAlpha: true}), dst, kind)
		}
	}
}

func TestComponentsAreTheImagesOwnPlanes(t *testing.T) {
	m := image.NewYCbCr(image.Rect(0, 0, 5, 3), image.YCbCrSubsampleRatio420)
	im := inspect(t, m, 0)
	cr := im.Component(2)
	cr.Write([]byte{7, 8}, 1, 1)
	assert.Equal(t, []byte{0, 0, 0, 0, 7, 8}, m.Cr)
	fromColor := im.ComponentOfColor(1, 4)
	assert.Equal(t, [2]int{3, 2}, [2]int{fromColor.Width, fromColor.Height})
}

func TestBytesAndFloatsShareMemory(t *testing.T) {
	samples := []float32{0, 1.5}
	row := pixel.Bytes(samples)
	assert.Equal(t, math.Float32bits(1.5), binary.NativeEndian.Uint32(row[4:]))
	pixel.Floats(row)[0] = 2
	assert.Equal(t, []float32{2, 1.5}, samples)
}
