package cpu

import "runtime"

// A semaphore limits the goroutines that resize at once to the number of cores. Each holds one token. Without it, a
// thousand calls that the scheduler interleaves would each hold scratch memory.
type semaphore chan struct{}

// Jobs are in three classes by cost: up to a few milliseconds, up to some tens, and longer. Each class has its own
// semaphore, so that a job never waits for one of a larger class. The scheduler shares the cores among the classes.
const (
	mediumCost = 1 << 25
	largeCost  = 1 << 29
)

var semaphores = [...]semaphore{newSemaphore(), newSemaphore(), newSemaphore()}

func newSemaphore() semaphore { return make(semaphore, runtime.NumCPU()) }

func semaphoreFor(cost float64) semaphore {
	switch {
	case cost < mediumCost:
		return semaphores[0]
	case cost < largeCost:
		return semaphores[1]
	}
	return semaphores[2]
}

// tryAcquire takes a token if one is free, and reports whether it did.
func (s semaphore) tryAcquire() bool {
	select {
	case s <- struct{}{}:
		return true
	default:
		return false
	}
}

// acquire waits for a token. It reports false if done is closed first.
func (s semaphore) acquire(done <-chan struct{}) bool {
	select {
	case s <- struct{}{}:
		return true
	case <-done:
		return false
	}
}

func (s semaphore) release() { <-s }
