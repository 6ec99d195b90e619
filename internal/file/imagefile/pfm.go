package imagefile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/gpuresize/gpuresize"
)

// PFM is as Netpbm's pfm(5) describes it. Rows go from the bottom up. The header ends with a scale, whose sign gives the
// byte order (negative for little-endian) and whose magnitude gives the unit of the samples.
var pfmFormat = &Format{
	name:       "PFM",
	extensions: []string{"pfm"},
	matches:    netpbmMagic("fF"),
	open:       openPFM,
	fit:        func(l Layout) Layout { return Layout{Color: l.Color, Depth: DepthFloat} },
	encode:     encodePFM,
}

func openPFM(r *source) (header, error) {
	f, size, err := openFields(r)
	if err != nil {
		return header{}, err
	}
	word, err := f.next()
	if err != nil {
		return header{}, err
	}
	scale, err := strconv.ParseFloat(string(word), 64)
	if err != nil || scale == 0 || math.IsNaN(scale) || math.IsInf(scale, 0) {
		return header{}, fmt.Errorf("its scale is %q, not a finite number other than 0", word)
	}
	layout := Layout{Color: r.head[1] == 'F', Depth: DepthFloat}
	return header{size: size, decode: func() (*Picture, error) {
		m := newFloatImage(layout, size)
		if err := readFloats(m, f, scale < 0); err != nil {
			return nil, err
		}
		f.warnOfMore(r)
		return &Picture{Image: m, Layout: layout, Metadata: Metadata{floatUnit: math.Abs(scale)}}, nil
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

func encodePFM(w io.Writer, p *Picture, _ EncodeOptions) error {
	m, ok := p.Image.(*gpuresize.FloatImage)
	if !ok || m.Channels != p.Layout.channels() {
		return fmt.Errorf("a %T does not hold %s", p.Image, p.Layout)
	}
	magic := "Pf"
	if p.Layout.Color {
		magic = "PF"
	}
	unit := strconv.FormatFloat(cmp.Or(p.Metadata.floatUnit, 1), 'g', -1, 64)
	if !strings.ContainsAny(unit, ".e") {
		unit += ".0"
	}
	width, height := m.Rect.Dx(), m.Rect.Dy()
	count := width * m.Channels
	head := fmt.Sprintf("%s\n%d %d\n-%s\n", magic, width, height, unit)
	return writeRaster(w, head, height, make([]byte, 4*count), func(row []byte, fromBottom int) {
		for i, v := range m.Pix[(height-1-fromBottom)*m.Stride:][:count] {
			binary.LittleEndian.PutUint32(row[4*i:], math.Float32bits(v))
		}
	})
}
