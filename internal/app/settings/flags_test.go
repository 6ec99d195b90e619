package settings

import (
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
)

func parseFlags(line string, more ...string) (o Options, err error) {
	f, set := NewFlags(&o), pflag.NewFlagSet("", pflag.ContinueOnError)
	f.Size(set)
	f.Resampling(set)
	f.TouchUps(set)
	if err = set.Parse(append(strings.Fields(line), more...)); err == nil {
		err = f.Finish()
	}
	return o, err
}

func TestFlagsSayWhatKeysSay(t *testing.T) {
	o, err := parseFlags("--size 800x600 --fit cover --no-enlarge --crop 10,20,300.5,200 -m mitchell:b=0.5,c=0.25 --edge trim " +
		"--grid corners --no-antialias --linear --independent-alpha --normalize " +
		"--equalize 0.5 --blur 1,5 --contrast -0.25 --saturation +.75 --paint 3 --colors 16")
	require.NoError(t, err)
	assert.Equal(t, full, o)
}

func TestFlagsOverrideTheFileWhereverTheyStand(t *testing.T) {
	for flags, change := range map[string]func(*Options){
		"":                   func(*Options) {},
		"-s 3":               func(o *Options) { o.Size.Scale, o.Size.Width, o.Size.Height = 3, 0, 0 },
		"--width 9":          func(o *Options) { o.Size.Width, o.Size.Height = 9, 0 },
		"--size x7":          func(o *Options) { o.Size.Width, o.Size.Height = 0, 7 },
		"--fit stretch":      func(o *Options) { o.Size.Fit = gpuresize.FitStretch },
		"--crop none":        func(o *Options) { o.Resampling.Crop = gpuresize.Crop{} },
		"-m keys -m area":    func(o *Options) { o.Resampling.Method = gpuresize.Area() },
		"--linear=false":     func(o *Options) { o.Resampling.Linear = false },
		"--blur 0 --paint=9": func(o *Options) { o.TouchUps.Blur, o.TouchUps.Paint = 0, 9 },
	} {
		want := full
		change(&want)
		for _, line := range []string{flags + " --settings " + fullFile, "--settings " + fullFile + " " + flags} {
			got, err := parseFlags(line)
			require.NoError(t, err, line)
			assert.Equal(t, want, got, line)
		}
	}
	o, err := parseFlags("--height 5 --settings testdata/version1-scale.json")
	require.NoError(t, err)
	assert.Equal(t, gpuresize.Size{Height: 5}, o.Size)
}

func TestTheFileAndTheFlagsAreCheckedTogether(t *testing.T) {
	_, err := parseFlags("-m lanczos --settings", save(t, `{"version": 1, "edge": "trim"}`))
	require.NoError(t, err)
	for flags, message := range map[string]string{
		"-m spline":         "version1.json: with these flags, edge trim is for kernels",
		"--height 9 -s 2":   "--scale and --height do not go together",
		"--settings b.json": "given twice",
	} {
		_, err := parseFlags(flags, "--settings", fullFile)
		assert.ErrorContains(t, err, message)
	}
}
