package netpbm

import (
	"bufio"
	"fmt"
	"image"
	"io"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A raster reads the samples of a PBM, PGM, PPM or PAM.
type raster struct {
	in      *picture.Source
	fields  *fields
	size    image.Point
	layout  picture.Layout
	maximum uint32
	text    bool
	// bitmap means one bit a pixel, with 1 for black.
	bitmap bool
	// row is a packed row.
	row []byte
}

func openPNM(in *picture.Source) (picture.Header, error) {
	f, size, err := openFields(in)
	if err != nil {
		return picture.Header{}, err
	}
	kind := in.Head[1]
	r := &raster{
		in: in, fields: f, size: size, layout: picture.Layout{Color: kind == '3' || kind == '6'},
		maximum: 1, text: kind <= '3', bitmap: kind == '1' || kind == '4',
	}
	if !r.bitmap {
		if r.maximum, err = f.number("maximum value"); err != nil {
			return picture.Header{}, err
		}
	}
	return r.header()
}

func (n *raster) header() (picture.Header, error) {
	if n.maximum < 1 || n.maximum > picture.Depth16.Max() {
		return picture.Header{}, fmt.Errorf("its maximum value is %d, not from 1 to 65535", n.maximum)
	}
	if n.maximum > picture.Depth8.Max() {
		n.layout.Depth = picture.Depth16
	}
	return picture.Header{Size: n.size, Stream: func() (*picture.Stream, error) {
		s := &picture.Stream{Size: n.size, Read: n.read}
		s.Image, s.Layout = picture.NewImage(n.layout, image.Point{}, false), n.layout
		if !n.bitmap && n.maximum != n.layout.Depth.Max() {
			s.Metadata.Samples.Maximum = n.maximum
		}
		return s, n.fields.startRaster()
	}}, nil
}

// read fills the next band.
func (n *raster) read(band image.Image) error {
	r, err := picture.RowsOf(&picture.Picture{Image: band, Layout: n.layout})
	if err != nil {
		return err
	}
	read := n.readRow
	if n.bitmap {
		read = n.readBits
	}
	if n.row == nil {
		n.row = r.NewPackedRow()
	}
	for y := range r.Height {
		if err := read(n.row); err != nil {
			return err
		}
		if n.layout.Channels() == 2 {
			expandGrayAlpha(r.Row(y), n.row, n.layout.Depth)
		} else {
			r.Unpack(y, n.row)
		}
	}
	if band.Bounds().Max.Y == n.size.Y {
		n.fields.warnOfMoreImages(n.in)
	}
	return nil
}

// expandGrayAlpha sets pixels of four channels from grey and alpha.
func expandGrayAlpha(out, in []byte, depth picture.Depth) {
	for i := range len(out) / depth.Size() {
		depth.SetSample(out, i, depth.Sample(in, i/4*2+i%4/3))
	}
}

// readBits fills a row of 8-bit grey from a PBM.
func (n *raster) readBits(row []byte) error {
	var bits byte
	for x := range row {
		var err error
		switch {
		case n.text:
			bits, err = n.fields.bit()
			bits <<= 7
		case x%8 == 0:
			bits, err = n.fields.ReadByte()
		}
		if err != nil {
			return err
		}
		row[x] = ^bits >> 7 * 0xff
		bits <<= 1
	}
	return nil
}

// readRow fills a packed row, with the file's maximum scaled to white.
func (n *raster) readRow(row []byte) error {
	depth := n.layout.Depth
	if !n.text {
		if _, err := io.ReadFull(n.fields, row); err != nil || n.maximum == depth.Max() {
			return err
		}
	}
	for i := range len(row) / depth.Size() {
		v := depth.Sample(row, i)
		if n.text {
			var err error
			if v, err = n.fields.number("next sample"); err != nil {
				return err
			}
		}
		if v > n.maximum {
			return fmt.Errorf("a sample is %d, above the maximum value of %d", v, n.maximum)
		}
		depth.SetSample(row, i, (v*depth.Max()+n.maximum/2)/n.maximum)
	}
	return nil
}

// maximumOf returns the sample for white: that of a Netpbm source, so that its values keep their meaning.
func maximumOf(s *picture.Stream) uint32 {
	// The maximum also says how many bytes a sample has.
	if m := s.Metadata.Samples.Maximum; m > 0 && (m > picture.Depth8.Max()) == (s.Layout.Depth == picture.Depth16) {
		return m
	}
	return s.Layout.Depth.Max()
}

func pnmHeader(s *picture.Stream) string {
	magic := "P5"
	if s.Layout.Color {
		magic = "P6"
	}
	return fmt.Sprintf("%s\n%d %d\n%d\n", magic, s.Size.X, s.Size.Y, maximumOf(s))
}

// writeRaster writes a header, and then the packed rows of a stream.
func writeRaster(w io.Writer, head string, s *picture.Stream) error {
	out := bufio.NewWriterSize(w, picture.BufferSize)
	if _, err := out.WriteString(head); err != nil {
		return err
	}
	var row []byte
	err := s.EachBand(picture.BufferSize/s.Size.X, func(band image.Image) error {
		r, err := picture.RowsOf(&picture.Picture{Image: band, Layout: s.Layout})
		if err == nil && row == nil {
			row = r.NewPackedRow()
		}
		for y := 0; y < r.Height && err == nil; y++ {
			r.Pack(row, y)
			picture.ScaleToMaximum(row, s.Layout.Depth, maximumOf(s))
			_, err = out.Write(row)
		}
		return err
	})
	if err != nil {
		return err
	}
	return out.Flush()
}
