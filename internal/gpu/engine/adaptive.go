package engine

import (
	"fmt"
	"strings"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
)

// networkFetches is the cost of the network's arithmetic in fetches, for when
// a dispatch is kept short: a GPU does some thirty multiply-adds in the time of a fetch.
const networkFetches = 64

// defineNetwork writes the constants that network.glsl needs.
func defineNetwork(text *strings.Builder) {
	fmt.Fprintf(text, "const int FILTERS = %d;\nconst int HIDDEN = %d;\nconst float EPSILON = %e;\n",
		adaptive.Filters, adaptive.Hidden, adaptive.Epsilon)
	defineOffsets(text)
	defineLayer(text, "FILTER", adaptive.FilterWeights[:])
	defineLayer(text, "HIDE", adaptive.HiddenWeights[:])
	defineLayer(text, "GATE", adaptive.GateWeights[:])
	defineLayer(text, "OUT", adaptive.OutputWeights[:])
}

func defineOffsets(text *strings.Builder) {
	var offsets []string
	for _, o := range adaptive.Offsets {
		offsets = append(offsets, fmt.Sprintf("ivec2(%d, %d)", o.X, o.Y))
	}
	fmt.Fprintf(text, "const ivec2 OFFSETS[] = ivec2[](%s);\n", strings.Join(offsets, ", "))
}

// defineLayer writes each weight with the nine digits that a float32 needs.
func defineLayer(text *strings.Builder, name string, weights [][4]float32) {
	var quads []string
	for _, w := range weights {
		quads = append(quads, fmt.Sprintf("vec4(%.8e, %.8e, %.8e, %.8e)", w[0], w[1], w[2], w[3]))
	}
	fmt.Fprintf(text, "const vec4 %s[] = vec4[](\n%s);\n", name, strings.Join(quads, ",\n"))
}

// correctionSpan returns the range of the texels that hold the correction of f, fx, fy or fxy, by its index.
func (c nodeEncoding) correctionSpan(part int) float64 {
	if c.layout.Format.IsFloat() {
		return 1
	}
	return adaptive.CorrectionSpans[part]
}
