package formats

import (
	"bytes"
	"compress/zlib"
	"errors"
	"image"
	"io"
	"iter"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func describedPNG(t require.TestingT, size image.Point) *picture.Picture {
	p := noise(t, picture.Layout{Color: true}, size, 1)
	p.Metadata = picture.Metadata{
		ICC:        make([]byte, 132),
		EXIF:       []byte("II*\x00\x08\x00\x00\x00\x01\x00\x0f\x01\x02\x00\x04\x00\x00\x00Own\x00\x00\x00\x00\x00"),
		Resolution: picture.Resolution{X: 300, Y: 72},
		Color:      colorspace.Tags{Gamma: []byte("\x00\x00\xb1\x8f")},
	}
	copy(p.Metadata.ICC[16:], "RGB ")
	copy(p.Metadata.ICC[36:], "acsp")
	return p
}

func TestPNGKeepsMetadata(t *testing.T) {
	p := describedPNG(t, image.Pt(3, 3))
	got := mustDecode(t, encode(t, pngFormat, p)).Metadata
	assert.Equal(t, p.Metadata.ICC, got.ICC)
	assert.Equal(t, p.Metadata.Color, got.Color)
	assert.Contains(t, string(got.EXIF), "Own")
	assert.InDeltaSlice(t, []float64{300, 72}, []float64{got.Resolution.X, got.Resolution.Y}, 0.0254/2)

	for given, want := range map[picture.Resolution]picture.Resolution{
		{X: 1, Y: 4, Relative: true}:      {X: 1, Y: 4, Relative: true},
		{X: 0.5, Y: 0.25, Relative: true}: {X: 1e6, Y: 5e5, Relative: true},
		{X: 1e12, Y: 1e12}:                {},
	} {
		p.Metadata.Resolution = given
		assert.Equal(t, want, mustDecode(t, encode(t, pngFormat, p)).Metadata.Resolution)
	}
}

func TestAPNGProfileThatInflatesPastTheLimitIsRefused(t *testing.T) {
	bomb := bytes.NewBufferString("name\x00\x00")
	z, err := zlib.NewWriterLevel(bomb, zlib.BestSpeed)
	require.NoError(t, err)
	_, err = z.Write(make([]byte, picture.MaxMetadata+1))
	require.NoError(t, errors.Join(err, z.Close()))
	_, err = decode(withChunk(t, standardPNG(t, image.NewGray(image.Rect(0, 0, 1, 1))), "iCCP", bomb.String()))
	require.ErrorContains(t, err, "colour profile is over the limit of 16 MiB")
}

func TestAnimatedPNGsGiveBackWhatWasWritten(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		layout := picture.Layout{
			Color: rapid.Bool().Draw(t, "color"), Alpha: rapid.Bool().Draw(t, "alpha"),
			Depth: picture.Depth(rapid.IntRange(0, 1).Draw(t, "depth")),
		}
		size := image.Pt(rapid.IntRange(1, 9).Draw(t, "width"), rapid.IntRange(1, 9).Draw(t, "height"))
		// Each frame has up to two more pixels of another picture, and all share their memory.
		changes := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, size.X*size.Y-1), 0, 2), 2, 4).Draw(t, "changes")
		frames := func(yield func(picture.Frame, error) bool) {
			p := noise(t, layout, size, 1)
			to, _ := picture.RowsOf(p)
			from, _ := picture.RowsOf(noise(t, layout, size, 2))
			for i, pixels := range changes {
				for _, at := range pixels {
					copy(to.Pix[at*to.PixelSize:], from.Pix[at*to.PixelSize:][:to.PixelSize])
				}
				if !yield(picture.Frame{Image: p.Image, Delay: time.Duration(i) * time.Second / 30}, nil) {
					return
				}
			}
		}
		p := noise(t, layout, size, 1)
		p.Animation = &picture.Animation{Count: len(changes), Plays: 5, Frames: frames}
		got := mustDecode(t, encode(t, pngFormat, p))
		require.Equal(t, layout, got.Layout)
		require.Equal(t, [2]int{len(changes), 5}, [2]int{got.Animation.Count, got.Animation.Plays})
		want, stop := iter.Pull2(frames)
		defer stop()
		for frame, err := range got.Animation.Frames {
			require.NoError(t, err)
			wanted, _, _ := want()
			require.Equal(t, wanted, frame)
		}
	})
}

func TestAFailedFrameFailsThePNG(t *testing.T) {
	p := noise(t, picture.Layout{}, image.Pt(2, 2), 1)
	p.Animation = &picture.Animation{Count: 2, Frames: func(yield func(picture.Frame, error) bool) {
		yield(picture.Frame{}, io.ErrClosedPipe)
	}}
	require.ErrorIs(t, pngFormat.Encode(io.Discard, p, picture.EncodeOptions{}), io.ErrClosedPipe)
}

func TestOtherProgramsAcceptOurPNG(t *testing.T) {
	for _, tool := range []string{"pngcheck", "vips"} {
		_, err := exec.LookPath(tool)
		gputest.Need(t, err)
	}
	dir := t.TempDir()
	ours, theirs := filepath.Join(dir, "ours.png"), filepath.Join(dir, "theirs.raw")
	p := describedPNG(t, image.Pt(701, 600))
	require.NoError(t, os.WriteFile(ours, encode(t, pngFormat, p), 0o600))
	for _, command := range [][]string{{"pngcheck", ours}, {"vips", "rawsave", ours, theirs}} {
		out, err := exec.Command(command[0], command[1:]...).CombinedOutput()
		require.NoError(t, err, "%s", out)
	}
	got, err := os.ReadFile(theirs)
	require.NoError(t, err)
	want := p.Image.(*image.RGBA).Pix
	for i := range len(want) / 4 {
		if !bytes.Equal(want[4*i:][:3], got[3*i:][:3]) {
			t.Fatalf("pixel %d differs", i)
		}
	}
}
