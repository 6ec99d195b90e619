package settings

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/touchup"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

const fullFile = "testdata/version1.json"

// full is what fullFile means.
var full = Options{
	Options: pipeline.Options{
		Size: gpuresize.Size{Width: 800, Height: 600, Fit: gpuresize.FitCover, NoEnlarge: true},
		Resampling: gpuresize.Options{
			Method: gpuresize.Mitchell(0.5, 0.25), Edge: gpuresize.EdgeTrim, Grid: gpuresize.GridCorners,
			Crop:        gpuresize.Crop{X: 10, Y: 20, Width: 300.5, Height: 200},
			NoAntialias: true, Linear: true, IndependentAlpha: true,
		},
		Normalize: true,
	},
	TouchUps: touchup.Settings{Equalize: 0.5, Blur: 1.5, Contrast: -0.25, Saturation: 0.75, Paint: 3, Colors: 16},
}

func readText(t require.TestingT, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return strings.ReplaceAll(string(data), "\r\n", "\n") // as Git may check it out
}

func save(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "look.json")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func inUTF16(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

// Users have files like these, so neither the files nor their meanings may be edited. The three ways of sizing exclude
// each other, so it takes three files to hold every key.
func TestEveryVersionOpensWhole(t *testing.T) {
	var all string
	for path, want := range map[string]Options{
		fullFile:                       full,
		"testdata/version1-scale.json": {Options: pipeline.Options{Size: gpuresize.Size{Scale: 1.5}}},
		"testdata/version1-size.json":  {Options: pipeline.Options{Size: gpuresize.Size{Width: 640, Height: 480}}},
		"testdata/version2.json": {Options: pipeline.Options{
			Size: gpuresize.Size{Width: 64, Height: 48, Fit: gpuresize.FitPad},
			Resampling: gpuresize.Options{
				Crop: gpuresize.Crop{X: 16, Width: 16, Height: 16}, IsolateCrop: true, AntiRing: 0.8, Method: gpuresize.Neural(0.4, 0.5),
			},
		}},
	} {
		var got Options
		require.NoError(t, Load(path, &got))
		assert.Equal(t, want, got, path)
		all += readText(t, path)
	}
	for _, opt := range allOptions(&Options{}) {
		assert.Contains(t, all, `"`+opt.name+`":`, "a new key needs a new version, and a file of it in testdata")
	}
}

func TestEncodeWritesALineForEachKey(t *testing.T) {
	data, err := Encode(&full)
	require.NoError(t, err)
	assert.Equal(t, readText(t, fullFile), string(data))

	data, err = Encode(&Options{Options: pipeline.Options{Size: gpuresize.Size{Scale: 3, Height: 9}}})
	require.NoError(t, err)
	assert.Contains(t, string(data), `"height": 9`)
	assert.NotContains(t, string(data), "scale")
}

// The reader of version 1 would call the new key and the new value mistakes, and asks for an update if it sees version 2.
func TestEncodeWritesTheOldestVersionThatServes(t *testing.T) {
	for flags, want := range map[string]string{
		"--fit cover": "1", "--fit pad": "2", "--isolate-crop": "2", "--anti-ring 0": "1", "--anti-ring 0.5": "2",
	} {
		o, err := parseFlags(flags)
		require.NoError(t, err)
		data, err := Encode(&o)
		require.NoError(t, err)
		assert.Contains(t, string(data), `"version": `+want+",", flags)
	}
}

func TestEncodeRefusesWhatWouldNotLoad(t *testing.T) {
	for message, o := range map[string]Options{
		"scale":  {Options: pipeline.Options{Size: gpuresize.Size{Scale: math.NaN()}}},
		"width":  {Options: pipeline.Options{Size: gpuresize.Size{Width: -1}}},
		"fit":    {Options: pipeline.Options{Size: gpuresize.Size{Fit: 9}}},
		"method": {Options: pipeline.Options{Resampling: gpuresize.Options{Method: gpuresize.Kernel(1, math.Cos)}}},
		"trim":   {Options: pipeline.Options{Resampling: gpuresize.Options{Edge: gpuresize.EdgeTrim}}},
		"blur":   {TouchUps: touchup.Settings{Blur: -1}},
	} {
		_, err := Encode(&o)
		assert.ErrorContains(t, err, message)
	}
}

func TestLoadReplacesItsOwnFieldsOnly(t *testing.T) {
	o := full
	o.Strip, o.MaxPixels = true, 7
	require.NoError(t, Load(save(t, `{"version": 1}`), &o))
	assert.Equal(t, Options{Options: pipeline.Options{Strip: true, MaxPixels: 7}}, o)
}

func TestAFileEditedByHandLoadsTheSame(t *testing.T) {
	text := readText(t, fullFile)
	for name, variant := range map[string]string{
		"marked":            "\ufeff" + text,
		"UTF-16LE":          inUTF16(binary.LittleEndian, text),
		"UTF-16BE":          inUTF16(binary.BigEndian, "\n"+text),
		"marked UTF-16LE":   inUTF16(binary.LittleEndian, "\ufeff"+strings.ReplaceAll(text, "\n", "\r\n")),
		"marked UTF-16BE":   inUTF16(binary.BigEndian, "\ufeff"+text),
		"CRLF":              strings.ReplaceAll(text, "\n", "\r\n"),
		"one line":          strings.Join(strings.Fields(text), ""),
		"capitals":          strings.ToUpper(text),
		"quoted":            regexp.MustCompile(`: ([-.\w]+)`).ReplaceAllString(text, `: " $1 "`),
		"other numbers":     strings.NewReplacer("800", "8e2", "600", "600.0", "1,", "1.0,", "1.5", `"1,5"`).Replace(text),
		"version last":      strings.NewReplacer(`"version": 1,`, "", "}", `, "version": 1}`).Replace(text),
		"at the size limit": text + strings.Repeat(" ", maxFileSize-len(text)),
	} {
		var got Options
		require.NoError(t, Load(save(t, variant), &got), name)
		assert.Equal(t, full, got, name)
	}
}

func TestABadFileIsNamedWithItsFault(t *testing.T) {
	with := func(members string) string { return "{\"version\": 1,\r\n" + members + "\r\n}\r\n" }
	for _, c := range [][2]string{
		{with(`"Sharpen": 1`), `line 2: unknown key "Sharpen"; use one of version, scale, width`},
		{with(`"settings": "other.json"`), `unknown key "settings"`},
		{with("\"blur\": 1,\r\"BLUR\": 1"), `line 3: the key "BLUR" is already on line 2`},
		{with(`"version": 1`), `the key "version" is already on line 1`},
		{with(`"scale": 2, "height": 9`), `the keys "scale" and "height" do not go together`},
		{with(`"width": 9, "size": "9x9"`), `the keys "width" and "size" do not go together`},
		{with(`"width": 1.5`), `line 2: width: "1.5" is not a number of pixels`},
		{with(`"scale": 1e999`), `scale: "1e999" is not a scale`},
		{with(`"method": "kees"`), `line 2: method: unknown method "kees"`},
		{with(`"linear": "maybe"`), `linear: "maybe" is neither true nor false`},
		{with(`"blur": true`), `blur: "true" is not a number from 0 to 50`},
		{with(`"contrast": "--1"`), `contrast: "--1" is not a number`},
		{with(`"paint": 2.5`), "paint: must be a whole number from 0 to 20, not 2.5"},
		{with(`"crop": [0, 0, 1, 1]`), "crop: a list or an object is not a value"},
		{with(`"edge": NULL`), "edge: null is not a value"},
		{with(`"blur": NaN`), "line 2: the settings are not valid JSON: NaN is not a JSON number"},
		{with(`"blur":-Infinity, "paint": 1`), "-Infinity is not a JSON number"},
		{with(`"scale": +inf`), "+inf is not a JSON number"},
		{with(`"scale": .NAN`), ".NAN is not a JSON number"},
		{with(`"scale": -1.#IND`), "-1.#IND is not a JSON number"},
		{with(`"blur": "NaN"`), `blur: "NaN" is not a number`},
		{with(`"method": nearest`), "nearest is not a JSON value"},
		{with(`"crop": None`), "None is not a JSON value"},
		{with(`"edge": trim`), "trim is not a JSON value"},
		{with(`"blur": .5`), ".5 is not a JSON value"},
		{with(`"edge": "trim"`), "edge trim is for kernels"},
		{with("\"blur\": 1\n\"paint\": 1"), "line 3: the settings are not valid JSON: invalid character"},
		{with(`"blur": 1,`), "line 2: the settings are not valid JSON: a comma follows the last value"},
		{with(`// soft`), "JSON has no comments"},
		{with(`“blur”: 1`), "line 2: the settings are not valid JSON: invalid character U+201C"},
		{with(`"blur": 1`) + "{}", "line 4: the settings are not valid JSON"},
		{"{\n\"version\": 1\n\n", "line 2: the settings are not valid JSON: the file ends"},
		{`{"width": 9}`, `no version; add "version": 2`},
		{`{"sharpen": {}, "version": 3}`, "version 3, and this release reads up to version 2"},
		{`{"version": 0}`, "the version is not a whole number"},
		{`{"version": 1.5}`, "the version is not a whole number"},
		{`{"version": "nan"}`, "the version is not a whole number"},
		{`[1]`, "not a JSON object"},
		{"\ufeff\n", "the file is empty"},
		{"\x89PNG", "not text in UTF-8 or UTF-16"},
		{with(`"blur": 1` + strings.Repeat(" ", maxFileSize)), "over the limit of 64 KiB"},
	} {
		o, path := full, save(t, c[0])
		err := Load(path, &o)
		require.ErrorContains(t, err, c[1])
		assert.True(t, strings.HasPrefix(err.Error(), path+": "), err)
		assert.Equal(t, full, o)
	}
	assert.ErrorIs(t, Load("testdata/missing.json", &Options{}), os.ErrNotExist)
}

func TestTheManualHasEveryKeyAndItsExampleLoads(t *testing.T) {
	page := readText(t, "../../../docs/settings.md")
	var o Options
	for _, opt := range allOptions(&o) {
		assert.Contains(t, page, "`"+opt.name+"`")
	}
	example := regexp.MustCompile("(?s)```json\n(.+?)```").FindStringSubmatch(page)
	require.NotNil(t, example)
	require.NoError(t, Load(save(t, example[1]), &o))
	assert.Equal(t, gpuresize.Lanczos(4), o.Resampling.Method)
}

func drawOptions(t *rapid.T) Options {
	number := func(low, high float64) float64 { return rapid.Float64Range(low, high).Draw(t, "number") }
	upTo := func(high int) int { return rapid.IntRange(0, high).Draw(t, "whole") }
	flip := func() bool { return rapid.Bool().Draw(t, "switch") }
	methods := []gpuresize.Method{
		gpuresize.Sobel(number(1e-9, 16)), gpuresize.Keys(number(-2, 0)), gpuresize.Mitchell(number(0, 1), number(0, 1)),
		gpuresize.Lanczos(1 + upTo(7)), gpuresize.Method(rapid.SampledFrom(method.Named()).Draw(t, "named")),
	}
	o := Options{Options: pipeline.Options{
		Size: gpuresize.Size{Fit: gpuresize.Fit(upTo(3)), NoEnlarge: flip()},
		Resampling: gpuresize.Options{
			Method: methods[upTo(len(methods)-1)], Edge: gpuresize.Edge(upTo(4)), Grid: gpuresize.Grid(upTo(1)),
			NoAntialias: flip(), Linear: flip(), IndependentAlpha: flip(), IsolateCrop: flip(), AntiRing: float64(upTo(3)) / 3,
		},
		Normalize: flip(),
	}}
	if flip() {
		o.Size.Scale = number(0, 1e30)
	} else {
		o.Size.Width, o.Size.Height = upTo(math.MaxInt32), upTo(math.MaxInt32)
	}
	if flip() {
		o.Resampling.Crop = gpuresize.Crop{X: number(0, 1e7), Y: number(0, 1e7), Width: number(1, 1e7), Height: number(1, 1e7)}
	}
	for _, c := range touchup.Controls() {
		v := number(c.Min, c.Max)
		if c.Whole {
			v = math.Floor(v)
		}
		if v <= 0 || v >= c.MinPositive {
			require.NoError(t, c.Set(&o.TouchUps, v))
		}
	}
	return o
}

func requireRoundTrip(t require.TestingT, o Options) {
	data, err := Encode(&o)
	require.NoError(t, err)
	back := full
	require.NoError(t, decode(data, &back))
	require.Equal(t, o, back, string(data))
}

func TestSavedSettingsLoadExactly(t *testing.T) {
	property.Check(t, func(t *rapid.T) { requireRoundTrip(t, drawOptions(t)) })
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(readText(f, fullFile)))
	f.Add([]byte(inUTF16(binary.BigEndian, `{"Version": "1", "SCALE": "150%", "linear": True}`)))
	for _, member := range []string{`"size": "8X"`, `"method": "keys:a=-1/3"`, `"crop": [{}]`, `"contrast": -0.0,`} {
		f.Add(fmt.Appendf(nil, "\ufeff{\"version\": 1,\r\n%s}", member))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var o Options
		if decode(data, &o) == nil && validate(&o) == nil {
			requireRoundTrip(t, o)
		}
	})
}
