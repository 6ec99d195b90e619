package touchup

import (
	"image"
	"image/color"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
)

func gray(pix ...byte) *image.Gray {
	return &image.Gray{Pix: pix, Stride: len(pix), Rect: image.Rect(0, 0, len(pix), 1)}
}

func nrgba(pix ...byte) *image.NRGBA {
	return &image.NRGBA{Pix: pix, Stride: len(pix), Rect: image.Rect(0, 0, len(pix)/4, 1)}
}

func floats(channels int, pix ...float32) *gpuresize.FloatImage {
	return &gpuresize.FloatImage{Pix: pix, Stride: len(pix), Rect: image.Rect(0, 0, len(pix)/channels, 1), Channels: channels}
}

func TestKnownValues(t *testing.T) {
	for name, test := range map[string]struct {
		settings Settings
		in, want image.Image
	}{
		// Above the darkest, the running counts are 2, 3 and 5 of 5.
		"equalize":         {Settings{Equalize: 1}, gray(50, 60, 60, 70, 80, 80), gray(0, 102, 102, 153, 255, 255)},
		"equalize halfway": {Settings{Equalize: 0.5}, gray(50, 60, 60, 71, 81, 81), gray(25, 81, 81, 112, 168, 168)},
		"equalize flat":    {Settings{Equalize: 1}, gray(9, 9), gray(9, 9)},
		// The middle has 51 of the 255 above the darkest.
		"equalize by alpha": {
			Settings{Equalize: 1},
			nrgba(1, 1, 1, 255, 2, 2, 2, 51, 3, 3, 3, 204), nrgba(0, 0, 0, 255, 51, 51, 51, 51, 255, 255, 255, 204),
		},
		// Luma 62.1 becomes 127.5, and each channel rises by the same 65.4.
		"equalize colour": {
			Settings{Equalize: 1},
			nrgba(1, 1, 1, 255, 100, 50, 25, 255, 99, 99, 99, 255), nrgba(0, 0, 0, 255, 165, 115, 90, 255, 255, 255, 255, 255),
		},
		// The normal density at 0 to 3 is 0.3989, 0.2420, 0.0540 and 0.0044.
		"blur":            {Settings{Blur: 1}, gray(0, 0, 0, 0, 255, 0, 0, 0, 0), gray(0, 1, 14, 62, 102, 62, 14, 1, 0)},
		"blur, very fine": {Settings{Blur: 1e-300}, gray(0, 255, 0), gray(0, 255, 0)},
		// So wide a blur is the mean by alpha: (200*192 + 40*64) / 256.
		"blur by alpha": {
			Settings{Blur: 50},
			nrgba(200, 0, 0, 192, 40, 0, 0, 64, 0, 255, 0, 0), nrgba(160, 0, 0, 192, 160, 0, 0, 64, 0, 0, 0, 0),
		},
		"less contrast": {Settings{Contrast: -0.5}, gray(0, 100, 255), gray(64, 114, 191)},
		"no contrast":   {Settings{Contrast: -1}, gray(0, 100, 255), gray(128, 128, 128)},
		// 204 is 0.3 above the middle, and 3*0.3 / (1 + 4*0.3) is 0.409.
		"more contrast": {Settings{Contrast: 1}, gray(0, 51, 204, 255), gray(0, 23, 232, 255)},
		// Green stays a third of the way from blue to red.
		"contrast keeps hue": {Settings{Contrast: 1}, nrgba(204, 102, 51, 9), nrgba(232, 93, 23, 9)},
		"contrast of floats": {Settings{Contrast: 1}, floats(1, -2, 0.75, 8), floats(1, -2, 0.875, 8)},
		"no saturation":      {Settings{Saturation: -1}, nrgba(255, 0, 0, 7, 0, 255, 0, 8), nrgba(76, 76, 76, 7, 150, 150, 150, 8)},
		// Luma is 112.67.
		"more saturation": {Settings{Saturation: 1}, nrgba(150, 100, 80, 255), nrgba(187, 87, 47, 255)},
		// Luma is 124.2, and blue reaches 0 at a gain of 1.674.
		"saturation stops short of clipping": {Settings{Saturation: 1}, nrgba(200, 100, 50, 255), nrgba(251, 84, 0, 255)},
		"saturation of grey":                 {Settings{Saturation: 1}, gray(3, 200), gray(3, 200)},
		"paint keeps an edge":                {Settings{Paint: 2}, gray(9, 9, 9, 200, 200, 200), gray(9, 9, 9, 200, 200, 200)},
		"paint thins a line":                 {Settings{Paint: 2}, gray(0, 0, 0, 90, 0, 0, 0), gray(0, 0, 0, 30, 0, 0, 0)},
		"colors":                             {Settings{Colors: 2}, gray(10, 20, 30, 200, 220), gray(20, 20, 20, 210, 210)},
		"colors enough":                      {Settings{Colors: 3}, gray(1, 2, 3), gray(1, 2, 3)},
		// (10*30 + 50*10) / 40.
		"colors by alpha": {
			Settings{Colors: 2},
			nrgba(10, 0, 0, 30, 50, 0, 0, 10, 250, 0, 0, 255), nrgba(20, 0, 0, 30, 20, 0, 0, 10, 250, 0, 0, 255),
		},
		"fully transparent": {everything, nrgba(1, 2, 3, 0, 4, 5, 6, 0), nrgba(0, 0, 0, 0, 0, 0, 0, 0)},
		// The other way round, equalize would undo the contrast.
		"order": {Settings{Equalize: 1, Contrast: -0.5}, gray(100, 101), gray(64, 191)},
	} {
		assert.Equal(t, test.want, apply(t, test.in, test.settings), name)
	}
}

func TestWideBlursFollowTheErrorFunction(t *testing.T) {
	const length = 600
	for _, sigma := range []float64{2, 2.01, 2.5, 3, 7.3, 50} {
		step := make([]float32, length)
		for i := range length / 2 {
			step[i] = 4
		}
		across, down := floats(1, step...), floats(1, step...)
		down.Rect, down.Stride = image.Rect(0, 0, 1, length), 1
		for _, m := range []image.Image{across, down} {
			for i, v := range apply(t, m, Settings{Blur: sigma}).(*gpuresize.FloatImage).Pix {
				require.InDelta(t, math.Erfc((float64(i)+0.5-length/2)/sigma/math.Sqrt2)/2, v/4, 0.01, "sigma %g at %d", sigma, i)
			}
		}
	}
}

// referencePaint is the definition of paint, for one pixel.
func referencePaint(m *image.NRGBA, at image.Point, radius int) (blend [3]float64) {
	fold := func(i, n int) int {
		for i < 0 || i >= n {
			if i = -1 - i; i < -n {
				i += 2 * n
			}
		}
		return i
	}
	var total float64
	for _, direction := range []image.Point{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		var weight, variance float64
		var sums, squares [3]float64
		for i := range (radius + 1) * (radius + 1) {
			p := m.NRGBAAt(fold(at.X+i%(radius+1)*direction.X, m.Rect.Dx()), fold(at.Y+i/(radius+1)*direction.Y, m.Rect.Dy()))
			weight += float64(p.A)
			for c, v := range []float64{float64(p.R), float64(p.G), float64(p.B)} {
				sums[c] += float64(p.A) * v
				squares[c] += float64(p.A) * v * v
			}
		}
		for c := range sums {
			variance += squares[c]/weight - sums[c]*sums[c]/(weight*weight)
		}
		blendWeight := math.Pow(max(variance, 1.0/16), -4)
		total += blendWeight
		for c := range sums {
			blend[c] += blendWeight * sums[c] / weight
		}
	}
	return [3]float64{blend[0] / total, blend[1] / total, blend[2] / total}
}

func TestPaintMatchesItsDefinitionAcrossTiles(t *testing.T) {
	m := noise(tileSize+5, tileSize+3, 1)
	for _, radius := range []int{1, 6, maxPaint} {
		got := apply(t, m, Settings{Paint: radius}).(*image.NRGBA)
		for i := 0; i < len(m.Pix)/4; i += 13 {
			if at := image.Pt(i%m.Rect.Dx(), i/m.Rect.Dx()); m.Pix[4*i+3] > 0 {
				want := referencePaint(m, at, radius)
				require.InDeltaSlice(t, want[:], got.Pix[4*i:][:3], 0.501, "radius %d at %v", radius, at)
			}
		}
	}
}

func TestSixteenBitsAreKept(t *testing.T) {
	m := image.NewGray16(image.Rect(0, 0, 64, 1))
	for x := range 64 {
		m.SetGray16(x, 0, color.Gray16{Y: uint16(1000 + x)})
	}
	for s, want := range map[Settings]uint16{
		{Blur: 1}: 1021, {Blur: 4}: 1021, {Paint: 2}: 1021, {Saturation: 1}: 1021, {Equalize: 1}: 0xffff / 3, {Contrast: -0.5}: 16894,
	} {
		assert.Equal(t, want, apply(t, m, s).(*image.Gray16).Gray16At(21, 0).Y, "%+v", s)
	}
}
