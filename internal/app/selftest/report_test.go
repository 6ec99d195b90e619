package selftest

import (
	"encoding/json"
	"errors"
	"image"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

func reportOf(devices ...Device) *Report {
	r := &Report{Devices: devices}
	r.conclude(nil)
	return r
}

func TestEveryMethodEnlargesAndShrinksEveryType(t *testing.T) {
	cases := Full().Checked
	for _, spec := range method.Named() {
		for _, pixels := range pixelTypes {
			for _, enlarges := range []bool{false, true} {
				assert.True(t, slices.ContainsFunc(cases, func(c Case) bool {
					return c.Options.Method == gpuresize.Method(spec) && c.group() == pixels.name && (c.To.X > c.From.X) == enlarges
				}), "%s, %s", spec, pixels.name)
			}
		}
	}
}

func TestSourcesDifferFromSeedToSeed(t *testing.T) {
	for _, pixels := range pixelTypes {
		c := Case{From: image.Pt(5, 3), pixels: pixels}
		assert.NotEqual(t, c.newSource(1), c.newSource(2), pixels.name)
	}
}

func TestTheResultOfSeveralDevices(t *testing.T) {
	for _, c := range [][3]Status{
		{Unusable, Unusable, Unusable},
		{Unusable, Passed, Passed},
		{Passed, Failed, Failed},
		{Passed, Mismatch, Mismatch},
		{Mismatch, Failed, Mismatch},
	} {
		r := reportOf(Device{Status: c[0]}, Device{Status: c[1]})
		assert.Equal(t, c[2], r.Status)
		assert.Equal(t, c[2] == Passed, r.Err() == nil)
		assert.Equal(t, c[2] == Mismatch, errors.Is(r.Err(), backend.ErrMismatch))
	}
}

func TestTheDriversTextIsEscaped(t *testing.T) {
	const hostile = "a\x1b[2J\n\t\xff%s"
	d := Device{Name: hostile, Version: hostile}
	d.add(newCheck(Full().Checked[0], backend.Difference{}, errors.New(hostile)))
	text := reportOf(d, Device{Status: Unusable, Error: hostile}).Text(false)
	assert.NotContains(t, text, "\x1b")
	assert.Regexp(t, `(?s)(a\\x1b\[2J\\n\\t\\xff%s.*){4}`, text)
}

func TestASampleThatIsNotFiniteIsAMismatchInValidJSON(t *testing.T) {
	var d Device
	d.add(newCheck(Full().Checked[0], backend.Difference{Largest: math.Inf(1), Allowed: 1, Unit: "levels"}, nil))
	r := reportOf(d)
	assert.Equal(t, Mismatch, r.Status)
	assert.Contains(t, r.Text(false), "not finite")
	data, err := json.Marshal(r)
	require.NoError(t, err)
	assert.Contains(t, string(data), `"difference":null`)
}

func TestOnlySoftwareIsLabelledAndTimedLess(t *testing.T) {
	d := Device{Status: Passed, Checks: []Check{{Status: Passed}}}
	d.Timings = []Timing{{Method: "keys", GPUMS: 2, CPUMS: 5, Faster: backend.GPU}}
	assert.Contains(t, reportOf(d).Text(false), "this device is faster with keys: 2.0 ms against 5.0")
	assert.NotContains(t, reportOf(d).Text(false), "software")
	d.Software = true
	assert.Contains(t, reportOf(d).Text(false), "its times are not a GPU's")
	assert.Len(t, Full().forDevice(false).Timed, 4)
	assert.Len(t, Full().forDevice(true).Timed, 1)
}

func TestMedian(t *testing.T) {
	const ms = time.Millisecond
	assert.InDelta(t, 2, median([]time.Duration{90 * ms, ms, 2 * ms}), 0)
	assert.InDelta(t, 3, median([]time.Duration{90 * ms, ms, 4 * ms, 2 * ms}), 0)
}
