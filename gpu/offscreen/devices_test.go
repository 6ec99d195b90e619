//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package offscreen_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

func devices(t *testing.T) []offscreen.DeviceInfo {
	open(t)
	list, err := offscreen.Devices()
	require.NoError(t, err)
	require.NotEmpty(t, list)
	return list
}

func TestEachListedDeviceCanBePickedOrSaysWhyNot(t *testing.T) {
	for i, d := range devices(t) {
		require.Equal(t, i+1, d.Number)
		r, err := offscreen.New(offscreen.Config{Device: d.Number})
		if d.Err != nil {
			require.ErrorContains(t, err, d.Err.Error())
			continue
		}
		require.NoError(t, err)
		assert.Equal(t, d.Name, r.Device())
		require.NoError(t, enlarge(r, noise(1)))
		require.NoError(t, r.Close())
		if strings.Contains(d.Name, "llvmpipe") {
			assert.True(t, d.Software)
		}
		if strings.Contains(d.Version, "Mesa") && runtime.GOOS != "windows" {
			assert.Regexp(t, `^4\.3 `, d.Version, "TestMain's cap is not in force")
		}
	}
}

func TestAWrongNumberNamesTheRightOnes(t *testing.T) {
	list := devices(t)
	for _, number := range []int{-1, len(list) + 1} {
		_, err := offscreen.New(offscreen.Config{Device: number})
		require.ErrorIs(t, err, gpu.ErrUnavailable)
		require.ErrorContains(t, err, fmt.Sprintf("no device %d; use 1 for %s", number, list[0].Name))
	}
}

func TestADeviceThatFailsItsTestIsListedWithTheReason(t *testing.T) {
	name := devices(t)[0].Name
	(&probe.Probe{LoseAt: 1}).Install(t)
	list, err := offscreen.Devices()
	require.NoError(t, err)
	assert.Equal(t, name, list[0].Name)
	require.ErrorContains(t, list[0].Err, "known-answer test failed")
}
