// Package timing times functions side by side, and prints the results as the tables that the docs carry.
package timing

import (
	"runtime"
	"slices"
	"time"
)

// turn is how long a function keeps its turn. A short one repeats, so that most of its runs find the caches warm.
const turn = 15 * time.Millisecond

// Medians returns each function's median time. They take turns for so many rounds, so that whatever else the machine
// does slows them all alike. One round before those is not counted.
func Medians(rounds int, runs ...func()) []time.Duration {
	times := make([][]time.Duration, len(runs))
	for _, run := range runs {
		run()
	}
	for range rounds {
		for i, run := range runs {
			// Garbage that one function leaves must not be collected in another's time.
			runtime.GC()
			for spent := time.Duration(0); spent < turn; {
				start := time.Now()
				run()
				lap := time.Since(start)
				times[i], spent = append(times[i], lap), spent+lap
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
