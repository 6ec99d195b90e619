package jpeg

import (
	"bytes"
	"image"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// testFile returns one picture of noise beside streaks, in 4:2:0, as vips saved it with no option ("baseline"), with
// interlace ("progressive"), or with interlace and restart-interval=5 ("progressive-restarts").
func testFile(tb testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name + ".jpg")
	require.NoError(tb, err)
	return data
}

var testFiles = []string{"baseline", "progressive", "progressive-restarts"}

func decode(data []byte) (image.Image, *Decoder, error) {
	d, err := NewDecoder(bytes.NewReader(data))
	if err != nil {
		return nil, nil, err
	}
	m, err := d.Decode()
	return m, d, err
}

func mustDecode(t require.TestingT, data []byte) (image.Image, *Decoder) {
	m, d, err := decode(data)
	require.NoError(t, err)
	return m, d
}

func encode(t require.TestingT, m image.Image, opts Options) []byte {
	var out bytes.Buffer
	require.NoError(t, Encode(&out, m, opts))
	return out.Bytes()
}

func fillNoise(seed uint64, planes ...[]byte) {
	random := rand.New(rand.NewPCG(seed, 0))
	for _, pix := range planes {
		for i := range pix {
			pix[i] = byte(random.Uint32())
		}
	}
}

func noise(size image.Point, ratio image.YCbCrSubsampleRatio, seed uint64) *image.YCbCr {
	m := image.NewYCbCr(image.Rectangle{Max: size}, ratio)
	fillNoise(seed, m.Y, m.Cb, m.Cr)
	return m
}

func find(data []byte, marker byte) int { return bytes.Index(data, []byte{0xff, marker}) }

// without cuts out every segment of a kind.
func without(data []byte, marker byte) []byte {
	for i := find(data, marker); i >= 0; i = find(data, marker) {
		data = slices.Concat(data[:i], data[i+2+int(data[i+2])<<8+int(data[i+3]):])
	}
	return data
}

func insert(data []byte, at int, more string) []byte {
	return slices.Concat(data[:at], []byte(more), data[at:])
}

// patch overwrites bytes at an offset from the first marker of a kind.
func patch(data []byte, marker byte, offset int, with ...byte) []byte {
	data = bytes.Clone(data)
	copy(data[find(data, marker)+offset:], with)
	return data
}

// A recipe makes files that Encode does not, at quality 100.
type recipe struct {
	size     image.Point
	sampling []image.Point
	ids      string
	// segments follow the start marker.
	segments []byte
	// separate gives each component a scan of its own.
	separate bool
	// sample takes a position in pixels.
	sample func(component int, x, y float64) byte
}

func (r recipe) file() []byte {
	e := newEncoder(image.NewGray(image.Rectangle{Max: r.size}), 100)
	e.sampling = r.sampling
	header := e.appendHeader(nil)
	header = without(without(header, markerSOS), markerDRI)
	var most image.Point
	var all []int
	for c, n := range r.sampling {
		header = patch(header, markerSOF0, 10+3*c, r.ids[c], byte(n.X<<4|n.Y), 0)
		most, all = image.Pt(max(most.X, n.X), max(most.Y, n.Y)), append(all, c)
	}
	data := slices.Concat([]byte{0xff, markerSOI}, r.segments, header)
	if r.separate {
		for c := range all {
			data = r.appendScan(data, &e.tables[0], most, c)
		}
	} else {
		data = r.appendScan(data, &e.tables[0], most, all...)
	}
	return append(data, 0xff, markerEOI)
}

func (r recipe) appendScan(data []byte, t *encoderTables, most image.Point, components ...int) []byte {
	header, units := []byte{byte(len(components))}, cover(r.size, most.Mul(8))
	for _, c := range components {
		header = append(header, r.ids[c], 0)
	}
	if r.separate {
		units = cover(r.size, cover(most, r.sampling[components[0]]).Mul(8))
	}
	var out bitWriter
	var means [4]int32
	for unit := range units.X * units.Y {
		for _, c := range components {
			n, factor := r.sampling[c], cover(most, r.sampling[c])
			if r.separate {
				n = image.Pt(1, 1)
			}
			for b := range n.X * n.Y {
				var samples [64]byte
				for i := range samples {
					x, y := 8*(unit%units.X*n.X+b%n.X)+i%8, 8*(unit/units.X*n.Y+b/n.X)+i/8
					samples[i] = r.sample(c, (float64(x)+0.5)*float64(factor.X), (float64(y)+0.5)*float64(factor.Y))
				}
				var coefficients [64]int32
				nonzero := t.quantizer.forward(&coefficients, samples[:], 8)
				coefficients[0], means[c] = coefficients[0]-means[c], coefficients[0]
				out.block(&coefficients, nonzero, &t.codes)
			}
		}
	}
	return out.flush(appendSegment(data, markerSOS, header, []byte{0, 63, 0}))
}

func adobe(transform byte) []byte {
	return appendSegment(nil, markerAPP14, []byte(adobeTag), []byte{0, 100, 0, 0, 0, 0, transform})
}
