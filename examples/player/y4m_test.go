package main

import (
	"image"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
)

func TestTheHeaderDescribesTheFrames(t *testing.T) {
	for tags, want := range map[string]struct {
		chroma, shape image.Point
		bits          int
		period        float64
		options       gpuresize.Options
	}{
		"W5 H3 F0:0 A0:0": {image.Pt(3, 2), image.Pt(5, 3), 8, 0.04, gpuresize.Options{LimitedRange: true}},
		"W720 H576 F50:1 Ip A64:45 C420paldv XCOLORRANGE=FULL": {
			image.Pt(360, 288), image.Pt(720*64, 576*45), 8, 0.02, gpuresize.Options{Siting: gpuresize.SitingTopLeft},
		},
		"W960 H720 F1:2 C422p10 XCOLORRANGE=LIMITED": {
			image.Pt(480, 720), image.Pt(960, 720), 10, 2,
			gpuresize.Options{Siting: gpuresize.SitingLeft, Matrix: gpuresize.MatrixBT709, LimitedRange: true},
		},
		"W1280 H536 C420jpeg XCOLORRANGE=FULL": {
			image.Pt(640, 268), image.Pt(1280, 536), 8, 0.04, gpuresize.Options{Matrix: gpuresize.MatrixBT709},
		},
	} {
		v, err := openVideo(strings.NewReader("YUV4MPEG2 " + tags + "\n"))
		require.NoError(t, err, tags)
		assert.Equal(t, []any{want.chroma, want.shape, want.bits, want.period, want.options},
			[]any{v.planes[2].size, v.shape, v.bits, v.period, v.options}, tags)
		_, err = v.next()
		assert.Equal(t, io.EOF, err)
	}
}

var badStreams = map[string]string{
	"":                                       "no Y4M video; try ffmpeg",
	"\x00\x00\x00 ftypisom":                  "no Y4M video",
	"YUV4MPEG2 W2 H2":                        "has no end",
	"YUV4MPEG2 W2\n":                         "is 2x0",
	"YUV4MPEG2 W2 H99999\n":                  "from 1 to 16384",
	"YUV4MPEG2 W-2 H2\n":                     `tag "W-2"`,
	"YUV4MPEG2 W2 H2 F30\n":                  `tag "F30"`,
	"YUV4MPEG2 W2 H2 It\n":                   "interlaced",
	"YUV4MPEG2 W2 H2 Cmono\n":                `"mono" cannot be shown`,
	"YUV4MPEG2 W2 H2 C444alpha\n":            "-pix_fmt",
	"YUV4MPEG2 W2 H2\nFRAME\nYYYY":           "middle of frame 1",
	"YUV4MPEG2 W2 H2 C420p10\nFRAME\nYYYYUV": "middle of frame 1",
	"YUV4MPEG2 W2 H2\nFRAME\nYYYYUVW\n":      "frame 2 does not start",
}

func TestBadInputNamesItsCause(t *testing.T) {
	for stream, cause := range badStreams {
		v, err := openVideo(strings.NewReader(stream))
		for err == nil {
			_, err = v.next()
		}
		require.ErrorContains(t, err, cause)
	}
}

func FuzzVideo(f *testing.F) {
	for stream := range badStreams {
		f.Add(stream)
	}
	f.Fuzz(func(t *testing.T, stream string) {
		v, err := openVideo(strings.NewReader(stream))
		if err != nil {
			return
		}
		require.Positive(t, v.period)
		require.NoError(t, v.options.Validate())
		for read := 0; ; {
			planes, err := v.next()
			if err != nil {
				return
			}
			for _, p := range planes {
				require.NotEmpty(t, p.samples)
				read += len(p.samples)
			}
			require.Less(t, read, len(stream))
		}
	})
}
