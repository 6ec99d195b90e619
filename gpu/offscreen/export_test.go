//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package offscreen

// OnThread runs f with the resizer's context current.
func (r *Resizer) OnThread(f func()) { r.thread.Do(f) }

// SetCancelableFetches sets the size of the parts of a call that can be canceled.
func (r *Resizer) SetCancelableFetches(n int64) { r.cancelableFetches = n }
