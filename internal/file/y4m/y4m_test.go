package y4m

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"io"
	"math"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

// copyStream returns what reading and writing again gives, as far as it goes.
func copyStream(in io.Reader) (string, error) {
	r, err := NewReader(in)
	if err != nil {
		return "", err
	}
	if int64(r.Header.Size.X)*int64(r.Header.Size.Y) > 1<<18 {
		return "", errors.New("too large for a test")
	}
	var out strings.Builder
	w, err := NewWriter(&out, r.Header)
	for f := r.Header.NewFrame(); err == nil; {
		if err = r.Read(f); err == nil {
			err = w.Write(f)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return out.String(), err
}

func TestFrameSizes(t *testing.T) {
	for tags, size := range map[string]int{
		"": 27, " C420": 27, " C420paldv": 27, " C411": 27, " C422": 33, " C444": 45, " Cmono": 15, " XYSCSS=422": 33,
		" C444 XYSCSS=422": 45, " C420p10": 54, " C422p10": 66, " C444p16": 90, " Cmono10": 30, " I? A0:0 F0:0 Q?": 27,
	} {
		stream := "YUV4MPEG2 W5 H3" + tags + "\n" + strings.Repeat("FRAME Xa=b\n"+strings.Repeat("\x03", size), 2)
		got, err := copyStream(iotest.OneByteReader(strings.NewReader(stream)))
		require.NoError(t, err, tags)
		assert.Equal(t, stream, got)
	}
}

func TestADeepFrameOfSeveralChunks(t *testing.T) {
	pix := make([]byte, 2*501*301)
	for i := 0; i < len(pix); i += 2 {
		binary.LittleEndian.PutUint16(pix[i:], uint16(i%1021))
	}
	stream := "YUV4MPEG2 W501 H301 Cmono10\nFRAME\n" + string(pix)
	got, err := copyStream(strings.NewReader(stream))
	require.NoError(t, err)
	assert.Zero(t, strings.Compare(stream, got))
}

var refusals = map[string]string{
	"":                                         "header is cut off",
	"YUV4MPEG2 W2 H2":                          "header is cut off",
	"YUV4MPEG2W2 H2\n":                         "does not start with YUV4MPEG2",
	"YUV4MPEG2\n":                              "lacks the width or the height",
	"YUV4MPEG2 W0 H2\n":                        "0x2 is empty",
	"YUV4MPEG2 W-1 H2\n":                       `tag "W-1"`,
	"YUV4MPEG2 W99999999999999999999 H2\n":     `tag "W9999`,
	"YUV4MPEG2 W16777216 H16777216\n":          "over the limit",
	"YUV4MPEG2 W2 H2 A1\n":                     `tag "A1"`,
	"YUV4MPEG2 W2 H2 F29.97\n":                 `tag "F29.97"`,
	"YUV4MPEG2 W2 H2 Ix\n":                     `tag "Ix"`,
	"YUV4MPEG2 W2 H2 It\n":                     "interlaced (It, top field first)",
	"YUV4MPEG2 W2 H2 Ib\n":                     "interlaced (Ib, bottom field first)",
	"YUV4MPEG2 W2 H2 Im\n":                     "interlaced (Im, mixed)",
	"YUV4MPEG2 W2 H2 C444alpha\n":              `pixel format "444alpha" cannot be read`,
	"YUV4MPEG2 X" + strings.Repeat("x", 5000):  "limit of 4096 bytes",
	"YUV4MPEG2 W1 H1 Cmono\nFRAME\n":           "frame 1 is cut off",
	"YUV4MPEG2 W1 H1 Cmono\nFRAME\naFRAMES\nb": "frame 2 is damaged",
	"YUV4MPEG2 W1 H1 C420p10\nFRAME\nabcd":     "when the width is odd",
}

func TestRefusals(t *testing.T) {
	for stream, want := range refusals {
		_, err := copyStream(strings.NewReader(stream))
		require.ErrorContains(t, err, want, "%.50q", stream)
	}
	_, err := copyStream(io.MultiReader(strings.NewReader("YUV4MPEG2 W2 H2\n"), iotest.ErrReader(io.ErrNoProgress)))
	require.ErrorIs(t, err, io.ErrNoProgress)
}

func TestEverySampleAtEveryDepth(t *testing.T) {
	for _, bits := range []int{9, 10, 12, 14, 16} {
		const count = 1<<16 + 3 // some are left over for the loop that takes one at a time
		value := func(i int) uint16 { return uint16(0xffff - i) }
		unit, greatest := float64(int(1)<<(16-bits)), float64(int(1)<<bits-1)
		var stream, frame, widened, narrowed []byte
		for i := range count {
			v := float64(value(i))
			stream, frame = binary.LittleEndian.AppendUint16(stream, value(i)), binary.BigEndian.AppendUint16(frame, value(i))
			widened = binary.BigEndian.AppendUint16(widened, uint16(min(v, greatest)*unit))
			narrowed = binary.LittleEndian.AppendUint16(narrowed, uint16(min(math.Round(v/unit), greatest)))
		}
		widen(stream, bits)
		assert.Zero(t, bytes.Compare(widened, stream), "widening %d bits", bits)
		narrow(stream, frame, bits)
		assert.Zero(t, bytes.Compare(narrowed, stream), "narrowing to %d bits", bits)
	}
}

func TestTheDisplayAspectStays(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		side, term := rapid.IntRange(64, 4096), rapid.IntRange(1, 15)
		from, to := image.Pt(side.Draw(t, "w"), side.Draw(t, "h")), image.Pt(side.Draw(t, "W"), side.Draw(t, "H"))
		h := Header{Size: from, aspect: ratio{term.Draw(t, "num"), term.Draw(t, "den")}}
		got := h.Resized(to, float64(from.X), float64(from.Y)).aspect
		require.LessOrEqual(t, max(got.num, got.den), maxTerm)

		num, den := int64(h.aspect.num)*int64(from.X*to.Y), int64(h.aspect.den)*int64(from.Y*to.X)
		require.InEpsilon(t, float64(num)/float64(den), float64(got.num)/float64(got.den), 2.0/maxTerm)
		divisor := den
		for rest := num; rest != 0; {
			divisor, rest = rest, divisor%rest
		}
		if max(num, den)/divisor <= maxTerm {
			require.Equal(t, num*int64(got.den), den*int64(got.num), "%d:%d fits, and became %v", num, den, got)
		}
	})
	assert.Equal(t, ratio{}, ratio{}.times(3))
	assert.Equal(t, ratio{maxTerm, 1}, ratio{1, 1}.times(1e9))
	assert.Equal(t, ratio{1, maxTerm}, ratio{1, 1}.times(1e-9))
}

func TestTheHeaderStaysShortEnoughForFFmpeg(t *testing.T) {
	h, err := parseHeader(" W1920 H1080 F120000:1001 Ip A1:1 C420mpeg2 XYSCSS=420MPEG2 XCOLORRANGE=LIMITED")
	require.NoError(t, err)
	assert.Contains(t, h.Resized(image.Pt(3840, 2160), 1920, 1080).line(), "XYSCSS")
	line := h.Resized(image.Pt(15361, 8641), 1920, 1080).line()
	assert.LessOrEqual(t, len(line), ffmpegHeaderSize)
	assert.Contains(t, line, " C420mpeg2 XCOLORRANGE=LIMITED\n")
}

func FuzzReader(f *testing.F) {
	for stream := range refusals {
		f.Add(stream)
	}
	f.Add("YUV4MPEG2 W3 H1 F25:1 Ip A4:3 C422p10 XYSCSS=422P10\nFRAME Xa\n0123456789abcd")
	f.Fuzz(func(t *testing.T, stream string) {
		// Whatever was written, even before an error, is a whole stream that reads back as itself.
		once, _ := copyStream(strings.NewReader(stream))
		if once == "" {
			return
		}
		twice, err := copyStream(strings.NewReader(once))
		require.NoError(t, err)
		require.Equal(t, once, twice)
	})
}
