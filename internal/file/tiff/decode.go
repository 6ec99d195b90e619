package tiff

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/canvas"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// stream returns the pixels and the metadata. Call it once.
func (d *decoder) stream() (*picture.Stream, error) {
	g, err := d.newGrid()
	if err != nil {
		return nil, err
	}
	blocks := d.newGridReader(g)
	readRow := blocks.readRow
	if d.isSubsampled() {
		readRow = d.newChromaUpsampler(blocks).readRow
	}
	if d.lab != nil { // These describe samples that become sRGB.
		d.tags.Delete(TagProfile, tagWhitePoint)
	}
	s := &picture.Stream{Size: d.size, Memory: blocks.memory()}
	s.Layout, s.Image = d.layout, picture.NewImage(d.layout, image.Point{}, false)
	inks := d.keepsInks()
	if inks {
		s.Image = new(image.CMYK)
	} else if d.keepsIndices() {
		s.Image = &image.Paletted{Palette: d.colorMap()}
	}
	store := d.newStore()
	s.Read = func(band image.Image) error {
		out := destination{}
		if err := out.set(band, d.layout); err != nil {
			return err
		}
		use := func(in *span) { store(&out, in) }
		for out.y = 0; out.y < band.Bounds().Dy(); out.y++ {
			if err := readRow(use); err != nil {
				return err
			}
		}
		return nil
	}
	geo := d.takeGeo()
	d.stored.NoData = d.takeNoData()
	d.in.NoData, d.stored.Maximum = d.stored.NoData, d.mapMaximum(geo)
	d.stored.NoDataIsIndex = d.stored.NoData != nil && d.palette != nil
	if s.Metadata = takeMetadata(&d.tags.Directory); !inks {
		d.takeInkProfile(&s.Metadata)
	}
	s.Metadata.Geo, s.Metadata.Samples = geo, d.stored
	return s, nil
}

// keepsInks reports whether the pixels stay CMYK, to be converted through the file's profile.
func (d *decoder) keepsInks() bool {
	return d.photometric == separated && d.bits == 8 && !d.layout.Alpha && d.has(TagProfile)
}

// A destination is row y of a band, counted from its top. The band has integers or floats.
type destination struct {
	integers picture.Rows
	floats   *gpuresize.FloatImage
	y        int
}

func (o *destination) set(band image.Image, layout picture.Layout) (err error) {
	switch m := band.(type) {
	case *gpuresize.FloatImage:
		o.floats = m
		return nil
	case *image.CMYK:
		band = (*image.RGBA)(m)
	}
	o.integers, err = picture.RowsOf(&picture.Picture{Image: band, Layout: layout})
	return err
}

// bytes returns n integer pixels, from x on.
func (o *destination) bytes(x, n int) []byte {
	size := o.integers.PixelSize
	return o.integers.Row(o.y)[x*size:][:n*size]
}

// newStore returns the function that converts a span to pixels. Samples that need no arithmetic are copied.
func (d *decoder) newStore() func(out *destination, in *span) {
	inks := d.keepsInks()
	plain := d.photometric == blackIsZero || d.photometric == rgb || d.jpegConvertsColor() || inks
	if plain && !d.isFloat() && !d.premultiplied && d.bits%8 == 0 && d.planes == 1 && d.samples == len(d.channels) {
		switch d.samples {
		case 1, 4:
			return func(out *destination, in *span) { copy(out.bytes(in.x, in.n), in.planes[0]) }
		case 3:
			return func(out *destination, in *span) {
				out.integers.Part(image.Rect(in.x, out.y, in.x+in.n, out.y+1)).Unpack(0, in.planes[0])
			}
		}
	}
	// The samples are expanded a chunk at a time, which stays in the cache.
	const chunk = 512
	channels := len(d.channels)
	buffer := make([]uint32, chunk*channels)
	pixels := canvas.New(image.Point{}, d.layout.Channels() == 1, d.layout.Depth == picture.Depth16)
	return func(out *destination, in *span) {
		for from := 0; from < in.n; from += chunk {
			x, n := in.x+from, min(chunk, in.n-from)
			samples := buffer[:n*channels]
			switch d.expand(samples, in, from); {
			case d.isFloat():
				d.storeFloats(out.floats.Pix[out.y*out.floats.Stride+x*out.floats.Channels:], samples)
			case inks, d.keepsIndices():
				storeBytes(out.bytes(x, n), samples)
			default:
				d.storeIntegers(pixels, out.bytes(x, n), samples)
			}
		}
	}
}
