package main

import (
	"image"
	"io"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
)

func TestCompare(t *testing.T) {
	one := image.Rect(0, 0, 1, 1)
	gray := func(v byte) image.Image { return &image.Gray{Pix: []byte{v}} }
	gray16 := func(v ...byte) image.Image { return &image.Gray16{Pix: v} }
	straight := func(v ...byte) image.Image { return &image.NRGBA{Pix: v} }
	straight16 := func(v ...byte) image.Image { return &image.NRGBA64{Pix: v} }
	planes := func(cr byte) image.Image { return &image.YCbCr{Y: []byte{1}, Cb: []byte{1}, Cr: []byte{cr}} }
	floats := func(v ...float32) image.Image { return &gpuresize.FloatImage{Pix: v, Rect: one, Channels: len(v)} }
	nan := float32(math.NaN())
	for name, c := range map[string]struct {
		a, b, src        image.Image
		independent      bool
		method           gpuresize.Method
		largest, allowed float64
	}{
		"8 bits":            {a: gray(7), b: gray(9), largest: 2, allowed: 2},
		"adaptive":          {a: gray(7), b: gray(10), method: gpuresize.Adaptive(), largest: 3, allowed: 4},
		"16 bits":           {a: gray16(1, 255), b: gray16(2, 4), largest: 5, allowed: 4},
		"chroma":            {a: planes(9), b: planes(6), largest: 3, allowed: 2},
		"faint colour":      {a: straight(0, 255, 0, 1), b: straight(0, 0, 0, 1), largest: 1, allowed: 4},
		"alpha":             {a: straight(0, 0, 0, 9), b: straight(0, 0, 0, 1), largest: 8, allowed: 4},
		"independent alpha": {a: straight(0, 255, 0, 1), b: straight(0, 0, 0, 1), independent: true, largest: 255, allowed: 2},
		"faint 16 bits":     {a: straight16(255, 255, 0, 0, 0, 0, 0, 3), b: straight16(0, 0, 0, 0, 0, 0, 0, 3), largest: 3, allowed: 4},
		"floats":            {a: floats(1), b: floats(1.5), src: floats(-50, 50), largest: 0.5, allowed: 4e-3},
		"floats from bytes": {a: floats(0.5), b: floats(0.5), src: gray(1), allowed: 4e-5},
		"NaN in the source": {a: floats(nan, 1), b: floats(0, 1), src: floats(nan, 1), allowed: 4e-5},
		"NaN from nowhere":  {a: floats(0, 1), b: floats(nan, 1), src: floats(0, 1), largest: math.Inf(1), allowed: 4e-5},
	} {
		d := compare(c.a, c.b, c.src, &gpuresize.Options{Method: c.method, IndependentAlpha: c.independent})
		assert.Equal(t, c.largest, d.largest, name)
		assert.InEpsilon(t, c.allowed, d.allowed, 1e-9, name)
		assert.Equal(t, c.largest > c.allowed, d.verdict("") != nil, name)
	}
}

// An idleBackend leaves its output black, as a broken driver does.
type idleBackend struct{ started atomic.Bool }

func (b *idleBackend) start() { b.started.Store(true) }

func (b *idleBackend) stream() (frameStream, error) { return oneByOne(b, placement{}), nil }

func (*idleBackend) close() {}

func (*idleBackend) resize(_, _ image.Image, _ *gpuresize.Options) (placement, error) {
	return placement{}, nil
}

func converterFor(t *testing.T, p *process, args ...string) (*converter, job) {
	s, err := parseArgs(args)
	require.NoError(t, err)
	j, err := p.planJob(s)
	require.NoError(t, err)
	return newConverter(p, s), j
}

func TestAMismatchExitsWithThreeAndWritesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "in.pgm", "P2 1 1 255 77")
	var stderr strings.Builder
	c, j := converterFor(t, &process{stderr: &stderr}, "in.pgm", "out.pgm", "--verify")
	c.primary = &idleBackend{}
	_, err := c.convert(j)
	assert.Equal(t, exitMismatch, c.exitStatus(err))
	assert.Contains(t, stderr.String(), "the largest difference is 77, and 2 is allowed")
	assert.Equal(t, []string{"in.pgm"}, folder(t))
}

// A readerFunc is an empty stream that reports when it is reached.
type readerFunc func()

func (f readerFunc) Read([]byte) (int, error) {
	f()
	return 0, io.EOF
}

func TestTheBackEndStartsBetweenTheHeaderAndThePixels(t *testing.T) {
	for limit, want := range map[string][]bool{"9999": {false, true}, "99": {false}} {
		b := &idleBackend{}
		var seen []bool
		probe := readerFunc(func() { seen = append(seen, b.started.Load()) })
		half := strings.Repeat("x", 50)
		stdin := io.MultiReader(probe, strings.NewReader("P5 10 10 255\n"+half), probe, strings.NewReader(half))
		c, j := converterFor(t, &process{stdin: iotest.OneByteReader(stdin), stdout: io.Discard}, "-", "-", "--max-pixels", limit)
		c.primary = b
		_, err := c.convert(j)
		assert.Equal(t, want, seen)
		assert.Equal(t, err == nil, b.started.Load())
	}
}
