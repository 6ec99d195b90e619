package png

import (
	"bytes"
	"image"
	"image/color"
	standard "image/png"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

// straight converts c to NRGBA64. It keeps the colour of a transparent pixel, which color.NRGBA64Model would lose.
func straight(c color.Color) color.Color {
	if c, ok := c.(color.NRGBA); ok {
		return color.NRGBA64{uint16(c.R) * 257, uint16(c.G) * 257, uint16(c.B) * 257, uint16(c.A) * 257}
	}
	return color.NRGBA64Model.Convert(c)
}

func requireMatchesStdlib(t require.TestingT, data []byte, got image.Image) {
	want, err := standard.Decode(bytes.NewReader(data))
	require.NoError(t, err)
	require.Equal(t, want.Bounds(), got.Bounds())
	for y := range want.Bounds().Dy() {
		for x := range want.Bounds().Dx() {
			if a, b := straight(want.At(x, y)), straight(got.At(x, y)); a != b {
				require.Equal(t, a, b, "at %d, %d", x, y)
			}
		}
	}
}

// randomFile has random filters and bytes, but for a first pixel of zero, which is the transparent one if there is a key.
func randomFile(h header, transparent bool, random *rand.Rand) []byte {
	passes := []pass{{0, 0, 1, 1}}
	if h.interlaced {
		passes = adam7
	}
	var rows []byte
	for _, p := range passes {
		for y, size := 0, p.size(h.size); y < size.Y && size.X > 0; y++ {
			rows = append(append(rows, byte(random.IntN(filterCount))), randomBytes(random, h.rowSize(size.X))...)
		}
	}
	clear(rows[1:][:h.bpp()])
	var palette, transparency []byte
	if h.has(paletteBit) {
		palette = chunk("PLTE", randomBytes(random, 3<<h.depth))
	}
	if transparent && h.has(paletteBit) {
		transparency = chunk("tRNS", randomBytes(random, 1+random.IntN(1<<h.depth)))
	} else if transparent && !h.has(alphaBit) {
		transparency = chunk("tRNS", make([]byte, 2*h.channels()))
	}
	stream := deflated(rows...)
	cut := random.IntN(len(stream))
	return file(h, palette, transparency, chunk("IDAT", stream[:cut]), chunk("IDAT"), chunk("IDAT", stream[cut:]), end)
}

func TestEveryColourTypeAndDepthMatchesStdlib(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		size := image.Pt(rapid.IntRange(1, 20).Draw(t, "width"), rapid.IntRange(1, 12).Draw(t, "height"))
		interlaced, transparent := rapid.Bool().Draw(t, "interlaced"), rapid.Bool().Draw(t, "transparent")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for colorType, depths := range [][]int{0: {1, 2, 4, 8, 16}, 2: {8, 16}, 3: {1, 2, 4, 8}, 4: {8, 16}, 6: {8, 16}} {
			for _, depth := range depths {
				data := randomFile(header{size, depth, byte(colorType), interlaced}, transparent, random)
				requireMatchesStdlib(t, data, mustDecode(t, data).Image)
			}
		}
	})
}

func TestRowsCarryOverFromOneBatchToTheNext(t *testing.T) {
	for _, interlaced := range []bool{false, true} {
		data := randomFile(header{image.Pt(300, 330), 16, colorBit | alphaBit, interlaced}, false, rand.New(rand.NewPCG(1, 0)))
		requireMatchesStdlib(t, data, mustDecode(t, data).Image)
	}
}

func profileChunk(stream []byte) []byte { return chunk("iCCP", []byte("name\x00\x00"), stream) }

func TestRecoverableErrorsGiveWarnings(t *testing.T) {
	junk, unended := []byte("\x00\x01 and some more"), greyStream[:len(greyStream)-4]
	for _, c := range []struct {
		want string
		data []byte
	}{
		{"tEXt chunk has a bad checksum", file(grey, corrupted(chunk("tEXt", junk)), greyData, end)},
		{"tIME chunk has a bad checksum", file(grey, greyData, corrupted(chunk("tIME", junk)), end)},
		{"iCCP chunk has a bad checksum", file(grey, corrupted(profileChunk(deflated(1))), greyData, end)},
		{"iCCP chunk is invalid", file(grey, profileChunk(junk), greyData, end)},
		{"iCCP chunk is invalid", file(grey, chunk("iCCP"), greyData, end)},
		{"gAMA chunk is invalid", file(grey, chunk("gAMA", junk), greyData, end)},
		{"pHYs chunk is invalid", file(grey, chunk("pHYs", junk), greyData, end)},
		{"eXIf chunk is invalid", file(grey, chunk("eXIf", junk), greyData, end)},
		{"tRNS chunk is invalid", file(grey, chunk("tRNS", junk), greyData, end)},
		{"acTL chunk is invalid", file(grey, chunk("acTL", make([]byte, 8)), greyData, end)},
		{"after its last row", file(grey, chunk("IDAT", deflated(0, 1, 2, 0, 3, 4, 0, 5, 6)), end)},
		{"after its last row", file(grey, chunk("IDAT", greyStream, junk), end)},
		{"after its last row", file(grey, greyData, greyData, end)},
		{"after its end marker", file(grey, greyData, end, junk)},
		{"no proper end", file(grey, chunk("IDAT", unended), end)},
		{"wrong checksum", file(grey, chunk("IDAT", corrupted(greyStream)), end)},
		{"end marker is missing", file(grey, greyData)},
		{"end marker is missing", file(grey, greyData, junk)},
		{"end marker is damaged", file(grey, greyData, corrupted(end))},
	} {
		f, warnings, err := decode(c.data)
		require.NoError(t, err, c.want)
		assert.Equal(t, &File{Image: greyImage}, f, c.want)
		require.Len(t, warnings, 1, c.want)
		assert.Contains(t, warnings[0], c.want)
	}
}

var indexed = header{size: grey.size, depth: 8, colorType: colorBit | paletteBit}

func TestAnIndexPastThePaletteIsBlack(t *testing.T) {
	f, warnings, err := decode(file(indexed, chunk("PLTE", bytes.Repeat([]byte{9}, 3*4)), greyData, end))
	require.NoError(t, err)
	assert.Equal(t, color.NRGBA{9, 9, 9, 255}, f.Image.At(0, 1))
	assert.Equal(t, color.NRGBA{0, 0, 0, 255}, f.Image.At(1, 1))
	assert.Contains(t, strings.Join(warnings, ""), "not in its palette")
}

func TestCorruptFilesAreRejected(t *testing.T) {
	for want, data := range map[string][]byte{
		"text mode":                     bytes.Replace(file(grey, greyData, end), []byte("\r\n"), []byte("\n"), 1),
		"not a valid IHDR":              slices.Concat([]byte(Signature), greyData),
		"IHDR chunk has a bad checksum": corrupted(file(grey)),
		"IDAT chunk has a bad checksum": file(grey, corrupted(greyData), end),
		"PLTE chunk has a bad checksum": file(indexed, corrupted(chunk("PLTE", []byte{1, 2, 3})), greyData, end),
		"size is 0x0":                   file(header{depth: 8}),
		"no colour type 2 of 4 bits":    file(header{size: grey.size, depth: 4, colorType: colorBit}),
		"no palette":                    file(indexed, greyData, end),
		"no IDAT":                       file(grey, end),
		"critical chunk, NEWS":          file(grey, chunk("NEWS"), greyData, end),
		"where a chunk should start":    file(grey, chunk("\x1b[2J"), greyData, end),
		"not a zlib stream":             file(grey, chunk("IDAT", []byte("text")), end),
		"corrupt input":                 file(grey, chunk("IDAT", []byte("\x78\x9c\x07...")), end),
		"row 1 has the unknown filter":  file(grey, chunk("IDAT", deflated(0, 1, 2, 5, 3, 4)), end),
		"unexpected EOF":                file(grey, chunk("IDAT", deflated(0, 1, 2)), end),
	} {
		_, _, err := decode(data)
		assert.ErrorContains(t, err, want)
	}
}

func TestTruncationGivesUnexpectedEOF(t *testing.T) {
	for _, whole := range [][]byte{file(grey, chunk("tEXt", []byte("a\x00b")), greyData), twoFrames()} {
		for n := range whole {
			_, _, err := decode(whole[:n])
			require.ErrorIs(t, err, io.ErrUnexpectedEOF, "%d of %d bytes", n, len(whole))
		}
	}
}

func TestMetadataPastTheLimitIsRefusedWithoutBeingKept(t *testing.T) {
	atLimit := file(grey, profileChunk(deflated(make([]byte, testLimit)...)), greyData, end)
	assert.Len(t, mustDecode(t, atLimit).Metadata.ICC, testLimit)
	large := header{size: image.Pt(9000, 9000), depth: 8}
	for _, metadata := range [][]byte{
		profileChunk(deflated(make([]byte, testLimit+1)...)), []byte("\x7f\xff\xff\xffiCCP"), []byte("\x7f\xff\xff\xffeXIf"),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := decode(file(large, metadata, greyData, end))
		runtime.ReadMemStats(&after)
		require.ErrorAs(t, err, new(LimitError))
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
	}
}

func TestEXIFMayComeLastAndHaveJPEGsPrefix(t *testing.T) {
	f := mustDecode(t, file(grey, greyData, chunk("eXIf", []byte("Exif\x00\x00II*\x00rest")), end))
	assert.Equal(t, "II*\x00rest", string(f.Metadata.EXIF))
}

// FuzzDecode takes chunks as a byte of length, a name and data. It supplies the checksums, which a fuzzer cannot guess.
func FuzzDecode(f *testing.F) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, seed := range [][]byte{
		randomFile(header{image.Pt(5, 3), 2, colorBit | paletteBit, true}, true, random),
		randomFile(header{image.Pt(2, 2), 16, colorBit, false}, true, random),
		file(grey, profileChunk(deflated(1)), chunk("pHYs", make([]byte, 9)), chunk("eXIf", []byte("MM\x00*")), greyData, end),
		twoFrames(),
		appleFile(header{image.Pt(1, 1), 8, colorBit | alphaBit, false}, 0, 1, 2, 3, 4),
	} {
		var short []byte
		for rest := seed[len(Signature):]; len(rest) > 0; rest = rest[12+rest[3]:] {
			short = append(short, rest[3:8+rest[3]]...)
		}
		f.Add(short)
	}
	f.Fuzz(func(t *testing.T, short []byte) {
		data := []byte(Signature)
		for len(short) > 0 && len(short) >= 5+int(short[0]) {
			n := 5 + int(short[0])
			data, short = append(data, chunk(string(short[1:5]), short[5:n])...), short[n:]
		}
		alloctest.Check(t, len(data)+len(short), func() int { return fuzzDecode(t, append(data, short...)) })
	})
}

// fuzzDecode returns the pixels in all frames.
func fuzzDecode(t *testing.T, data []byte) int {
	d, err := Open(bytes.NewReader(data), testLimit, func(string, ...any) {})
	if err != nil || int64(d.Size.X)*int64(d.Size.Y) > 1<<14 {
		return 0
	}
	got, err := d.Decode()
	if err == nil {
		require.Equal(t, d.Size, got.Image.Bounds().Size())
	}
	if err == nil && got.Animation != nil {
		require.LessOrEqual(t, got.Animation.Count, d.Frames)
		for frame, err := range got.Animation.Frames {
			if err == nil {
				require.IsType(t, got.Image, frame.Image)
			}
		}
	}
	return d.Size.X * d.Size.Y * max(len(d.frames), 1)
}
