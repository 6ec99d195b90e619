package lossy

import (
	"image"
	"math"
)

// A plane is one of Y, Cb and Cr, of the current macroblock.
type plane struct {
	side int
	// source is the input, and recon is the reconstruction that a decoder will have before its loop filter.
	source, recon tile
	// above is the last row of recon from the macroblocks above.
	above []uint8
}

// loadEdges fills in the left and top edges of recon for the macroblock at (x, y). On entry, recon holds the samples of
// the previous macroblock.
func (p *plane) loadEdges(x, y int) {
	for i := -1; i < p.side; i++ {
		if p.recon[at(-1, i)] = 129; x > 0 {
			p.recon[at(-1, i)] = p.recon[at(p.side-1, i)]
		}
	}
	for i := range p.side + 4 {
		p.recon[at(i, -1)] = p.above[min(x*p.side+i, len(p.above)-1)]
	}
	if y == 0 {
		for i := -1; i < p.side+4; i++ {
			p.recon[at(i, -1)] = 127
		}
	}
}

func (p *plane) distortion() (sum int) {
	for y := range p.side {
		got := p.recon[at(0, y):][:p.side]
		for x, want := range p.source[at(0, y):][:p.side] {
			d := int(want) - int(got[x])
			sum += d * d
		}
	}
	return sum
}

// origin returns the place in a tile of block i.
func (p *plane) origin(i int) int { return at(4*i%p.side, 4*i/p.side*4) }

func offset(i int) int { return i>>2*tileStride + i&3 }

// residual returns the DCT of the source minus the prediction in recon.
func (p *plane) residual(origin int) (b block) {
	for i := range b {
		b[i] = int32(p.source[origin+offset(i)]) - int32(p.recon[origin+offset(i)])
	}
	b.dct()
	return b
}

func (p *plane) addResidual(origin int, b *block) {
	if *b == (block{}) {
		return
	}
	b.inverseDCT()
	for i, d := range b {
		p.recon[origin+offset(i)] = clamp(int32(p.recon[origin+offset(i)]) + d)
	}
}

// A macroblock is the working state for coding 16x16 pixels into prediction modes and levels (quantised coefficients).
type macroblock struct {
	planes   [3]plane
	position image.Point
	// luma, y2 and chroma are the quantisers. With 16x16 prediction, the DC coefficients of the luma blocks form a block
	// of their own, Y2.
	luma, y2, chroma quantiser
	// lambda is the squared error that 16 bits are worth.
	lambda int

	y2Levels     levels
	lumaLevels   [16]levels
	chromaLevels [8]levels
}

// load converts pixels to BT.601's limited range. Past the picture, it repeats the last ones.
func (mb *macroblock) load(m *image.NRGBA) {
	var pixels [16 * 16][4]uint8
	var visible [4]int
	for i := range pixels {
		x, y := min(16*mb.position.X+i&15, m.Rect.Dx()-1), min(16*mb.position.Y+i>>4, m.Rect.Dy()-1)
		p := [4]uint8(m.Pix[y*m.Stride+4*x:])
		if pixels[i] = p; p[3] > 0 {
			visible = [4]int{visible[0] + int(p[0]), visible[1] + int(p[1]), visible[2] + int(p[2]), visible[3] + 1}
		}
	}
	// Fully transparent pixels take the mean of the visible ones, since their own colour would cost bits and ring into
	// their neighbours.
	n := max(visible[3], 1)
	filler := [4]uint8{uint8(visible[0] / n), uint8(visible[1] / n), uint8(visible[2] / n)}
	for i := range pixels {
		p := &pixels[i]
		if p[3] == 0 {
			*p = filler
		}
		mb.planes[0].source[at(i&15, i>>4)] = uint8((16829*int(p[0]) + 33039*int(p[1]) + 6416*int(p[2]) + 16<<16 + 1<<15) >> 16)
	}
	for i := range 8 * 8 {
		var r, g, b, total int32
		for _, j := range [...]int{0, 1, 16, 17} {
			p := pixels[i>>3*32+i&7*2+j]
			weight := int32(p[3])/8 + 1
			r, g, b, total = r+weight*int32(p[0]), g+weight*int32(p[1]), b+weight*int32(p[2]), total+weight
		}
		mb.planes[1].source[at(i&7, i>>3)] = uint8(((-9714*r-19070*g+28784*b)/total + 128<<16 + 1<<15) >> 16)
		mb.planes[2].source[at(i&7, i>>3)] = uint8(((28784*r-24103*g-4681*b)/total + 128<<16 + 1<<15) >> 16)
	}
}

// predictMacroblock tries the first modeCount modes, and leaves in the planes the prediction with the least distortion.
func (mb *macroblock) predictMacroblock(planes []plane, modeCount mode) (best mode) {
	predict := func(m mode) (distortion int) {
		for i := range planes {
			planes[i].recon.predictMacroblock(m, planes[i].side, mb.position.X > 0, mb.position.Y > 0)
			distortion += planes[i].distortion()
		}
		return distortion
	}
	least := math.MaxInt
	for m := range modeCount {
		if d := predict(m); d < least {
			least, best = d, m
		}
	}
	predict(best)
	return best
}

// code chooses the modes and the levels. dcOnly allows only DC prediction, whose modes take the fewest bits.
func (mb *macroblock) code(above, left *modes, dcOnly bool) (m modes) {
	modeCount := mode(macroblockModes)
	if dcOnly {
		modeCount = 1
	}
	luma := &mb.planes[0]
	lumaMode := mb.predictMacroblock(mb.planes[:1], modeCount)
	for i := range m.luma {
		m.luma[i] = lumaMode
	}
	rate := mb.codeIntra16()
	// 4x4 prediction takes at least this many bits for its modes.
	const intra4Rate = 12
	if !dcOnly && rate > intra4Rate {
		recon, kept := luma.recon, mb.lumaLevels
		intra4 := modes{intra4: true}
		if intra4Rate := mb.codeIntra4(&intra4, above, left); 16*luma.distortion()+mb.lambda*intra4Rate < mb.score(&recon, rate) {
			m, rate = intra4, intra4Rate
		} else {
			luma.recon, mb.lumaLevels = recon, kept
		}
	}

	m.chroma = mb.predictMacroblock(mb.planes[1:], modeCount)
	for i := range mb.chromaLevels {
		p := &mb.planes[1+i/4]
		b := p.residual(p.origin(i % 4))
		rate += mb.chroma.apply(&b, 0, &mb.chromaLevels[i])
		p.addResidual(p.origin(i%4), &b)
	}
	m.skip = rate == 0
	return m
}

// score returns the rate-distortion cost of a luma reconstruction.
func (mb *macroblock) score(recon *tile, rate int) int {
	p := plane{side: 16, source: mb.planes[0].source, recon: *recon}
	return 16*p.distortion() + mb.lambda*rate
}

func (mb *macroblock) codeIntra16() (rate int) {
	p := &mb.planes[0]
	var blocks [16]block
	var y2 block
	for i := range blocks {
		blocks[i] = p.residual(p.origin(i))
		y2[i] = blocks[i][0]
		rate += mb.luma.apply(&blocks[i], 1, &mb.lumaLevels[i])
	}
	y2.hadamard()
	y2.scale(0, 1)
	rate += mb.y2.apply(&y2, 0, &mb.y2Levels)
	y2.hadamard()
	y2.scale(3, 3)
	for i := range blocks {
		blocks[i][0] = y2[i]
		p.addResidual(p.origin(i), &blocks[i])
	}
	return rate
}

// codeIntra4 predicts each block of luma from those before it. Its rate includes the modes.
func (mb *macroblock) codeIntra4(m, above, left *modes) (rate int) {
	p := &mb.planes[0]
	var predictions [subModes][16]uint8
	modeRate := 0
	for i := range m.luma {
		origin := p.origin(i)
		p.recon.predictSubblock(i&3*4, i&12, &predictions)
		var want block
		for j := range want {
			want[j] = int32(p.source[origin+offset(j)])
		}
		a, l := m.neighbours(i, above, left)
		rates, least := &subModeRates()[a][l], math.MaxInt
		for candidate := range predictions {
			var distortion int32
			for j, got := range &predictions[candidate] {
				distortion += (want[j] - int32(got)) * (want[j] - int32(got))
			}
			// The residual will correct most of this error, so it weighs less against bits than the final distortion does.
			if score := 64*int(distortion) + mb.lambda*rates[candidate]; score < least {
				least, m.luma[i] = score, mode(candidate)
			}
		}
		modeRate += rates[m.luma[i]]
		for j, got := range &predictions[m.luma[i]] {
			p.recon[origin+offset(j)] = got
		}
		b := p.residual(origin)
		rate += mb.luma.apply(&b, 0, &mb.lumaLevels[i])
		p.addResidual(origin, &b)
	}
	return rate + 1 + modeRate/16
}
