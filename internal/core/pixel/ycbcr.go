package pixel

import (
	"cmp"
	"errors"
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
	im.blocks[0] = block{m.Y, m.YStride, im.Width, im.Height, 0}
	im.blocks[1] = block{m.Cb, m.CStride, im.ChromaX.Count, im.ChromaY.Count, 0}
	im.blocks[2] = block{m.Cr, m.CStride, im.ChromaX.Count, im.ChromaY.Count, 0}
	return nil
}

// loadVideoFrame is classify for a gpuresize.VideoFrame.
func (im *Image) loadVideoFrame(m *gpuresize.VideoFrame, siting gpuresize.Siting) (int, error) {
	im.depth.bits, im.paired = cmp.Or(m.Bits, 8), len(m.CbCr) > 0
	switch {
	case im.depth.bits < 8 || im.depth.bits > 16:
		return 0, fmt.Errorf("has %d bits, and a VideoFrame has 8 to 16", m.Bits)
	case im.paired == (len(m.Cb) > 0 || len(m.Cr) > 0):
		return 0, errors.New("must have its chroma either in Cb and Cr or in CbCr")
	case m.HighBits && m.Bits > 8:
		im.depth.shift = uint(16 - m.Bits)
	}
	err := im.loadYCbCr(&image.YCbCr{
		Y: m.Y, Cb: m.Cb, Cr: m.Cr, YStride: m.YStride, CStride: m.CStride, SubsampleRatio: m.SubsampleRatio, Rect: m.Rect,
	}, siting)
	for i := range 3 {
		im.blocks[i].width *= im.depth.format().Size()
	}
	if !im.paired {
		return 3, err
	}
	im.blocks[1].pix, im.blocks[1].width, im.blocks[2] = m.CbCr, 2*im.blocks[1].width, block{}
	return 2, err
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
// every subsampling. They are multiples of 1/1024, so sums of them times codes are exact.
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
	m, black, d := newMatrix(im.standard, im.limited, im.depth.bits, 255), im.rangeOf(0).zero, im.depth
	for ; len(row) > 0; x += run {
		n := min(len(row)/8, run)
		at, step := im.ChromaX.phase(x), 8/im.ChromaX.Factor
		first, last := at>>3-1, (at+(n-1)*step)>>3+2
		var cb, cr [run + 4]float64
		im.chromaRow(cb[:last-first+1], 1, first, y)
		im.chromaRow(cr[:last-first+1], 2, first, y)
		luma, size := im.samples(0, x, y)
		for i := range n {
			w, j := &phaseWeights[at&7], at>>3-1-first
			b, r := (*[4]float64)(cb[j:]), (*[4]float64)(cr[j:])
			l := float64(m.Luma * (float64(d.code(luma[i*size:])) - black))
			u := w[0]*b[0] + w[1]*b[1] + w[2]*b[2] + w[3]*b[3]
			v := w[0]*r[0] + w[1]*r[1] + w[2]*r[2] + w[3]*r[3]
			alpha := uint16(0xffff)
			if im.kind == kindNYCbCrA {
				alpha = 257 * uint16(im.blocks[3].row(y)[x+i])
			}
			// The conversions stop a compiler from fusing the products, so that every machine gives the same bytes.
			put16(row[8*i:], widen(l+float64(m.RedFromCr*v)), widen(l+float64(m.GreenFromCb*u)+float64(m.GreenFromCr*v)),
				widen(l+float64(m.BlueFromCb*u)), alpha)
			at += step
		}
		row = row[8*n:]
	}
}

// chromaRow interpolates columns from first on at luma row y, centred on 0.
func (im *Image) chromaRow(out []float64, component, first, y int) {
	at := im.ChromaY.phase(y)
	w := &phaseWeights[at&7]
	d, neutral, step := im.depth, im.rangeOf(component).zero, 0
	var rows [4][]byte
	for k := range rows {
		rows[k], step = im.samples(component, 0, min(max(at>>3-1+k, 0), im.ChromaY.Count-1))
	}
	for i := range out {
		j := step * min(max(first+i, 0), im.ChromaX.Count-1)
		if d.bits == 8 {
			out[i] = w[0]*float64(rows[0][j]) + w[1]*float64(rows[1][j]) + w[2]*float64(rows[2][j]) + w[3]*float64(rows[3][j]) - 128
			continue
		}
		out[i] = -neutral
		for k, row := range &rows {
			out[i] += w[k] * float64(d.code(row[j:]))
		}
	}
}

// widen turns a value out of 255 into a 16-bit sample.
func widen(v float64) uint16 { return uint16(min(max(int32(float64(v*257)+0.5), 0), 0xffff)) }
