package gif

import (
	"bytes"
	"image"
	"image/color"
	stdgif "image/gif"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/file/animation"
	"github.com/gpuresize/gpuresize/internal/testkit/animationtest"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

// roundTrip also holds the file to the standard library's strict reader.
func roundTrip(t require.TestingT, a Animation) (*File, *stdgif.GIF) {
	var data bytes.Buffer
	require.NoError(t, EncodeAnimation(&data, a))
	f, err := Open(animationtest.Section(data.Bytes()), 1<<20, func(message string) { require.Fail(t, message) })
	require.NoError(t, err)
	std, err := stdgif.DecodeAll(bytes.NewReader(data.Bytes()))
	require.NoError(t, err)
	return f, std
}

func TestAnimationOfFewColoursIsExact(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		colors := []color.NRGBA{{A: 255}, {R: 1, A: 255}, {G: 200, B: 9, A: 255}}
		a := Animation{Opaque: rapid.Bool().Draw(t, "opaque"), Plays: rapid.IntRange(0, 1<<16).Draw(t, "plays")}
		if !a.Opaque {
			colors = append(colors, color.NRGBA{})
		}
		want := animationtest.Draw(t, colors)
		a.Frames, a.ICC = animationtest.Play(want), bytes.Repeat([]byte("icc"), rapid.IntRange(0, 200).Draw(t, "profile"))
		f, std := roundTrip(t, a)
		require.Equal(t, want, animationtest.Collect(t, f.Frames))
		require.Equal(t, a.Plays, f.Plays)
		require.Equal(t, string(a.ICC), string(f.ICC))
		if a.Plays > 1 {
			require.Equal(t, a.Plays-1, std.LoopCount)
		}
	})
}

func TestAll256ColoursAreKept(t *testing.T) {
	var want []animation.Frame
	for i := range 2 {
		m := image.NewNRGBA(image.Rect(0, 0, 258, 1))
		for x := range 258 {
			m.SetNRGBA(x, 0, color.NRGBA{R: uint8(x), G: uint8(i * min(x%256^1, 1)), A: 255})
		}
		m.SetNRGBA(257, 0, color.NRGBA{R: 1, A: 255})
		want = append(want, animation.Frame{Image: m})
	}
	f, _ := roundTrip(t, Animation{Frames: animationtest.Play(want), Opaque: true})
	assert.Equal(t, want, animationtest.Collect(t, f.Frames))

	var still bytes.Buffer
	require.NoError(t, Encode(&still, want[0].Image, nil))
	f, err := Open(animationtest.Section(still.Bytes()), 0, nil)
	require.NoError(t, err)
	assert.Equal(t, want[:1], animationtest.Collect(t, f.Frames))
}

func TestStaticAreasDoNotFlicker(t *testing.T) {
	for _, opaque := range []bool{true, false} {
		var want []animation.Frame
		for i := range 4 {
			m := animationtest.Scene(64, 48)
			// Two corners change, so the rectangle that is stored spans the still rows between them.
			for _, corner := range []image.Point{{8 * i, 0}, {56 - 8*i, 40}} {
				c := color.NRGBA{R: uint8(80 * i), B: 255, A: 255}
				if !opaque {
					c = color.NRGBA{}
				}
				animationtest.Fill(m, image.Rect(0, 0, 8, 8).Add(corner), c)
			}
			want = append(want, animation.Frame{Image: m})
		}
		f, _ := roundTrip(t, Animation{Frames: animationtest.Play(want), Opaque: opaque})
		got := animationtest.Collect(t, f.Frames)
		for i, frame := range got {
			assert.Equal(t, got[0].Image.Pix[8*256:40*256], frame.Image.Pix[8*256:40*256])
			assert.Greater(t, animationtest.PSNR(want[i].Image, frame.Image), 28.0)
		}
	}
}

func TestShortDelaysAreNotRoundedBelowTheBrowserMinimum(t *testing.T) {
	frame := animation.Frame{Image: animationtest.Scene(2, 2), Delay: 12 * time.Millisecond}
	_, std := roundTrip(t, Animation{Frames: animationtest.Play([]animation.Frame{frame, frame})})
	assert.Equal(t, []int{2, 2}, std.Delay)
}
