// Package released lists the flags of the released commands, and checks that a command still takes them. Scripts depend
// on these, so a line may be added here but never changed or removed. It has one file.
package released

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// A Flag is one flag of a release.
type Flag struct {
	Name, Short string
	// Values are values that it takes, apart by spaces: all of them if they are enumerated. A switch has none.
	Values string
}

const methods = "patch bicubic sobel spline monotone adaptive keys catmull-rom mitchell lanczos bilinear area nearest " +
	"patch:gain=2 sobel:gain=2 keys:a=-0.75 mitchell:b=1/3,c=0.5 lanczos:lobes=4 " +
	"neural neural:denoise=auto neural:denoise=0.4,aliasing=0.5"

var common = []Flag{
	{"scale", "s", "2 1.5 1,5 150%"},
	{"width", "", "800"},
	{"height", "", "600"},
	{"size", "", "80x60 80x x60"},
	{"fit", "", "stretch contain cover pad"},
	{"no-enlarge", "", ""},
	{"crop", "", "1,2,3.5,4 none"},
	{"method", "m", methods},
	{"edge", "", "reflect mirror clamp wrap extrapolate trim"},
	{"grid", "", "centers corners"},
	{"no-antialias", "", ""},
	{"linear", "", ""},
	{"independent-alpha", "", ""},
	{"normalize", "", ""},
	{"equalize", "", "0 1"},
	{"blur", "", "0 50"},
	{"contrast", "", "-1 1"},
	{"saturation", "", "-1 1"},
	{"paint", "", "0 20"},
	{"colors", "", "0 2 256"},
	{"settings", "", "a.json"},
	{"backend", "", "auto gpu cpu"},
	{"max-pixels", "", "1 500000000"},
	{"output-dir", "o", "out"},
	{"help", "h", ""},
	{"isolate-crop", "", ""},
	{"anti-ring", "", "0 1"},
	{"generate", "", "man bash zsh fish"},
}

// Command has the flags of gpuresize.
var Command = append([]Flag{
	{"device", "", "1 1024"},
	{"devices", "", ""},
	{"threads", "", "0 1024"},
	{"verify", "", ""},
	{"format", "", "png apng jpeg jpg jpe jfif gif bmp dib tiff tif webp pgm ppm pnm pam pfm y4m"},
	{"quality", "", "1 100"},
	{"lossless", "", ""},
	{"compression", "", "1 9"},
	{"strip", "", ""},
	{"background", "", "white black #abc #aabbcc aabbcc"},
	{"skip-existing", "", ""},
	{"json", "", ""},
	{"verbose", "v", ""},
	{"quiet", "q", ""},
	{"version", "", ""},
	{"self-test", "", ""},
	{"subsampling", "", "auto 444 422 420"},
	{"full-decode", "", ""},
	{"srgb", "", ""},
	{"siting", "", "center left top-left"},
	{"nodata", "", "-9999 nan none"},
}, common...)

// Viewer has the flags of gpuresize-view.
var Viewer = append([]Flag{{"compare", "", methods}, {"version", "", ""}}, common...)

// CheckFlags tries each flag after --help, which makes a command parse its flags and do nothing else.
func CheckFlags(t *testing.T, flags []Flag, run func(args ...string) (status int, stdout string)) {
	_, help := run("--help")
	status := func(args ...string) int {
		status, _ := run(append([]string{"--help"}, args...)...)
		return status
	}
	assert.Equal(t, 2, status("--no-such-flag"), "flags after --help are not parsed, so this test shows nothing")
	for _, f := range flags {
		names := []string{"--" + f.Name}
		if f.Short != "" {
			names = append(names, "-"+f.Short)
			assert.Contains(t, help, "-"+f.Short+", --"+f.Name+" ")
		}
		for _, name := range names {
			if f.Values == "" {
				assert.Zero(t, status(name), "%s is a released switch", name)
				assert.Zero(t, status(name+"=true"), "%s=true is released", name)
				continue
			}
			assert.Equal(t, 2, status(name), "%s needs a value", name)
			for value := range strings.FieldsSeq(f.Values) {
				assert.Zero(t, status(name, value), "%s %s is released", name, value)
			}
		}
	}
}
