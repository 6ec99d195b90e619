package main

import (
	"image"
	"math/rand/v2"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
)

// A tile is a square of a pair's small picture. It fills one part of a pass.
type tile struct {
	*pair
	corner image.Point
}

func randomTile(p *pair, random *rand.Rand) tile {
	room := p.small.Rect.Size().Sub(image.Pt(tileSide+2*adaptive.Radius-1, tileSide+2*adaptive.Radius-1))
	return tile{p, image.Pt(adaptive.Radius+random.IntN(room.X), adaptive.Radius+random.IntN(room.Y))}
}

// sample returns the sample that lies dx and dy from node n.
func (t tile) sample(n, dx, dy int) float32 {
	return t.small.Pix[(t.corner.Y+n/tileSide+dy)*t.small.Stride+t.corner.X+n%tileSide+dx]
}

const tileNodes = tileSide * tileSide

// load fills the network's input with the difference between each node and its neighbours, grouped as mirror images.
func (t tile) load(input []quad, first int) {
	for i, o := range adaptive.Offsets {
		for mirror := range 4 {
			at, out := adaptive.Mirrored(o, mirror), input[i][mirror][first:][:tileNodes]
			for n := range out {
				out[n] = t.sample(n, at.X, at.Y) - t.sample(n, 0, 0)
			}
		}
	}
}

// An outputPosition is where an output pixel lies among a tile's nodes, along one axis.
type outputPosition struct {
	output, cell int
	// basis is indexed by the cell's end, then by value or slope.
	basis [2][2]float32
}

func outputPositions(scale int) (all []outputPosition) {
	for output := range tileSide * scale {
		position := (float32(output)+0.5)/float32(scale) - 0.5
		if cell := int(position); position >= 0 && cell < tileSide-1 {
			t := position - float32(cell)
			u := 1 - t
			basis := [2][2]float32{{u * u * (1 + 2*t), t * u * u}, {t * t * (1 + 2*u), -t * t * u}}
			all = append(all, outputPosition{output, cell, basis})
		}
	}
	return all
}

// loss evaluates the bicubic patches of the corrected nodes. It returns their weighted mean squared error, and stores
// its gradient.
func (t tile) loss(gradient, correction *quad, first int) float32 {
	strength := float32(adaptive.Strength(1 / float64(t.scale)))
	var node, dNode [tileNodes][4]float32
	for n := range node {
		slope := func(dy int) float32 { return (t.sample(n, 1, dy) - t.sample(n, -1, dy)) / 2 }
		node[n] = [4]float32{t.sample(n, 0, 0), slope(0), (t.sample(n, 0, 1) - t.sample(n, 0, -1)) / 2, (slope(1) - slope(-1)) / 2}
		for part := range 4 {
			node[n][part] += strength * correction[part][first+n]
		}
	}
	along, loss := outputPositions(t.scale), float32(0)
	weight := t.weight / float32(len(along)*len(along))
	for _, x := range along {
		// A section is the surface and its slope along y, down this column.
		var section, dSection [tileSide][2]float32
		for row := range section {
			left, right, h := &node[row*tileSide+x.cell], &node[row*tileSide+x.cell+1], &x.basis
			for s := range 2 {
				section[row][s] = h[0][0]*left[2*s] + h[0][1]*left[2*s+1] + h[1][0]*right[2*s] + h[1][1]*right[2*s+1]
			}
		}
		truth := t.truth.Pix[t.corner.Y*t.scale*t.truth.Stride+t.corner.X*t.scale+x.output:]
		for _, y := range along {
			upper, lower, h := &section[y.cell], &section[y.cell+1], &y.basis
			residual := h[0][0]*upper[0] + h[0][1]*upper[1] + h[1][0]*lower[0] + h[1][1]*lower[1] - truth[y.output*t.truth.Stride]
			loss += weight * residual * residual
			for end := range 2 {
				dSection[y.cell+end][0] += residual * h[end][0]
				dSection[y.cell+end][1] += residual * h[end][1]
			}
		}
		for row, d := range dSection {
			for end, h := range x.basis {
				to := &dNode[row*tileSide+x.cell+end]
				to[0], to[1], to[2], to[3] = to[0]+d[0]*h[0], to[1]+d[0]*h[1], to[2]+d[1]*h[0], to[3]+d[1]*h[1]
			}
		}
	}
	// The gradient is clipped, since a rare tile that is far worse than its picture's mean would throw a step off.
	const maxLoss = 8
	weight *= min(maxLoss/loss, 1)
	for n, d := range dNode {
		for part := range 4 {
			gradient[part][first+n] = 2 * weight * strength * d[part]
		}
	}
	return loss
}
