package gpuresize_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
)

func TestValidOptions(t *testing.T) {
	for _, opts := range []*gpuresize.Options{
		nil,
		{},
		{Method: gpuresize.Keys(-2), Edge: gpuresize.EdgeTrim},
		{Method: gpuresize.Kernel(16, math.Exp), Edge: gpuresize.EdgeTrim},
		{Crop: gpuresize.Crop{X: 0.5, Width: 0.01, Height: 1e6}},
		{Crop: gpuresize.Crop{Width: 1, Height: 1}, Grid: gpuresize.GridCorners, Siting: gpuresize.SitingLeft},
	} {
		assert.NoError(t, opts.Validate())
	}
}

func TestInvalidOptionsNameTheCause(t *testing.T) {
	for cause, opts := range map[string]gpuresize.Options{
		"gain of patch is 17":               {Method: gpuresize.Patch(17)},
		"b of mitchell is NaN":              {Method: gpuresize.Mitchell(math.NaN(), 0)},
		"no weight function":                {Method: gpuresize.Kernel(1, nil)},
		"support is 0":                      {Method: gpuresize.Kernel(0, math.Exp)},
		"support is 16.5":                   {Method: gpuresize.Kernel(16.5, math.Exp)},
		"weight at 0 is -Inf":               {Method: gpuresize.Kernel(1, math.Log)},
		"do not sum to more than 0":         {Method: gpuresize.Kernel(1, math.Floor)},
		`unknown edge "edge(6)"`:            {Edge: 6},
		"use one of centers, corners":       {Grid: 2},
		"use one of center, left, top-left": {Siting: 3},
		"trim is for kernels, and spline":   {Method: gpuresize.Spline(), Edge: gpuresize.EdgeTrim},
		"anti-ring is 1.5":                  {AntiRing: 1.5},
		"anti-ring is -0.1":                 {AntiRing: -0.1},
		"anti-ring is NaN":                  {AntiRing: math.NaN()},
		"-1,0,2,2 must lie inside":          {Crop: gpuresize.Crop{X: -1, Width: 2, Height: 2}},
		"0,NaN,2,2 must lie inside":         {Crop: gpuresize.Crop{Y: math.NaN(), Width: 2, Height: 2}},
		"0,0,+Inf,2 must lie inside":        {Crop: gpuresize.Crop{Width: math.Inf(1), Height: 2}},
		"3,3,0,0 must have a width and":     {Crop: gpuresize.Crop{X: 3, Y: 3}},
		"0,0,2,-2 must have a width and":    {Crop: gpuresize.Crop{Width: 2, Height: -2}},
		"of at least 1 on the corners grid": {Crop: gpuresize.Crop{Width: 2, Height: 0.5}, Grid: gpuresize.GridCorners},
	} {
		err := opts.Validate()
		require.ErrorIs(t, err, gpuresize.ErrInvalidOptions, cause)
		require.ErrorContains(t, err, cause)
	}
}

func TestOptionsSurviveJSON(t *testing.T) {
	want := gpuresize.Options{
		Method: gpuresize.Lanczos(4), Edge: gpuresize.EdgeWrap, Grid: gpuresize.GridCorners, Siting: gpuresize.SitingLeft,
	}
	text, err := json.Marshal(want)
	require.NoError(t, err)
	assert.Contains(t, string(text), `"Method":"lanczos:lobes=4","Edge":"wrap","Grid":"corners"`)
	var got gpuresize.Options
	require.NoError(t, json.Unmarshal(text, &got))
	assert.Equal(t, want, got)

	_, err = json.Marshal(gpuresize.Options{Grid: 9})
	require.ErrorIs(t, err, gpuresize.ErrInvalidOptions)
}

func TestNamesOfChoices(t *testing.T) {
	for name, want := range map[string]gpuresize.Edge{
		"reflect": gpuresize.EdgeReflect, "mirror": gpuresize.EdgeMirror, "clamp": gpuresize.EdgeClamp,
		"wrap": gpuresize.EdgeWrap, "extrapolate": gpuresize.EdgeExtrapolate, "trim": gpuresize.EdgeTrim,
	} {
		assert.Equal(t, name, want.String())
	}
	assert.Equal(t, "centers", gpuresize.GridCenters.String())
	assert.Equal(t, "center", gpuresize.SitingCenter.String())

	var edge gpuresize.Edge
	require.NoError(t, edge.UnmarshalText([]byte(" Clamp ")))
	require.ErrorContains(t, edge.UnmarshalText([]byte("zero")), `unknown edge "zero"; use one of reflect, mirror`)
	assert.Equal(t, gpuresize.EdgeClamp, edge)
}
