package png

import (
	"image"
	"image/color"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func animationControl(frames int) []byte { return chunk("acTL", appendInts(nil, frames, 3)) }

// control returns an fcTL chunk with a delay of 7/100 s. Its denominator is 0, which means 100.
func control(sequence int, r image.Rectangle, dispose, blend byte) []byte {
	return chunk("fcTL", appendInts(nil, sequence, r.Dx(), r.Dy(), r.Min.X, r.Min.Y), []byte{0, 7, 0, 0, dispose, blend})
}

func frameData(sequence int, stream []byte) []byte {
	return chunk("fdAT", appendInts(nil, sequence), stream)
}

// onePixelFrame is a frame of one grey pixel.
func onePixelFrame(sequence int, dispose byte) []byte {
	return slices.Concat(control(sequence, image.Rect(1, 1, 2, 2), dispose, 1), frameData(sequence+1, deflated(0, 99)))
}

var greyControl = control(0, greyImage.Rect, disposeNone, 0)

// twoFrames has no IEND.
func twoFrames() []byte {
	return file(grey, animationControl(2), greyControl, greyData, onePixelFrame(1, disposeNone))
}

// framePixels returns the pixels of each frame.
func framePixels(t require.TestingT, a *Animation) (frames [][]color.Color) {
	for frame, err := range a.Frames {
		require.NoError(t, err)
		var pixels []color.Color
		size := frame.Image.Bounds().Size()
		for i := range size.X * size.Y {
			pixels = append(pixels, frame.Image.At(i%size.X, i/size.X))
		}
		frames = append(frames, pixels)
	}
	return frames
}

func TestEveryDisposalWithEveryBlending(t *testing.T) {
	h := header{size: image.Pt(2, 1), depth: 8, colorType: colorBit | alphaBit}
	base, top, last := color.NRGBA{200, 0, 0, 102}, color.NRGBA{0, 100, 0, 51}, color.NRGBA{1, 2, 3, 4}
	// Alpha is 0.2 + 0.8 x 0.4, of which the base has 0.32.
	blended := color.NRGBA{123, 38, 0, 133}
	for blend, second := range []color.NRGBA{top, blended} {
		for dispose, left := range []color.NRGBA{disposeNone: second, disposeBackground: {}, disposePrevious: base} {
			f := mustDecode(t, file(h, animationControl(3),
				control(0, image.Rect(0, 0, 2, 1), disposeNone, 1), chunk("IDAT", deflated(0, 200, 0, 0, 102, 200, 0, 0, 102)),
				control(1, image.Rect(1, 0, 2, 1), byte(dispose), byte(blend)), frameData(2, deflated(0, 0, 100, 0, 51)),
				control(3, image.Rect(0, 0, 1, 1), disposeNone, 0), frameData(4, deflated(0, 1, 2, 3, 4)), end))
			for range 2 {
				assert.Equal(t, [][]color.Color{{base, base}, {base, second}, {last, left}}, framePixels(t, f.Animation))
			}
			assert.Equal(t, base, f.Image.At(0, 0), "playing changes the first frame")
		}
	}
}

func TestBlendingKeepsSixteenBits(t *testing.T) {
	r := image.Rect(0, 0, 1, 1)
	f := mustDecode(t, file(header{size: r.Max, depth: 16, colorType: alphaBit}, animationControl(2),
		control(0, r, disposeNone, 0), chunk("IDAT", deflated(0, 0, 10, 0xff, 0xff)),
		control(1, r, disposeNone, 1), frameData(2, deflated(0, 0, 20, 0x33, 0x33)), end))
	assert.Equal(t, color.NRGBA64{12, 12, 12, 0xffff}, framePixels(t, f.Animation)[1][0])
}

func TestOpaqueFramesGainAlphaOnlyWhereTheCanvasShows(t *testing.T) {
	f := mustDecode(t, append(twoFrames(), end...))
	assert.Equal(t, greyImage, f.Image)
	assert.Equal(t, color.Gray{99}, framePixels(t, f.Animation)[1][3])
	assert.Equal(t, 3, f.Animation.Plays)
	for frame, err := range f.Animation.Frames {
		require.NoError(t, err)
		assert.Equal(t, 70*time.Millisecond, frame.Delay)
	}

	for _, dispose := range []byte{disposeBackground, disposePrevious} {
		f = mustDecode(t, file(grey, animationControl(2), control(0, greyImage.Rect, dispose, 0), greyData, onePixelFrame(1, 0), end))
		assert.Equal(t, Layout{Alpha: true}, f.Layout)
		assert.Equal(t, []color.Color{color.NRGBA{}, color.NRGBA{99, 99, 99, 255}}, framePixels(t, f.Animation)[1][2:])
	}
}

func TestADefaultImageWithoutFCTLIsNotAFrame(t *testing.T) {
	f, warnings, err := decode(file(grey, animationControl(2), greyData, onePixelFrame(0, 0), onePixelFrame(2, 0), end))
	require.NoError(t, err)
	assert.Equal(t, 2, f.Animation.Count)
	assert.Equal(t, &image.NRGBA{Pix: []byte{12: 99, 99, 99, 255}, Stride: 8, Rect: greyImage.Rect}, f.Image)
	assert.Contains(t, strings.Join(warnings, ""), "is not a frame")
}

func TestAWrongFrameCountGivesAWarning(t *testing.T) {
	for declared, want := range map[int]string{1: "more than the 1", 2: "more than the 2", 9: "only 4 of the 9"} {
		f, warnings, err := decode(file(grey, animationControl(declared), greyControl, greyData,
			onePixelFrame(1, 0), onePixelFrame(3, 0), onePixelFrame(5, 0), end))
		require.NoError(t, err)
		assert.Contains(t, strings.Join(warnings, ""), want)
		if declared == 1 {
			assert.Equal(t, &File{Image: greyImage}, f)
		} else {
			assert.Len(t, framePixels(t, f.Animation), min(declared, 4))
		}
	}
}

func TestAGapInTheSequenceGivesAWarning(t *testing.T) {
	animate := func(second, third []byte) (*File, []string, error) {
		return decode(file(grey, animationControl(3), greyControl, greyData, second, third, end))
	}
	want, _, err := animate(onePixelFrame(1, 0), onePixelFrame(3, 0))
	require.NoError(t, err)
	for _, numbers := range [][2]int{{2, 4}, {1, 9}, {7, 3}, {0, 1}} {
		f, warnings, err := animate(onePixelFrame(numbers[0], 0), onePixelFrame(numbers[1], 0))
		require.NoError(t, err, numbers)
		assert.Contains(t, strings.Join(warnings, ""), "have a gap")
		assert.Equal(t, framePixels(t, want.Animation), framePixels(t, f.Animation))
	}
}

func TestABrokenAnimationIsRefused(t *testing.T) {
	for want, second := range map[string][]byte{
		"out of order":                  slices.Concat(onePixelFrame(3, 0), onePixelFrame(1, 0)),
		"frame 2 does not fit":          control(1, image.Rect(1, 1, 3, 2), 0, 0),
		"unknown disposal 3":            onePixelFrame(1, 3),
		"fdAT chunk has a bad checksum": corrupted(onePixelFrame(1, 0)),
		"impossible length":             chunk("fcTL"),
	} {
		_, _, err := decode(file(grey, animationControl(2), greyControl, greyData, second, end))
		assert.ErrorContains(t, err, want)
	}
}

func TestDelayFraction(t *testing.T) {
	for delay, want := range map[time.Duration][2]uint16{
		0: {0, 1000}, 70 * time.Millisecond: {70, 1000}, time.Second / 30: {1, 30}, 1001 * time.Second / 24000: {1001, 24000},
		100 * time.Second: {100, 1}, 100 * time.Hour: {65535, 1},
	} {
		numerator, denominator := delayFraction(delay)
		assert.Equal(t, want, [2]uint16{numerator, denominator}, "%v", delay)
	}
}
