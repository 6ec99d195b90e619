package formats

import (
	"bytes"
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/animation"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/animationtest"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

// writeMovingHole writes an animation whose first frame is opaque, and whose others are not.
func writeMovingHole(t *testing.T, f *Format, opts picture.EncodeOptions) ([]byte, []animation.Frame) {
	var frames []animation.Frame
	for i := range 3 {
		m := animationtest.Scene(15, 11)
		animationtest.Fill(m, image.Rect(3*i, 3, 5*i, 8), color.NRGBA{})
		frames = append(frames, animation.Frame{Image: m, Delay: time.Duration(i+2) * 10 * time.Millisecond})
	}
	frames = append(frames, frames[2])
	p, err := picture.FramesHeader(image.Point{}, animationtest.Play(frames), len(frames), 3, true, picture.Metadata{}).Decode()
	require.NoError(t, err)
	var file bytes.Buffer
	require.NoError(t, f.Encode(&file, p, opts))
	return file.Bytes(), frames
}

func TestGIFAndWebPKeepAnimations(t *testing.T) {
	for _, f := range []*Format{gifFormat, webpFormat} {
		file, want := writeMovingHole(t, f, picture.EncodeOptions{Lossless: true})
		r, err := NewReader(bytes.NewReader(file))
		require.NoError(t, err)
		assert.Equal(t, len(want), r.Frames)
		p, err := r.Decode()
		require.NoError(t, err)
		assert.Equal(t, want, animationtest.Collect(t, picture.ToFrames(p.Animation)), f)
		assert.Equal(t, want[0].Image, p.Image, f)
		assert.Equal(t, 3, p.Animation.Plays)

		_, err = NewReader(bytes.NewReader(file[:len(file)-5]))
		require.ErrorContains(t, err, "truncated")
	}
}

func TestVipsAgreesOnGIFAndWebP(t *testing.T) {
	_, err := exec.LookPath("vips")
	gputest.Need(t, err)
	for _, c := range []struct {
		format    *Format
		lossless  bool
		tolerance float64
	}{{gifFormat, true, 0}, {webpFormat, true, 0}, {webpFormat, false, 2}} {
		file, _ := writeMovingHole(t, c.format, picture.EncodeOptions{Lossless: c.lossless})
		in, out := filepath.Join(t.TempDir(), "in"), filepath.Join(t.TempDir(), "out.raw")
		require.NoError(t, os.WriteFile(in, file, 0o600))
		message, err := exec.Command("vips", "rawsave", in+"[n=-1]", out).CombinedOutput()
		require.NoError(t, err, string(message))
		theirs, err := os.ReadFile(out)
		require.NoError(t, err)

		r, err := NewReader(bytes.NewReader(file))
		require.NoError(t, err)
		p, err := r.Decode()
		require.NoError(t, err)
		var ours []byte
		for _, frame := range animationtest.Collect(t, picture.ToFrames(p.Animation)) {
			ours = append(ours, frame.Image.Pix...)
		}
		require.Len(t, theirs, len(ours))
		for i := range ours {
			if i%4 == 3 || ours[i|3] > 0 {
				require.InDelta(t, theirs[i], ours[i], c.tolerance, "%s, byte %d", c.format, i)
			}
		}
	}
}

func TestGIFWarnsOfPartialTransparency(t *testing.T) {
	m := image.NewNRGBA(image.Rect(0, 0, 4, 4))
	for _, c := range []struct{ rows, warnings int }{{1, 0}, {3, 1}} {
		animationtest.Fill(m, image.Rect(0, 0, 4, c.rows), color.NRGBA{A: 100})
		var warnings []string
		opts := picture.EncodeOptions{Warn: func(message string) { warnings = append(warnings, message) }}
		p := &picture.Picture{Image: m, Layout: picture.Layout{Color: true, Alpha: true}}
		require.NoError(t, gifFormat.Encode(new(bytes.Buffer), p, opts))
		assert.Len(t, warnings, c.warnings)
	}
}

func TestLosslessWebPStaysLosslessUnlessAQualityIsGiven(t *testing.T) {
	var still bytes.Buffer
	scene := &picture.Picture{Image: (*image.RGBA)(animationtest.Scene(15, 11)), Layout: picture.Layout{Color: true}}
	require.NoError(t, webpFormat.Encode(&still, scene, picture.EncodeOptions{Lossless: true}))
	animated, _ := writeMovingHole(t, webpFormat, picture.EncodeOptions{Lossless: true})
	lossy, _ := writeMovingHole(t, webpFormat, picture.EncodeOptions{})
	for i, c := range []struct {
		file     []byte
		quality  int
		lossless bool
	}{{still.Bytes(), 0, true}, {still.Bytes(), 90, false}, {animated, 0, true}, {animated, 100, false}, {lossy, 0, false}} {
		p := mustDecode(t, c.file)
		p.Metadata.Strip()
		var copied bytes.Buffer
		require.NoError(t, webpFormat.Encode(&copied, p, picture.EncodeOptions{Quality: c.quality}))
		assert.Equal(t, c.lossless, !bytes.Contains(copied.Bytes(), []byte("VP8 ")), i)
	}
}
