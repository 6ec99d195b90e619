package simd

import (
	"math"
	"slices"
)

// A Model is the weights of a neural network of the shape that package adaptive describes. Each layer has a weight for
// each output, input and parity. The number of input quads is even, that of the filters a multiple of 12, and that of the
// hidden quads a multiple of 8.
//
// Quads go through the network in pairs, whose eight values are called rows. The layers take and give the sum and the
// difference of a pair's even parities, in rows 0 and 4, and of those that are odd in both, in rows 3 and 7. Where the
// second quad of each pair is the transpose of the first, sums depend only on sums and differences on differences. That
// saves a quarter of the products.
type Model struct {
	Filters, Hidden, Gates, Outputs [][4]float32
}

// Ranges has a bound for each pair of a Model's layers, for luma from 0 to 1. Beyond its bound a value wraps around, and
// each doubling of a bound costs a bit of precision.
type Ranges struct {
	// Responses and Gates bound the mirror images, and Magnitudes the sum of the four absolute responses. Hidden bounds
	// both the mirror images and their sum after the ReLU.
	Responses, Magnitudes, Hidden, Gates []float64
}

// A Network is a Model laid out for the routines in quad.go. tools/simdgen depends on its layout.
type Network[T Sample] struct {
	// These count pairs.
	inputs, filters, hidden int
	// terms has the sums of the three layers in turn. Each sum gives the same row of filterGroup or hiddenGroup pairs.
	terms   []layerTerm
	outputs []T
	// The rest is for fixed point. totals has the weight of each pair's magnitudes in the total response, and units
	// turns the quotient of the output layer and that total into corrections.
	totals []int16
	units  [4]float32
	// narrowing has, twice, the factor that makes room in a pair's responses for the sum of their magnitudes. The filters
	// run at a larger scale, since their rounding errors are the ones that the network magnifies most.
	narrowing [][2]int16
}

// A layerTerm is one input of a sum.
type layerTerm struct {
	// weights holds the bits of a float32, or an int16 twice, for each output.
	weights [filterGroup]uint32
	// row is the index of the input times rowUnits. more is the number of terms that follow in the sum.
	row, more int32
}

const (
	pairRows = 8
	// These are the numbers of outputs that share each load of an input, in the layers of filters and gates, and in the
	// hidden one.
	filterGroup, hiddenGroup = 6, 4
	// rowUnits lets an x86 address, which scales an index by 8 at most, reach rows of up to 256 bytes.
	rowUnits = 32

	// LumaBits is the fraction bits of 8-bit luma in RunFixedNetwork. The sum of four such samples fits an int16.
	LumaBits = 5
	// maxMagnitude is the most that the sum of a quad's absolute responses may be. It leaves room for rounding.
	maxMagnitude = 32500
)

func newNetwork[T Sample](m *Model) *Network[T] {
	filters := len(m.Outputs)
	inputs, hidden := len(m.Filters)/filters, len(m.Hidden)/filters
	if inputs%2 != 0 || filters%(2*filterGroup) != 0 || hidden%(2*hiddenGroup) != 0 {
		panic("simd: a Model needs an even number of inputs, a multiple of 12 filters, and a multiple of 8 hidden quads")
	}
	return &Network[T]{inputs: inputs / 2, filters: filters / 2, hidden: hidden / 2}
}

// mixed reports whether a row holds a sum or a difference.
func mixed(row int) bool { return row%4 == 0 || row%4 == 3 }

// rowWeights returns a layer's weights from each input row to each output row. Its sums and differences are halved, on
// both sides.
func rowWeights(weights [][4]float32, inputPairs int) [][]float64 {
	matrix := make([][]float64, 4*len(weights)/(2*inputPairs))
	for out := range matrix {
		matrix[out] = make([]float64, inputPairs*pairRows)
		for in := out % 4; in < len(matrix[out]); in += 4 {
			// weight is that from one quad of the input pair to one of the output pair.
			weight := func(k, i int) float64 {
				return float64(weights[(out/pairRows*2+k)*2*inputPairs+in/pairRows*2+i][out%4])
			}
			k, i := out/4%2, in/4%2
			if matrix[out][in] = weight(k, i); mixed(out) {
				outSign, inSign := float64(1-2*k), float64(1-2*i)
				matrix[out][in] = ((weight(0, 0) + inSign*weight(0, 1)) + outSign*(weight(1, 0)+inSign*weight(1, 1))) / 2
			}
		}
	}
	return matrix
}

// addLayer appends a layer's terms, but for those whose weights are all 0. encode gives the bits of the weight from one
// row to another.
func (n *Network[T]) addLayer(matrix [][]float64, group int, encode func(weight float64, out, in int) uint32) {
	for sum := range len(matrix) / group {
		start, first := len(n.terms), firstRow(sum, group)
		for in := range matrix[first] {
			term := layerTerm{row: int32(in * rowUnits)}
			for k := range group {
				if out := first + k*pairRows; matrix[out][in] != 0 {
					term.weights[k] = encode(matrix[out][in], out, in)
				}
			}
			if term.weights != [filterGroup]uint32{} {
				n.terms = append(n.terms, term)
			}
		}
		for len(n.terms) < start+2 { // the assembly starts a sum with one term, and loops over at least one more
			n.terms = append(n.terms, layerTerm{})
		}
		for i := start; i < len(n.terms); i++ {
			n.terms[i].more = int32(len(n.terms) - 1 - i)
		}
	}
}

// firstRow returns the first output of a layer's sum. The others follow at steps of pairRows.
func firstRow(sum, group int) int { return sum/pairRows*group*pairRows + sum%pairRows }

// NewFloatNetwork prepares a model for RunFloatNetwork.
func NewFloatNetwork(m *Model) *Network[float32] {
	n := newNetwork[float32](m)
	encode := func(weight float64, _, in int) uint32 {
		if mixed(in) {
			weight /= 2 // floats have room for whole sums
		}
		return math.Float32bits(float32(weight))
	}
	n.addLayer(rowWeights(m.Filters, n.inputs), filterGroup, encode)
	n.addLayer(rowWeights(m.Hidden, n.filters), hiddenGroup, encode)
	n.addLayer(rowWeights(m.Gates, n.hidden), filterGroup, encode)
	for _, weights := range m.Outputs {
		n.outputs = append(n.outputs, weights[:]...)
	}
	return n
}

// NewFixedNetwork prepares a model for RunFixedNetwork. Each pair has its own scale, which is the integer that stands
// for 1. It is the largest at which the pair's range fits, and its weights stay below 1.
func NewFixedNetwork(m *Model, ranges *Ranges) *Network[int16] {
	n := newNetwork[int16](m)
	addLayer := func(weights [][4]float32, group int, from, bounds []float64) []float64 {
		matrix, scales := rowWeights(weights, len(from)), make([]float64, len(bounds))
		for k, bound := range bounds {
			scales[k] = maxMagnitude / bound
			for _, row := range matrix[k*pairRows:][:pairRows] {
				for in, weight := range row {
					scales[k] = min(scales[k], from[in/pairRows]/math.Abs(weight)*math.MaxInt16/(1<<15))
				}
			}
		}
		n.addLayer(matrix, group, func(weight float64, out, in int) uint32 {
			return uint32(uint16(int16(math.Round(weight*scales[out/pairRows]/from[in/pairRows]*(1<<15))))) * 0x10001
		})
		return scales
	}
	responses := addLayer(m.Filters, filterGroup, slices.Repeat([]float64{0xff << LumaBits}, n.inputs), ranges.Responses)
	for k, bound := range ranges.Magnitudes {
		factor := int16(min(maxMagnitude/bound/responses[k]*(1<<15), math.MaxInt16))
		n.narrowing = append(n.narrowing, [2]int16{factor, factor})
		responses[k] *= float64(factor) / (1 << 15)
	}
	gates := addLayer(m.Gates, filterGroup, addLayer(m.Hidden, hiddenGroup, responses, ranges.Hidden), ranges.Gates)

	var totalScale float64
	n.totals, totalScale = sumWeights(n.filters, func(k int) float64 { return 2 / responses[k] })
	n.outputs = make([]int16, pairRows*n.filters)
	for p := range n.units {
		weights, scale := sumWeights(len(m.Outputs), func(k int) float64 {
			return float64(m.Outputs[k][p]) / gates[k/2] / responses[k/2]
		})
		for k, weight := range weights {
			n.outputs[outputIndex(k, p)] = weight
		}
		n.units[p] = float32((1 << 15) * totalScale / scale)
	}
	return n
}

// sumWeights rounds weights at a scale at which their products with any int16 values add up within an int32.
func sumWeights(count int, weight func(k int) float64) (weights []int16, scale float64) {
	var sum float64
	for k := range count {
		sum += math.Abs(weight(k))
	}
	scale = math.MaxInt16 / sum
	for k := range count {
		weights = append(weights, int16(math.Round(weight(k)*scale)))
	}
	return weights, scale
}

// outputIndex returns the place of a fixed-point output weight. Those of a pair adjoin, for one multiply-add.
func outputIndex(quad, parity int) int { return quad/2*pairRows + 2*parity + quad%2 }
