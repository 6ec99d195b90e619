package netpbm

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// PFM is the member with float samples. Its rows go from the bottom up, so it is read and written whole.
var PFM picture.Codec = floatCodec{}

type floatCodec struct{}

func (floatCodec) Match(head string) bool { return hasMagic(head, "fF") }

func (floatCodec) Fit(l picture.Layout) picture.Layout {
	return picture.Layout{Color: l.Color, Depth: picture.DepthFloat}
}

func (floatCodec) Capabilities() picture.Capabilities {
	return picture.Capabilities{Holds: picture.HoldsFloatUnit}
}

// Open reads the header that Netpbm's pfm(5) describes. It ends with a scale, whose sign gives the byte order
// (negative for little-endian) and whose magnitude gives the unit of the samples.
func (floatCodec) Open(r *picture.Source) (picture.Header, error) {
	f, size, err := openFields(r)
	if err != nil {
		return picture.Header{}, err
	}
	word, err := f.next()
	if err != nil {
		return picture.Header{}, err
	}
	scale, err := strconv.ParseFloat(string(word), 64)
	if err != nil || scale == 0 || math.IsNaN(scale) || math.IsInf(scale, 0) {
		return picture.Header{}, fmt.Errorf("its scale is %q, not a finite number other than 0", word)
	}
	layout := picture.Layout{Color: r.Head[1] == 'F', Depth: picture.DepthFloat}
	return picture.Header{Size: size, PixelBytes: 4 * layout.Channels(), Decode: func() (*picture.Picture, error) {
		m := picture.NewFloatImage(layout, size)
		if err := readFloats(m, f, scale < 0); err != nil {
			return nil, err
		}
		f.warnOfMoreImages(r)
		return &picture.Picture{Image: m, Layout: layout, Metadata: picture.Metadata{FloatUnit: math.Abs(scale)}}, nil
	}}, nil
}

func readFloats(m *gpuresize.FloatImage, f *fields, littleEndian bool) error {
	if err := f.startRaster(); err != nil {
		return err
	}
	row := make([]byte, 4*m.Stride)
	for y := m.Rect.Dy() - 1; y >= 0; y-- {
		if _, err := io.ReadFull(f, row); err != nil {
			return err
		}
		samples := m.Pix[y*m.Stride:][:m.Stride]
		for i := range samples {
			if littleEndian {
				samples[i] = math.Float32frombits(binary.LittleEndian.Uint32(row[4*i:]))
			} else {
				samples[i] = math.Float32frombits(binary.BigEndian.Uint32(row[4*i:]))
			}
		}
	}
	return nil
}

func (floatCodec) Encode(w io.Writer, p *picture.Picture, _ picture.EncodeOptions) error {
	m, ok := p.Image.(*gpuresize.FloatImage)
	if !ok || m.Channels != p.Layout.Channels() {
		return fmt.Errorf("a %T does not hold %s", p.Image, p.Layout)
	}
	magic := "Pf"
	if p.Layout.Color {
		magic = "PF"
	}
	unit := strconv.FormatFloat(cmp.Or(p.Metadata.FloatUnit, 1), 'g', -1, 64)
	if !strings.ContainsAny(unit, ".e") {
		unit += ".0"
	}
	width, height := m.Rect.Dx(), m.Rect.Dy()
	count := width * m.Channels
	out := bufio.NewWriterSize(w, picture.BufferSize)
	_, err := fmt.Fprintf(out, "%s\n%d %d\n-%s\n", magic, width, height, unit)
	row := make([]byte, 4*count)
	for y := height - 1; y >= 0 && err == nil; y-- {
		for i, v := range m.Pix[y*m.Stride:][:count] {
			binary.LittleEndian.PutUint32(row[4*i:], math.Float32bits(v))
		}
		_, err = out.Write(row)
	}
	return cmp.Or(err, out.Flush())
}
