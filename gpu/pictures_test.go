//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"encoding/binary"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// A textureFormat is an internal format, and the only way in which OpenGL ES takes its pixels.
type textureFormat struct {
	internal       int32
	layout, sample uint32
}

var textureFormats = [...]textureFormat{
	gpu.RGBA8: {gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE}, gpu.NRGBA8: {gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE},
	gpu.RGBA16: {gl.RGBA16, gl.RGBA, gl.UNSIGNED_SHORT}, gpu.NRGBA16: {gl.RGBA16, gl.RGBA, gl.UNSIGNED_SHORT},
	gpu.RGBA16F: {gl.RGBA16F, gl.RGBA, gl.FLOAT}, gpu.RGBA32F: {gl.RGBA32F, gl.RGBA, gl.FLOAT},
	gpu.R8: {gl.R8, gl.RED, gl.UNSIGNED_BYTE}, gpu.RG8: {gl.RG8, gl.RG, gl.UNSIGNED_BYTE}, gpu.R32F: {gl.R32F, gl.RED, gl.FLOAT},
	gpu.R16: {gl.R16, gl.RED, gl.UNSIGNED_SHORT}, gpu.RG16: {gl.RG16, gl.RG, gl.UNSIGNED_SHORT},
	gpu.RGB8: {gl.RGB8, gl.RGB, gl.UNSIGNED_BYTE},
}

var channelCounts = map[uint32]int{gl.RED: 1, gl.RG: 2, gl.RGB: 3, gl.RGBA: 4}

// destinationFormats returns every format but the one that is a source only.
func destinationFormats() (list []gpu.Format) {
	for i := range textureFormats {
		if gpu.Format(i) != gpu.RGB8 {
			list = append(list, gpu.Format(i))
		}
	}
	return list
}

// blankTexture returns a texture that has no mipmaps and the default filters, and so is incomplete.
func blankTexture(format gpu.Format, width, height int) gpu.Texture {
	t := gpu.Texture{ID: generate(gl.GenTextures), Width: width, Height: height, Format: format}
	allocate(t, 0, textureFormats[format].internal)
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
	f := textureFormats[t.Format]
	if internal == gl.RGBA16F { // under a Texture that claims another format
		f.sample = gl.FLOAT
	}
	gl.TexImage2D(gl.TEXTURE_2D, level, internal, int32(t.Width>>level), int32(t.Height>>level), 0, f.layout, f.sample, nil)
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
	upload(t, func(x, y, c int) float32 { return pix[4*(y*t.Width+x)+c] })
}

// upload writes the first level, with white at 1.
func upload(t gpu.Texture, value func(x, y, c int) float32) {
	f := textureFormats[t.Format]
	var pix []byte
	for i := range t.Width * t.Height {
		for c := range channelCounts[f.layout] {
			switch v := value(i%t.Width, i/t.Width, c); f.sample {
			case gl.UNSIGNED_BYTE:
				pix = append(pix, byte(v*0xff+0.5))
			case gl.UNSIGNED_SHORT:
				pix = binary.NativeEndian.AppendUint16(pix, uint16(float64(v)*0xffff+0.5))
			default:
				pix = binary.NativeEndian.AppendUint32(pix, math.Float32bits(v))
			}
		}
	}
	gl.BindTexture(gl.TEXTURE_2D, t.ID)
	gl.PixelStorei(gl.UNPACK_ALIGNMENT, 1)
	gl.TexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, int32(t.Width), int32(t.Height), f.layout, f.sample, gl.Ptr(pix))
}

// readPlanes returns red, green, blue and alpha in the levels of a type of sample, from a call that writes RGBA pixels.
func readPlanes(size image.Point, sample uint32, get func(pix unsafe.Pointer)) (planes []reference.Plane) {
	words := make([]uint32, 4*size.X*size.Y)
	pix := unsafe.Pointer(&words[0])
	get(pix)
	for c := range 4 {
		planes = append(planes, reference.NewPlane(size.X, size.Y, func(x, y int) float64 {
			switch i := 4*(y*size.X+x) + c; sample {
			case gl.UNSIGNED_BYTE:
				return float64(*(*uint8)(unsafe.Add(pix, i)))
			case gl.UNSIGNED_SHORT:
				return float64(*(*uint16)(unsafe.Add(pix, 2*i)))
			case gl.UNSIGNED_INT_2_10_10_10_REV:
				return float64(words[i/4] >> (10 * c) & 1023)
			default:
				return float64(math.Float32frombits(words[i]))
			}
		}))
	}
	return planes
}

// texels returns the first level. OpenGL ES can read it only through a framebuffer.
func texels(t gpu.Texture) []reference.Plane {
	sample := textureFormats[t.Format].sample
	gl.BindTexture(gl.TEXTURE_2D, t.ID)
	gl.PixelStorei(gl.PACK_ALIGNMENT, 1)
	return readPlanes(image.Pt(t.Width, t.Height), sample, func(pix unsafe.Pointer) {
		if !isES() {
			gl.GetTexImage(gl.TEXTURE_2D, 0, gl.RGBA, sample, pix)
			return
		}
		defer gl.BindFramebuffer(gl.READ_FRAMEBUFFER, uint32(integer(gl.READ_FRAMEBUFFER_BINDING)))
		gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_BASE_LEVEL, 0)
		framebuffer := framebufferOf(gl.READ_FRAMEBUFFER, t)
		gl.ReadPixels(0, 0, int32(t.Width), int32(t.Height), gl.RGBA, sample, pix)
		gl.DeleteFramebuffers(1, &framebuffer)
	})
}

// imageTypes gives the type of image that holds a format, or one channel of it.
var imageTypes = [...]conformance.Type{
	gpu.RGBA8: conformance.RGBA, gpu.NRGBA8: conformance.NRGBA, gpu.RGBA16: conformance.RGBA64, gpu.NRGBA16: conformance.NRGBA64,
	gpu.RGBA16F: conformance.Float4, gpu.RGBA32F: conformance.Float4, gpu.R8: conformance.Gray, gpu.RG8: conformance.Gray,
	gpu.R32F: conformance.Float1, gpu.R16: conformance.Gray16, gpu.RG16: conformance.Gray16, gpu.RGB8: conformance.RGBA,
}

// imageOf returns an image with as many of the planes as its type has.
func imageOf(kind conformance.Type, planes []reference.Plane) image.Image {
	m := kind.New(image.Rect(0, 0, planes[0].Width, planes[0].Height))
	samples := reference.Read(m)
	copy(samples.Planes, planes)
	samples.Write(m)
	return m
}

// read returns the first level as one image, or for two channels as one for each. Row 0 stays row 0.
func read(t gpu.Texture) []image.Image { return imagesOf(t.Format, texels(t)) }

func imagesOf(format gpu.Format, planes []reference.Plane) []image.Image {
	images := []image.Image{imageOf(imageTypes[format], planes)}
	if textureFormats[format].layout == gl.RG {
		images = append(images, imageOf(imageTypes[format], planes[1:]))
	}
	return images
}

// flipIf returns the planes upside down, if flip is set.
func flipIf(flip bool, planes []reference.Plane) []reference.Plane {
	if !flip {
		return planes
	}
	flipped := make([]reference.Plane, len(planes))
	for c, p := range planes {
		flipped[c] = reference.NewPlane(p.Width, p.Height, func(x, y int) float64 { return p.At(x, p.Height-1-y) })
	}
	return flipped
}

// assertResized checks that dst is src resized, by the tolerances of every back end.
func (a *app) assertResized(dst, src gpu.Texture, opts *gpuresize.Options) {
	a.Helper()
	compare, sources := conformance.Compare, read(src)
	if dst.Format == gpu.RGBA16F {
		compare = compareHalves
	}
	if len(sources) == 2 && opts != nil && method.Spec(opts.Method).Kind().HasNetwork() {
		plain := *opts
		plain.Method, opts = gpuresize.Patch(1), &plain
	}
	for i, got := range imagesOf(dst.Format, flipIf(dst.TopDown != src.TopDown, texels(dst))) {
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
