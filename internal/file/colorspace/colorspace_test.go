package colorspace

import (
	"bytes"
	"encoding/binary"
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/kovidgoyal/imaging/prism/meta/icc"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
	"github.com/gpuresize/gpuresize/internal/testkit/icctest"
)

func cicp(primaries, transfer byte) Tags { return Tags{CICP: []byte{primaries, transfer, 0, 1}} }

func gamma(v int) Tags { return Tags{Gamma: appendInts(nil, v)} }

func mustSpace(t require.TestingT, profile []byte, tags Tags) *Space {
	s, err := Of(profile, tags)
	require.NoError(t, err)
	return s
}

func apply(t *testing.T, s *Space, m image.Image) {
	transform, err := s.ToSRGB()
	require.NoError(t, err)
	require.NoError(t, transform.Apply(m))
}

var onePixel = image.Rect(0, 0, 1, 1)

func TestKnownColours(t *testing.T) {
	primaries, limited := gamma(45471), Tags{CICP: []byte{1, 13, 0, 0}}
	primaries.Chromaticities = appendInts(nil, 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000)
	adobe := AdobeRGB().Profile(true)
	for name, c := range map[string]struct {
		space    *Space
		in, want [3]uint8
	}{
		"sRGB's green in Adobe RGB":  {AdobeRGB(), [3]uint8{144, 255, 60}, [3]uint8{0, 255, 0}},
		"the same by gAMA and cHRM":  {mustSpace(t, nil, primaries), [3]uint8{144, 255, 60}, [3]uint8{0, 255, 0}},
		"sRGB's red in Display P3":   {mustSpace(t, nil, cicp(12, 13)), [3]uint8{234, 51, 35}, [3]uint8{255, 0, 0}},
		"linear":                     {mustSpace(t, nil, gamma(100000)), [3]uint8{0, 128, 255}, [3]uint8{0, 188, 255}},
		"limited range":              {mustSpace(t, nil, limited), [3]uint8{16, 126, 235}, [3]uint8{0, 128, 255}},
		"BT.2408's 18% grey in PQ":   {mustSpace(t, nil, cicp(9, 16)), [3]uint8{97, 97, 97}, [3]uint8{101, 101, 101}},
		"BT.2408's 18% grey in HLG":  {mustSpace(t, nil, cicp(9, 18)), [3]uint8{97, 97, 97}, [3]uint8{101, 101, 101}},
		"the nominal peak, in PQ":    {mustSpace(t, nil, cicp(9, 16)), [3]uint8{192, 192, 192}, [3]uint8{255, 255, 255}},
		"diffuse white leaves room":  {mustSpace(t, nil, cicp(9, 16)), [3]uint8{148, 148, 148}, [3]uint8{225, 225, 225}},
		"cICP comes before profiles": {mustSpace(t, adobe, cicp(1, 13)), [3]uint8{144, 255, 60}, [3]uint8{144, 255, 60}},
	} {
		narrow := &image.NRGBA{Pix: append(c.in[:], 7), Stride: 4, Rect: onePixel}
		wide := &image.RGBA64{Pix: []byte{c.in[0], c.in[0], c.in[1], c.in[1], c.in[2], c.in[2], 255, 255}, Stride: 8, Rect: onePixel}
		floats := &gpuresize.FloatImage{Stride: 4, Rect: onePixel, Channels: 4}
		floats.Pix = []float32{float32(c.in[0]) / 510, float32(c.in[1]) / 510, float32(c.in[2]) / 510, 0.5}
		for _, m := range []image.Image{narrow, wide, floats} {
			apply(t, c.space, m)
		}
		// The inputs are rounded, and sRGB is steep at 0.
		assert.InDeltaSlice(t, append(c.want[:], 7), narrow.Pix, 3, name)
		for i, want := range narrow.Pix[:3] {
			assert.InDelta(t, want, float64(binary.BigEndian.Uint16(wide.Pix[2*i:]))/257, 0.51, name)
			assert.InDelta(t, want, 255*clamp(2*floats.Pix[i]), 0.51, name)
		}
	}
}

func TestWhatCountsAsSRGBOrLinear(t *testing.T) {
	overruled := Tags{SRGB: []byte{0}, Gamma: gamma(1e5).Gamma}
	for _, tags := range []Tags{{}, gamma(45455), gamma(45000), gamma(0), cicp(1, 13), cicp(2, 2), overruled} {
		assert.True(t, mustSpace(t, nil, tags).IsSRGB(), tags)
	}
	assert.True(t, mustSpace(t, icc.Srgb_xyz_profile_data, Tags{}).IsSRGB())
	for _, tags := range []Tags{gamma(55556), gamma(1e5), cicp(12, 13), cicp(1, 8), cicp(1, 16)} {
		s := mustSpace(t, nil, tags)
		assert.False(t, s.IsSRGB(), tags)
		assert.Equal(t, tags.CICP != nil && tags.CICP[1] == 8 || number(tags.Gamma, 0) == 1e5, s.IsLinear(), tags)
	}
	for _, tags := range []Tags{gamma(1), cicp(99, 13), cicp(1, 99), {Chromaticities: make([]byte, 32)}} {
		_, err := Of(nil, tags)
		assert.Error(t, err, tags)
	}
}

// The library reads the written profile, so it also checks the curves and the matrices of this package.
func TestTransformsAgreeWithTheLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, s := range []*Space{AdobeRGB(), mustSpace(t, nil, cicp(9, 13)), mustSpace(t, nil, cicp(11, 8))} {
		profile := s.Profile(true)
		parsed, err := icc.DecodeProfile(bytes.NewReader(profile))
		require.NoError(t, err)
		convert, err := toSRGB(parsed, 3)
		require.NoError(t, err)
		for range 100 {
			in := []byte{byte(random.Uint32()), byte(random.Uint32()), byte(random.Uint32()), 255}
			want := convert([4]float64{float64(in[0]) / 255, float64(in[1]) / 255, float64(in[2]) / 255})
			for _, space := range []*Space{s, mustSpace(t, profile, Tags{})} {
				m := &image.RGBA{Pix: bytes.Clone(in), Stride: 4, Rect: onePixel}
				apply(t, space, m)
				require.InDeltaSlice(t, []float64{255 * want[0], 255 * want[1], 255 * want[2], 255}, m.Pix, 1.5, s.name)
			}
		}
	}
}

func TestGreyProfiles(t *testing.T) {
	m := &image.Gray{Pix: []byte{0, 128, 255}, Stride: 3, Rect: image.Rect(0, 0, 3, 1)}
	apply(t, mustSpace(t, mustSpace(t, nil, gamma(55556)).Profile(false), Tags{}), m)
	assert.Equal(t, []byte{0, byte(math.Round(255 * pixel.EncodeSRGB(math.Pow(128.0/255, 1.8)))), 255}, m.Pix)
}

func TestATableInterpolatesAPlaneExactly(t *testing.T) {
	plane := func(in [4]float64) vector { return vector{in[0], (in[1] + 2*in[3]) / 3, 1 - in[2]} }
	random := rand.New(rand.NewPCG(1, 0))
	for channels := 3; channels <= 4; channels++ {
		table := newTable(channels, plane)
		for range 200 {
			var in [4]float64
			for c := range channels {
				in[c] = clamp(1.2*random.Float64() - 0.1)
			}
			r, g, b := table.lookup([4]float32{float32(in[0]), float32(in[1]), float32(in[2]), float32(in[3])})
			want, got := plane(in), []float32{r, g, b}
			require.InDeltaSlice(t, want[:], got, 1e-5)
		}
	}
}

func TestInks(t *testing.T) {
	m := &image.CMYK{Pix: []byte{0, 0, 0, 0, 255, 0, 0, 0, 0, 0, 0, 255}, Stride: 12, Rect: image.Rect(0, 0, 3, 1)}
	apply(t, mustSpace(t, icctest.CMYK(), Tags{}), m)
	assert.InDeltaSlice(t, []byte{255, 255, 255, 255, 0, 188, 255, 255, 0, 0, 0, 255}, m.Pix, 1)
}

func FuzzProfile(f *testing.F) {
	profile := AdobeRGB().Profile(true)
	for _, seed := range [][]byte{
		profile, icctest.CMYK(), icc.Srgb_xyz_profile_data, mustSpace(f, nil, Tags{}).Profile(false),
		bytes.Replace(icctest.CMYK(), []byte("mft2"), []byte("mAB "), 1),
		// The library would allocate gigabytes for these counts.
		bytes.Replace(profile, []byte("\x00\x00\x00\x09desc"), []byte("\x10\x00\x00\x09desc"), 1),
		bytes.Replace(profile, []byte("curv\x00\x00\x00\x00\x00"), []byte("curv\x00\x00\x00\x00\x70"), 1),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		alloctest.Check(t, len(data), func() int {
			s, err := Of(data, Tags{})
			if err != nil {
				return 0
			}
			s.Profile(s.IsSRGB())
			if s.table != nil { // Filling it is slow, and takes the same memory for any profile.
				return 0
			}
			apply(t, s, &image.RGBA{Pix: []byte{0, 100, 255, 255}, Stride: 4, Rect: onePixel})
			return 0
		})
	})
}
