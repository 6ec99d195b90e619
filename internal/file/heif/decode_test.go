package heif

import (
	"context"
	"errors"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

// ramp is the picture of the files in testdata.
func ramp(x, y int) [4]int { return [4]int{30 + 3*x, 220 - 3*y, 60 + x + y, 100 + 2*x} }

// decode returns the upright picture and the warnings.
func decode(file []byte) (*picture.Picture, []string, error) {
	in := source(file)
	h, err := HEIC.Open(in)
	if err != nil {
		return nil, nil, err
	}
	p, err := h.Decode()
	if err != nil {
		return nil, nil, err
	}
	p, err = p.Upright().ReadAll()
	return p, in.Warnings(), err
}

// mustDecode skips the test where there is no libheif, and in CI fails it unless cgo is off.
func mustDecode(t *testing.T, file []byte) *picture.Picture {
	t.Helper()
	p, _, err := decode(file)
	if missing, ok := errors.AsType[MissingError](err); ok && strings.Contains(string(missing), "without cgo") {
		t.Skip(err)
	} else if ok {
		gputest.Need(t, err)
	}
	require.NoError(t, err)
	return p
}

// assertShows compares a picture with the ramp at the places that from gives for its pixels.
func assertShows(t *testing.T, p *picture.Picture, size image.Point, from func(x, y int) (int, int)) {
	t.Helper()
	require.Equal(t, size, p.Image.Bounds().Size())
	sum := 0.0
	for i := range size.X * size.Y {
		got, want := color.NRGBA64Model.Convert(p.Image.At(i%size.X, i/size.X)).(color.NRGBA64), ramp(from(i%size.X, i/size.X))
		for c, v := range []uint16{got.R, got.G, got.B, got.A}[:p.Layout.Channels()] {
			sum += math.Abs(float64(v)/257 - float64(want[c]))
		}
	}
	// A shift by one pixel would add more than 1.
	assert.Less(t, sum/float64(size.X*size.Y*p.Layout.Channels()), 1.1)
}

func same(x, y int) (int, int) { return x, y }

func TestKindsOfFile(t *testing.T) {
	for name, layout := range map[string]picture.Layout{
		"ramp.heic": {Color: true}, "ramp.avif": {Color: true}, "gray.avif": {}, "odd-alpha.heic": {Color: true, Alpha: true},
		"deep.heic": {Color: true, Depth: picture.Depth16}, "deep-alpha.avif": {Color: true, Alpha: true, Depth: picture.Depth16},
	} {
		t.Run(name, func(t *testing.T) {
			file, size := fixture(t, name), image.Pt(64, 64)
			if name == "odd-alpha.heic" {
				size = image.Pt(45, 33)
			}
			h, err := HEIC.Open(source(file))
			require.NoError(t, err)
			assert.Equal(t, size, h.Size)
			assert.Equal(t, layout.Alpha, h.Alpha)
			for n := range file {
				_, _, err := decode(file[:n])
				require.ErrorIs(t, err, io.ErrUnexpectedEOF, "cut to %d bytes", n)
			}
			p := mustDecode(t, file)
			assert.Equal(t, layout, p.Layout)
			assert.Zero(t, p.Metadata)
			assertShows(t, p, size, same)
			_, warnings, _ := decode(file)
			assert.Empty(t, warnings)
		})
	}
}

var (
	anticlockwise, clockwise = box("irot", "\x01"), box("irot", "\x03")
	topBottom, leftRight     = box("imir", "\x00"), box("imir", "\x01")
	// topLeft keeps 40x20 pixels of 64x64.
	topLeft   = box("clap", words(4, 40, 1, 20, 1, -24, 2, -22, 1))
	fullRange = box("colr", "nclx"+words(2, 1, 13, 6)+"\x80")
)

func TestTransformationsApplyInTheirOrder(t *testing.T) {
	for name, c := range map[string]struct {
		properties []string
		size       image.Point
		from       func(x, y int) (int, int)
	}{
		"clockwise":      {[]string{clockwise}, image.Pt(64, 64), func(x, y int) (int, int) { return y, 63 - x }},
		"top and bottom": {[]string{topBottom}, image.Pt(64, 64), func(x, y int) (int, int) { return x, 63 - y }},
		"turn, mirror":   {[]string{anticlockwise, leftRight}, image.Pt(64, 64), func(x, y int) (int, int) { return 63 - y, 63 - x }},
		"crop, turn":     {[]string{topLeft, anticlockwise}, image.Pt(20, 40), func(x, y int) (int, int) { return 39 - y, x }},
		"turn, crop":     {[]string{anticlockwise, topLeft}, image.Pt(40, 20), func(x, y int) (int, int) { return 63 - y, x }},
	} {
		t.Run(name, func(t *testing.T) {
			assertShows(t, mustDecode(t, build(coded(t, "deep.heic", 64, 64).with(fullRange).with(c.properties...))), c.size, c.from)
		})
	}
	withAlpha := build(
		coded(t, "ramp.avif", 64, 64).with(fullRange, topLeft, anticlockwise),
		coded(t, "gray.avif", 64, 64).with(box("auxC", words(4, 0)+"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\x00")).refer("auxl", 1))
	assert.InDelta(t, ramp(39, 0)[0], mustDecode(t, withAlpha).Image.(*image.NRGBA).Pix[3], 3)

	derived := part{kind: "iden"}.with(ispe(40, 20), leftRight).refer("dimg", 2)
	p := mustDecode(t, build(derived, coded(t, "ramp.avif", 64, 64).with(fullRange, topLeft)))
	assertShows(t, p, image.Pt(40, 20), func(x, y int) (int, int) { return 39 - x, y })
}

// phone returns the parts of a photo as a phone saves it: tiles, a turn, a profile, EXIF and XMP.
func phone(tb testing.TB) []part {
	tile := coded(tb, "ramp.heic", 64, 64).with(fullRange)
	profile := strings.Repeat("p", 128)
	return []part{
		grid(2, 1, 100, 60, 2, 3).with(box("colr", "prof"+profile), clockwise), tile, tile,
		part{kind: "Exif", data: words(4, 6) + "Exif\x00\x00MM\x00*rest"}.refer("cdsc", 1),
		part{kind: "mime application/rdf+xml", data: "<x:xmpmeta/>"}.refer("cdsc", 1),
		tile.refer("thmb", 1),
	}
}

func TestAPhonesPhoto(t *testing.T) {
	p := mustDecode(t, build(phone(t)...))
	assertShows(t, p, image.Pt(60, 100), func(x, y int) (int, int) { return y % 64, 59 - x })
	assert.Equal(t, picture.Metadata{
		ICC: []byte(strings.Repeat("p", 128)), EXIF: []byte("MM\x00*rest"), XMP: []byte("<x:xmpmeta/>"),
	}, p.Metadata)
}

func TestHDRKeepsItsSamplesAndItsCodePoints(t *testing.T) {
	hdr := box("colr", "nclx"+words(2, 9, 16, 1)+"\x00")
	p := mustDecode(t, build(coded(t, "deep-alpha.avif", 64, 64).with(hdr, box("clli", words(2, 1000, 400)))))
	assertShows(t, p, image.Pt(64, 64), same)
	assert.Equal(t, []byte{9, 16, 0, 1}, p.Metadata.Color.CICP)
	assert.Equal(t, words(4, 1000e4, 400e4), string(p.Metadata.Color.LightLevel))
}

// withLibrary replaces the library for one test.
func withLibrary(tb testing.TB, l Library) {
	registered := library
	tb.Cleanup(func() { library = registered })
	library = l
}

// flat is a Library whose every picture is 64x64 and grey.
func flat(_ []byte, _ int, use func(*Planes) error) error {
	return use(&Planes{Channels: []Plane{{make([]byte, 64*64), 64, 8, image.Pt(64, 64)}}})
}

func TestWhatIsDroppedIsSaid(t *testing.T) {
	withLibrary(t, flat)
	main := coded(t, "ramp.avif", 64, 64)
	auxiliary := func(urn string) part { return main.with(box("auxC", words(4, 0)+urn+"\x00")).refer("auxl", 1) }
	for want, file := range map[string][]byte{
		"3 images":     build(main, main, main),
		"gain map":     build(main, auxiliary("urn:com:apple:photo:2020:aux:hdrgainmap")),
		"depth map":    build(main, auxiliary("urn:mpeg:hevc:2015:auxid:2")),
		"motion video": append(build(main), box("mpvd", "video")...),
		"animation":    append(build(main), box("moov", "tracks")...),
	} {
		_, warnings, err := decode(file)
		require.NoError(t, err)
		require.Len(t, warnings, 1, want)
		assert.Contains(t, warnings[0], want)
	}
}

func TestLimitsComeBeforeTheLibrary(t *testing.T) {
	withLibrary(t, func([]byte, int, func(*Planes) error) error { return errors.New("the library was called") })
	tile := coded(t, "ramp.heic", 64, 64)
	repeated := tile
	repeated.data = strings.Repeat(tile.data, 1100)
	// This sequence header declares 16384x16384, and a frame follows it.
	huge := part{kind: "av01", data: "\x0a\x06\x18\x37\x7f\xff\xff\xe0\x32\x01\x00"}.with(ispe(64, 64))
	canvas := grid(1, 1, 30000, 30000, 2)
	canvas.properties = []string{ispe(64, 64)}
	alpha := box("auxC", words(4, 0)+"urn:mpeg:hevc:2015:auxid:1\x00")
	for name, file := range map[string][]byte{
		"a larger bitstream":  build(huge),
		"a larger alpha":      build(tile, huge.with(alpha).refer("auxl", 1)),
		"many frames":         build(repeated),
		"a larger canvas":     build(canvas, tile),
		"tiles past its edge": build(grid(20, 20, 64, 64, slices.Repeat([]int{2}, 400)...), tile),
	} {
		_, _, err := decode(file)
		require.ErrorIs(t, err, picture.ErrLimit, name)
	}
	_, _, err := decode(build(grid(1, 1, 64, 64, 1)))
	require.ErrorIs(t, err, errDerivation)
	_, _, err = decode(build(part{kind: "vvc1", data: "x"}.with(ispe(1, 1))))
	require.ErrorIs(t, err, picture.ErrUnsupported)
}

func TestBitstreamsAreMeasured(t *testing.T) {
	for _, name := range []string{"ramp.heic", "deep.heic", "ramp.avif", "deep-alpha.avif"} {
		p := coded(t, name, 1, 1)
		measure := map[string]func(config, data []byte) (int64, error){"hvc1": measureHEVC, "av01": measureAV1}[p.kind]
		pixels, err := measure([]byte(p.properties[0][8:]), []byte(p.data))
		require.NoError(t, err)
		assert.EqualValues(t, 64*64, pixels, name)
	}
}

func TestCancellationDoesNotWaitForTheLibrary(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	withLibrary(t, func([]byte, int, func(*Planes) error) error {
		cancel()
		<-t.Context().Done()
		return nil
	})
	in := source(fixture(t, "ramp.heic"))
	in.Context = ctx
	h, err := HEIC.Open(in)
	require.NoError(t, err)
	_, err = h.Decode()
	require.ErrorIs(t, err, context.Canceled)
}

func TestPlanesOfOtherKinds(t *testing.T) {
	plane := func(v byte) Plane { return Plane{[]byte{v}, 1, 8, image.Pt(1, 1)} }
	for name, c := range map[string]struct {
		samples       [3]byte
		color         Color
		premultiplied bool
	}{
		"GBR":                {[3]byte{100, 50, 200}, Color{Matrix: matrixGBR, FullRange: true}, false},
		"YCgCo":              {[3]byte{113, 116, 203}, Color{Matrix: matrixYCgCo, FullRange: true}, false},
		"BT.2020, limited":   {[3]byte{122, 94, 174}, Color{Matrix: 9}, false},
		"premultiplied by ⅘": {[3]byte{80, 40, 160}, Color{Matrix: matrixGBR, FullRange: true}, true},
	} {
		channels := []Plane{plane(c.samples[0]), plane(c.samples[1]), plane(c.samples[2])}
		planes := Planes{Channels: channels, Alpha: plane(204), Color: &c.color}
		p, err := planes.picture(t.Context(), image.Rect(0, 0, 1, 1), c.premultiplied)
		require.NoError(t, err)
		assert.InDeltaSlice(t, []byte{200, 100, 50, 204}, p.Image.(*image.NRGBA).Pix, 1, name)
	}
}

// The library is left out, so that this covers the code of this package.
func FuzzDecode(f *testing.F) {
	withLibrary(f, flat)
	for _, name := range []string{"odd-alpha.heic", "gray.avif"} {
		f.Add(fixture(f, name))
	}
	f.Add(build(phone(f)...))
	f.Add(build(coded(f, "gray.avif", 1<<24, 1)))
	f.Add(build(part{kind: "iden"}.with(ispe(40, 20), topLeft, leftRight).refer("dimg", 2), coded(f, "gray.avif", 64, 64)))
	f.Fuzz(func(t *testing.T, file []byte) {
		alloctest.Check(t, len(file), func() int {
			if p, _, err := decode(file); err == nil {
				require.True(t, p.Image.Bounds().In(image.Rect(0, 0, 64, 64)))
			}
			return 64 * 64
		})
	})
}
