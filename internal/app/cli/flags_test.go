package cli

import (
	"image"
	"image/color"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/core/sizing"

	"github.com/gpuresize/gpuresize/internal/app/backend"
)

// requireValid demands of accepted settings what the rest of the command relies on.
func requireValid(t *testing.T, args ...string) {
	s, err := parseArgs(args)
	if err != nil || s.help || s.version || s.generate != nil {
		return
	}
	require.NoError(t, s.Resampling.Validate())
	require.NoError(t, s.TouchUps.Validate())
	require.True(t, s.Background.A == 0xff || s.Background == color.RGBA{})
	require.GreaterOrEqual(t, s.MaxPixels, int64(0), "0 stands for the default limits")
	require.True(t, s.backend.Threads >= 0 && s.backend.Threads <= maxThreads)
	require.True(t, s.Encoding.Quality >= 0 && s.Encoding.Quality <= 100)
	require.True(t, s.Encoding.Compression >= 0 && s.Encoding.Compression <= 9)
	require.Contains(t, []backend.Name{backend.Auto, backend.GPU, backend.CPU}, s.backend.Name)
	if out, err := sizing.Resolve(s.Size, image.Pt(7, 5), &s.Resampling, s.MaxPixels); err == nil {
		size := out.Size
		require.True(t, size.X > 0 && size.Y > 0 && int64(size.X)*int64(size.Y) <= s.MaxPixels, size)
	}
}

func FuzzArguments(f *testing.F) {
	for _, seed := range []string{
		"a b -s 150% -m keys:a=-1", "--background #abc --threads 2", "--size 3x --crop 0,0,1,1 -- -a",
		"a -o b --compression 9 --lossless --strip", "--size 9x9 --fit cover --crop 0,0,1e-9,5 --no-enlarge",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, line string) {
		if !strings.Contains(line, "--settings") { // it would open whatever path the fuzzer makes up
			requireValid(t, strings.Split(line, " ")...)
		}
	})
}

// FuzzFlagValues gives one value to every flag, so that the fuzzer need not find their names.
func FuzzFlagValues(f *testing.F) {
	for _, seed := range []string{"7", "1,5%", "1e308", "30X20", "0,0,1e-320,1", "mitchell:b=1/3,c=0", "#abc", ".JPG", "cover"} {
		f.Add(seed)
	}
	flags := newFlagSet(&config{}, flagGroups...)
	f.Fuzz(func(t *testing.T, value string) {
		flags.VisitAll(func(flag *pflag.Flag) {
			if flag.Name != "settings" { // it would open whatever path the fuzzer makes up
				requireValid(t, "--"+flag.Name+"="+value)
			}
		})
	})
}
