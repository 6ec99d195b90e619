package main

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
)

// stats is what the compiler reports of one shader.
type stats struct {
	// vgprs is the vector registers of an invocation, and waves how many wavefronts a SIMD can then hold.
	vgprs, waves int
	// instructions counts the lines of the disassembly, so a loop's body counts once.
	instructions int
	// spilled counts registers, scalar and vector, and scratch the bytes of memory for a wave.
	spilled, scratch int
}

var instruction = regexp.MustCompile(`(?m)^\s+(s|v|ds|image|t?buffer|global|flat|scratch)_\w+.*; [0-9a-f]{8}`)

// parseStats reads what radeonsi prints for exactly one shader under AMD_DEBUG=stats,asm.
func parseStats(report string) (s stats, err error) {
	for _, field := range []struct {
		label string
		sum   *int
	}{
		{"VGPRS", &s.vgprs},
		{"Max Waves", &s.waves},
		{"Spilled SGPRs", &s.spilled},
		{"Spilled VGPRs", &s.spilled},
		{"Scratch", &s.scratch},
	} {
		found := regexp.MustCompile(`(?m)^`+field.label+`: (\d{1,9})\b`).FindAllStringSubmatch(report, -1)
		if len(found) != 1 {
			return stats{}, fmt.Errorf("the driver printed %q %d times, not once", field.label, len(found))
		}
		value, _ := strconv.Atoi(found[0][1]) // nine digits fit
		*field.sum += value
	}
	if s.instructions = len(instruction.FindAllStringIndex(report, -1)); s.instructions == 0 {
		return stats{}, errors.New("the driver printed no disassembly")
	}
	return s, nil
}

// check reports a spill, any use of scratch memory, or more VGPRs than a limit that is not 0.
func (s stats) check(maxVGPRs int) error {
	switch {
	case s.spilled > 0 || s.scratch > 0:
		return fmt.Errorf("spills %d registers and uses %d bytes of scratch memory", s.spilled, s.scratch)
	case maxVGPRs > 0 && s.vgprs > maxVGPRs:
		return fmt.Errorf("needs %d VGPRs, over the limit of %d", s.vgprs, maxVGPRs)
	}
	return nil
}
