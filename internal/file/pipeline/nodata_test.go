package pipeline

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// gridOf returns a TIFF with one row of samples, of which each pixel has so many.
func gridOf(t *testing.T, sampleFormat uint32, channels int, samples any) []byte {
	data, err := binary.Append(nil, binary.BigEndian, samples)
	require.NoError(t, err)
	const width = 4
	return plainTIFF(image.Pt(width, 1), sampleFormat, uint32(8*len(data)/width/channels), uint32(channels), data)
}

// declaring returns a copy of a TIFF with a no-data tag.
func declaring(t *testing.T, file []byte, value float64) []byte {
	return resizeTo(t, "tiff", file, Options{Size: gpuresize.Size{Scale: 1}, NoData: gpuresize.NoDataValue(value)})
}

func wide(width int) gpuresize.Size { return gpuresize.Size{Width: width, Height: 1} }

// levelsOf returns the first channel of a picture's first row, and its no-data value, both as the picture holds them.
func levelsOf(p *picture.Picture) (levels []float64, noData gpuresize.NoData) {
	for x := range p.Image.Bounds().Dx() {
		if m, ok := p.Image.(*gpuresize.FloatImage); ok {
			levels = append(levels, float64(m.Pix[x*m.Channels]))
		} else {
			red, _, _, _ := p.Image.At(x, 0).RGBA()
			levels = append(levels, float64(red*p.Layout.Depth.Max()/0xffff))
		}
	}
	return levels, p.Metadata.Samples.NoDataInImage(p.Layout.Depth)
}

func TestEveryTypeKeepsItsHolesAndItsTag(t *testing.T) {
	nan, lowest := float32(math.NaN()), float32(-math.MaxFloat32)
	for name, c := range map[string]struct {
		file  []byte
		value float64
	}{
		"uint8":           {gridOf(t, unsigned, 1, []uint8{9, 9, 255, 9}), 255},
		"uint16":          {gridOf(t, unsigned, 1, []uint16{900, 900, 0, 900}), 0},
		"uint32":          {gridOf(t, unsigned, 1, []uint32{900, 900, math.MaxUint32, 900}), math.MaxUint32},
		"int8":            {gridOf(t, signed, 1, []int8{-9, -9, -128, -9}), -128},
		"int16":           {gridOf(t, signed, 1, []int16{900, 900, -32768, 900}), -32768},
		"int32":           {gridOf(t, signed, 1, []int32{900, 900, math.MaxInt32, 900}), math.MaxInt32},
		"half":            {gridOf(t, floating, 1, []uint16{0x4400, 0x4400, 0xfbff, 0x4400}), -65504},
		"NaN":             {gridOf(t, floating, 1, []float32{4, 4, nan, 4}), math.NaN()},
		"lowest, rounded": {gridOf(t, floating, 1, []float32{4, 4, lowest, 4}), -3.40282e38},
		"with alpha":      {gridOf(t, floating, 2, []float32{4, 0.5, 4, 0.5, -9999, 0, 4, 0.5}), -9999},
		"RGB":             {gridOf(t, unsigned, 3, []uint8{9, 0, 7, 9, 5, 7, 0, 5, 7, 9, 5, 0}), 0},
	} {
		t.Run(name, func(t *testing.T) {
			file := declaring(t, c.file, c.value)
			from, value := levelsOf(convert(t, file, Options{Size: wide(4)}))
			missing, declared := value.Value()
			require.True(t, declared)
			require.Equal(t, fmt.Sprint(missing), fmt.Sprint(from[2]))
			// The flag and the tag give the same.
			for _, p := range []*picture.Picture{
				convert(t, file, Options{Size: wide(8)}), convert(t, c.file, Options{Size: wide(8), NoData: gpuresize.NoDataValue(c.value)}),
			} {
				got, _ := levelsOf(p)
				assert.Equal(t, fmt.Sprint([]float64{from[0], from[0], from[0], from[0], missing, missing, from[0], from[0]}),
					fmt.Sprint(got))
				assert.Equal(t, fmt.Sprint(c.value), fmt.Sprint(*p.Metadata.Samples.NoData))
			}
			assert.Empty(t, warningsOf(t, file, Options{}))
		})
	}
}

func TestIgnoreNoData(t *testing.T) {
	file := declaring(t, gridOf(t, signed, 1, []int16{10, -30, 10, 10}), -30)
	got, value := levelsOf(convert(t, file, Options{
		Size: wide(2), IgnoreNoData: true, Resampling: gpuresize.Options{Method: gpuresize.Area()},
	}))
	assert.Equal(t, []float64{-10, 10}, got)
	assert.Zero(t, value)
}

func TestNoValidSampleIsRoundedToTheValue(t *testing.T) {
	area := gpuresize.Options{Method: gpuresize.Area()}
	for _, c := range []struct {
		file  []byte
		value float64
		want  float64
	}{
		{gridOf(t, signed, 1, []int16{-1, -1, -1, 2}), 0, -1},
		{gridOf(t, signed, 1, []int16{1, 1, 1, -2}), 0, 1},
		{gridOf(t, signed, 1, []int32{1<<31 - 2, 1<<31 - 2, math.MaxInt32, math.MaxInt32}), math.MaxInt32, 1<<31 - 2048},
		{gridOf(t, floating, 1, []uint16{0x6801, 0x6801, 0x6801, 0x67fc}), 2048, 2047}, // 2050 and 2044
		{gridOf(t, floating, 2, []float32{1, 0.5, 3, 0.5, 1, 0.5, 3, 0.5}), 2, 1 - 0x1p-20},
	} {
		got, _ := levelsOf(convert(t, c.file, Options{Size: wide(1), Resampling: area, NoData: gpuresize.NoDataValue(c.value)}))
		assert.Equal(t, []float64{c.want}, got)
	}
	// The value is in the units of a Netpbm file with any maximum.
	opts := Options{Size: wide(2), Resampling: area, NoData: gpuresize.NoDataValue(7)}
	assert.Equal(t, "P5\n2 1\n1000\n\x00\x08\x00\x07", string(resizeTo(t, "pgm", []byte("P2 6 1 1000 6 6 8 7 7 900\n"), opts)))
}

func TestBarsAreMissingUnlessTheyHaveAColor(t *testing.T) {
	for value, file := range map[float64][]byte{
		-9999: gridOf(t, floating, 1, []float32{4, 4, 4, 4}), 77: gridOf(t, unsigned, 1, []uint16{4, 4, 4, 4}),
	} {
		opts := Options{Size: gpuresize.Size{Width: 6, Height: 1, Fit: gpuresize.FitPad}, NoData: gpuresize.NoDataValue(value)}
		got, _ := levelsOf(convert(t, file, opts))
		assert.Equal(t, []float64{value, 4, 4, 4, 4, value}, got)
		opts.Background = color.RGBA{A: 255}
		got, _ = levelsOf(convert(t, file, opts))
		assert.Equal(t, []float64{0, 4, 4, 4, 4, 0}, got)
	}
}

func TestNormalizeLeavesOutMissingSamples(t *testing.T) {
	file := declaring(t, gridOf(t, signed, 1, []int16{-100, -32768, 100, 300}), -32768)
	opts := Options{Size: wide(4), Normalize: true, Format: format(t, "png")}
	got, _ := levelsOf(convert(t, file, opts))
	assert.Equal(t, []float64{1, 0, 32768, 65535}, got)
	assert.Contains(t, warningsOf(t, file, opts), "no-data value")
	opts.Format = nil
	got, _ = levelsOf(convert(t, file, opts))
	assert.Equal(t, []float64{0, -32768, 0.5, 1}, got)
}

type unchanged struct{}

func (unchanged) Validate() error                          { return nil }
func (unchanged) Pixels(image.Point) int64                 { return 0 }
func (unchanged) Apply(m image.Image) (image.Image, error) { return m, nil }

func TestNoDataThatCannotBeHonouredIsSaid(t *testing.T) {
	file, zero := declaring(t, gridOf(t, unsigned, 1, []uint8{9, 0, 9, 9}), 0), gpuresize.NoDataValue(0)
	assert.Contains(t, warningsOf(t, file, Options{Filter: unchanged{}}), "no-data value is dropped")
	assert.Nil(t, convert(t, file, Options{Filter: unchanged{}}).Metadata.Samples.NoData)
	_, err := Plan(open(t, file), Options{Filter: unchanged{}, NoData: zero})
	require.ErrorAs(t, err, new(ConflictError))

	for _, value := range []float64{-1, 256, 0.5, math.NaN()} {
		assert.Contains(t, warningsOf(t, file, Options{NoData: gpuresize.NoDataValue(value)}), "cannot have that value")
	}

	var classes bytes.Buffer
	palette := color.Palette{color.Black, color.RGBA{R: 255, A: 255}}
	p := &picture.Picture{Image: image.NewPaletted(image.Rect(0, 0, 4, 1), palette), Layout: picture.Layout{Color: true}}
	require.NoError(t, format(t, "tiff").Encode(&classes, p, picture.EncodeOptions{}))
	_, err = Plan(open(t, classes.Bytes()), Options{NoData: zero})
	require.ErrorContains(t, err, "use --method nearest")
	declared := declaring(t, classes.Bytes(), 0)
	assert.Contains(t, warningsOf(t, declared, Options{}), "use --method nearest")
	assert.Empty(t, warningsOf(t, declared, copyings["nearest"].options))
}

func TestAJPEGTakesNoData(t *testing.T) {
	m := image.NewRGBA(image.Rect(0, 0, 64, 16))
	for i := range m.Pix {
		if m.Pix[i] = 255; i%4 != 3 && i/4%64 < 32 {
			m.Pix[i] = 100
		}
	}
	var file bytes.Buffer
	p := &picture.Picture{Image: m, Layout: picture.Layout{Color: true}}
	require.NoError(t, format(t, "jpeg").Encode(&file, p, picture.EncodeOptions{Quality: 100}))
	opts := Options{Size: wide(4), NoData: gpuresize.NoDataValue(255), Format: format(t, "png")}
	got, _ := levelsOf(convert(t, file.Bytes(), opts))
	assert.Equal(t, []float64{100, 100, 255, 255}, got)
}

func TestAStrongShrinkCountsItsRowsInMemory(t *testing.T) {
	pixels := func(n gpuresize.NoData) int64 {
		j, err := Plan(open(t, []byte("P5 20000 20000 255\n")), Options{Size: gpuresize.Size{Width: 20}, NoData: n})
		require.NoError(t, err)
		return j.Pixels()
	}
	assert.Greater(t, pixels(gpuresize.NoDataValue(0)), pixels(gpuresize.NoData{})+20000*4000)
}

// GDAL treats the rim of a hole and of the grid in its own way, so heights are compared where its cubic reads neither.
func TestHeightsAwayFromHolesAreGDALs(t *testing.T) {
	g := newGDALFolder(t)
	const side, value = 48, -9999
	hole, heights := image.Rect(20, 16, 28, 26), make([]float32, side*side)
	for i := range heights {
		if x, y := i%side, i/side; image.Pt(x, y).In(hole) {
			heights[i] = value
		} else {
			heights[i] = float32(500 + 300*math.Sin(float64(x)*0.4)*math.Cos(float64(y)*0.3))
		}
	}
	samples, err := binary.Append(nil, binary.BigEndian, heights)
	require.NoError(t, err)
	g.write("plain.tif", plainTIFF(image.Pt(side, side), floating, 32, 1, samples))
	g.run("gdal_translate -a_srs EPSG:32633 -a_ullr 0 1440 1440 0 -a_nodata -9999 plain.tif in.tif")
	for _, count := range []int{3 * side, side / 2} {
		g.run(fmt.Sprintf("gdalwarp -overwrite -r cubic -ts %d %[1]d in.tif theirs.tif", count))
		warped, err := open(t, g.read("theirs.tif")).Decode()
		require.NoError(t, err)
		p := convert(t, g.read("in.tif"), Options{Size: gpuresize.Size{Width: count}})
		assert.Equal(t, warped.Metadata.Samples.NoData, p.Metadata.Samples.NoData)
		theirs, reach, largest := warped.Image.(*gpuresize.FloatImage).Pix, 2*max(side/count, 1)+1, 0.0
		for i, ours := range p.Image.(*gpuresize.FloatImage).Pix {
			at := image.Pt(i%count, i/count).Mul(side).Div(count)
			require.Equal(t, theirs[i] == value, ours == value, "whether %v is missing", at)
			if at.In(image.Rect(0, 0, side, side).Inset(reach)) && !at.In(hole.Inset(-reach)) {
				largest = max(largest, math.Abs(float64(ours-theirs[i])))
			}
		}
		t.Logf("at %d, the largest difference is %.2g", count, largest)
		assert.Less(t, largest, 1e-3)
	}
}
