package tiff

import (
	"bytes"
	"image"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

func TestEveryHalfConvertsBothWays(t *testing.T) {
	for h, v := range map[uint16]float64{
		0x3c00: 1, 0xc500: -5, 0x0001: 0x1p-24, 0x0400: 0x1p-14, 0x7bff: 65504, 0xfc00: math.Inf(-1),
	} {
		assert.Equal(t, v, fromHalf(h))
	}
	for i := range 1 << 16 {
		h := uint16(i)
		if v := fromHalf(h); !math.IsNaN(v) && toHalf(v) != h {
			require.Failf(t, "changed", "%#x", h)
		}
		if h < 0x7bff && toHalf((fromHalf(h)+fromHalf(h+1))/2) != h+h&1 {
			require.Failf(t, "a tie does not go to the even half", "%#x", h)
		}
	}
	assert.EqualValues(t, 0x7bff, toHalf(1e6))
	assert.True(t, math.IsNaN(fromHalf(toHalf(math.NaN()))))
}

func floatsOf(p *picture.Picture) []float32 { return p.Image.(*gpuresize.FloatImage).Pix }

func encodeFloats(tb testing.TB, m picture.Metadata, values ...float32) []byte {
	p := &picture.Picture{Layout: picture.Layout{Depth: picture.DepthFloat}, Metadata: m}
	floats := picture.NewFloatImage(p.Layout, image.Pt(len(values), 1))
	p.Image, floats.Pix = floats, values
	var out bytes.Buffer
	require.NoError(tb, Codec{}.Encode(&out, p, picture.EncodeOptions{}))
	return out.Bytes()
}

func readAll(t *testing.T, file []byte, form picture.Form) *picture.Picture {
	d, err := open(file)
	require.NoError(t, err)
	d.in.Form = form
	s, err := d.stream()
	require.NoError(t, err)
	p, err := s.ReadAll()
	require.NoError(t, err)
	assert.Empty(t, d.in.Warnings())
	return p
}

func TestIntegersAreRoundedAndClamped(t *testing.T) {
	m := picture.Metadata{Samples: picture.Samples{Type: picture.Int16}}
	file := encodeFloats(t, m, -1.6, 2.4, 4e4, -4e4, float32(math.NaN()))
	assert.Equal(t, []float32{-2, 2, 32767, -32768, 0}, floatsOf(readAll(t, file, picture.FormValues)))
}

func TestNoDataKeepsItsValue(t *testing.T) {
	for _, v := range []float64{-9999, -math.MaxFloat32, math.Inf(-1), math.NaN(), 1e-5} {
		file := encodeFloats(t, picture.Metadata{Samples: picture.Samples{NoData: &v}}, 0)
		assert.Equal(t, math.Float64bits(v), math.Float64bits(*readAll(t, file, picture.FormValues).Metadata.Samples.NoData))
	}
	// No float32 has this value.
	stored := picture.Samples{Type: picture.Int32, NoData: new(float64(-math.MaxInt32))}
	file := encodeFloats(t, picture.Metadata{Samples: stored}, stored.Value(*stored.NoData))
	assert.Contains(t, string(file), "-2147483647\x00")
	assert.EqualValues(t, 0x80000001, math.Float32bits(floatsOf(readAll(t, file, picture.FormBits))[0]))
	readAll(t, file, picture.FormValues) // which gives no warning of rounding
}

var someGeo = picture.Geo{
	PixelScale: []float64{30, 20, 0}, TiePoints: []float64{0, 0, 0, 5e5, 4e6, 0}, PixelIsPoint: true, Size: image.Pt(2, 1),
	Keys: []uint32{1, 1, 0, 1, 1025, 0, 1, 2}, Doubles: []float64{298.25}, Text: "WGS 84|",
	Bands: `<GDALMetadata><Item name="SCALE" sample="0" role="scale">0.1</Item></GDALMetadata>`,
}

func geoFile(tb testing.TB) []byte {
	geo := someGeo
	geo.Bands = `<GDALMetadata>  <Item name="STATISTICS_MEAN" sample="0">1</Item>` + geo.Bands[len("<GDALMetadata>"):]
	return encodeFloats(tb, picture.Metadata{Geo: &geo, Samples: picture.Samples{NoData: new(-9999.0)}}, 1, 2)
}

func TestGeoreferencingIsKeptWithoutItsStatistics(t *testing.T) {
	want := picture.Metadata{Geo: &someGeo, Samples: picture.Samples{NoData: new(-9999.0)}}
	assert.Equal(t, want, readAll(t, geoFile(t), picture.FormValues).Metadata)
}
