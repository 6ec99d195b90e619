package main

import (
	"fmt"
	"math"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
)

// These equal the constants of package simd, or give the layout of its Network, layerTerm and Activations.
const (
	networkNodes             = 64
	pairRows                 = 8
	filterGroup, hiddenGroup = 6, 4
	rowUnits                 = 32
	maxMagnitude             = 32500

	networkInputs, networkFilters, networkHidden = 0, 8, 16
	networkTerms, networkOutputs, networkTotals  = 24, 24 + sliceBytes, 24 + 2*sliceBytes
	networkUnits, networkNarrowing               = 24 + 3*sliceBytes, 40 + 3*sliceBytes

	layerTermBytes, layerTermRow, layerTermMore = 32, 24, 28

	tempRows, responseRows, hiddenRows, factorRows = 0, sliceBytes, 2 * sliceBytes, 3 * sliceBytes
)

const fixedResults = "dst *[2][]int16, scales *[4]float32"

// networkSignature returns the parameters of the routine for a sample type, given those of its results.
func networkSignature(sample, results string) string {
	const format = "(n int, %s, luma, alpha []%s, offsets []int, net *Network[%[2]s], a *Activations[%[2]s])"
	return fmt.Sprintf(format, results, sample)
}

// A network writes the routine that runs the neural network of the method "adaptive" on a row, in one sample type.
//
// A block of nodes goes through all the layers at a time. In scratch memory each activation of the block is a row of a
// few vectors, and a pair of quads is eight such rows. A block is only as wide as a layer's sums can be in the
// registers, so the activations stay in the L1 cache.
type network struct {
	builder
	fixed bool
	// sampleBytes is the size of an activation, and vectors the number of vectors in a row.
	sampleBytes, vectors int
	// offset is the block's position in the rows of luma and of the corrections, in bytes.
	offset scalar
}

func newNetwork(b builder, sampleBytes int) network {
	vectors := min(b.registers()*3/4/filterGroup, networkNodes*sampleBytes/b.bytes())
	return network{b, sampleBytes == 2, sampleBytes, vectors, b.number(0)}
}

func (n network) rowBytes() int  { return n.vectors * n.bytes() }
func (n network) pairBytes() int { return pairRows * n.rowBytes() }

// cell returns the address of vector u of row p.
func (n network) cell(rows scalar, p, u int) memory {
	return at(rows).plus(p*n.rowBytes() + u*n.bytes())
}

// field loads a size or an address from the simd.Network.
func (n network) field(offset int) scalar { return n.loadPointer(at(n.param("net")).plus(offset)) }

// rows loads the address of one part of the simd.Activations.
func (n network) rows(offset int) scalar { return n.loadPointer(at(n.param("a")).plus(offset)) }

// moved adds an offset to an address, and returns that.
func (n network) moved(address, offset scalar) scalar {
	n.add(address, offset)
	return address
}

// A quad is four vectors, which hold the four values of a quad for one vector of nodes.
type quad [4]vector

func quadOf(part func(p int) vector) (q quad) {
	for p := range q {
		q[p] = part(p)
	}
	return q
}

// A mixer holds the constant that the sums and differences of a loop need.
type mixer struct {
	network
	minusOne vector
}

func (n network) mixer() mixer {
	if n.fixed {
		return mixer{network: n}
	}
	return mixer{n, n.floats(-1)}
}

// sumAndDifference may overwrite x. A multiply-add by -1 gives the same bits as a subtraction, and on AMD's cores it runs
// beside the additions.
func (m mixer) sumAndDifference(x, y vector) (sum, difference vector) {
	if m.fixed {
		return m.do(add16, x, y), m.do(subtract16, x, y)
	}
	sum = m.do(addFloat, x, y)
	m.into(x, fusedMulAdd, m.minusOne, y)
	return sum, x
}

// butterfly may overwrite q.
func (m mixer) butterfly(q quad) quad {
	q[0], q[1] = m.sumAndDifference(q[0], q[1])
	q[2], q[3] = m.sumAndDifference(q[2], q[3])
	q[0], q[2] = m.sumAndDifference(q[0], q[2])
	q[1], q[3] = m.sumAndDifference(q[1], q[3])
	return q
}

// mixedParities are those that the layers take and give as sums and differences.
var mixedParities = []int{0, 3}

// loadPair reads vector u of a layer's output pair. It returns a function that gives the mirror images of quad 0 or 1.
func (m mixer) loadPair(from scalar, u int) func(k int) quad {
	var pair [2]quad
	for _, p := range mixedParities {
		pair[0][p], pair[1][p] = m.sumAndDifference(m.load(whole, m.cell(from, p, u)), m.load(whole, m.cell(from, 4+p, u)))
	}
	return func(k int) quad {
		pair[k][1], pair[k][2] = m.load(whole, m.cell(from, 4*k+1, u)), m.load(whole, m.cell(from, 4*k+2, u))
		return m.butterfly(pair[k])
	}
}

// pairStores returns a function that writes vector u of a layer's input pair, given the parities of quads 0 and 1.
func (m mixer) pairStores() func(to scalar, u int, parities func(k int) quad) {
	halve := func(v vector) vector { return v }
	if m.fixed {
		half := m.int16s(1 << 14)
		halve = func(v vector) vector { return m.do(mulRound16, v, half) }
	}
	return func(to scalar, u int, parities func(k int) quad) {
		var pair [2]quad
		for k := range pair {
			pair[k] = parities(k)
			m.store(m.cell(to, 4*k+1, u), pair[k][1])
			m.store(m.cell(to, 4*k+2, u), pair[k][2])
		}
		for _, p := range mixedParities {
			sum, difference := m.sumAndDifference(halve(pair[0][p]), halve(pair[1][p]))
			m.store(m.cell(to, p, u), sum)
			m.store(m.cell(to, 4+p, u), difference)
		}
	}
}

// eachBlock runs body on each block of the row, and returns.
func (n network) eachBlock(body func()) {
	n.repeat(n.param("n"), n.rowBytes()/n.sampleBytes, func() {
		body()
		n.advance(n.offset, n.rowBytes())
	})
	n.end()
}

// eachColumn runs body on each vector of a row, with its offset in bytes.
func (n network) eachColumn(body func(column scalar)) {
	column := n.number(0)
	n.repeat(n.number(n.vectors), 1, func() {
		body(column)
		n.advance(column, n.bytes())
	})
}

// contrast writes the inputs to temp. difference returns how the neighbours at an index differ from vector u of the
// nodes, and finish may change their parities.
func (n network) contrast(difference func(index scalar, u int) vector, finish func(q *quad, u int)) {
	dst, offsets, m := n.rows(tempRows), n.param("offsets"), n.mixer()
	storePair := m.pairStores()
	n.repeat(n.field(networkInputs), 1, func() {
		for u := range n.vectors {
			storePair(dst, u, func(k int) quad {
				q := m.butterfly(quadOf(func(p int) vector {
					return difference(n.loadPointer(at(offsets).plus(8*(1+4*k+p))), u)
				}))
				if finish != nil {
					finish(&q, u)
				}
				return q
			})
		}
		n.advance(dst, n.pairBytes())
		n.advance(offsets, 8*pairRows)
	})
}

// sample returns the address of vector u from an index in a plane.
func (n network) sample(plane, index scalar, u int) memory {
	return element(plane, index, n.sampleBytes).plus(u * n.bytes())
}

// centres loads the block's own samples of a plane.
func (n network) centres(plane scalar) []vector {
	own, centres := n.loadPointer(at(n.param("offsets"))), make([]vector, n.vectors)
	for u := range centres {
		centres[u] = n.load(whole, n.sample(plane, own, u))
	}
	return centres
}

// layer computes a fully connected layer from the next terms, and moves term past them.
func (n network) layer(dstRows, srcRows, outputs, group int, term scalar) {
	dst, src, sums := n.rows(dstRows), n.rows(srcRows), make([]vector, group*n.vectors)
	addTerm := func(first bool) {
		row, samples := n.loadInt32(at(term).plus(layerTermRow)), make([]vector, n.vectors)
		for u := range samples {
			samples[u] = n.load(whole, element(src, row, n.rowBytes()/rowUnits).plus(u*n.bytes()))
		}
		for k := range group {
			weight := n.load(broadcast32, at(term).plus(4*k))
			for u, sample := range samples {
				switch sum := &sums[k*n.vectors+u]; {
				case first && n.fixed:
					*sum = n.do(mulRound16, weight, sample)
				case first:
					*sum = n.do(mulFloat, weight, sample)
				case n.fixed:
					n.into(*sum, add16, *sum, n.do(mulRound16, weight, sample))
				default:
					n.into(*sum, fusedMulAdd, weight, sample)
				}
			}
		}
		n.advance(term, layerTermBytes)
	}
	n.repeat(n.field(outputs), group, func() {
		n.repeat(n.number(pairRows), 1, func() {
			more := n.loadInt32(at(term).plus(layerTermMore))
			addTerm(true)
			n.repeat(more, 1, func() { addTerm(false) })
			for k := range group {
				n.storeAll(n.cell(dst, pairRows*k, 0), sums[k*n.vectors:][:n.vectors])
			}
			n.advance(dst, n.rowBytes())
		})
		n.advance(dst, (group-1)*n.pairBytes())
	})
}

// magnitudes turns the responses into mirror images, and writes the parities of their absolute values to temp. It
// combines the even ones with start by op, and returns that row.
func (n network) magnitudes(absolute func(vector) vector, op binaryOp, start vector) []vector {
	dst, responses, narrowing := n.rows(tempRows), n.rows(responseRows), n.field(networkNarrowing)
	m, combined := n.mixer(), n.clones(start, n.vectors)
	storePair := m.pairStores()
	n.repeat(n.field(networkFilters), 1, func() {
		narrow := func(q quad) quad { return q }
		if n.fixed {
			factor := n.load(broadcast32, at(narrowing))
			n.advance(narrowing, 4)
			narrow = func(q quad) quad { return quadOf(func(p int) vector { return n.do(mulRound16, q[p], factor) }) }
		}
		for u, sum := range combined {
			pair := m.loadPair(responses, u)
			storePair(dst, u, func(k int) quad {
				mirrors := narrow(pair(k))
				for p, v := range mirrors {
					n.store(n.cell(responses, 4*k+p, u), v)
				}
				parities := m.butterfly(quadOf(func(p int) vector { return absolute(mirrors[p]) }))
				n.into(sum, op, sum, parities[0])
				return parities
			})
		}
		n.advance(dst, n.pairBytes())
		n.advance(responses, n.pairBytes())
	})
	return combined
}

// gates runs the hidden layer on the magnitudes in temp, and replaces them with the gates.
func (n network) gates(maximum binaryOp, term scalar) {
	n.layer(hiddenRows, tempRows, networkHidden, hiddenGroup, term)
	hidden, m, zero := n.rows(hiddenRows), n.mixer(), n.int32s(0)
	storePair := m.pairStores()
	n.repeat(n.field(networkHidden), 1, func() {
		for u := range n.vectors {
			pair := m.loadPair(hidden, u)
			storePair(hidden, u, func(k int) quad {
				mirrors := pair(k)
				return m.butterfly(quadOf(func(p int) vector { return n.do(maximum, mirrors[p], zero) }))
			})
		}
		n.advance(hidden, n.pairBytes())
	})
	n.layer(tempRows, hiddenRows, networkFilters, filterGroup, term)
}

// destination returns the address of a column of the block in a row of dst, which has the given samples for each node.
func (n network) destination(row, samples int, column scalar) memory {
	return element(n.loadPointer(at(n.param("dst")).plus(row*sliceBytes)), n.moved(n.copyOf(column), n.offset), samples)
}

// ifAlpha runs weighted if there is alpha, and otherwise opaque.
func (n network) ifAlpha(weighted, opaque func()) {
	length, afterOpaque, afterWeighted := n.length("alpha"), n.newLabel(), n.newLabel()
	n.jumpIfLess(n.number(0), length, afterOpaque)
	opaque()
	n.place(afterOpaque)
	n.jumpIfLess(length, n.number(1), afterWeighted)
	weighted()
	n.place(afterWeighted)
}

// weightedContrast is contrast for luma with alpha, given the block's own samples of both.
func (n network) weightedContrast(luma, alpha scalar, centres, alphas []vector, multiply, subtract binaryOp) {
	n.contrast(func(index scalar, u int) vector {
		scaled := n.do(multiply, alphas[u], n.sample(luma, index, u))
		return n.do(subtract, scaled, n.do(multiply, centres[u], n.sample(alpha, index, u)))
	}, nil)
}

func floatNetwork(b builder) {
	n := newNetwork(b, 4)
	n.eachBlock(func() {
		luma := n.moved(n.param("luma"), n.offset)
		n.ifAlpha(func() {
			alpha, one := n.moved(n.param("alpha"), n.offset), n.floats(1)
			centres, alphas := n.centres(luma), n.centres(alpha)
			for u, a := range alphas {
				share := n.do(divideFloat, one, n.do(maxFloat, n.do(and, a, n.int32s(math.MaxInt32)), one))
				centres[u], alphas[u] = n.do(mulFloat, centres[u], share), n.do(mulFloat, a, share)
			}
			n.weightedContrast(luma, alpha, centres, alphas, mulFloat, subtractFloat)
		}, func() {
			centres := n.centres(luma)
			n.contrast(func(index scalar, u int) vector {
				return n.do(subtractFloat, n.load(whole, n.sample(luma, index, u)), centres[u])
			}, nil)
		})

		term := n.field(networkTerms)
		n.layer(responseRows, tempRows, networkFilters, filterGroup, term)
		signless := n.int32s(math.MaxInt32)
		totals := n.magnitudes(func(v vector) vector { return n.do(and, v, signless) }, addFloat, n.floats(adaptive.Epsilon))
		for u, total := range totals {
			n.store(n.cell(n.rows(factorRows), 0, u), n.do(divideFloat, n.floats(1), total))
		}
		n.gates(maxFloat, term)
		n.eachColumn(n.floatOutput)
	})
}

func (n network) floatOutput(column scalar) {
	gates, responses, weights := n.moved(n.rows(tempRows), column), n.moved(n.rows(responseRows), column), n.field(networkOutputs)
	share, m, sums := n.load(whole, at(n.moved(n.rows(factorRows), column))), n.mixer(), n.clones(n.floats(0), 4)
	n.repeat(n.field(networkFilters), 1, func() {
		pair := m.loadPair(gates, 0)
		for k := range 2 {
			mirrors := pair(k)
			for p, v := range m.butterfly(quadOf(func(p int) vector {
				return n.do(mulFloat, n.do(mulFloat, mirrors[p], share), n.cell(responses, 4*k+p, 0))
			})) {
				n.into(sums[p], addFloat, sums[p], n.do(mulFloat, n.load(broadcast32, at(weights).plus(4*(4*k+p))), v))
			}
		}
		n.advance(gates, n.pairBytes())
		n.advance(responses, n.pairBytes())
		n.advance(weights, 4*pairRows)
	})
	for p, sum := range sums {
		n.store(n.destination(p, 1, column), sum)
	}
}

func fixedNetwork(b builder) {
	n := newNetwork(b, 2)
	n.eachBlock(func() {
		luma := n.moved(n.param("luma"), n.offset)
		n.ifAlpha(func() {
			alpha := n.moved(n.param("alpha"), n.offset)
			n.weightedContrast(luma, alpha, n.centres(luma), n.centres(alpha), mulRound16, subtract16)
		}, func() {
			// The centre cancels in all but the even parity.
			centres := n.centres(luma)
			for u, centre := range centres {
				centres[u] = n.shift(left16, centre, 2)
			}
			n.contrast(func(index scalar, u int) vector { return n.load(whole, n.sample(luma, index, u)) },
				func(q *quad, u int) { q[0] = n.do(subtract16, q[0], centres[u]) })
		})

		term := n.field(networkTerms)
		n.layer(responseRows, tempRows, networkFilters, filterGroup, term)
		largest := n.magnitudes(func(v vector) vector { return n.unary(absolute16, v) }, maxSigned16, n.int16s(1))
		n.storeAll(at(n.rows(factorRows)), largest)
		n.eachColumn(n.fixedFactors)
		n.gates(maxSigned16, term)
		n.eachColumn(n.fixedOutput)
	})
}

// addPairs adds the products of two rows with a pair of weights to the 32-bit sums of the low and the high halves.
func (n network) addPairs(sums []vector, first vector, second operand, weights memory) {
	pair := n.load(broadcast32, weights)
	for half, zip := range []binaryOp{zipLow16, zipHigh16} {
		n.into(sums[half], add32, sums[half], n.do(mulAddPairs, n.do(zip, first, second), pair))
	}
}

// fixedFactors replaces the largest magnitudes, in the first row of factors, with the gains. The next two rows get the
// shares of the low and the high halves, as floats.
func (n network) fixedFactors(column scalar) {
	magnitudes, factors, weights := n.moved(n.rows(tempRows), column), n.moved(n.rows(factorRows), column), n.field(networkTotals)
	totals := n.clones(n.int32s(1), 2)
	n.repeat(n.field(networkFilters), 2, func() {
		n.addPairs(totals, n.load(whole, at(magnitudes)), n.cell(magnitudes, pairRows, 0), at(weights))
		n.advance(magnitudes, 2*n.pairBytes())
		n.advance(weights, 4)
	})
	var gains [2]vector
	for half, zip := range []binaryOp{zipLow16, zipHigh16} {
		largest := n.unary(int32ToFloat, n.do(zip, n.load(whole, at(factors)), n.int32s(0)))
		quotient := n.do(divideFloat, n.floats(maxMagnitude), largest)
		gains[half] = n.unary(roundToInt32, n.do(subtractFloat, quotient, n.floats(0.5)))
		product := n.do(mulFloat, n.unary(int32ToFloat, gains[half]), n.unary(int32ToFloat, totals[half]))
		n.store(n.cell(factors, 1+half, 0), n.do(divideFloat, n.floats(1), product))
	}
	n.store(at(factors), n.do(pack32ToSigned16, gains[0], gains[1]))
}

// fixedOutput lets a pair's second quad wait in its gates' memory, since 16 registers cannot hold both.
func (n network) fixedOutput(column scalar) {
	gates, responses := n.moved(n.rows(tempRows), column), n.moved(n.rows(responseRows), column)
	factors := n.moved(n.rows(factorRows), column)
	weights, gain, m, sums := n.field(networkOutputs), n.load(whole, at(factors)), n.mixer(), n.clones(n.int32s(0), 8)
	n.repeat(n.field(networkFilters), 1, func() {
		pair := m.loadPair(gates, 0)
		gated := func(k int) quad {
			mirrors := pair(k)
			return m.butterfly(quadOf(func(p int) vector {
				return n.do(mulRound16, mirrors[p], n.do(mulLow16, gain, n.cell(responses, 4*k+p, 0)))
			}))
		}
		for p, v := range gated(1) {
			n.store(n.cell(gates, 4+p, 0), v)
		}
		for p, v := range gated(0) {
			n.addPairs(sums[2*p:], v, n.cell(gates, 4+p, 0), at(weights).plus(4*p))
		}
		n.advance(gates, n.pairBytes())
		n.advance(responses, n.pairBytes())
		n.advance(weights, 2*pairRows)
	})
	correction := func(p int) vector {
		unit := n.load(broadcast32, at(n.param("net")).plus(networkUnits+4*p))
		scale := n.do(mulFloat, unit, n.load(broadcast32, at(n.param("scales")).plus(4*p)))
		rounded := func(half int) vector {
			shared := n.do(mulFloat, n.unary(int32ToFloat, sums[2*p+half]), n.cell(factors, 1+half, 0))
			return n.unary(roundToInt32, n.do(mulFloat, shared, scale))
		}
		return n.unary(scatter, n.do(pack32ToSigned16, rounded(0), rounded(1)))
	}
	for row := range 2 {
		values, slopes := correction(2*row), correction(2*row+1)
		n.storeAll(n.destination(row, 2, column), []vector{n.do(zipLow16, values, slopes), n.do(zipHigh16, values, slopes)})
	}
}
