package imagefile_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/imagefile"
)

// FuzzResize requires that any content is either resized or refused with one of the package's errors, and that a pipe gives
// the same file as a reader that can seek.
func FuzzResize(f *testing.F) {
	for _, format := range []string{"png", "jpeg", "gif", "webp", "tiff", "bmp", "ppm", "pam", "pfm"} {
		f.Add(encode(f, noise(9, 6), format))
	}
	f.Add(sideways(f))
	classes := []error{imagefile.ErrUnknownFormat, imagefile.ErrUnsupported, imagefile.ErrDamaged, imagefile.ErrLimit}
	opts := &imagefile.Options{Size: gpuresize.Size{Width: 2, Height: 2}, MaxPixels: 1 << 14, Threads: 1}
	f.Fuzz(func(t *testing.T, data []byte) {
		var fromFile, fromPipe bytes.Buffer
		_, err := imagefile.Resize(t.Context(), &fromFile, bytes.NewReader(data), opts)
		_, pipeErr := imagefile.Resize(t.Context(), &fromPipe, io.MultiReader(bytes.NewReader(data)), opts)
		require.Equal(t, err == nil, pipeErr == nil, "%v, and through a pipe %v", err, pipeErr)
		require.Equal(t, fromFile.Bytes(), fromPipe.Bytes())
		for _, err := range []error{err, pipeErr} {
			require.True(t, err == nil || slices.ContainsFunc(classes, func(class error) bool { return errors.Is(err, class) }), err)
		}
	})
}
