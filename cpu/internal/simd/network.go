package simd

import (
	"math"
	"slices"
)

// A Model is the weights of a neural network of the shape that package adaptive describes, of any size. Each layer has a
// weight for each output, input and parity. The filters and the hidden quads are each a multiple of 4.
type Model struct {
	Filters, Hidden, Gates, Outputs [][4]float32
}

// Ranges has a bound for each quad of a Model's layers, for luma from 0 to 1. Beyond its bound a value wraps around, and
// each doubling of a bound costs a bit of precision.
type Ranges struct {
	// Responses and Gates bound the mirror images, and Magnitudes the sum of the four absolute responses. Hidden bounds
	// both the mirror images and their sum after the ReLU.
	Responses, Magnitudes, Hidden, Gates []float64
}

// A Network is a Model laid out for the routines in quad.go. tools/simdgen depends on its layout.
type Network[T Sample] struct {
	// These count quads.
	inputs, filters, hidden int
	// terms has the sums of the three layers in turn. Each sum is one parity of layerOutputs quads.
	terms   []layerTerm
	outputs []T
	// The rest is for fixed point. totals has the weight of each quad's magnitudes in the total response, and units
	// turns the quotient of the output layer and that total into corrections.
	totals []int16
	units  [4]float32
	// narrowing has, twice, the factor that makes room in a quad's responses for the sum of their magnitudes. The filters
	// run at a larger scale, since their rounding errors are the ones that the network magnifies most.
	narrowing [][2]int16
}

// A layerTerm is one input of a sum.
type layerTerm struct {
	// weights holds the bits of a float32, or an int16 twice, for each output.
	weights [layerOutputs]uint32
	// row is the index of the input times rowUnits. more is the number of terms that follow in the sum.
	row, more int32
}

const (
	// layerOutputs is the number of outputs that share each load of an input.
	layerOutputs = 4
	// rowUnits lets an x86 address, which scales an index by 8 at most, reach rows of up to 256 bytes.
	rowUnits = 32

	// LumaBits is the fraction bits of 8-bit luma in RunFixedNetwork. The sum of four such samples fits an int16.
	LumaBits = 5
	// maxMagnitude is the most that the sum of a quad's absolute responses may be. It leaves room for rounding.
	maxMagnitude = 32500
)

func newNetwork[T Sample](m *Model) *Network[T] {
	filters := len(m.Outputs)
	return &Network[T]{inputs: len(m.Filters) / filters, filters: filters, hidden: len(m.Hidden) / filters}
}

// addLayer appends a layer's terms, but for those whose weights are all 0. encode gives the bits of the weight from
// input i to output k.
func (n *Network[T]) addLayer(weights [][4]float32, inputs int, encode func(weight float32, k, i int) uint32) {
	for first := 0; first < len(weights)/inputs; first += layerOutputs {
		for parity := range 4 {
			start := len(n.terms)
			for i := range inputs {
				term := layerTerm{row: int32((4*i + parity) * rowUnits)}
				for k := range term.weights {
					term.weights[k] = encode(weights[(first+k)*inputs+i][parity], first+k, i)
				}
				if term.weights != [layerOutputs]uint32{} {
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
}

// NewFloatNetwork prepares a model for RunFloatNetwork.
func NewFloatNetwork(m *Model) *Network[float32] {
	n, encode := newNetwork[float32](m), func(weight float32, _, _ int) uint32 { return math.Float32bits(weight) }
	n.addLayer(m.Filters, n.inputs, encode)
	n.addLayer(m.Hidden, n.filters, encode)
	n.addLayer(m.Gates, n.hidden, encode)
	for _, weights := range m.Outputs {
		n.outputs = append(n.outputs, weights[:]...)
	}
	return n
}

// NewFixedNetwork prepares a model for RunFixedNetwork. Each quad has its own scale, which is the integer that stands
// for 1. It is the largest at which the quad's range fits, and its weights stay below 1.
func NewFixedNetwork(m *Model, ranges *Ranges) *Network[int16] {
	n := newNetwork[int16](m)
	addLayer := func(weights [][4]float32, from, bounds []float64) []float64 {
		scales := make([]float64, len(bounds))
		for k, bound := range bounds {
			scales[k] = maxMagnitude / bound
			for i, input := range from {
				for _, weight := range weights[k*len(from)+i] {
					scales[k] = min(scales[k], input/math.Abs(float64(weight))*math.MaxInt16/(1<<15))
				}
			}
		}
		n.addLayer(weights, len(from), func(weight float32, k, i int) uint32 {
			return uint32(uint16(int16(math.Round(float64(weight)*scales[k]/from[i]*(1<<15))))) * 0x10001
		})
		return scales
	}
	responses := addLayer(m.Filters, slices.Repeat([]float64{0xff << LumaBits}, n.inputs), ranges.Responses)
	for k, bound := range ranges.Magnitudes {
		factor := int16(min(maxMagnitude/bound/responses[k]*(1<<15), math.MaxInt16))
		n.narrowing = append(n.narrowing, [2]int16{factor, factor})
		responses[k] *= float64(factor) / (1 << 15)
	}
	gates := addLayer(m.Gates, addLayer(m.Hidden, responses, ranges.Hidden), ranges.Gates)

	var totalScale float64
	n.totals, totalScale = sumWeights(n.filters, func(k int) float64 { return 1 / responses[k] })
	n.outputs = make([]int16, 4*n.filters)
	for p := range n.units {
		weights, scale := sumWeights(n.filters, func(k int) float64 { return float64(m.Outputs[k][p]) / gates[k] / responses[k] })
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

// outputIndex returns the place of a fixed-point output weight. Those of two quads adjoin, for one multiply-add of pairs.
func outputIndex(quad, parity int) int { return quad/2*8 + 2*parity + quad%2 }
