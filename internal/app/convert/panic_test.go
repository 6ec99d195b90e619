package convert

import (
	"image"
	"io"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A picture with too few samples makes an encoder index out of range, on whichever goroutine reads the last rows.
func TestAPanicInAnEncodersWorkerReachesTheCaller(t *testing.T) {
	const side = 1024
	short := &image.RGBA{Pix: make([]byte, 4*side*(side-40)), Stride: 4 * side, Rect: image.Rect(0, 0, side, side)}
	p := &picture.Picture{Image: short, Layout: picture.Layout{Color: true}}
	for _, name := range []string{"png", "jpeg", "tiff", "webp"} {
		format, err := formats.ParseFormat(name)
		require.NoError(t, err)
		synctest.Test(t, func(t *testing.T) { // which fails on a deadlock, or if a goroutine is left
			err := panics.Catch(func() error {
				return format.Encode(io.Discard, p, picture.EncodeOptions{Threads: 3, Lossless: true})
			})
			require.ErrorAs(t, err, new(*panics.Error), name)
			t.Log(err)
		})
	}
}
