//go:build cgo

package libheif

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/heif"
)

func TestWhatIsMissingIsNamed(t *testing.T) {
	err := open("install it", "libheif-absent.so.1")
	require.ErrorAs(t, err, new(heif.MissingError))
	require.Regexp(t, `^libheif \(.+\); install it$`, err.Error())

	const unsupportedFeature, unsupportedCodec = 4, 3000
	require.ErrorContains(t, explain(unsupportedFeature, unsupportedCodec, ""), "apt-get install libheif-plugin")
}
