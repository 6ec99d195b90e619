//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

var internalFormats = [...]int32{
	gpu.RGBA8: gl.RGBA8, gpu.NRGBA8: gl.RGBA8, gpu.RGBA16: gl.RGBA16, gpu.NRGBA16: gl.RGBA16, gpu.RGBA16F: gl.RGBA16F,
	gpu.RGBA32F: gl.RGBA32F, gpu.R8: gl.R8, gpu.RG8: gl.RG8, gpu.R32F: gl.R32F,
}

// blankTexture returns a texture that has no mipmaps and the default filters, and so is incomplete.
func blankTexture(format gpu.Format, width, height int) gpu.Texture {
	t := gpu.Texture{ID: generate(gl.GenTextures), Width: width, Height: height, Format: format}
	allocate(t, 0, internalFormats[format])
	return t
}

// newTexture is blankTexture, filled with noise.
func newTexture(format gpu.Format, width, height int) gpu.Texture {
	t := blankTexture(format, width, height)
	fill(t, uint64(t.ID))
	return t
}

func allocate(t gpu.Texture, level, internal int32) {
	gl.BindTexture(gl.TEXTURE_2D, t.ID)
	gl.TexImage2D(gl.TEXTURE_2D, level, internal, int32(t.Width>>level), int32(t.Height>>level), 0, gl.RGBA, gl.FLOAT, nil)
}

// fill writes noise to the first level. Floats pass 0 and 1, and premultiplied colour stays under its alpha.
func fill(t gpu.Texture, seed uint64) {
	random, pix := rand.New(rand.NewPCG(seed, 0)), make([]float32, 4*t.Width*t.Height)
	for i := range pix {
		pix[i] = random.Float32()
	}
	for i := range pix {
		switch t.Format {
		case gpu.RGBA16F, gpu.RGBA32F, gpu.R32F:
			pix[i] = 4*pix[i] - 1
		case gpu.RGBA8, gpu.RGBA16:
			if i%4 < 3 {
				pix[i] *= pix[i|3]
			}
		}
	}
	gl.BindTexture(gl.TEXTURE_2D, t.ID)
	gl.TexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, int32(t.Width), int32(t.Height), gl.RGBA, gl.FLOAT, gl.Ptr(pix))
}

// read returns the first level as one image, or for RG8 as one for each channel.
func read(t gpu.Texture) []image.Image {
	get := func(channels, sample uint32, pix []byte) []byte {
		gl.GetTexImage(gl.TEXTURE_2D, 0, channels, sample, gl.Ptr(pix))
		if sample == gl.UNSIGNED_SHORT { // package image is big-endian
			for i := 0; i < len(pix); i += 2 {
				pix[i], pix[i+1] = pix[i+1], pix[i]
			}
		}
		return pix
	}
	r, n := image.Rect(0, 0, t.Width, t.Height), t.Width*t.Height
	gray := func(channel uint32) image.Image {
		return &image.Gray{Pix: get(channel, gl.UNSIGNED_BYTE, make([]byte, n)), Stride: t.Width, Rect: r}
	}
	floats := func(channels uint32, count int) []image.Image {
		m := &gpuresize.FloatImage{Pix: make([]float32, count*n), Stride: count * t.Width, Rect: r, Channels: count}
		gl.GetTexImage(gl.TEXTURE_2D, 0, channels, gl.FLOAT, gl.Ptr(m.Pix))
		return []image.Image{m}
	}
	gl.BindTexture(gl.TEXTURE_2D, t.ID)
	gl.PixelStorei(gl.PACK_ALIGNMENT, 1)
	switch t.Format {
	case gpu.RGBA8, gpu.NRGBA8:
		m := &image.RGBA{Pix: get(gl.RGBA, gl.UNSIGNED_BYTE, make([]byte, 4*n)), Stride: 4 * t.Width, Rect: r}
		if t.Format == gpu.NRGBA8 {
			return []image.Image{(*image.NRGBA)(m)}
		}
		return []image.Image{m}
	case gpu.RGBA16, gpu.NRGBA16:
		m := &image.RGBA64{Pix: get(gl.RGBA, gl.UNSIGNED_SHORT, make([]byte, 8*n)), Stride: 8 * t.Width, Rect: r}
		if t.Format == gpu.NRGBA16 {
			return []image.Image{(*image.NRGBA64)(m)}
		}
		return []image.Image{m}
	case gpu.R8:
		return []image.Image{gray(gl.RED)}
	case gpu.RG8:
		return []image.Image{gray(gl.RED), gray(gl.GREEN)}
	case gpu.R32F:
		return floats(gl.RED, 1)
	default:
		return floats(gl.RGBA, 4)
	}
}

// assertResized checks that dst is src resized, by the tolerances of every back end.
func (a *app) assertResized(dst, src gpu.Texture, opts *gpuresize.Options) {
	a.Helper()
	compare, sources := conformance.Compare, read(src)
	if dst.Format == gpu.RGBA16F {
		compare = compareHalves
	}
	if src.Format == gpu.RG8 && opts != nil && opts.Method == gpuresize.Adaptive() {
		plain := *opts
		plain.Method, opts = gpuresize.Patch(1), &plain
	}
	for i, got := range read(dst) {
		assert.NoError(a, compare(got, sources[i], opts), "%+v to %+v, %+v", src, dst, opts)
	}
}

// compareHalves adds to the tolerance of floats one unit in a half's last place, since a store may round either way.
func compareHalves(got, src image.Image, opts *gpuresize.Options) error {
	const tolerance = 2e-5 * 4 // of the range that fill writes
	planes := reference.Read(got).Planes
	for c, p := range reference.Expect(got, src, opts).Planes {
		for i, want := range p.Pix {
			if v := planes[c].Pix[i]; !(math.Abs(v-want) <= tolerance+math.Abs(want)/1024) {
				return fmt.Errorf("channel %d of texel %d is %g; want %g", c, i, v, want)
			}
		}
	}
	return nil
}

// resizeAndCheck calls ResizeTexture and checks the result.
func (a *app) resizeAndCheck(r *gpu.Resizer, dst, src gpu.Texture, opts *gpuresize.Options) {
	a.Helper()
	require.NoError(a, r.ResizeTexture(dst, src, opts))
	a.assertResized(dst, src, opts)
}
