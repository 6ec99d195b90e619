package engine

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/shaders"
)

// A pass is a compute shader and the shape of its dispatches, and the fragment shader that does the same.
type pass struct {
	file, fragment string
	// group is the invocations in a work group: a whole wavefront on any GPU.
	group int
	// strip is the rows that an invocation writes. A longer strip spreads the cost of filling a sliding window,
	// and leaves fewer invocations to hide the latency of fetches.
	strip int
	// sliding means that the table for y goes in the Parameters.
	sliding bool
	// sharesRow means that the invocations within reach of a group's ends write nothing.
	sharesRow bool
	// block means that a group covers strip rows, with an invocation for each output, and that there are no tables.
	block bool
	// stage is which of method.Neural's it runs, from 1, or else 0.
	stage int
}

var (
	kernelPass     = &pass{file: "kernel.comp", fragment: "kernel.frag", group: 64, strip: 16, sliding: true}
	horizontalPass = &pass{file: "horizontal.comp", fragment: "kernel.frag", group: 64, strip: 4}
	verticalPass   = &pass{file: "vertical.comp", fragment: "kernel.frag", group: 64, strip: 4}
	patchPass      = &pass{file: "patch.comp", fragment: "patch.frag", group: 64, strip: 16, sliding: true}
	adaptivePass   = &pass{file: "adaptive.comp", fragment: "adaptive.frag", group: 128, strip: 16, sliding: true, sharesRow: true}
	ycbcrPass      = &pass{file: "ycbcr.comp", fragment: "frame.frag", group: 64, strip: 4}

	// estimators holds the derivative pass of each patch. One with no fragment shader must equal a kernel, which stands in.
	estimators = map[method.Kind]*pass{
		method.Patch:    {file: "central.comp", fragment: "central.frag", group: 64, strip: 16, sliding: true},
		method.Sobel:    {file: "sobel.comp", fragment: "sobel.frag", group: 64, strip: 16, sliding: true},
		method.Monotone: {file: "monotone.comp", fragment: "monotone.frag", group: 64, strip: 16, sliding: true},
		method.Adaptive: adaptivePass,
		method.Spline:   {file: "spline.comp", group: 128, strip: 32, sliding: true, sharesRow: true},
	}
)

// maxPairedTaps is the longest kernel for which kernelPass keeps the windows of two columns in registers. With six
// taps, that would leave only two wavefronts on AMD's GCN.
const maxPairedTaps = 4

// maxKernelTaps is the longest kernel whose window and weights kernelPass keeps in registers: 48 for four channels.
const maxKernelTaps = 8

// A variant is all that decides a program's text. Whatever else differs between jobs is a parameter or a table.
type variant struct {
	pass                                           *pass
	format                                         pixel.Format
	channels, taps, columns                        int
	straight, linear, toAlpha, floats, extrapolate bool
	storesF, corrected                             bool
	// The rest is for fragment shaders.
	fragment, encodes, lumaPatch, chromaPatch bool
}

func (v variant) file() string {
	if v.fragment {
		return v.pass.fragment
	}
	return v.pass.file
}

var imageFormats = [...]string{
	pixel.Gray8: "r8", pixel.Gray16: "r16", pixel.Float1: "r32f",
	pixel.RGBA8: "rgba8", pixel.RGBA16: "rgba16", pixel.Float4: "rgba32f",
	pixel.RG8: "rg8", pixel.RG16: "rg16", pixel.Float2: "rg32f", pixel.Half4: "rgba16f",
}

// source returns the variant's whole text: its file, with the macros after #version and each #include resolved.
func (v variant) source(limits Limits) (string, error) {
	var text strings.Builder
	err := v.expand(&text, v.file(), limits)
	return text.String(), err
}

func (v variant) expand(text *strings.Builder, file string, limits Limits) error {
	switch file {
	case "<weights>":
		defineNetwork(text)
		return nil
	case "<neural>":
		defineNeural(text, v.pass.stage)
		return nil
	}
	data, err := fs.ReadFile(shaders.FS(), file)
	if err != nil {
		return err
	}
	for line := range strings.Lines(string(data)) {
		if name, ok := strings.CutPrefix(line, "#include "); ok {
			if err := v.expand(text, strings.Trim(name, "\"\r\n"), limits); err != nil {
				return err
			}
			continue
		}
		if !strings.HasPrefix(line, "#version ") {
			text.WriteString(line)
			continue
		}
		if v.fragment {
			text.Reset() // OpenGL ES allows not even a comment before it
			line = limits.FragmentVersion()
		}
		text.WriteString(line)
		v.define(text, limits.RowVectors())
	}
	return nil
}

func (v variant) define(text *strings.Builder, rowVectors int) {
	fmt.Fprintf(text, "#define FORMAT %s\n", imageFormats[v.format])
	for _, macro := range []struct {
		name  string
		value int
	}{
		{"FRAGMENT", bit(v.fragment)},
		{"ENCODES", bit(v.encodes)},
		{"LUMA_PATCH", bit(v.lumaPatch)},
		{"CHROMA_PATCH", bit(v.chromaPatch)},
		{"GROUP", v.pass.group},
		{"BLOCK_ROWS", v.pass.strip},
		{"COLUMNS", v.columns},
		{"CHANNELS", v.channels},
		{"TAPS", v.taps},
		{"MAX_CODE", maxCode(v.format)},
		{"STRAIGHT", bit(v.straight)},
		{"FINITE", bit(!v.floats)},
		{"TO_ALPHA", bit(v.toAlpha)},
		{"ROW_VECTORS", rowVectors},
		{"ROW_WEIGHTS", v.rowWeights()},
		{"STORES_F", bit(v.storesF)},
		{"CORRECTED", bit(v.corrected)},
		{"LINEAR", bit(v.linear)},
		{"EXTRAPOLATE", bit(v.extrapolate)},
	} {
		fmt.Fprintf(text, "#define %s %d\n", macro.name, macro.value)
	}
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

// rowWeights returns how many vectors the weights take in an entry of the table for y.
func (v variant) rowWeights() int {
	switch {
	case v.pass == kernelPass:
		return ceilDiv(v.taps, 4)
	case v.pass == patchPass || v.pass == limitPass || v.extrapolate:
		return 1
	}
	return 0
}

// A compilation is the outcome of compiling a variant.
type compilation struct {
	program Program
	err     error
}

// program compiles a variant when it is first needed. A refusal is kept too, since the same text would be refused again.
func (e *Engine) program(v variant) (Program, error) {
	if c, ok := e.programs[v]; ok {
		return c.program, c.err
	}
	source, err := v.source(e.device.Limits())
	if err != nil {
		return 0, err
	}
	p, err := e.device.NewProgram(source)
	if err != nil {
		err = fmt.Errorf("%s: %w", v.file(), err)
	}
	if err == nil || errors.Is(err, ErrShaderRefused) {
		e.programs[v] = compilation{p, err}
	}
	return p, err
}
