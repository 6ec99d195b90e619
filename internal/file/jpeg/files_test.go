package jpeg

import (
	"bytes"
	"image"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/jpeg/simd"
	"github.com/gpuresize/gpuresize/internal/file/picture"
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
	m, err := d.decodeAll()
	return m, d, err
}

func (d *Decoder) decodeAll() (image.Image, error) {
	if err := d.start(); err != nil {
		return nil, err
	}
	m := picture.NewLike(d.imageType(), image.Rectangle{Max: d.Size})
	return m, d.readRows(m)
}

func mustDecode(t require.TestingT, data []byte) (image.Image, *Decoder) {
	m, d, err := decode(data)
	require.NoError(t, err)
	return m, d
}

type Options = picture.EncodeOptions

func encode(t require.TestingT, m image.Image, opts Options) []byte {
	return encodeWith(t, m, Metadata{}, opts)
}

func encodeWith(t require.TestingT, m image.Image, metadata Metadata, opts Options) []byte {
	var out bytes.Buffer
	require.NoError(t, Codec{}.Encode(&out, &picture.Picture{Image: m, Metadata: metadata}, opts))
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
	e := &encoder{size: r.size, sampling: r.sampling, steps: []stepTable{standardSteps(0, 100)}}
	header := appendHuffman(e.appendFrame(nil, markerSOF0), 0, standardHuffman[classDC][0])
	header = appendHuffman(header, 1, standardHuffman[classAC][0])
	var most image.Point
	var all []int
	for c, n := range r.sampling {
		header = patch(header, markerSOF0, 10+3*c, r.ids[c], byte(n.X<<4|n.Y), 0)
		most, all = image.Pt(max(most.X, n.X), max(most.Y, n.Y)), append(all, c)
	}
	data := slices.Concat([]byte{0xff, markerSOI}, r.segments, header)
	if r.separate {
		for c := range all {
			data = r.appendScan(data, most, c)
		}
	} else {
		data = r.appendScan(data, most, all...)
	}
	return append(data, 0xff, markerEOI)
}

func (r recipe) appendScan(data []byte, most image.Point, components ...int) []byte {
	header, units := []byte{byte(len(components))}, cover(r.size, most.Mul(8))
	for _, c := range components {
		header = append(header, r.ids[c], 0)
	}
	if r.separate {
		units = cover(r.size, cover(most, r.sampling[components[0]]).Mul(8))
	}
	var symbols []symbol
	steps := standardSteps(0, 100)
	var means [4]int32
	for unit := range units.X * units.Y {
		for _, c := range components {
			n, factor := r.sampling[c], cover(most, r.sampling[c])
			if r.separate {
				n = image.Pt(1, 1)
			}
			for b := range n.X * n.Y {
				var samples [simd.GroupSize]byte
				for i := range 64 {
					x, y := 8*(unit%units.X*n.X+b%n.X)+i%8, 8*(unit/units.X*n.Y+b/n.X)+i/8
					samples[i/8*groupWidth+i%8] = r.sample(c, (float64(x)+0.5)*float64(factor.X), (float64(y)+0.5)*float64(factor.Y))
				}
				var g simd.Quantized
				var ac [maxBlockSymbols]symbol
				simd.Best().Forward(&g, samples[:], groupWidth, simd.NewQuantizer(&steps, 0))
				symbols, means[c] = append(symbols, valueSymbol(g.Coefficients[0]-means[c])), g.Coefficients[0]
				symbols = append(symbols, ac[:listAC(&ac, &g, 0, tableOf(0, classAC))]...)
			}
		}
	}
	var book codeBook
	for class := range standardHuffman {
		book.set(class, standardHuffman[class][0])
	}
	var out bitWriter
	out.write(&book, symbols)
	return out.flush(appendSegment(data, markerSOS, header, []byte{0, 63, 0}))
}

func adobe(transform byte) []byte {
	return appendSegment(nil, markerAPP14, []byte(adobeTag), []byte{0, 100, 0, 0, 0, 0, transform})
}
