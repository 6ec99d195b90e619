package pixel

import (
	"fmt"
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// Chroma places the chroma samples along one axis: sample j lies at luma position Factor*j + Offset.
type Chroma struct {
	Count  int
	Factor int
	Offset float64
}

// Subsampling gives the luma samples, across and down, that share a chroma sample.
var Subsampling = [...]image.Point{
	image.YCbCrSubsampleRatio444: {1, 1},
	image.YCbCrSubsampleRatio422: {2, 1},
	image.YCbCrSubsampleRatio420: {2, 2},
	image.YCbCrSubsampleRatio440: {1, 2},
	image.YCbCrSubsampleRatio411: {4, 1},
	image.YCbCrSubsampleRatio410: {4, 2},
}

func (im *Image) loadYCbCr(m *image.YCbCr, siting gpuresize.Siting) error {
	if m.SubsampleRatio < 0 || int(m.SubsampleRatio) >= len(Subsampling) {
		return fmt.Errorf("has the unknown subsample ratio %d", int(m.SubsampleRatio))
	}
	factor, r := Subsampling[m.SubsampleRatio], m.Rect
	im.ChromaX, im.ChromaY = PlaceChroma(r, factor, siting)
	im.blocks[0] = block{m.Y, m.YStride, im.Width, im.Height}
	im.blocks[1] = block{m.Cb, m.CStride, im.ChromaX.Count, im.ChromaY.Count}
	im.blocks[2] = block{m.Cr, m.CStride, im.ChromaX.Count, im.ChromaY.Count}
	return nil
}

// PlaceChroma places the chroma samples that a rectangle of luma samples uses, with the given subsampling.
func PlaceChroma(r image.Rectangle, factor image.Point, siting gpuresize.Siting) (x, y Chroma) {
	return placeChroma(r.Min.X, r.Dx(), factor.X, siting != gpuresize.SitingCenter),
		placeChroma(r.Min.Y, r.Dy(), factor.Y, siting == gpuresize.SitingTopLeft)
}

// skippedLuma returns how many of the luma samples that share an image's first chroma sample lie before the image, as
// they may in a sub-image.
func skippedLuma(origin, factor int) int { return max(origin, 0) % factor }

func placeChroma(origin, size, factor int, left bool) Chroma {
	skipped := skippedLuma(origin, factor)
	c := Chroma{Count: (skipped + size + factor - 1) / factor, Factor: factor, Offset: -float64(skipped)}
	// Package image rounds negative coordinates toward zero, so it may allocate one sample fewer than they cover.
	c.Count = min(c.Count, (origin+size+factor-1)/factor-origin/factor)
	if !left {
		c.Offset += float64(factor-1) / 2
	}
	return c
}

// phaseWeights holds Catmull-Rom weights for 8 phases, one at each eighth of a sample, which covers every siting of
// every subsampling. They are multiples of 1/1024, so sums of them times bytes are exact.
var phaseWeights = func() (weights [8][4]float64) {
	_, weight := method.New(method.Keys).Kernel()
	for phase := range weights {
		for k := range 4 {
			weights[phase][k] = weight(math.Abs(float64(k-1) - float64(phase)/8))
		}
	}
	return weights
}()

// phase returns where a luma sample lies among the chroma samples, in eighths of a sample.
func (c Chroma) phase(luma int) int { return (8*luma - int(8*c.Offset)) / c.Factor }

// readYCbCr interpolates chroma with Catmull-Rom and clamped edges, then converts to RGB, clamped and rounded.
func readYCbCr(im *Image, row []byte, x, y int) {
	const run = 256
	for ; len(row) > 0; x += run {
		n := min(len(row)/8, run)
		at, step := im.ChromaX.phase(x), 8/im.ChromaX.Factor
		first, last := at>>3-1, (at+(n-1)*step)>>3+2
		var cb, cr [run + 4]float64
		im.chromaRow(cb[:last-first+1], &im.blocks[1], first, y)
		im.chromaRow(cr[:last-first+1], &im.blocks[2], first, y)
		for i, luma := range im.blocks[0].row(y)[x:][:n] {
			w, j := &phaseWeights[at&7], at>>3-1-first
			b, r := (*[4]float64)(cb[j:]), (*[4]float64)(cr[j:])
			l := float64(luma)
			u := w[0]*b[0] + w[1]*b[1] + w[2]*b[2] + w[3]*b[3]
			v := w[0]*r[0] + w[1]*r[1] + w[2]*r[2] + w[3]*r[3]
			alpha := uint16(0xffff)
			if im.kind == kindNYCbCrA {
				alpha = 257 * uint16(im.blocks[3].row(y)[x+i])
			}
			// The conversions stop a compiler from fusing the products, so that every machine gives the same bytes.
			put16(row[8*i:], widen(l+float64(RedFromCr*v)), widen(l+float64(GreenFromCb*u)+float64(GreenFromCr*v)),
				widen(l+float64(BlueFromCb*u)), alpha)
			at += step
		}
		row = row[8*n:]
	}
}

// chromaRow interpolates columns from first on at luma row y, centred on 0.
func (im *Image) chromaRow(out []float64, b *block, first, y int) {
	at := im.ChromaY.phase(y)
	w := &phaseWeights[at&7]
	var rows [4][]byte
	for k := range rows {
		rows[k] = b.row(min(max(at>>3-1+k, 0), b.rows-1))
	}
	for i := range out {
		j := min(max(first+i, 0), b.width-1)
		out[i] = w[0]*float64(rows[0][j]) + w[1]*float64(rows[1][j]) + w[2]*float64(rows[2][j]) + w[3]*float64(rows[3][j]) - 128
	}
}

// widen turns a value out of 255 into a 16-bit sample.
func widen(v float64) uint16 { return uint16(min(max(int32(float64(v*257)+0.5), 0), 0xffff)) }
