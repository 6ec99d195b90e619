package jpeg

import (
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/jpeg/simd"
)

// A frame is the shape of a picture. Its blocks come in minimum coded units, which cover the same pixels in every component.
type frame struct {
	progressive bool
	components  []*component
	units       image.Point
	// bandSize is the blocks in a band, with those that fill up the last group of each row.
	bandSize int
}

// A component is one channel.
type component struct {
	id, quantizer byte
	// sampling is its blocks in a unit, factor the pixels that share a sample, and size its samples.
	sampling, factor, size image.Point
	// Its rows of blocks in a band begin at start, and lie stride apart.
	start, stride int

	// steps is nil until a scan has the component.
	steps *stepTable
	// finished has a bit for each coefficient that the scans so far give in full.
	finished uint64
}

// unsupportedProcess names the coding process that a marker announces, if it is one that cannot be read.
func unsupportedProcess(marker byte) UnsupportedError {
	switch marker {
	case 0xc3, 0xcb:
		return "lossless coding"
	case 0xc9, 0xca:
		return "arithmetic coding"
	case 0xc5, 0xc6, 0xc7, 0xcd, 0xce, 0xcf, 0xde:
		return "hierarchical coding"
	case 0xf7:
		return "JPEG-LS coding"
	}
	return ""
}

var errFrameHeader = errors.New("its frame header is malformed")

func (d *Decoder) parseFrame(data []byte, progressive bool) error {
	if d.components != nil || len(data) < 9 || len(data) != 6+3*int(data[5]) {
		return errFrameHeader
	}
	d.Size = image.Pt(int(binary.BigEndian.Uint16(data[3:])), int(binary.BigEndian.Uint16(data[1:])))
	switch bits, n := data[0], data[5]; {
	case d.Size.X == 0:
		return errFrameHeader
	case bits != 8:
		return UnsupportedError(fmt.Sprintf("%d bits a sample", bits))
	case n == 2 || n > 4:
		return UnsupportedError(fmt.Sprintf("%d channels", n))
	case d.Size.Y == 0:
		return UnsupportedError("its height after its pixels (a DNL marker)")
	}

	f := frame{progressive: progressive}
	var most image.Point
	var names []string
	for entry := range slices.Chunk(data[6:], 3) {
		n := image.Pt(int(entry[1]>>4), int(entry[1]&15))
		if !n.In(image.Rect(1, 1, 5, 5)) || int(entry[2]) >= len(d.steps) {
			return errFrameHeader
		}
		if data[5] == 1 {
			n = image.Pt(1, 1)
		}
		f.components = append(f.components, &component{id: entry[0], sampling: n, quantizer: entry[2]})
		most, names = image.Pt(max(most.X, n.X), max(most.Y, n.Y)), append(names, fmt.Sprintf("%dx%d", n.X, n.Y))
	}
	f.units = cover(d.Size, most.Mul(8))
	for _, c := range f.components {
		if most.X%c.sampling.X != 0 || most.Y%c.sampling.Y != 0 {
			return UnsupportedError("the fractional sampling " + strings.Join(names, ","))
		}
		c.factor = cover(most, c.sampling)
		c.size = cover(d.Size, c.factor)
		c.start, c.stride = f.bandSize, roundUp(f.units.X*c.sampling.X, simd.GroupBlocks)
		f.bandSize += c.stride * c.sampling.Y
	}
	d.frame = f
	return nil
}

// complete reports whether the scans so far give every bit of every coefficient.
func (f *frame) complete() bool {
	return f.components != nil && !slices.ContainsFunc(f.components, func(c *component) bool { return ^c.finished != 0 })
}
