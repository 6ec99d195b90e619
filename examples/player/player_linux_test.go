//go:build cgo && !nogpu && !android

package main

import (
	"bytes"
	"image"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
	"github.com/gpuresize/gpuresize/internal/testkit/windowtest"
)

// clip returns ffmpeg's moving test pattern.
func clip(t *testing.T, args string) []byte {
	out, err := exec.CommandContext(t.Context(), "ffmpeg", strings.Fields("-v error -f lavfi -i testsrc2="+args+" -")...).Output()
	require.NoError(t, err)
	return out
}

func TestTheWindowMatchesTheCPUBackEnd(t *testing.T) {
	_, err := exec.LookPath("ffmpeg")
	gputest.Need(t, err)
	windowtest.OnEachVersion(t, func(t *testing.T, version string) {
		for _, c := range []struct {
			ffmpeg, flags string
			size          image.Point
			bits          int
			picture       image.Rectangle
			options       gpuresize.Options
		}{
			{
				"s=350x240,setdar=4/3 -pix_fmt yuv420p -chroma_sample_location left", "",
				image.Pt(350, 240), 8, image.Rect(120, 0, 840, 540),
				gpuresize.Options{LimitedRange: true, Siting: gpuresize.SitingLeft},
			},
			{
				"s=480x200 -pix_fmt yuv420p10le -strict -1 -color_range pc", "-matrix bt2020 -method lanczos",
				image.Pt(480, 200), 10, image.Rect(0, 70, 960, 470),
				gpuresize.Options{Method: gpuresize.Lanczos(3), Matrix: gpuresize.MatrixBT2020, Siting: gpuresize.SitingLeft},
			},
			{
				"s=1280x720 -pix_fmt yuv420p", "",
				image.Pt(1280, 720), 8, image.Rect(0, 0, 960, 540),
				gpuresize.Options{LimitedRange: true, Matrix: gpuresize.MatrixBT709},
			},
		} {
			// The expected frames come as raw video, so they do not depend on the player's parser.
			raw, stride := clip(t, c.ffmpeg+" -frames:v 2 -f rawvideo"), c.size.X*((c.bits+7)/8)
			luma := stride * c.size.Y
			require.Len(t, raw, 3*luma)
			stream := bytes.NewReader(clip(t, c.ffmpeg+" -frames:v 2 -f yuv4mpegpipe"))
			require.NoError(t, run(strings.Fields(c.flags), stream, func() {
				require.Equal(t, version, windowtest.Version())
				windowtest.CheckWindow(t, c.picture, &gpuresize.VideoFrame{
					Y: raw, Cb: raw[luma:], Cr: raw[luma*5/4:], YStride: stride, CStride: stride / 2,
					SubsampleRatio: image.YCbCrSubsampleRatio420, Rect: image.Rectangle{Max: c.size}, Bits: c.bits,
				}, &c.options)
				raw = raw[luma*3/2:]
			}))
			assert.Empty(t, raw, "every frame is shown")
		}
	})
}

// A busy machine can only make the video last longer.
func TestFramesLastAsLongAsTheRateSays(t *testing.T) {
	windowtest.OnEachVersion(t, func(t *testing.T, _ string) {
		var first time.Time
		require.NoError(t, run(nil, strings.NewReader("YUV4MPEG2 W2 H2 F2:1\nFRAME\nYYYYUVFRAME\nYYYYUV"), func() {
			if first.IsZero() {
				first = time.Now()
			}
		}))
		assert.GreaterOrEqual(t, time.Since(first), time.Second)
		assert.False(t, first.IsZero())
		require.ErrorContains(t, run(nil, strings.NewReader("YUV4MPEG2 W2 H2\nFRAME\nYYYY"), nil), "middle of frame 1")
	})
}

func TestUsageErrorsNeedNoWindow(t *testing.T) {
	require.ErrorContains(t, run([]string{"in.mp4"}, nil, nil), "standard input")
	require.ErrorContains(t, run([]string{"-matrix", "709"}, strings.NewReader("YUV4MPEG2 W2 H2\n"), nil), "bt709")
}
