package tiff

import (
	"errors"
	"image"
	"slices"
)

// A yCbCrModel converts samples to RGB, as section 21 of TIFF 6.0 says.
type yCbCrModel struct {
	// A sample less its black, times its scale, is luma from 0 to 1, or chroma from -0.5 to 0.5.
	black, scale [3]float32
	// weights are the shares of red, green and blue in luma.
	weights [3]float32
	// cosited means that a chroma sample lies on the first of its pixels, and not amid them.
	cosited bool
}

func (d *decoder) isSubsampled() bool { return d.subsampling != image.Pt(1, 1) }

func (d *decoder) parseYCbCr() error {
	if d.jpegConvertsColor() {
		return nil
	}
	if d.colors == 3 {
		d.subsampling = image.Pt(2, 2)
		if factors := d.numbers(tagSubsampling, 2); len(factors) == 2 {
			d.subsampling = image.Pt(int(min(factors[0], 5)), int(min(factors[1], 5)))
		}
	}
	switch valid := []int{1, 2, 4}; {
	case !slices.Contains(valid, d.subsampling.X) || !slices.Contains(valid, d.subsampling.Y):
		return errors.New("its chroma subsampling is impossible")
	case d.isSubsampled() && (d.bits != 8 || d.samples != 3 || d.planes != 1 || d.predictor != noPredictor):
		return unsupported("subsampled YCbCr in planes, with a predictor or alpha, or not of 8 bits")
	}
	white, middle := float64(int(1)<<d.bits-1), float64(int(1)<<(d.bits-1))
	levels, ranges := d.ratios(tagBlackAndWhite, 0, white, middle, white, middle, white), [3]float64{white, middle - 1, middle - 1}
	const cosited = 2
	d.yCbCr = &yCbCrModel{cosited: d.number(tagChromaSiting, 1) == cosited}
	for c, weight := range d.ratios(tagLumaWeights, 0.299, 0.587, 0.114) {
		black, span := levels[2*c], levels[2*c+1]-levels[2*c]
		if span == 0 || weight == 0 {
			return errors.New("its YCbCr levels or coefficients are impossible")
		}
		d.yCbCr.black[c], d.yCbCr.scale[c], d.yCbCr.weights[c] = float32(black), float32(ranges[c]/span/white), float32(weight)
	}
	return nil
}

// color converts luma, alone or with Cb and Cr.
func (m *yCbCrModel) color(pixel []uint32) [4]uint16 {
	var v [3]float32
	for c, sample := range pixel {
		v[c] = (float32(sample) - m.black[c]) * m.scale[c]
	}
	r, b := v[0]+v[2]*(2-2*m.weights[0]), v[0]+v[1]*(2-2*m.weights[2])
	g := (v[0] - m.weights[0]*r - m.weights[2]*b) / m.weights[1]
	return [4]uint16{toUint16(r), toUint16(g), toUint16(b)}
}

// A chromaUpsampler turns rows of cells, each of which has the luma of its pixels and then one Cb and one Cr, into rows of
// pixels. It interpolates chroma linearly, also across the borders of strips and tiles.
type chromaUpsampler struct {
	*decoder
	cells *gridReader
	// rows has the last three rows of cells that were read, each at its number modulo 3.
	rows [3][]byte
	y    int
	out  span
}

func (d *decoder) newChromaUpsampler(cells *gridReader) *chromaUpsampler {
	return &chromaUpsampler{decoder: d, cells: cells, out: span{n: d.size.X}}
}

// neighbors returns the chroma samples on either side of a pixel along one axis, and the weight of the second in eighths.
func (u *chromaUpsampler) neighbors(pixel, factor, samples int) (before, after, weight int) {
	at := 8 * pixel
	if !u.yCbCr.cosited {
		at = max(at+4-4*factor, 0)
	}
	at /= factor
	return at / 8, min(at/8+1, samples-1), at % 8
}

// readRow passes the next row to use, as one span of 8-bit Y, Cb and Cr.
func (u *chromaUpsampler) readRow(use func(*span)) error {
	factor, cells, cellSize := u.subsampling, u.cells.grid.size, u.cells.grid.cellSamples
	if u.y == 0 {
		u.out.planes = [][]byte{make([]byte, 3*u.size.X)}
		for i := range u.rows {
			u.rows[i] = make([]byte, cells.X*cellSize)
		}
	}
	top, bottom, down := u.neighbors(u.y, factor.Y, cells.Y)
	for u.cells.y <= bottom {
		row := u.rows[u.cells.y%3]
		if err := u.cells.readRow(func(in *span) { copy(row[in.x*cellSize:], in.planes[0][:in.n*cellSize]) }); err != nil {
			return err
		}
	}
	luma, above, below := u.rows[u.y/factor.Y%3][u.y%factor.Y*factor.X:], u.rows[top%3], u.rows[bottom%3]
	for x := range u.size.X {
		pixel := u.out.planes[0][3*x:][:3]
		pixel[0] = luma[x/factor.X*cellSize+x%factor.X]
		left, right, across := u.neighbors(x, factor.X, cells.X)
		for c := 1; c < 3; c++ {
			l, r := (left+1)*cellSize-3+c, (right+1)*cellSize-3+c
			mix := func(row []byte) int { return int(row[l])*(8-across) + int(row[r])*across }
			pixel[c] = uint8((mix(above)*(8-down) + mix(below)*down + 32) / 64)
		}
	}
	u.y++
	use(&u.out)
	return nil
}
