package formats

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

func TestHEIFAsksForItsImport(t *testing.T) {
	data, err := os.ReadFile("../heif/testdata/ramp.avif")
	require.NoError(t, err)
	_, err = decode(data)
	require.ErrorIs(t, err, picture.ErrUnsupported)
	require.ErrorContains(t, err, "AVIF cannot be read without libheif")
	require.ErrorContains(t, err, "imagefile/heif")
}
