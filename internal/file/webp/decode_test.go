package webp

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
	"github.com/gpuresize/gpuresize/internal/testkit/animationtest"
)

var red, translucentBlue = color.NRGBA{R: 255, A: 255}, color.NRGBA{B: 255, A: 51}

// A stroke is a frame of one colour and one row.
type solidFrame struct {
	x, width int
	color    color.NRGBA
	flags    byte
}

func animate(t require.TestingT, frames ...solidFrame) []byte {
	body := newChunk("ANIM", []byte{255, 255, 255, 255, 0, 0})
	for _, s := range frames {
		m := image.NewNRGBA(image.Rect(0, 0, s.width, 1))
		animationtest.Fill(m, m.Rect, s.color)
		pixels, _, err := Options{Lossless: true}.encodeImage(m)
		require.NoError(t, err)
		body = append(body, newChunk("ANMF", append(buffers{append24(nil, s.x/2, 0, s.width-1, 0, 40), {s.flags}}, pixels...)...)...)
	}
	var data bytes.Buffer
	require.NoError(t, Options{}.write(&data, image.Pt(3, 1), hasAnimation|hasAlpha, body))
	return data.Bytes()
}

func TestCompositing(t *testing.T) {
	for name, c := range map[string]struct {
		first, second byte
		want          [2]color.NRGBA
		erases        bool
	}{
		"blend":   {0, 0, [2]color.NRGBA{red, {R: 204, B: 51, A: 255}}, false},
		"replace": {0, noBlend, [2]color.NRGBA{red, translucentBlue}, true},
		"dispose": {disposeBackground, 0, [2]color.NRGBA{{}, translucentBlue}, true},
	} {
		f := open(t, animate(t, solidFrame{0, 3, red, c.first}, solidFrame{2, 1, translucentBlue, c.second}))
		last := animationtest.Collect(t, f.Frames)[1].Image
		assert.Equal(t, c.want, [2]color.NRGBA{last.NRGBAAt(0, 0), last.NRGBAAt(2, 0)}, name)
		assert.Equal(t, c.erases, f.Erases, name)
	}
}

func TestChromaIsInterpolatedInLimitedRange(t *testing.T) {
	m := image.NewYCbCr(image.Rect(0, 0, 4, 1), image.YCbCrSubsampleRatio420)
	m.Y, m.Cb, m.Cr = []byte{16, 16, 16, 235}, []byte{128, 128}, []byte{128, 168}
	assert.Equal(t, []byte{0, 0, 0, 255, 16, 0, 0, 255, 48, 0, 0, 255, 255, 222, 255, 255}, toRGB(m).Pix)
}

func samples(t require.TestingT) [][]byte {
	m := randomRuns(5, 3, 40, 1)
	return [][]byte{
		encode(t, m, Options{Quality: 50, Metadata: Metadata{ICC: []byte("icc")}}), encode(t, m, Options{Lossless: true}),
		encode(t, animationtest.Scene(5, 3), Options{Quality: 50}),
		animate(t, solidFrame{0, 3, red, disposeBackground}, solidFrame{2, 1, translucentBlue, 0}),
	}
}

func TestTruncated(t *testing.T) {
	for _, data := range samples(t) {
		for n := range len(data) - 1 { // The last byte may only pad.
			_, err := Open(animationtest.Section(data[:n]), 100, nil)
			require.ErrorIs(t, err, io.ErrUnexpectedEOF, n)
		}
	}
}

func TestDamageOutsideTheBitstream(t *testing.T) {
	m := randomRuns(5, 3, 40, 1)
	data := encode(t, m, Options{Lossless: true, Metadata: Metadata{EXIF: []byte("Exif\x00\x00II*\x00")}})
	assert.Equal(t, "II*\x00", string(open(t, data).EXIF))
	assert.Equal(t, m, decode(t, append(bytes.Clone(data), "surplus bytes"...)))

	var warning string
	f, err := Open(animationtest.Section(data[:len(data)-3]), 100, func(message string) { warning = message })
	require.NoError(t, err)
	assert.Contains(t, warning, "cut off")
	assert.Equal(t, m, animationtest.Collect(t, f.Frames)[0].Image)

	_, err = Open(animationtest.Section(data), 9, nil)
	require.ErrorIs(t, err, ErrMetadataSize)
	_, err = Open(animationtest.Section(animate(t, solidFrame{2, 3, red, 0})), 0, nil)
	require.ErrorContains(t, err, "outside its canvas")
}

func FuzzRead(f *testing.F) {
	for _, data := range samples(f) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		alloctest.Check(t, len(data), func() int {
			file, err := Open(animationtest.Section(data), 100, func(string) {})
			if err != nil || max(file.Size.X, file.Size.Y) > 128 {
				return 0
			}
			left := file.Count
			for frame, err := range file.Frames {
				if err != nil {
					left = 0
					break
				}
				require.Equal(t, image.Rectangle{Max: file.Size}, frame.Image.Rect)
				left--
			}
			require.Zero(t, left)
			return file.Size.X * file.Size.Y * file.Count
		})
	})
}
