package pipeline

import (
	"bytes"
	"image"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

func animated(t *testing.T, format string, delays []time.Duration) []byte {
	p := &picture.Picture{Image: image.NewRGBA(image.Rect(0, 0, 2, 2)), Layout: picture.Layout{Color: true}}
	p.Animation = &picture.Animation{Count: len(delays), Frames: func(yield func(picture.Frame, error) bool) {
		for i, delay := range delays {
			m := &image.RGBA{Pix: bytes.Repeat([]byte{uint8(8 * i), 0, 0, 255}, 4), Stride: 8, Rect: p.Image.Bounds()}
			if !yield(picture.Frame{Image: m, Delay: delay}, nil) {
				return
			}
		}
	}}
	f, err := formats.ParseFormat(format)
	require.NoError(t, err)
	var data bytes.Buffer
	require.NoError(t, f.Encode(&data, p, picture.EncodeOptions{}))
	return data.Bytes()
}

func duration(t *testing.T, data []byte) (total time.Duration) {
	p, err := open(t, data).Decode()
	require.NoError(t, err)
	for frame, err := range p.Animation.Frames {
		require.NoError(t, err)
		total += frame.Delay
	}
	return total
}

func TestEveryPairOfFormatsKeepsTheDuration(t *testing.T) {
	names := []string{"png", "gif", "webp"}
	for want, delays := range map[time.Duration][]time.Duration{
		time.Second / 4:   slices.Repeat([]time.Duration{time.Second / 120}, 30),
		time.Second / 2:   slices.Repeat([]time.Duration{time.Second / 60}, 30),
		time.Second:       slices.Repeat([]time.Duration{time.Second / 24}, 24),
		301 * time.Minute: {time.Minute, 5 * time.Hour},
	} {
		for _, from := range names {
			for _, to := range names {
				got := duration(t, resizeTo(t, to, animated(t, from, delays), Options{}))
				assert.InDelta(t, want, got, float64(20*time.Millisecond), "%v from %s to %s", want, from, to)
			}
		}
	}
}

func TestAGIFWithoutDelaysShowsEachFrameFor100Milliseconds(t *testing.T) {
	for _, to := range []string{"png", "gif", "webp"} {
		assert.Equal(t, 300*time.Millisecond, duration(t, resizeTo(t, to, dottedGIF(1, 1, 3, 0), Options{})), to)
	}
}
