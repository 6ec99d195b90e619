package formats

import (
	"bytes"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

func TestJPEGKeepsGreyAndPlanes(t *testing.T) {
	size := image.Pt(17, 9)
	gray := mustDecode(t, encode(t, jpegFormat, noise(t, picture.Layout{}, size, 1)))
	assert.Equal(t, picture.Layout{}, gray.Layout)
	assert.IsType(t, &image.Gray{}, jpegFormat.Blank(gray, size, true).Image)

	colored := mustDecode(t, encode(t, jpegFormat, noise(t, picture.Layout{Color: true}, size, 1)))
	assert.Equal(t, picture.Layout{Color: true}, colored.Layout)
	planes, ok := colored.Image.(*image.YCbCr)
	require.True(t, ok)
	assert.Equal(t, image.YCbCrSubsampleRatio420, planes.SubsampleRatio, "RGB is written in another subsampling")
	assert.IsType(t, &image.YCbCr{}, jpegFormat.Blank(colored, size, true).Image)
	assert.IsType(t, &image.RGBA{}, jpegFormat.Blank(colored, size, false).Image)
	assert.IsType(t, &image.RGBA{}, pngFormat.Blank(colored, size, true).Image)
}

func TestJPEGQuality(t *testing.T) {
	p := noise(t, picture.Layout{Color: true}, image.Pt(32, 32), 1)
	at := func(quality int) []byte {
		var out bytes.Buffer
		require.NoError(t, jpegFormat.Encode(&out, p, picture.EncodeOptions{Quality: quality}))
		return out.Bytes()
	}
	assert.Equal(t, at(picture.DefaultQuality), at(0))
	assert.Less(t, len(at(30)), len(at(0)))
	assert.Less(t, len(at(0)), len(at(100)))
}

func TestJPEGKeepsMetadataThatFits(t *testing.T) {
	p := noise(t, picture.Layout{Color: true}, image.Pt(8, 8), 1)
	p.Metadata = picture.Metadata{
		ICC: bytes.Repeat([]byte("profile "), 20000), EXIF: []byte("II*\x00\x08\x00\x00\x00"),
		Resolution: picture.Resolution{X: 300, Y: 200}, XMP: []byte("packet"),
	}
	roundTrip := func() (m picture.Metadata, warnings []string) {
		var out bytes.Buffer
		opts := picture.EncodeOptions{Warn: func(message string) { warnings = append(warnings, message) }}
		require.NoError(t, jpegFormat.codec.Encode(&out, p, opts))
		h, err := jpegFormat.codec.Open(picture.NewSource(&out, "", nil))
		require.NoError(t, err)
		got, err := h.Stream()
		require.NoError(t, err)
		assert.InDelta(t, picture.DefaultQuality, got.Metadata.JPEG.Quality, 0)
		got.Metadata.JPEG = nil
		return got.Metadata, warnings
	}
	got, warnings := roundTrip()
	assert.Equal(t, p.Metadata, got)
	assert.Empty(t, warnings)
}

func TestJPEGTellsWhatIsWrong(t *testing.T) {
	whole := encode(t, jpegFormat, noise(t, picture.Layout{Color: true}, image.Pt(32, 32), 1))
	_, err := decode(whole[:len(whole)-50])
	require.ErrorContains(t, err, "truncated")
	_, err = decode(bytes.Replace(whole, []byte("\xff\xc0"), []byte("\xff\xc9"), 1))
	require.EqualError(t, err, "a JPEG with arithmetic coding cannot be read; convert it to PNG or to a baseline JPEG")

	r, err := NewReader(bytes.NewReader(whole[:len(whole)-2]))
	require.NoError(t, err)
	_, err = r.Decode()
	require.NoError(t, err)
	assert.Equal(t, []string{"its end marker is missing, but all pixels are present"}, r.Warnings())
}

func TestVipsReadsOurJPEG(t *testing.T) {
	_, err := exec.LookPath("vips")
	gputest.Need(t, err)
	data := encode(t, jpegFormat, noise(t, picture.Layout{}, image.Pt(45, 83), 1))
	in, out := filepath.Join(t.TempDir(), "in.jpg"), filepath.Join(t.TempDir(), "out.raw")
	require.NoError(t, os.WriteFile(in, data, 0o600))
	complaints, err := exec.CommandContext(t.Context(), "vips", "rawsave", in+"[fail]", out).CombinedOutput()
	require.NoError(t, err, "%s", complaints)
	got, err := os.ReadFile(out)
	require.NoError(t, err)
	assert.InDeltaSlice(t, mustDecode(t, data).Image.(*image.Gray).Pix, got, 1)
}
