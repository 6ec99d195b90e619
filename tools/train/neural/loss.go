package main

import (
	"math"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/neural"
)

// margin is the pixels at a tile's border that do not count, since the deeper layers see nothing beyond it.
const margin = 3

const maxScale = 4

// A pass runs the network on one example. Outputs are held as phases: a row for each of the scale² outputs of a source pixel.
type pass struct {
	graph
	input, output *tensor
	example       *example
	// errors are the output less the truth, and noise the same for the denoised source. Both are 0 in the margin.
	// The loss puts their gradients in dErrors and dNoise.
	errors, dErrors, noise, dNoise rows
	// squares is the mean square of errors, and plainSquares what it would be without the network.
	squares, plainSquares float32
}

func newPass(m *model) *pass {
	p := &pass{input: &tensor{quads: adaptive.Inputs, value: newRows(4 * adaptive.Inputs)}}
	p.errors, p.dErrors, p.noise, p.dNoise = newRows(maxScale*maxScale), newRows(maxScale*maxScale), newRows(1), newRows(1)
	p.output = m.build(&p.graph, p.input)
	return p
}

func (p *pass) loadContrasts(source *plane) {
	for i, o := range adaptive.Offsets {
		even, oddX := p.input.value.at(i, 0), p.input.value.at(adaptive.Inputs+i, 0)
		oddY, odd := p.input.value.at(2*adaptive.Inputs+i, 0), p.input.value.at(3*adaptive.Inputs+i, 0)
		for y := range tileHeight {
			row := func(dx, dy int) []float32 { return source.Pix[(y+border+dy)*source.Stride+border+dx:][:tileWidth] }
			a, b, c, d := row(o.X, o.Y), row(-o.X, o.Y), row(o.X, -o.Y), row(-o.X, -o.Y)
			for x, centre := range row(0, 0) {
				n, ab, cd, ba, dc := y*tileWidth+x, a[x]+b[x], c[x]+d[x], a[x]-b[x], c[x]-d[x]
				even[n], oddX[n], oddY[n], odd[n] = (ab+cd-4*centre)/2, (ba+dc)/2, (ab-cd)/2, (ba-dc)/2
			}
		}
	}
}

// A patchTerm is the weight, in one phase, of one of the network's outputs at a nearby pixel.
type patchTerm struct {
	phase, part, shift int
	weight             float32
}

// The parts are the corrections of f, fx, fy and fxy, and then the denoising, which is interpolated as the source is.
const denoisePart = 4

func partRow(part int) int { return 2*part%8 + part/denoisePart }

var patchTerms = func() (terms [maxScale + 1][]patchTerm) {
	for scale := 2; scale <= maxScale; scale++ {
		// Along one axis, these are the weights of the values, the slopes and the denoising at five nodes.
		weights := func(phase int) (w [3][5]float64) {
			at := (float64(phase)+0.5)/float64(scale) + 1.5
			i, t := int(at), at-math.Floor(at)
			w[0][i+1], w[1][i], w[1][i+1] = t*t*(3-2*t), t*(1-t)*(1-t), t*t*(t-1)
			w[0][i] = 1 - w[0][i+1]
			copy(w[2][i-1:], []float64{-w[1][i] / 2, w[0][i] - w[1][i+1]/2, w[0][i+1] + w[1][i]/2, w[1][i+1] / 2})
			return w
		}
		for phase := range scale * scale {
			wx, wy := weights(phase%scale), weights(phase/scale)
			for part, kinds := range [...][2]int{{0, 0}, {1, 0}, {0, 1}, {1, 1}, {2, 2}} {
				for n := range 25 {
					if w := wx[kinds[0]][n%5] * wy[kinds[1]][n/5]; w != 0 {
						terms[scale] = append(terms[scale], patchTerm{phase, part, (n/5-2)*tileWidth + n%5 - 2, float32(w)})
					}
				}
			}
		}
	}
	return terms
}()

// strength returns the factor on a part.
func (e *example) strength(part int) float32 {
	if part == denoisePart {
		return float32(e.denoise)
	}
	return float32(neural.Strength(1 / float64(e.scale)))
}

// difference writes one phase of a less b.
func difference(to []float32, a, b *plane, scale, phase int) {
	for y := range tileHeight {
		from := ((y+border)*scale+phase/scale)*a.Stride + border*scale + phase%scale
		for x := range tileWidth {
			to[y*tileWidth+x] = a.Pix[from+x*scale] - b.Pix[from+x*scale]
		}
	}
}

func clearMargin(row []float32) {
	clear(row[:margin*tileWidth+margin])
	for y := margin + 1; y < tileHeight-margin; y++ {
		clear(row[y*tileWidth-margin:][:2*margin])
	}
	clear(row[(tileHeight-margin)*tileWidth-margin:])
}

// meanSquare clears the margins of the first count rows, and returns the mean square of the rest.
func meanSquare(r rows, count int) (mean float32) {
	for i := range count {
		clearMargin(r.at(i, 0))
		mean += dot(r.at(i, 0), r.at(i, 0))
	}
	return mean / float32(count*countedPixels)
}

const countedPixels = (tileWidth - 2*margin) * (tileHeight - 2*margin)

// run fills errors and noise, and clears their gradients.
func (p *pass) run(e *example) {
	p.example, p.conditions = e, neural.ConditionsOf(e.denoise, e.aliasing)
	p.loadContrasts(e.source)
	p.runForward()
	plain, phases := resized(e.source, e.truth.Rect.Size(), nil), e.scale*e.scale
	for phase := range phases {
		difference(p.errors.at(phase, 0), plain, e.truth, e.scale, phase)
	}
	p.plainSquares = meanSquare(p.errors, phases)
	for _, t := range patchTerms[e.scale] {
		if strength := e.strength(t.part); strength != 0 {
			addScaled(p.errors.at(t.phase, 0), p.output.value.at(partRow(t.part), t.shift), t.weight*strength)
		}
	}
	difference(p.noise.at(0, 0), e.source, e.clean, 1, 0)
	addScaled(p.noise.at(0, 0), p.output.value.at(partRow(denoisePart), 0), e.strength(denoisePart))
	clear(p.dErrors[:phases*stride])
	clear(p.dNoise)
	p.squares = meanSquare(p.errors, phases)
}

// noiseWeight is the weight of the denoised source's own error, which is all that shows at a scale of 1.
const noiseWeight = 0.1

// loss runs the example, and returns the root of its squared error relative to that of plain bicubic. It also sets the
// gradients of errors and noise.
func (p *pass) loss(e *example) float32 {
	const level = 1.0 / 255
	root := func(v float32) float32 { return float32(math.Sqrt(float64(v) + level*level/12)) }
	p.run(e)
	rms := root(p.squares)
	weight, noise, phases := e.weight/(root(p.plainSquares)+level), root(meanSquare(p.noise, 1)), e.scale*e.scale
	for phase := range phases {
		addScaled(p.dErrors.at(phase, 0), p.errors.at(phase, 0), weight/rms/float32(phases*countedPixels))
	}
	addScaled(p.dNoise.at(0, 0), p.noise.at(0, 0), noiseWeight*weight/noise/countedPixels)
	return weight * (rms + noiseWeight*noise)
}

// back adds to the gradients of the model, given dErrors and dNoise.
func (p *pass) back() {
	sum := p.output.sum
	clear(sum)
	e := p.example
	for _, t := range patchTerms[e.scale] {
		if strength := e.strength(t.part); strength != 0 {
			addScaled(sum.at(partRow(t.part), 0), p.dErrors.at(t.phase, -t.shift), t.weight*strength)
		}
	}
	addScaled(sum.at(partRow(denoisePart), 0), p.dNoise.at(0, 0), e.strength(denoisePart))
	p.runBackward()
}
