package ebitenresize

import (
	"embed"
	"fmt"
	"image"
	"strings"
	"sync"

	"github.com/hajimehoshi/ebiten/v2"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
)

//go:embed kage
var kageFiles embed.FS

// A program lists the files that follow pass.kage in a shader.
type program string

const (
	filterProgram   program = "filter"
	networkProgram  program = "network"
	monotoneProgram program = "patch monotone uncorrected"
	sobelProgram    program = "patch sobel uncorrected"
	adaptiveProgram program = "patch adaptive"
)

// shortTaps is the most taps of a filter whose loop is short enough for a driver to unroll. That covers enlarging with a
// cubic. All longer filters share a shader, so that a change of ratio seldom compiles one.
const shortTaps = 4

// A variant is a program and its constants, which pass.kage describes.
type variant struct {
	program                        program
	sourcePlanes, correctionPlanes int
	maxTaps                        int
	decodes, encodes               bool
}

// shaders holds each variant that any Resizer has used, so that it is compiled once.
var shaders = struct {
	sync.Mutex
	compiled map[variant]*ebiten.Shader
}{compiled: map[variant]*ebiten.Shader{}}

func (v variant) shader() (*ebiten.Shader, error) {
	shaders.Lock()
	defer shaders.Unlock()
	if s := shaders.compiled[v]; s != nil {
		return s, nil
	}
	source, err := v.source()
	if err != nil {
		return nil, err
	}
	s, err := ebiten.NewShader([]byte(source))
	if err != nil {
		return nil, fmt.Errorf("gpuresize: Ebitengine refused the shader %q: %w", v.program, err)
	}
	shaders.compiled[v] = s
	return s, nil
}

func (v variant) source() (string, error) {
	var text strings.Builder
	text.WriteString("//kage:unit pixels\n\npackage main\n\n")
	fmt.Fprintf(&text, "const sourcePlanes = %d\nconst correctionPlanes = %d\nconst tableWidth = %d.0\n",
		v.sourcePlanes, v.correctionPlanes, tableWidth)
	fmt.Fprintf(&text, "const maxTaps = %d\nconst decodes = %t\nconst encodes = %t\n", v.maxTaps, v.decodes, v.encodes)
	for name := range strings.FieldsSeq("pass " + string(v.program)) {
		file, err := kageFiles.ReadFile("kage/" + name + ".kage")
		if err != nil {
			return "", err
		}
		text.Write(file)
	}
	if v.program == networkProgram {
		writeNetwork(&text)
	}
	return text.String(), nil
}

// writeNetwork writes the function that runs the neural network. The weights are unrolled as literals: Kage has no
// constant arrays, and uniform ones are much slower to compile.
func writeNetwork(text *strings.Builder) {
	line := func(format string, args ...any) { fmt.Fprintf(text, format+"\n", args...) }
	line("func compute(p vec2) vec4 {")
	line("own := contrastWeights(p)")
	contrasts := map[image.Point]string{}
	for i, offset := range adaptive.Offsets {
		var quad [4]string
		for mirror := range quad {
			o := adaptive.Mirrored(offset, mirror)
			if contrasts[o] == "" {
				contrasts[o] = fmt.Sprint("contrast", len(contrasts))
				line("%s := dot(own, lumaAndAlpha(p+vec2(%d.0, %d.0)))", contrasts[o], o.X, o.Y)
			}
			quad[mirror] = contrasts[o]
		}
		line("input%d := butterfly(vec4(%s))", i, strings.Join(quad[:], ", "))
	}
	line("total := %e", adaptive.Epsilon)
	for k := range adaptive.Filters {
		line("response%d := butterfly(%s)", k, weightedSum(adaptive.FilterWeights[k*adaptive.Inputs:][:adaptive.Inputs], "input"))
		line("size%d := butterfly(abs(response%[1]d))", k)
		line("total += size%d.x", k)
	}
	for k := range adaptive.Hidden {
		sum := weightedSum(adaptive.HiddenWeights[k*adaptive.Filters:][:adaptive.Filters], "size")
		line("hidden%d := butterfly(max(butterfly(%s), vec4(0.0)))", k, sum)
	}
	line("share := 1.0 / total")
	for k := range adaptive.Filters {
		sum := weightedSum(adaptive.GateWeights[k*adaptive.Hidden:][:adaptive.Hidden], "hidden")
		line("gated%d := butterfly(butterfly(%s) * share * response%[1]d)", k, sum)
	}
	line("return %s\n}", weightedSum(adaptive.OutputWeights[:], "gated"))
}

// weightedSum returns the expression that weighs the variables name0, name1 and so on.
func weightedSum(weights [][4]float32, name string) string {
	terms := make([]string, len(weights))
	for i, w := range weights {
		terms[i] = fmt.Sprintf("vec4(%e, %e, %e, %e)*%s%d", w[0], w[1], w[2], w[3], name, i)
	}
	return strings.Join(terms, " + ")
}
