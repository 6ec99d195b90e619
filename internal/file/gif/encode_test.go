package gif

import (
	"bytes"
	"image"
	"image/color"
	stdgif "image/gif"
	"slices"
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
func roundTrip(t require.TestingT, frames []animation.Frame, plays int, opts Options) (*File, *stdgif.GIF) {
	var data bytes.Buffer
	_, err := EncodeAnimation(&data, Animation{Frames: animationtest.Play(frames), Count: len(frames), Plays: plays}, opts)
	require.NoError(t, err)
	f, err := Open(animationtest.Section(data.Bytes()), 1<<20, func(message string) { require.Fail(t, message) })
	require.NoError(t, err)
	std, err := stdgif.DecodeAll(bytes.NewReader(data.Bytes()))
	require.NoError(t, err)
	return f, std
}

func TestAnimationOfFewColoursIsExact(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		colors := []color.NRGBA{{A: 255}, {R: 1, A: 255}, {G: 200, B: 9, A: 255}}
		plays := rapid.IntRange(0, 1<<16).Draw(t, "plays")
		if rapid.Bool().Draw(t, "transparent") {
			colors = append(colors, color.NRGBA{})
		}
		want := animationtest.Draw(t, colors)
		for i := range want {
			want[i].Delay += 2 * delayUnit
		}
		icc := bytes.Repeat([]byte("icc"), rapid.IntRange(0, 200).Draw(t, "profile"))
		f, std := roundTrip(t, want, plays, Options{ICC: icc})
		require.Equal(t, want, animationtest.Collect(t, f.Frames))
		require.Equal(t, plays, f.Plays)
		require.Equal(t, string(icc), string(f.ICC))
		if plays > 1 {
			require.Equal(t, plays-1, std.LoopCount)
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
		want = append(want, animation.Frame{Image: m, Delay: defaultDelay})
	}
	f, _ := roundTrip(t, want, 0, Options{})
	assert.Equal(t, want, animationtest.Collect(t, f.Frames))

	var still bytes.Buffer
	require.NoError(t, Encode(&still, want[0].Image, Options{}))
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
		f, _ := roundTrip(t, want, 0, Options{})
		got := animationtest.Collect(t, f.Frames)
		for i, frame := range got {
			assert.Equal(t, got[0].Image.Pix[8*256:40*256], frame.Image.Pix[8*256:40*256])
			assert.Greater(t, animationtest.PSNR(want[i].Image, frame.Image), 28.0)
		}
	}
}

func TestFastFramesAreDroppedToKeepTheDuration(t *testing.T) {
	frames := slices.Repeat([]animation.Frame{{Image: animationtest.Scene(2, 2), Delay: time.Second / 60}}, 60)
	_, std := roundTrip(t, frames, 0, Options{})
	assert.Equal(t, slices.Repeat([]int{2}, 50), std.Delay)
}

// With 256 opaque colours no entry is left for unchanged pixels, so each frame must find an index that it does not draw.
func TestAFullSharedPaletteIsExact(t *testing.T) {
	m := image.NewNRGBA(image.Rect(0, 0, 16, 17))
	var want []animation.Frame
	for _, step := range []int{1, 7, 1, 300, 2} {
		for i := 0; i < 16*17; i += step {
			m.SetNRGBA(i%16, i/16, color.NRGBA{G: uint8(i + 3*len(want)), A: 255})
		}
		want = append(want, animation.Frame{Image: animationtest.Clone(m), Delay: defaultDelay})
	}
	f, std := roundTrip(t, want, 0, Options{})
	assert.Equal(t, want, animationtest.Collect(t, f.Frames))
	assert.Len(t, std.Config.ColorModel, 256)
}

// movingSquare returns frames in which a square crosses a background of many colours.
func movingSquare() (frames []animation.Frame) {
	for i := range 6 {
		m := animationtest.Scene(64, 48)
		animationtest.Fill(m, image.Rect(8*i, 8, 8*i+12, 20), color.NRGBA{R: 255, A: 255})
		frames = append(frames, animation.Frame{Image: m, Delay: defaultDelay})
	}
	return frames
}

func localTables(f *File) (n int) {
	p := newParser(f.file, nil)
	for range f.Count {
		if d, _ := p.next(); !bytes.Equal(d.colorTable, p.globalTable) {
			n++
		}
	}
	return n
}

func TestFramesShareAPaletteWhereItServes(t *testing.T) {
	frames := movingSquare()
	f, _ := roundTrip(t, frames, 0, Options{})
	assert.Zero(t, localTables(f))

	// Each of these scenes has colours of its own.
	for i, frame := range frames {
		for p := range slices.Chunk(frame.Image.Pix, 4) {
			p[0], p[1], p[2] = p[i%3], p[(i+1)%3]^uint8(i/3*255), p[(i+2)%3]
		}
	}
	frames = append(frames, movingSquare()...)
	f, _ = roundTrip(t, frames, 0, Options{})
	assert.GreaterOrEqual(t, localTables(f), 5)
	for i, frame := range animationtest.Collect(t, f.Frames) {
		assert.Greater(t, animationtest.PSNR(frames[i].Image, frame.Image), 28.0, i)
	}
}

func TestColoursAreGivenUpForSizeButOnlySoFar(t *testing.T) {
	frames := movingSquare()
	write := func(limit int64) (size int64, psnr float64) {
		f, _ := roundTrip(t, frames, 0, Options{SmallerThan: limit})
		return f.file.Size(), animationtest.PSNR(frames[5].Image, animationtest.Collect(t, f.Frames)[5].Image)
	}
	full, best := write(1 << 20)
	size, psnr := write(full)
	assert.Less(t, size, full)
	assert.InDelta(t, best-2, psnr, 2)
	_, psnr = write(full / 10)
	assert.InDelta(t, best, psnr, 0.01, "a size that cannot be reached costs no colours that show")
}
