package pipeline

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

// The sample formats of TIFF.
const unsigned, signed, floating = 1, 2, 3

// plainTIFF returns an uncompressed, big-endian file. An even number of channels ends in straight alpha.
func plainTIFF(size image.Point, format, bits, channels uint32, samples []byte) []byte {
	d := &exif.Directory{Order: binary.BigEndian}
	for tag, v := range map[exif.Tag]uint32{
		256: uint32(size.X), 257: uint32(size.Y), 258: bits, 262: 1 + channels/3, 273: 0, 277: channels, 339: format,
	} {
		d.SetNumbers(tag, exif.Long, v)
	}
	d.SetNumbers(273, exif.Long, uint32(len(d.Encode())))
	return append(d.Encode(), samples...)
}

// storedBits returns a TIFF's samples as they are stored.
func storedBits(t *testing.T, file []byte) (*gpuresize.FloatImage, picture.Samples) {
	r := open(t, file)
	r.SetForm(picture.FormBits)
	p, err := r.Decode()
	require.NoError(t, err)
	return p.Image.(*gpuresize.FloatImage), p.Metadata.Samples
}

func TestACopyIsExactForEveryType(t *testing.T) {
	size := image.Pt(11, 7)
	for _, kind := range [][2]uint32{{signed, 8}, {signed, 16}, {signed, 32}, {unsigned, 32}, {floating, 16}, {floating, 32}} {
		for channels := uint32(1); channels <= 4; channels++ {
			samples := make([]byte, 11*7*channels*kind[1]/8)
			randomize(samples, 256)
			for i := 0; kind[0] == floating && i < len(samples); i += int(kind[1] / 8) {
				samples[i] = samples[i]&0xb7 | 0x08 // no NaN and no denormal
			}
			file := plainTIFF(size, kind[0], kind[1], channels, samples)
			want, stored := storedBits(t, file)
			for name, c := range copyings {
				got, gotStored := storedBits(t, resizeTo(t, "tiff", file, c.options))
				require.Equal(t, stored, gotStored)
				for i, v := range got.Pix {
					from := c.source(image.Pt(i%got.Stride/got.Channels, i/got.Stride))
					if math.Float32bits(v) != math.Float32bits(want.Pix[want.PixOffset(from.X, from.Y)+i%got.Channels]) {
						require.Failf(t, "a sample changed", "%v with %d channels, %s", kind, channels, name)
					}
				}
			}
		}
	}
}

func warningsOf(t *testing.T, file []byte, opts Options) string {
	j := decoded(t, file, opts)
	require.NoError(t, j.Resize(new(cpu.Resizer)))
	require.NoError(t, j.Encode(new(bytes.Buffer)))
	return strings.Join(slices.Concat(j.Warnings()), "\n")
}

func TestRoundedIntegersAreSaid(t *testing.T) {
	large := plainTIFF(image.Pt(1, 1), signed, 32, 1, []byte{1, 0, 0, 1})
	small := plainTIFF(image.Pt(1, 1), signed, 32, 1, []byte{0, 1, 2, 3})
	assert.Contains(t, warningsOf(t, large, Options{}), "above 2^24 are rounded")
	assert.Empty(t, warningsOf(t, large, copyings["nearest"].options))
	assert.Empty(t, warningsOf(t, small, Options{}))
	assert.Equal(t, []float32{0x10203, 0x10203, 0x10203, 0x10203}, convert(t, small, Options{}).Image.(*gpuresize.FloatImage).Pix)
}

func TestFloatsAreWeightedByTheirAlpha(t *testing.T) {
	samples, err := binary.Append(nil, binary.BigEndian, []float32{0.25, 1, 9, 0})
	require.NoError(t, err)
	file := plainTIFF(image.Pt(2, 1), floating, 32, 2, samples)
	opts := Options{Size: gpuresize.Size{Width: 1, Height: 1}, Resampling: gpuresize.Options{Method: gpuresize.Area()}}
	got, _ := storedBits(t, resizeTo(t, "tiff", file, opts))
	assert.Equal(t, []float32{0.25, 0.25, 0.25, 0.5}, got.Pix)

	opts.Format = format(t, "png")
	assert.Equal(t, color.NRGBA64{0x4000, 0x4000, 0x4000, 0x8000}, convert(t, file, opts).Image.At(0, 0))

	opts.Format, opts.Background = format(t, "pfm"), color.RGBA{R: 255, A: 255}
	assert.Equal(t, []float32{0.625, 0.125, 0.125}, convert(t, file, opts).Image.(*gpuresize.FloatImage).Pix)

	opts.Resampling.IndependentAlpha = true
	got, _ = storedBits(t, resizeTo(t, "tiff", file, opts))
	assert.Equal(t, []float32{4.625, 4.625, 4.625, 0.5}, got.Pix)
}

func format(t *testing.T, name string) *formats.Format {
	f, err := formats.ParseFormat(name)
	require.NoError(t, err)
	return f
}

func TestNetpbmKeepsItsMaximum(t *testing.T) {
	property.Check(t, func(rt *rapid.T) {
		maximum := rapid.IntRange(1, 65535).Draw(rt, "maximum")
		sample := binary.BigEndian.AppendUint16(nil, uint16(rapid.IntRange(0, maximum).Draw(rt, "sample")))
		if maximum < 256 {
			sample = sample[1:]
		}
		file := fmt.Appendf(nil, "P5\n1 1\n%d\n%s", maximum, sample)
		assert.Equal(rt, fmt.Sprintf("P6\n2 2\n%d\n%s", maximum, bytes.Repeat(sample, 12)), string(resizeTo(t, "ppm", file, Options{})))
		assert.Contains(rt, string(resizeTo(t, "pam", file, Options{})), fmt.Sprintf("MAXVAL %d\n", maximum))
	})
}

// place returns the model's X and Y at the centre of a pixel, by the formulas of the GeoTIFF standard.
func place(geo *picture.Geo, x, y int) (float64, float64) {
	i, j := float64(x)+0.5, float64(y)+0.5
	if geo.PixelIsPoint {
		i, j = i-0.5, j-0.5
	}
	switch m, tie := geo.Matrix, geo.TiePoints; {
	case m != nil:
		return m[0]*i + m[1]*j + m[3], m[4]*i + m[5]*j + m[7]
	case geo.PixelScale != nil:
		return tie[3] + (i-tie[0])*geo.PixelScale[0], tie[4] - (j-tie[1])*geo.PixelScale[1]
	default: // Three control points define a plane.
		i, j, ai, aj, bi, bj := i-tie[0], j-tie[1], tie[6]-tie[0], tie[7]-tie[1], tie[12]-tie[0], tie[13]-tie[1]
		a, b := (i*bj-j*bi)/(ai*bj-aj*bi), (ai*j-aj*i)/(ai*bj-aj*bi)
		return tie[3] + a*(tie[9]-tie[3]) + b*(tie[15]-tie[3]), tie[4] + a*(tie[10]-tie[4]) + b*(tie[16]-tie[4])
	}
}

var placements = []picture.Geo{
	{PixelScale: []float64{3, 2, 0}, TiePoints: []float64{4, 1, 0, 50, 40, 0}},
	{Matrix: []float64{2, 1, 0, 50, -1, 3, 0, 40, 0, 0, 0, 0, 0, 0, 0, 1}},
	{TiePoints: []float64{1, 1, 0, 50, 40, 0, 9, 2, 0, 70, 45, 0, 2, 8, 0, 55, 10, 0}},
}

// selfLocating returns a 16x12 map whose first two channels are the model's X and Y of each pixel.
func selfLocating(t require.TestingT, geo picture.Geo, isPoint bool, orientation int) []byte {
	geo.PixelIsPoint, geo.Keys = isPoint, []uint32{1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, 1, 3072, 0, 1, 32633}
	if isPoint {
		geo.Keys[11] = 2
	}
	layout := picture.Layout{Color: true, Depth: picture.DepthFloat}
	m := picture.NewFloatImage(layout, image.Pt(16, 12))
	for i := range 16 * 12 {
		x, y := place(&geo, i%16, i/16)
		m.Pix[3*i], m.Pix[3*i+1] = float32(x), float32(y)
	}
	tags := &exif.Directory{Order: binary.LittleEndian}
	tags.SetNumbers(exif.Orientation, exif.Short, 1)
	p := &picture.Picture{Image: m, Layout: layout, Metadata: picture.Metadata{Geo: &geo, EXIF: tags.Encode()}}
	var out bytes.Buffer
	require.NoError(t, formats.TIFF.Encode(&out, p, picture.EncodeOptions{}))
	// The encoder writes only upright pictures.
	const entry = "\x12\x01\x03\x00\x01\x00\x00\x00"
	require.Contains(t, out.String(), entry)
	return bytes.Replace(out.Bytes(), []byte(entry+"\x01"), append([]byte(entry), byte(orientation)), 1)
}

// Interpolation keeps a linear function, so each pixel of the output must still hold its own place.
func TestTheMapStaysInPlace(t *testing.T) {
	property.Check(t, func(rt *rapid.T) {
		file := selfLocating(rt, rapid.SampledFrom(placements).Draw(rt, "placement"), rapid.Bool().Draw(rt, "point"),
			rapid.IntRange(1, 8).Draw(rt, "orientation"))
		opts := Options{
			Size: gpuresize.Size{
				Width: rapid.IntRange(5, 40).Draw(rt, "width"), Height: rapid.IntRange(5, 40).Draw(rt, "height"),
				Fit: rapid.SampledFrom([]gpuresize.Fit{gpuresize.FitStretch, gpuresize.FitCover, gpuresize.FitPad}).Draw(rt, "fit"),
			},
			Resampling: gpuresize.Options{
				Method: gpuresize.Bilinear(), NoAntialias: true, Edge: gpuresize.EdgeExtrapolate,
				Grid: rapid.SampledFrom([]gpuresize.Grid{gpuresize.GridCenters, gpuresize.GridCorners}).Draw(rt, "grid"),
				Crop: rapid.SampledFrom([]gpuresize.Crop{{}, {X: 1.5, Y: 2, Width: 8, Height: 9.25}}).Draw(rt, "crop"),
			},
		}
		p := convert(t, file, opts)
		m := p.Image.(*gpuresize.FloatImage)
		for i := range len(m.Pix) / 3 {
			if x, y := place(p.Metadata.Geo, i%m.Rect.Dx(), i/m.Rect.Dx()); m.Pix[3*i+2] == 0 { // The bars are white.
				if math.Hypot(x-float64(m.Pix[3*i]), y-float64(m.Pix[3*i+1])) > 1e-3 {
					require.Failf(rt, "moved", "pixel %d holds %v, and lies at %g, %g", i, m.Pix[3*i:][:2], x, y)
				}
			}
		}
	})
}

func TestAFormatWithoutGeoreferencingSaysSo(t *testing.T) {
	assert.Contains(t, warningsOf(t, selfLocating(t, placements[0], false, 1), Options{Format: format(t, "pfm")}), "georeferencing")
}

func TestGDALAgrees(t *testing.T) {
	g := newGDALFolder(t)
	gdal, read := g.run, g.read
	type description struct {
		GeoTransform     []float64
		CoordinateSystem struct{ WKT string }
		Bands            []struct {
			Type        string
			NoDataValue float64
		}
	}
	describe := func(name string) (d description) {
		require.NoError(t, json.Unmarshal(gdal("gdalinfo -json "+name), &d))
		require.NotEmpty(t, d.CoordinateSystem.WKT)
		return d
	}
	heights := make([]byte, 2*16*12)
	for i := range 16 * 12 {
		binary.BigEndian.PutUint16(heights[2*i:], uint16(int16(300*math.Sin(float64(i%16)*0.9)*math.Cos(float64(i/16)*0.7))))
	}
	g.write("plain.tif", plainTIFF(image.Pt(16, 12), signed, 16, 1, heights))
	for _, kind := range []string{"Area", "Point"} {
		gdal("gdal_translate -a_srs EPSG:32633 -a_ullr 1000 9000 1480 8640 -a_nodata -32768 " +
			"-mo AREA_OR_POINT=" + kind + " plain.tif in.tif")
		gdal("gdalwarp -overwrite -r cubic -te 1090 8700 1390 8940 -ts 25 24 in.tif theirs.tif")
		ours := resizeTo(t, "tiff", read("in.tif"), Options{
			Size:       gpuresize.Size{Width: 25, Height: 24},
			Resampling: gpuresize.Options{Crop: gpuresize.Crop{X: 3, Y: 2, Width: 10, Height: 8}},
		})
		g.write("ours.tif", ours)
		assert.Equal(t, describe("theirs.tif"), describe("ours.tif"), kind)

		// GDAL also decodes our file, so that its samples are checked by another reader.
		gdal("gdal_translate ours.tif copy.tif")
		values := func(name string) []float32 {
			p, err := open(t, read(name)).Decode()
			require.NoError(t, err)
			return p.Image.(*gpuresize.FloatImage).Pix
		}
		assert.InDeltaSlice(t, values("theirs.tif"), values("copy.tif"), 1, kind)
	}
}

func TestATinyTIFFMayBeABlankScanButNoMore(t *testing.T) {
	plan := func(width, height uint32) error {
		// Its one strip is left out.
		d := &exif.Directory{Order: binary.BigEndian}
		for tag, v := range map[exif.Tag]uint32{256: width, 257: height, 258: 1, 273: 0, 279: 0} {
			d.SetNumbers(tag, exif.Long, v)
		}
		_, err := Plan(open(t, d.Encode()), Options{Size: gpuresize.Size{Width: 64, Height: 64}})
		return err
	}
	require.NoError(t, plan(7016, 9921))
	require.ErrorIs(t, plan(20000, 20000), picture.ErrLimit)
	require.ErrorIs(t, plan(1, 1<<24), picture.ErrLimit)
}
