package gif

import (
	"bytes"
	"compress/lzw"
	"image"
	"image/color"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
	"github.com/gpuresize/gpuresize/internal/testkit/animationtest"
)

// screen starts a file whose colours are red, green, blue and white.
func screen(width, height byte) string {
	return "GIF89a" + string([]byte{width, 0, height, 0, 0x81, 3, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255})
}

// control makes white transparent.
func control(method byte) string { return string([]byte{0x21, 0xf9, 4, method<<2 | 1, 7, 0, 3, 0}) }

func frame(x, y, width, height, flags byte, indices ...byte) string {
	var codes bytes.Buffer
	w := lzw.NewWriter(&codes, lzw.LSB, 3)
	_, _ = w.Write(indices)
	_ = w.Close()
	return string([]byte{0x2c, x, 0, y, 0, width, 0, height, 0, flags, 3, byte(codes.Len())}) + codes.String() + "\x00"
}

// framesAsText gives a letter for each pixel, and a space between frames.
func framesAsText(t *testing.T, f *File) string {
	letters := map[[4]byte]string{
		{}: ".", {255, 0, 0, 255}: "r", {0, 255, 0, 255}: "g", {0, 0, 255, 255}: "b", {255, 255, 255, 255}: "w", {3: 255}: "k",
	}
	var s strings.Builder
	for _, frame := range animationtest.Collect(t, f.Frames) {
		for p := range slices.Chunk(frame.Image.Pix, 4) {
			s.WriteString(letters[[4]byte(p)])
		}
		s.WriteString(" ")
	}
	return strings.TrimSpace(s.String())
}

var (
	red, green, blue = frame(0, 0, 3, 1, 0, 0, 0, 0), frame(1, 0, 1, 1, 0, 1), frame(2, 0, 1, 1, 0, 2)

	readable = []struct {
		name, file, want, warning string
		erases                    bool
	}{
		{name: "small frame", file: screen(3, 1) + green + ";", want: ".g."},
		{name: "keep", file: screen(3, 1) + red + control(1) + green + blue + ";", want: "rrr rgr rgb"},
		{name: "erase", file: screen(3, 1) + red + control(2) + green + blue + ";", want: "rrr rgr r.b", erases: true},
		{name: "erase and cover", file: screen(3, 1) + control(2) + red + red + ";", want: "rrr rrr"},
		{name: "restore", file: screen(3, 1) + red + control(3) + green + blue + ";", want: "rrr rgr rrb"},
		{name: "restore the first", file: screen(3, 1) + control(3) + red + blue + ";", want: "rrr ..b", erases: true},
		{name: "transparent", file: screen(3, 1) + red + control(0) + frame(0, 0, 3, 1, 0, 1, 3, 2) + ";", want: "rrr grb"},
		{name: "interlaced", file: screen(1, 6) + frame(0, 0, 1, 6, 0x40, 0, 0, 2, 1, 3, 1) + ";", want: "rgbwrg"},
		{name: "past the canvas", file: screen(3, 1) + red + frame(2, 0, 2, 2, 0, 1, 2, 2, 2) + ";", want: "rrr rrg"},
		{name: "interlaced past the canvas", file: screen(1, 3) + frame(0, 0, 1, 3, 0, 3, 3, 3) +
			frame(0, 0, 2, 6, 0x40, 0, 3, 3, 3, 2, 3, 1, 3, 3, 3, 3, 3) + ";", want: "www rgb"},
		{name: "outside the canvas", file: screen(3, 1) + red + control(3) + frame(9, 9, 1, 1, 0, 1) + blue + ";", want: "rrr rrr rrb"},
		{name: "surplus", file: screen(1, 1) + frame(0, 0, 1, 1, 0, 2, 1, 1) + ";more", want: "b"},
		{name: "no canvas", file: screen(0, 0) + red + ";", want: "rrr", warning: "enlarged"},
		{name: "no trailer", file: screen(3, 1) + red, want: "rrr", warning: "no end marker"},
		{name: "stray zeros", file: screen(3, 1) + red + "\x00\x00" + blue + ";", want: "rrr rrb", warning: "stray"},
		{name: "junk", file: screen(3, 1) + red + "junk", want: "rrr", warning: "unknown data"},
		{name: "few pixels", file: screen(3, 1) + frame(0, 0, 3, 1, 0, 1, 2) + ";", want: "gb.", warning: "too few"},
		{name: "wild index", file: screen(2, 1) + frame(0, 0, 2, 1, 0, 1, 6) + ";", want: "gk", warning: "past the end"},
		{name: "no colours", file: "GIF87a\x03\x00\x01\x00\x00\x00\x00" + green + ";", want: ".w.", warning: "no colour table"},
	}
)

// requireSameFirstFrame holds Indexed to Frames.
func requireSameFirstFrame(t *testing.T, f *File) {
	indexed, err := f.Indexed()
	for frame, frameErr := range f.Frames {
		require.Equal(t, frameErr == nil, err == nil)
		for i := 0; indexed != nil && i < len(indexed.Pix); i++ {
			got := indexed.Palette[indexed.Pix[i]].(color.NRGBA)
			if want := frame.Image.NRGBAAt(i%f.Size.X, i/f.Size.X); got.A != want.A || got.A != 0 && got != want {
				t.Fatalf("pixel %d is %v, want %v", i, got, want)
			}
		}
		break
	}
}

func TestRead(t *testing.T) {
	for _, c := range readable {
		t.Run(c.name, func(t *testing.T) {
			var warnings string
			f, err := Open(animationtest.Section([]byte(c.file)), 0, func(message string) { warnings += message })
			require.NoError(t, err)
			assert.Equal(t, c.want, framesAsText(t, f))
			assert.Equal(t, c.want, framesAsText(t, f), "a second run")
			assert.Equal(t, c.erases, f.Erases)
			requireSameFirstFrame(t, f)
			assert.Contains(t, warnings, c.warning)
			assert.Equal(t, c.warning == "", warnings == "", warnings)
		})
	}
}

func TestADelayOfAtMost10MillisecondsMeans100(t *testing.T) {
	file := screen(3, 1) + red
	for _, ticks := range []byte{0, 1, 2} {
		file += string([]byte{0x21, 0xf9, 4, 0, ticks, 0, 0, 0}) + red
	}
	f, err := Open(animationtest.Section([]byte(file+";")), 0, nil)
	require.NoError(t, err)
	var delays []int64
	for _, frame := range animationtest.Collect(t, f.Frames) {
		delays = append(delays, frame.Delay.Milliseconds())
	}
	assert.Equal(t, []int64{100, 100, 100, 20}, delays)
}

func TestTruncated(t *testing.T) {
	first := screen(3, 1) + control(1) + red
	whole := first + control(1) + green
	for n := range len(whole) {
		if n != len(first) {
			_, err := Open(animationtest.Section([]byte(whole[:n])), 0, func(string) {})
			require.ErrorIs(t, err, io.ErrUnexpectedEOF, n)
		}
	}
}

func TestProfileLimit(t *testing.T) {
	var file bytes.Buffer
	require.NoError(t, Encode(&file, image.NewNRGBA(image.Rect(0, 0, 1, 1)), Options{ICC: make([]byte, 1000)}))
	_, err := Open(animationtest.Section(file.Bytes()), 999, nil)
	require.ErrorIs(t, err, ErrProfileSize)
}

func FuzzRead(f *testing.F) {
	for _, c := range readable {
		f.Add([]byte(c.file))
	}
	f.Add([]byte(screen(3, 1) + "!\xff\x0bNETSCAPE2.0\x03\x01\x02\x00\x00!\xff\x0bICCRGBG1012\x01x\x00" + red + ";"))
	f.Add([]byte(screen(3, 0) + frame(0, 0, 0, 0, 0) + ";"))
	f.Add([]byte(screen(3, 1) + "!\xfe\x02ab\x01c\x00" + red + "!\xfe\x00;"))
	f.Add([]byte(screen(3, 1) + "!\xff\x0b" + xmpApplication + "<x/>" + string(xmpTrailer) + "\x00" + red + ";"))
	f.Fuzz(func(t *testing.T, data []byte) {
		alloctest.Check(t, len(data), func() int {
			file, err := Open(animationtest.Section(data), 100, func(string) {})
			if err != nil || max(file.Size.X, file.Size.Y) > 256 {
				return 0
			}
			require.LessOrEqual(t, len(file.XMP), 100)
			requireSameFirstFrame(t, file)
			count := 0
			for frame, err := range file.Frames {
				if err != nil {
					count = file.Count
					break
				}
				require.Equal(t, file.Size, frame.Image.Rect.Size())
				count++
			}
			require.Equal(t, file.Count, count)
			return file.Size.X * file.Size.Y * file.Count
		})
	})
}
