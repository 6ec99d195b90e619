package lossless

import (
	"image"
	"math"
	"slices"
	"sync"
)

// tileBits gives the side of the squares that each have a predictor.
const tileBits = 4

// predictors lists the predictor modes that are tried: left, top, two averages, select and the clamped gradient.
var predictors = [...]uint32{1, 2, 7, 10, 11, 12}

// noPredictor always predicts black.
const noPredictor, black = 0, 0xff000000

func average2(a, b uint32) uint32 { return a&b + (a^b)&0xfefefefe>>1 }

// subtract works on each channel separately, modulo 256.
func subtract(a, b uint32) uint32 {
	const even, odd = 0x00ff00ff, 0xff00ff00
	return ((a|odd)-b&even)&even | ((a|even)-b&odd)&odd
}

func channel(p uint32, shift uint) int32 { return int32(p >> shift & 255) }

func distance(a, b uint32) int32 {
	absDiff := func(shift uint) int32 { d := channel(a, shift) - channel(b, shift); return max(d, -d) }
	return absDiff(0) + absDiff(8) + absDiff(16) + absDiff(24)
}

// predict returns the prediction of pixels[i]. The rows are contiguous, so the top right neighbour at the right edge wraps
// around, as the format specifies.
func predict(predictor uint32, pixels []uint32, i, width int) uint32 {
	left, above, topLeft := pixels[i-1], pixels[i-width], pixels[i-width-1]
	switch predictor {
	case noPredictor:
		return black
	case 1:
		return left
	case 2:
		return above
	case 7:
		return average2(left, above)
	case 10:
		return average2(average2(left, topLeft), average2(above, pixels[i-width+1]))
	case 11:
		if distance(above, topLeft) < distance(left, topLeft) {
			return left
		}
		return above
	}
	gradient := func(shift uint) uint32 {
		return uint32(min(max(channel(left, shift)+channel(above, shift)-channel(topLeft, shift), 0), 255)) << shift
	}
	return gradient(0) | gradient(8) | gradient(16) | gradient(24)
}

// residualCosts is about the bits that each residual of a channel takes, in quarters.
var residualCosts = sync.OnceValue(func() *[256]uint8 {
	var costs [256]uint8
	for v := range costs {
		costs[v] = uint8(4 * math.Log2(float64(1+2*min(v, 256-v))))
	}
	return &costs
})

// choosePredictor returns the candidate whose residuals cost least, measured on every other row of the tile.
func choosePredictor(candidates, pixels []uint32, width int, tile image.Rectangle) (best uint32) {
	costs, least := residualCosts(), math.MaxInt
	for _, predictor := range candidates {
		sum := 0
		for y := tile.Min.Y; y < tile.Max.Y && sum < least; y += 2 {
			for i := y*width + max(tile.Min.X, 1); i < y*width+tile.Max.X; i++ {
				r := subtract(pixels[i], predict(predictor, pixels, i, width))
				sum += int(costs[uint8(r)] + costs[uint8(r>>8)] + costs[uint8(r>>16)] + costs[r>>24])
			}
		}
		if sum < least {
			least, best = sum, predictor
		}
	}
	return best
}

// toResiduals replaces the rows of pixels with their residuals, except the first row. That is the row above the band, and
// is unused for the top band. It returns each tile's predictor, as a pixel.
func toResiduals(candidates, pixels []uint32, width int, top bool) (chosen []uint32) {
	const side = 1 << tileBits
	band := image.Rect(0, 1, width, len(pixels)/width)
	for y := 1; y < band.Max.Y; y += side {
		for x := 0; x < width; x += side {
			tile := image.Rect(x, y, x+side, y+side).Intersect(band)
			chosen = append(chosen, choosePredictor(candidates, pixels, width, tile)<<8)
		}
	}
	// Going backwards leaves the neighbours as they were.
	for y := band.Max.Y - 1; y > 0; y-- {
		row := chosen[(y-1)>>tileBits*tiles(width, tileBits):]
		first := pixels[(y-1)*width]
		if top && y == 1 {
			first, row = black, slices.Repeat([]uint32{1 << 8}, tiles(width, tileBits))
		}
		for x := width - 1; x > 0; x-- {
			i := y*width + x
			pixels[i] = subtract(pixels[i], predict(row[x>>tileBits]>>8, pixels, i, width))
		}
		pixels[y*width] = subtract(pixels[y*width], first)
	}
	return chosen
}

func tiles(length, bits int) int { return (length + 1<<bits - 1) >> bits }
