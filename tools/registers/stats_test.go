package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const report = `Shader Stats: SGPRS: 16 VGPRS: 132 Scratch: 0 Max Waves: 1 Spilled SGPRs: 0 Spilled VGPRs: 0
 BB0:
	v_lshlrev_b32_e32 v0, 4, v0                       ; 24000084
	buffer_load_dwordx4 v[4:7], v0, s[4:7], 0 offen   ; e05c1000 80010400
	s_endpgm                                          ; bf810000

SGPRS: 16
VGPRS: 132
Spilled SGPRs: 0
Spilled VGPRs: 0
Scratch: 0 bytes per wave
Max Waves: 1
`

func TestTheLimitOnVGPRsIsInclusive(t *testing.T) {
	s, err := parseStats(report)
	require.NoError(t, err)
	assert.Equal(t, stats{vgprs: 132, waves: 1, instructions: 3}, s)
	require.NoError(t, s.check(0))
	require.NoError(t, s.check(132))
	require.ErrorContains(t, s.check(128), "needs 132 VGPRs")
}

func TestAnySpillOrScratchFails(t *testing.T) {
	for _, label := range []string{"Spilled SGPRs", "Spilled VGPRs", "Scratch"} {
		s, err := parseStats(strings.Replace(report, "\n"+label+": 0", "\n"+label+": 4", 1))
		require.NoError(t, err)
		require.ErrorContains(t, s.check(0), "spills", label)
	}
}

func TestMissingOrRepeatedStatisticsFail(t *testing.T) {
	for _, text := range []string{"", report + report, strings.ReplaceAll(report, ";", ""), report[:len(report)-4]} {
		_, err := parseStats(text)
		require.Error(t, err, text)
	}
}

func FuzzParseStats(f *testing.F) {
	f.Add(report)
	f.Fuzz(func(t *testing.T, text string) {
		if s, err := parseStats(text); err == nil {
			assert.Positive(t, s.instructions)
			assert.GreaterOrEqual(t, min(s.vgprs, s.waves, s.spilled, s.scratch), 0)
		}
	})
}
