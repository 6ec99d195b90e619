package engine

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// A GPU's filter has about 8 fraction bits, and OpenGL 4.3 promises 8 image units. Running on Mesa may show neither.
func TestShadersReadExactTexelsFromUnitsThatEveryDriverHas(t *testing.T) {
	filtered := regexp.MustCompile(`\btexture(Proj|Lod|Grad|Offset)*\s*\(`)
	for _, v := range append(allVariants(), fragmentVariants()...) {
		source, err := v.source(Limits{})
		require.NoError(t, err)
		require.Contains(t, source, "texelFetch", v.pass.file)
		for line := range strings.Lines(source) {
			code, _, _ := strings.Cut(line, "//")
			if strings.Contains(code, "texture") {
				require.NotRegexp(t, filtered, code, v.pass.file)
			}
			isBlock := v.fragment && strings.Contains(code, "Parameters")
			// A fragment shader's one block is at index 0 by default.
			if (strings.Contains(code, "uniform ") || strings.Contains(code, "buffer ")) && !isBlock {
				require.Regexp(t, `layout\(.*\bbinding = [0-7]\b|^UNIT\([0-7]\)`, code, v.pass.file)
			}
		}
	}
}
