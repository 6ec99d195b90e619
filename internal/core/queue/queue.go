// Package queue is the ring buffer for the frames that a stream has in flight. All streams share it, so that they have
// the same depth and return each frame after the same number of pushes.
package queue

const (
	// defaultDepth allows one frame each in upload, compute and readback.
	defaultDepth = 3
	// maxDepth is the largest depth. It is far past where more depth stops hiding latency.
	maxDepth = 16
)

// A Queue is a ring buffer whose values are reused and never move.
type Queue[T any] struct {
	values       []T
	first, count int
}

// New returns an empty queue. A depth below 1 means defaultDepth, and one above maxDepth means maxDepth.
func New[T any](depth int) Queue[T] {
	if depth < 1 {
		depth = defaultDepth
	}
	return Queue[T]{values: make([]T, min(depth, maxDepth))}
}

// Depth returns how many values fill the queue.
func (q *Queue[T]) Depth() int { return len(q.values) }

// Len returns how many values are in the queue.
func (q *Queue[T]) Len() int { return q.count }

// Next returns the value that Push will add. The queue must not be full.
func (q *Queue[T]) Next() *T { return &q.values[(q.first+q.count)%len(q.values)] }

// Push adds the next value, and reports whether that fills the queue.
func (q *Queue[T]) Push() (full bool) {
	q.count++
	return q.count == len(q.values)
}

// Pop removes the oldest value, which stays as it is until Next returns it. The queue must not be empty.
func (q *Queue[T]) Pop() *T {
	oldest := &q.values[q.first]
	q.first, q.count = (q.first+1)%len(q.values), q.count-1
	return oldest
}
