// Package panics carries a panic from a worker goroutine to the goroutine that waits for it, and turns it into an error
// there. Otherwise a bug that one file triggers would end the whole program. It has one file.
package panics

import (
	"fmt"
	"path"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
)

// An Error is a recovered panic.
type Error struct {
	value any
	// site is the function and line that panicked, which the stack of another goroutine would not show.
	site string
}

func (e *Error) Error() string { return fmt.Sprintf("internal error: %v, in %s", e.value, e.site) }

// newError wraps what recover returned. It must be called from the deferred function, while the stack is still there.
func newError(value any) *Error {
	if e, ok := value.(*Error); ok {
		return e
	}
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers)])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(strings.TrimPrefix(frame.Function, "internal/"), "runtime") {
			return &Error{value, fmt.Sprintf("%s (%s:%d)", path.Base(frame.Function), path.Base(frame.File), frame.Line)}
		}
	}
}

// Catch returns f's error, or an [*Error] if f panics.
func Catch(f func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = newError(value)
		}
	}()
	return f()
}

// A Group is a [sync.WaitGroup] whose Wait panics if one of its goroutines did. The zero Group is ready for use, and so
// is one whose Wait has ended.
//
// A goroutine that others wait for on a channel must release them in a deferred call, so that they reach Wait.
type Group struct {
	running sync.WaitGroup
	first   atomic.Pointer[Error]
}

// Go runs f on a new goroutine.
func (g *Group) Go(f func()) {
	g.Add(1)
	go func() {
		defer g.Done()
		f()
	}()
}

// Add counts n goroutines that the caller starts itself, which saves the allocation in Go.
func (g *Group) Add(n int) { g.running.Add(n) }

// Done ends a goroutine that Add counted. It recovers only when it is deferred directly: defer g.Done().
func (g *Group) Done() {
	if value := recover(); value != nil {
		g.first.CompareAndSwap(nil, newError(value))
	}
	g.running.Done()
}

// Wait waits for all the goroutines, and then panics with an [*Error] for the first that panicked.
func (g *Group) Wait() {
	g.running.Wait()
	if e := g.first.Swap(nil); e != nil {
		panic(e)
	}
}
