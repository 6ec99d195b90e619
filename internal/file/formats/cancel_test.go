package formats

import (
	"context"
	"image"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// These encoders work for seconds on a large picture before they write, so a failing writer would stop them too late.
func TestSlowEncodersHeedTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := &picture.Picture{Image: image.NewNRGBA(image.Rect(0, 0, 40, 40)), Layout: picture.Layout{Color: true, Alpha: true}}
	for _, name := range []string{"png", "gif", "webp"} {
		for _, lossless := range []bool{false, true} {
			err := find(name).Encode(io.Discard, p, picture.EncodeOptions{Context: ctx, Lossless: lossless})
			assert.ErrorIs(t, err, context.Canceled, name)
		}
	}
}
