// Package timing times functions side by side, and prints the results as the tables that the docs carry.
// Start with timing.go, which measures; table.go formats the results.
package timing

import (
	"runtime"
	"slices"
	"time"
)

// minTurnTime is the least time that a function runs for in each round. A short one repeats, so that most of its
// runs find the caches warm.
const minTurnTime = 15 * time.Millisecond

// Medians returns each function's median time. They take turns for the given number of rounds, so that whatever else the machine
// does slows them all alike. A warm-up round comes first, and is not counted.
func Medians(rounds int, runs ...func()) []time.Duration {
	times := make([][]time.Duration, len(runs))
	for _, run := range runs {
		run()
	}
	for range rounds {
		for i, run := range runs {
			// Garbage that one function leaves must not be collected in another's time.
			runtime.GC()
			for spent := time.Duration(0); spent < minTurnTime; {
				start := time.Now()
				run()
				elapsed := time.Since(start)
				times[i], spent = append(times[i], elapsed), spent+elapsed
			}
		}
	}
	medians := make([]time.Duration, len(runs))
	for i := range medians {
		medians[i] = Median(times[i])
	}
	return medians
}

// Median returns the middle one of the times, which it sorts.
func Median(times []time.Duration) time.Duration {
	slices.Sort(times)
	return times[len(times)/2]
}
