package viewer

import (
	"bytes"
	"context"
	"image"
	"image/color"
	"image/color/palette"
	"image/gif"
	"image/jpeg"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	filepicture "github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

func (r *harness) read(name string) *filepicture.Picture {
	content, err := os.ReadFile(filepath.Join(r.dir, name))
	require.NoError(r.t, err)
	file, err := reader(content)
	require.NoError(r.t, err)
	p, err := file.Decode()
	require.NoError(r.t, err)
	return p
}

func (r *harness) names() (names []string) {
	entries, err := os.ReadDir(r.dir)
	require.NoError(r.t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestABadFileGivesAMessageAndThePictureStays(t *testing.T) {
	r := withPicture(t, 60, 40, pipeline.Options{MaxPixels: 10_000})
	before := r.Scene()
	for name, c := range map[string]struct{ content, problem string }{
		"text.png":  {"hello", "text.png: "},
		"empty.png": {"", "empty.png: "},
		"cut.png":   {string(encoded(t, noise(50, 50))[:200]), "cut.png: "},
		"huge.pgm":  {"P5 200 200 255\n", "over the limit"},
		"film.y4m":  {"YUV4MPEG2 W2 H2\n", "film.y4m: "},
		"bad.JSON":  {`{"version": 1, "sharpen": 2}`, "sharpen"},
	} {
		r.drop(name, []byte(c.content))
		assert.Contains(t, r.notice.text, c.problem)
		assert.True(t, r.notice.isError, name)
		assert.Equal(t, before, r.Scene())
	}
	r.Open(r.dir)
	r.waitIdle()
	assert.Contains(t, r.notice.text, "it is a folder")
	assert.Equal(t, "a.png - gpuresize-view", r.Title())
}

func TestEveryKindOfPictureIsShownAndSavedAsItIs(t *testing.T) {
	for name, c := range map[string]struct {
		content string
		shown   color.RGBA64
		depth   filepicture.Depth
	}{
		"grey.pgm":  {"P5 1 1 255\n\x40", color.RGBA64{0x4040, 0x4040, 0x4040, 0xffff}, filepicture.Depth8},
		"deep.pgm":  {"P5 1 1 65535\n\x12\x34", color.RGBA64{0x1234, 0x1234, 0x1234, 0xffff}, filepicture.Depth16},
		"float.pfm": {"Pf\n1 1\n1.0\n\x3e\x80\x00\x00", color.RGBA64{0x4000, 0x4000, 0x4000, 0xffff}, filepicture.DepthFloat},
	} {
		r := newHarness(t, pipeline.Options{Resampling: gpuresize.Options{Linear: true}})
		r.drop(name, []byte(c.content))
		s := r.Scene()
		require.NotNil(t, s.Source, r.notice.text)
		assert.Equal(t, c.shown, color.RGBA64Model.Convert(s.Source.At(0, 0)), name)
		assert.Equal(t, c.depth != filepicture.DepthFloat, s.Sides[0].Options.Linear)
		r.keys("s")
		r.waitIdle()
		assert.Equal(t, filepicture.Layout{Depth: c.depth}, r.read(strings.Replace(name, ".", "-2x2.", 1)).Layout)
	}
}

func TestAnAnimationIsSavedWhole(t *testing.T) {
	frame := image.NewPaletted(image.Rect(0, 0, 4, 3), palette.Plan9)
	second := image.NewPaletted(frame.Rect, palette.Plan9)
	second.Pix[0] = 200
	var file bytes.Buffer
	require.NoError(t, gif.EncodeAll(&file, &gif.GIF{Image: []*image.Paletted{frame, second, frame}, Delay: []int{5, 5, 5}}))
	r := newHarness(t, pipeline.Options{})
	r.drop("misnamed.png", file.Bytes())
	assert.Contains(t, r.picture.summary, "3 frames")
	r.keys("s")
	r.waitIdle()
	assert.Equal(t, 3, r.read("misnamed-8x6.gif").Animation.Count)
}

func TestAPhotoIsUprightAndKeepsItsMetadata(t *testing.T) {
	var encodedJPEG bytes.Buffer
	require.NoError(t, jpeg.Encode(&encodedJPEG, noise(16, 8), nil))
	const exif = "\xff\xe1\x00\x2eExif\x00\x00MM\x00\x2a\x00\x00\x00\x08\x00\x02" +
		"\x01\x0f\x00\x02\x00\x00\x00\x04Cam\x00" + // the make
		"\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00" + // turned a quarter
		"\x00\x00\x00\x00"
	r := newHarness(t, pipeline.Options{})
	r.drop("a.JPG", append([]byte("\xff\xd8"+exif), encodedJPEG.Bytes()[2:]...))
	assert.Equal(t, image.Rect(0, 0, 8, 16), r.Scene().Source.Bounds())
	r.keys("s")
	r.waitIdle()
	assert.Contains(t, string(r.read("a-16x32.JPG").Metadata.EXIF), "Cam")
}

func TestSavingOverwritesNothingAndOutlastsTheFileAndTheWindow(t *testing.T) {
	r := withPicture(t, 6, 4, pipeline.Options{})
	require.NoError(t, os.Rename(filepath.Join(r.dir, "a.png"), filepath.Join(r.dir, "a-12x8.png")))
	r.keys("s")
	r.KeyPress('s', true)
	r.waitIdle()
	assert.Equal(t, notice{text: "Saved " + filepath.Join(r.dir, "a-12x8-2.png")}, r.notice)
	r.keys("sjjq")
	assert.True(t, r.Done())
	r.Close(context.Background())
	assert.Equal(t, []string{"a-12x8-2.png", "a-12x8-3.png", "a-12x8.png", "a-settings-2.json", "a-settings.json"}, r.names())
	assert.Equal(t, 6, r.read("a-12x8.png").Image.Bounds().Dx())
}

func TestAFailedSaveShowsItsCause(t *testing.T) {
	r := newHarness(t, pipeline.Options{})
	r.keys("s")
	assert.Contains(t, r.notice.text, "there is no picture")
	r.config.Folder = filepath.Join(r.dir, "gone")
	r.keys("j")
	r.waitIdle()
	assert.True(t, r.notice.isError)
	assert.Contains(t, r.notice.text, "cannot save "+filepath.Join(r.dir, "gone", "settings.json")+": ")
	assert.NotContains(t, r.notice.text, ".tmp")
}

func TestSavedSettingsCanBeDroppedBack(t *testing.T) {
	r := withPicture(t, 6, 4, pipeline.Options{})
	r.keys("mlo9x", KeyEnter, KeyUp, KeyUp, KeyRight, 'j')
	r.waitIdle()
	next := withPicture(t, 6, 4, pipeline.Options{})
	next.Open(filepath.Join(r.dir, "a-settings.json"))
	next.waitIdle()
	assert.Equal(t, r.state, next.state)
	next.keys("u")
	assert.Equal(t, editState{compareMethod: gpuresize.Nearest()}, next.state)
}

func TestACropOutsideThePictureIsIgnored(t *testing.T) {
	r := withPicture(t, 6, 4, pipeline.Options{Resampling: gpuresize.Options{Crop: gpuresize.Crop{Width: 50, Height: 50}}})
	assert.Contains(t, r.notice.text, "must lie inside the 6x4 image")
	assert.Equal(t, "12 × 8", r.outputText())
}

func TestFileNamesAreSanitized(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("other systems refuse this name")
	}
	r := newHarness(t, pipeline.Options{})
	tail := strings.Repeat("é", 115)
	r.drop("%s $(x)\n\x1b[2J\xff\u202e"+tail+".png", encoded(t, noise(2, 2)))
	assert.Equal(t, "%s $(x)\ufffd\ufffd[2J\ufffd\ufffd"+tail+".png - gpuresize-view", r.Title())
	r.keys("sj")
	r.waitIdle()
	assert.Len(t, r.names(), 3, r.notice.text)
}
