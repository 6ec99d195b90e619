package pipeline

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

func formatNamed(t *testing.T, name string) *formats.Format {
	format, err := formats.ParseFormat(name)
	require.NoError(t, err)
	return format
}

// storedAs returns a file of p's pixels, with the given orientation where the format holds one.
func storedAs(t *testing.T, format *formats.Format, p picture.Picture, orientation int) []byte {
	tags := &exif.Directory{Order: binary.LittleEndian}
	tags.SetNumbers(exif.Orientation, exif.Short, uint32(orientation))
	p.Metadata.EXIF = tags.Encode()
	var data bytes.Buffer
	require.NoError(t, format.Encode(&data, &p, picture.EncodeOptions{Compression: 1}))
	return data.Bytes()
}

func oneOf[T any](random *rand.Rand, values ...T) T { return values[random.IntN(len(values))] }

// noiseFor returns noise in a random layout that the format holds. With alpha, it is opaque down to a random row.
func noiseFor(t *testing.T, random *rand.Rand, format *formats.Format, size image.Point) picture.Picture {
	layout := format.Fit(picture.Layout{
		Color: random.IntN(3) > 0, Alpha: random.IntN(3) == 0, Depth: oneOf(random, picture.Depth8, picture.Depth8, picture.Depth16),
	})
	p := picture.Picture{Image: picture.NewImage(layout, size, false), Layout: layout}
	rows, err := picture.RowsOf(&p)
	require.NoError(t, err)
	_, _ = rand.NewChaCha8([32]byte{byte(random.Uint32())}).Read(rows.Pix)
	opaqueRows := size.Y
	if layout.Alpha {
		opaqueRows = random.IntN(size.Y)
	}
	for i := 0; i < opaqueRows*size.X && layout.Channels() > 1; i++ {
		layout.Depth.SetSample(rows.Pix, 4*i+3, layout.Depth.Max())
	}
	return p
}

func randomOptions(t *testing.T, random *rand.Rand, source image.Point, most int) Options {
	method, err := gpuresize.ParseMethod(oneOf(random, "patch", "patch", "lanczos", "nearest", "area", "monotone", "spline"))
	require.NoError(t, err)
	o := Options{
		Size: gpuresize.Size{
			Width: 1 + random.IntN(most), Height: 1 + random.IntN(most),
			Fit: oneOf(random, gpuresize.FitStretch, gpuresize.FitContain, gpuresize.FitCover, gpuresize.FitPad),
		},
		Resampling: gpuresize.Options{
			Method: method, Linear: random.IntN(5) == 0, Edge: oneOf(random, 0, gpuresize.EdgeClamp, gpuresize.EdgeExtrapolate),
			Grid: oneOf(random, 0, 0, gpuresize.GridCorners),
		},
		Background: oneOf(random, color.RGBA{}, color.RGBA{R: 200, A: 255}), FullDecode: true,
		Encoding: picture.EncodeOptions{Threads: oneOf(random, 1, 3), Compression: 1},
	}
	if side := float64(min(source.X, source.Y)); random.IntN(2) == 0 && side > 4 {
		at := func() float64 { return random.Float64() * side / 4 }
		o.Resampling.Crop = gpuresize.Crop{X: at(), Y: 2 * at(), Width: side/2 + at(), Height: side/4 + at()}
		o.Resampling.IsolateCrop = random.IntN(2) == 0
	}
	return o
}

func run(t *testing.T, in io.Reader, opts Options) ([]byte, *Job, error) {
	file, err := formats.NewFileReader(in, formats.UnreadPart(in))
	require.NoError(t, err)
	j, err := Plan(file, opts)
	require.NoError(t, err)
	var out bytes.Buffer
	err = j.Run(&out, new(cpu.Resizer))
	return out.Bytes(), j, err
}

// streamSmallPictures makes bands of a few hundred bytes, for the rest of the test.
func streamSmallPictures(t *testing.T) {
	source, output, part := smallSource, smallOutput, partBytes
	t.Cleanup(func() { smallSource, smallOutput, partBytes = source, output, part })
	smallSource, smallOutput, partBytes = 300, 2000, 500
}

var streamingFormats = []string{"png", "jpeg", "tiff", "pam"}

func requireSameFileAsWhole(t *testing.T, random *rand.Rand, size image.Point, most int) {
	from := formatNamed(t, oneOf(random, streamingFormats...))
	data := storedAs(t, from, noiseFor(t, random, from, size), oneOf(random, 1, 1+random.IntN(8)))
	opts := randomOptions(t, random, size, most)
	opts.Format, opts.FullDecode = formatNamed(t, oneOf(random, streamingFormats...)), random.IntN(2) == 0
	got, _, err := run(t, bytes.NewReader(data), opts)
	require.NoError(t, err)
	opts.WholePicture = true
	want, _, err := run(t, bytes.NewReader(data), opts)
	require.NoError(t, err)
	require.True(t, bytes.Equal(want, got), "a %v %s with %+v", size, from, opts)
}

func TestBandsGiveTheFileOfTheWholePicture(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := 0; i < 3 && !testing.Short(); i++ {
		requireSameFileAsWhole(t, random, image.Pt(1300+random.IntN(99), 1100+random.IntN(99)), 2200)
	}
	streamSmallPictures(t)
	for range 400 {
		requireSameFileAsWhole(t, random, image.Pt(1+random.IntN(70), 1+random.IntN(150)), 90)
	}
}

func TestTheSmallerPictureIsTurnedToTheSameEffect(t *testing.T) {
	streamSmallPictures(t)
	random, png, late := rand.New(rand.NewPCG(3, 4)), formatNamed(t, "png"), 0
	for i := range 160 {
		size := image.Pt(5+random.IntN(60), 5+random.IntN(60))
		stored := noiseFor(t, random, formatNamed(t, "pnm"), size)
		opts := randomOptions(t, random, size, 70)
		got, j, err := run(t, bytes.NewReader(storedAs(t, png, stored, 2+i%7)), opts)
		require.NoError(t, err)
		if opts.Resampling.Method != gpuresize.Nearest() {
			require.Equal(t, area(j.resized) < area(size), j.turnsOutput())
		}
		if j.turnsOutput() {
			late++
		}

		stored.Metadata.Orientation = 2 + i%7
		upright, err := stored.Upright().ReadAll()
		require.NoError(t, err)
		a, err := open(t, got).Decode()
		require.NoError(t, err)
		b := convert(t, storedAs(t, png, *upright, 1), opts)
		require.Equal(t, b.Image.Bounds(), a.Image.Bounds())
		// Each order of the two passes is within a level of the exact result.
		require.LessOrEqual(t, largestDifference(a.Image, b.Image), 2*257, "orientation %d of %v with %+v", 2+i%7, size, opts)
	}
	assert.Greater(t, late, 50)
}

func largestDifference(a, b image.Image) (largest int) {
	size := a.Bounds().Size()
	for i := range size.X * size.Y {
		at := func(m image.Image) color.RGBA64 {
			return color.RGBA64Model.Convert(m.At(i%size.X, i/size.X)).(color.RGBA64)
		}
		p, q := at(a), at(b)
		for _, d := range []int{int(p.R) - int(q.R), int(p.G) - int(q.G), int(p.B) - int(q.B)} {
			largest = max(largest, d, -d)
		}
	}
	return largest
}

func TestAWindowHoldsTheRowsThatAreAskedFor(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		whole := image.NewYCbCr(image.Rect(0, 0, 3, 1+random.IntN(200)), image.YCbCrSubsampleRatio420)
		for y := range whole.Rect.Dy() {
			whole.Y[whole.YOffset(2, y)], whole.Cr[whole.COffset(2, y)] = byte(y), byte(y/2)
		}
		held, next, step := picture.StreamOf(&picture.Picture{Image: whole}), 0, oneOf(random, 2, 8, 16)
		s := held.WithRead(func(band image.Image) error {
			require.Equal(t, next, band.Bounds().Min.Y)
			next = band.Bounds().Max.Y
			require.True(t, next%step == 0 || next == held.Size.Y)
			return held.Read(band)
		})
		s.Step = step
		most := 1 + random.IntN(30)
		w := newWindow(s, most)
		for first, end := random.IntN(40), 0; first < s.Size.Y-5; first += random.IntN(oneOf(random, 3, 60)) {
			end = min(max(end, first+1+random.IntN(most)), s.Size.Y)
			band, err := w.rows(first, end)
			require.NoError(t, err)
			for y := first; y < end; y++ {
				require.Equal(t, whole.At(2, y), band.At(2, y))
			}
		}
		require.NoError(t, w.finish())
		require.Equal(t, s.Size.Y, next)
	}
}

// A grayRows is the samples of a PGM. It counts them, and calls each, unless nil, before every Read.
type grayRows struct {
	left atomic.Int64
	each func()
}

func (r *grayRows) Read(p []byte) (int, error) {
	if r.each != nil {
		r.each()
	}
	n := min(int64(len(p)), r.left.Load())
	if r.left.Add(-n); n == 0 {
		return 0, io.EOF
	}
	clear(p[:n])
	return int(n), nil
}

// blackPGM returns a file that is never in memory.
func blackPGM(size image.Point) (io.Reader, *grayRows) {
	rows := new(grayRows)
	rows.left.Store(area(size))
	return io.MultiReader(strings.NewReader(fmt.Sprintf("P5 %d %d 255\n", size.X, size.Y)), rows), rows
}

type writerFunc func(p []byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func runInto(t *testing.T, w io.Writer, in io.Reader, opts Options) error {
	file, err := formats.NewReader(in)
	require.NoError(t, err)
	j, err := Plan(file, opts)
	require.NoError(t, err)
	return j.Run(w, new(cpu.Resizer))
}

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestTenTimesTheHeightTakesNoMoreMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("it resizes 880 megapixels")
	}
	for _, name := range []string{"pgm", "png"} {
		peak := func(height int) (most int64) {
			in, rows := blackPGM(image.Pt(2000, height))
			before, reads := liveBytes(), 0
			rows.each = func() {
				if reads++; reads%(height/400) == 0 {
					most = max(most, liveBytes()-before)
				}
			}
			opts := Options{Size: gpuresize.Size{Scale: 0.9}, Format: formatNamed(t, name)}
			opts.Encoding = picture.EncodeOptions{Compression: 1, Threads: 2}
			require.NoError(t, runInto(t, io.Discard, in, opts))
			return most
		}
		// The shorter picture has 40 MB, three times what the buffers hold, so they are all in use before it ends.
		assert.Less(t, peak(200_000), peak(20_000)+8<<20, name)
	}
}

func TestTheDecoderWorksWhileTheEncoderWaits(t *testing.T) {
	in, rows := blackPGM(image.Pt(2000, 20_000))
	atWrite := int64(-1)
	stalled := writerFunc(func([]byte) (int, error) {
		// The first band of the output needs under 4 MB of the source. Only other goroutines can read on from there.
		for deadline := time.Now().Add(time.Minute); rows.left.Load() > 33e6 && time.Now().Before(deadline); {
			time.Sleep(time.Millisecond)
		}
		atWrite = rows.left.Load()
		return 0, io.ErrClosedPipe
	})
	before := runtime.NumGoroutine()
	err := runInto(t, stalled, in, Options{Size: gpuresize.Size{Scale: 0.99}, Encoding: picture.EncodeOptions{Threads: 2}})
	require.ErrorIs(t, err, io.ErrClosedPipe)
	require.NotErrorAs(t, err, new(InputError))
	assert.LessOrEqual(t, atWrite, int64(33e6))
	assert.Greater(t, rows.left.Load(), int64(20e6), "a failed write stops the reading")
	assert.Eventually(t, func() bool { return runtime.NumGoroutine() <= before+1 }, time.Minute, time.Millisecond)
}

func TestAPanicOfTheDecoderReachesTheCaller(t *testing.T) {
	in, rows := blackPGM(image.Pt(2000, 20_000))
	rows.each = func() {
		if rows.left.Load() < 30e6 {
			panic("a bug")
		}
	}
	opts := Options{Size: gpuresize.Size{Scale: 0.9}, Format: formatNamed(t, "png"), Encoding: picture.EncodeOptions{Threads: 2}}
	assert.Panics(t, func() { _ = runInto(t, io.Discard, in, opts) })
}

func TestDamageAnywhereIsTheInputsFault(t *testing.T) {
	streamSmallPictures(t)
	random := rand.New(rand.NewPCG(7, 8))
	for i := range 60 {
		from := formatNamed(t, oneOf(random, "png", "jpeg", "pam"))
		data := storedAs(t, from, noiseFor(t, random, from, image.Pt(60, 200)), 1)
		opts := randomOptions(t, random, image.Pt(60, 200), 200)
		opts.Format = formatNamed(t, streamingFormats[i%len(streamingFormats)])
		out, j, err := run(t, bytes.NewReader(data[:len(data)*(50+random.IntN(40))/100]), opts)
		require.ErrorIs(t, err, picture.ErrDamaged)
		require.ErrorContains(t, err, "truncated")
		require.Equal(t, len(out) > 0, j.Wrote())
		require.True(t, !j.Wrote() || errors.As(err, new(InputError)))
	}
}
