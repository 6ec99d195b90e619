package formats

import (
	"encoding/binary"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func TestTIFFKeepsPixelsAndMetadataInEitherByteOrder(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		layout := tiffFormat.Fit(picture.Layout{
			Color: rapid.Bool().Draw(t, "color"), Alpha: rapid.Bool().Draw(t, "alpha"),
			Depth: picture.Depth(rapid.IntRange(0, 2).Draw(t, "depth")),
		})
		want := noise(t, layout, image.Pt(rapid.IntRange(1, 9).Draw(t, "width"), rapid.IntRange(1, 9).Draw(t, "height")), 1)
		tags := &exif.Directory{Order: rapid.SampledFrom([]exif.ByteOrder{binary.LittleEndian, binary.BigEndian}).Draw(t, "order")}
		const artist, text = 315, 2
		tags.Set(artist, text, []byte("an artist\x00"))
		want.Metadata = picture.Metadata{
			EXIF: tags.Encode(), ICC: make([]byte, 128),
			Resolution: picture.Resolution{X: 300, Y: 72.5, Relative: rapid.Bool().Draw(t, "relative")},
		}
		copy(want.Metadata.ICC[16:], map[bool]string{false: "GRAY", true: "RGB "}[layout.Color])
		copy(want.Metadata.ICC[36:], "acsp")
		require.Equal(t, want, mustDecode(t, encode(t, tiffFormat, want)))
	})
}

func TestTIFFRefusalsGiveTheWayOut(t *testing.T) {
	for want, field := range map[string][2]uint32{
		"a TIFF with LZMA compression cannot be read; convert it": {259, 34925},
		"camera raw cannot be read; develop it":                   {50706, 1},
	} {
		tags := &exif.Directory{Order: binary.LittleEndian}
		tags.SetNumbers(exif.Tag(field[0]), exif.Long, field[1])
		_, err := decode(tags.Encode())
		require.ErrorContains(t, err, want)
	}
}

func TestVipsReadsOurTIFFAndWeReadItsKinds(t *testing.T) {
	_, err := exec.LookPath("vips")
	gputest.Need(t, err)
	ours, theirs := filepath.Join(t.TempDir(), "ours.tif"), filepath.Join(t.TempDir(), "theirs.tif")
	for options, layout := range map[string]picture.Layout{
		"[compression=lzw,tile,tile-width=16,tile-height=16]": {Color: true, Alpha: true, Depth: picture.Depth16},
		"[compression=packbits,bigtiff]":                      {Alpha: true},
		"[compression=deflate,predictor=float]":               {Color: true, Depth: picture.DepthFloat},
	} {
		want := noise(t, layout, image.Pt(37, 21), 1)
		require.NoError(t, os.WriteFile(ours, encode(t, tiffFormat, want), 0o600))
		said, err := exec.Command("vips", "copy", ours, theirs+options).CombinedOutput()
		require.NoError(t, err, "%s", said)
		data, err := os.ReadFile(theirs)
		require.NoError(t, err)
		assert.Equal(t, want.Image, mustDecode(t, data).Image, options)
	}
}
