package gpuresize_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

var spellings = map[string]gpuresize.Method{
	"patch":                    {},
	"Bicubic":                  gpuresize.Patch(1),
	"patch:gain=16":            gpuresize.Patch(16),
	" SOBEL : Gain = 8 ":       gpuresize.Sobel(8),
	"spline":                   gpuresize.Spline(),
	"monotone":                 gpuresize.Monotone(),
	"catmull-rom":              gpuresize.Keys(-0.5),
	"keys:a=-3/4":              gpuresize.Keys(-0.75),
	"keys:a=0":                 gpuresize.Keys(0),
	"mitchell":                 gpuresize.Mitchell(1.0/3, 1.0/3),
	"mitchell:b=1/3,c=1/3":     gpuresize.Mitchell(1.0/3, 1.0/3),
	"mitchell:c=0":             gpuresize.Mitchell(1.0/3, 0),
	"mitchell:c=0.25, b=0.5e0": gpuresize.Mitchell(0.5, 0.25),
	"lanczos":                  gpuresize.Lanczos(3),
	"lanczos:lobes=8":          gpuresize.Lanczos(8),
	"bilinear":                 gpuresize.Bilinear(),
	"area":                     gpuresize.Area(),
	"nearest":                  gpuresize.Nearest(),
}

// misspellings maps each text to the cause that its error must name.
var misspellings = map[string]string{
	"":                  `unknown method ""`,
	"kees":              "use one of patch, sobel, spline, monotone, adaptive, neural, keys, mitchell, lanczos, bilinear, area",
	"custom":            `unknown method "custom"`,
	"area:gain=1":       "area takes no parameters",
	"keys:":             "as in keys:a=-0.5",
	"mitchell:a=1":      "it takes b and c",
	"keys:a":            `a of keys is ""`,
	"keys:a=sharp":      `a of keys is "sharp"`,
	"keys:a=-1/x":       `a of keys is "-1/x"`,
	"keys:a=-1,a=-1":    "given twice",
	"keys:a=0.5":        "from -2 to 0",
	"keys:a=nan":        "a of keys is NaN",
	"patch:gain=0":      "above 0 and at most 16",
	"sobel:gain=1/0":    "gain of sobel is +Inf",
	"mitchell:c=1.01":   "c of mitchell is 1.01",
	"lanczos:lobes=2.5": "a whole number",
}

func TestParseMethod(t *testing.T) {
	for text, want := range spellings {
		got, err := gpuresize.ParseMethod(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
	for text, cause := range misspellings {
		_, err := gpuresize.ParseMethod(text)
		require.ErrorIs(t, err, gpuresize.ErrInvalidOptions, text)
		require.ErrorContains(t, err, cause)
	}
}

func FuzzParseMethod(f *testing.F) {
	for text := range spellings {
		f.Add(text)
	}
	for text := range misspellings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := gpuresize.ParseMethod(text)
		if err != nil {
			require.ErrorIs(t, err, gpuresize.ErrInvalidOptions)
			require.Zero(t, m)
			return
		}
		require.NoError(t, (&gpuresize.Options{Method: m}).Validate())
		again, err := gpuresize.ParseMethod(m.String())
		require.NoError(t, err)
		require.Equal(t, m, again)
	})
}

func TestMethodSurvivesText(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		a, b := rapid.Float64Range(1e-9, 1).Draw(t, "a"), rapid.Float64Range(0, 1).Draw(t, "b")
		for _, m := range []gpuresize.Method{
			gpuresize.Patch(16 * a), gpuresize.Sobel(a), gpuresize.Keys(-2 * b), gpuresize.Mitchell(a, b), gpuresize.Area(),
		} {
			text, err := m.MarshalText()
			require.NoError(t, err)
			var got gpuresize.Method
			require.NoError(t, got.UnmarshalText(text))
			require.Equal(t, m, got)
		}
	})
}

func TestMethodTextLeavesOutDefaults(t *testing.T) {
	assert.Equal(t, "patch", gpuresize.Method{}.String())
	assert.Equal(t, "mitchell:c=0", gpuresize.Mitchell(1.0/3, 0).String())
}

func TestMethodsWithoutText(t *testing.T) {
	custom := gpuresize.Kernel(1, math.Cos)
	assert.Equal(t, "custom", custom.String())
	for cause, m := range map[string]gpuresize.Method{"holds a function": custom, "lobes of lanczos is 0": gpuresize.Lanczos(0)} {
		_, err := m.MarshalText()
		require.ErrorIs(t, err, gpuresize.ErrInvalidOptions)
		require.ErrorContains(t, err, cause)
	}
	m := gpuresize.Spline()
	require.ErrorIs(t, m.UnmarshalText([]byte("kees")), gpuresize.ErrInvalidOptions)
	assert.Equal(t, gpuresize.Spline(), m)
}

func TestKernelsAreEqualOnlyToThemselves(t *testing.T) {
	kept := gpuresize.Kernel(1, math.Cos)
	cache := map[gpuresize.Method]bool{kept: true}
	assert.True(t, cache[kept])
	assert.False(t, cache[gpuresize.Kernel(1, math.Exp)])
}
