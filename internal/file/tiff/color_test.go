package tiff

import (
	"encoding/binary"
	"image"
	"image/color"
	"image/jpeg"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLab(t *testing.T) {
	// These are sRGB's red and blue under D50, then a green that it lacks.
	colors := [][3]float64{{54.2905, 80.8049, 69.8910}, {29.5683, 68.2874, -112.0297}, {60, -120, 0}}
	want := []color.RGBA{{255, 0, 0, 255}, {0, 0, 255, 255}}
	for photometric, scale := range map[uint32]struct{ white, zero float64 }{cieLab: {65535, 0}, iccLab: {65280, 128}} {
		var data []byte
		for _, c := range colors {
			for _, v := range []float64{c[0] / 100 * scale.white, (c[1] + scale.zero) * 256, (c[2] + scale.zero) * 256} {
				data = binary.BigEndian.AppendUint16(data, uint16(int(v)))
			}
		}
		given := tags{tagSamplesPerPixel: {3}, tagPhotometric: {photometric}, tagBitsPerSample: {16}}
		m, warnings, err := decode(build(given, string(data)))
		require.NoError(t, err)
		assert.Empty(t, warnings)
		for x, c := range want {
			got := color.RGBAModel.Convert(m.At(x, 0)).(color.RGBA)
			assert.InDeltaSlice(t, []byte{c.R, c.G, c.B}, []byte{got.R, got.G, got.B}, 1)
		}
		given[tagWidth] = []uint32{3}
		_, warnings, err = decode(build(given, string(data)))
		require.NoError(t, err)
		assert.Contains(t, strings.Join(warnings, ""), "clipped")
	}
}

// libvips writes both of these kinds.
func TestLabInFloatsAndSignedIntegers(t *testing.T) {
	red := []float32{54.2905, 80.8049, 69.8910}
	floats, _ := binary.Append(nil, binary.BigEndian, slices.Concat(red, []float32{float32(math.NaN()), 1e38, -1e38}))
	integers, _ := binary.Append(nil, binary.BigEndian, []uint16{35579, 20686, 17892, 0, 0, 0})
	for format, data := range map[uint32][]byte{floatSamples: floats, signedSamples: integers} {
		m, _, err := decode(build(tags{
			tagSamplesPerPixel: {3}, tagPhotometric: {cieLab}, tagBitsPerSample: {uint32(len(data) * 8 / 6)}, tagSampleFormat: {format},
		}, string(data)))
		require.NoError(t, err)
		got := m.(*image.RGBA64).RGBA64At(0, 0)
		assert.InDeltaSlice(t, []uint16{0xffff, 0, 0, 0xffff}, []uint16{got.R, got.G, got.B, got.A}, 257)
	}
}

func TestLabLosesItsProfile(t *testing.T) {
	d, err := open(build(tags{tagPhotometric: {cieLab}, TagProfile: {1}}, "ab"))
	require.NoError(t, err)
	s, err := d.stream()
	require.NoError(t, err)
	assert.Zero(t, s.Metadata)
}

// A ramp of chroma must stay one, across the borders of blocks too.
func TestSubsampledChromaIsInterpolated(t *testing.T) {
	const side, tile = 15, 8
	blue := func(x, y float64) float64 { return 100 + 2*x + 2*y }
	for _, factor := range []image.Point{{2, 1}, {2, 2}, {4, 2}, {4, 4}} {
		for siting, share := range map[uint32]float64{1: 0.5, 2: 0} {
			blocks := make([]string, 4)
			for y := 0; y < 2*tile; y += factor.Y {
				for x := 0; x < 2*tile; x += factor.X {
					for i := range factor.X * factor.Y {
						blocks[y/tile*2+x/tile] += string([]byte{byte(100 + x + i%factor.X + 2*(y+i/factor.X))})
					}
					cb := blue(float64(x)+share*float64(factor.X-1), float64(y)+share*float64(factor.Y-1))
					blocks[y/tile*2+x/tile] += string([]byte{byte(cb), 128})
				}
			}
			m, _, err := decode(build(tags{
				tagWidth: {side}, tagHeight: {side}, tagTileWidth: {tile}, tagTileHeight: {tile}, tagSamplesPerPixel: {3},
				tagPhotometric: {yCbCr}, tagSubsampling: {uint32(factor.X), uint32(factor.Y)}, tagChromaSiting: {siting},
			}, blocks...))
			require.NoError(t, err)
			for y := 2; y <= 12; y++ {
				for x := 2; x <= 12; x++ {
					got, luma := m.(*image.RGBA).RGBAAt(x, y), float64(100+x+2*y)
					require.InDelta(t, luma, got.R, 0.5)
					require.InDelta(t, luma+1.772*(blue(float64(x), float64(y))-128), got.B, 0.51, "%v %d at %d,%d", factor, siting, x, y)
				}
			}
		}
	}
}

func TestChromaOfJPEGIsInterpolated(t *testing.T) {
	ramp := image.NewYCbCr(image.Rect(0, 0, 16, 16), image.YCbCrSubsampleRatio420)
	for i := range ramp.Y {
		ramp.Y[i], ramp.Cb[i/4], ramp.Cr[i/4] = 128, byte(72+i/4%8*16), 128
	}
	var coded strings.Builder
	require.NoError(t, jpeg.Encode(&coded, ramp, &jpeg.Options{Quality: 100}))
	m, _, err := decode(build(tags{
		tagWidth: {16}, tagHeight: {16}, tagSamplesPerPixel: {3}, tagPhotometric: {yCbCr}, tagCompression: {jpegCompressed},
	}, coded.String()))
	require.NoError(t, err)
	for x := 3; x < 13; x++ {
		assert.InDelta(t, 128+1.772*(68+8*float64(x)-128), m.(*image.RGBA).RGBAAt(x, 8).B, 3)
	}
}
