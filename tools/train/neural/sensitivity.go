package main

import (
	"math/rand/v2"
	"slices"
)

// Outputs that move by more than maxSensitivity levels for one level of the source are penalised, so that video does not
// flicker. The limit is well under the 4 that the method promises, since training sees few of the worst cases.
const (
	maxSensitivity     = 2.4
	sensitivityPenalty = 0.08
)

// penalizeSensitivity runs second on first's example, with every third sample of every third row changed by one level.
// It adds the penalty's gradient to both passes, and returns the largest change of an output, in levels.
func penalizeSensitivity(first, second *pass, random *rand.Rand) (largest float32) {
	const spacing, levels = 3, 255
	e, source := *first.example, *first.example.source
	e.source, source.Pix = &source, slices.Clone(source.Pix)
	for y := 0; y < sourceSize.Y; y += spacing {
		for x := 0; x < sourceSize.X; x += spacing {
			source.Pix[y*source.Stride+x] += float32(2*random.IntN(2)-1) / levels
		}
	}
	second.run(&e)
	phases := e.scale * e.scale
	for phase := range phases {
		before, dBefore, dAfter := first.errors.at(phase, 0), first.dErrors.at(phase, 0), second.dErrors.at(phase, 0)
		for n, after := range second.errors.at(phase, 0) {
			change := levels * (after - before[n])
			largest = max(largest, change, -change)
			excess := change - min(max(change, -maxSensitivity), maxSensitivity)
			dAfter[n] = 2 * levels * sensitivityPenalty * excess / float32(phases)
			dBefore[n] -= dAfter[n]
		}
	}
	return largest
}
