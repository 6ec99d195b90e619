// Package glcontext gives an OpenGL context that needs no visible window, on a thread of its own.
//
// Read thread.go first: it tries each candidate device in turn. egl.go, wgl_windows.go and glfw.go list the candidates,
// devices.go numbers them, and precheck_unix.go tells without loading a driver that there is no GPU.
// glfw_hooks.c keeps the hidden window and an application that also uses GLFW out of each other's way.
package glcontext

import (
	"errors"
	"fmt"
	"iter"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// A candidate is one way to get a context.
type candidate struct {
	name string
	// open makes a context current on the calling thread, and returns what destroys it.
	open func() (destroy func(), err error)
	// err, where it is not nil, says why there is nothing to open.
	err error
	// isDevice means that this is a device, and not a second way to one or the lack of any.
	isDevice bool
	// users is set where the application can take the context away. It has as keys the Threads to revoke before that.
	users *sync.Map
}

// A device is an engine's device in the current context.
type device interface {
	engine.StreamDevice
	Renderer() string
	Close()
}

// Intercept is nil outside tests, which put it between each new context and its user to make a sound driver fail.
var Intercept func(engine.StreamDevice) engine.StreamDevice

// A Thread runs functions with its context current. Its methods must not be called concurrently.
type Thread struct {
	worker   worker
	renderer string
	// users is that of the last candidate that had one.
	users *sync.Map

	// mutex is held while the worker runs, since revoke comes from the application's thread.
	mutex   sync.Mutex
	device  device
	destroy func()
	revoked error
	skipped bool
}

// Do runs f on the thread and waits for it. If f panics, so does Do. Once the application has taken the context away, Do
// skips f, and Err says why.
func (t *Thread) Do(f func()) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.skipped = t.revoked != nil; !t.skipped {
		t.worker.Do(f)
	}
}

// Err returns nil if the last Do ran its function, and else an error that wraps [engine.ErrLost].
func (t *Thread) Err() error {
	if t.skipped {
		return t.revoked
	}
	return nil
}

func (t *Thread) stop() {
	if t.users != nil {
		t.users.Delete(t)
	}
	t.worker.stop()
}

// Start tries each way to get a context, hardware first, until one has OpenGL 4.3 and accept returns nil for it.
// Accept runs on the thread. The error gives the reason against each.
func Start(allowSoftware bool, accept func(engine.Device) error) (*Thread, error) {
	if err := precheck(allowSoftware); err != nil {
		return nil, err
	}
	return start(allowSoftware, accept, candidates(allowSoftware))
}

func start(allowSoftware bool, accept func(engine.Device) error, list iter.Seq[candidate]) (*Thread, error) {
	t := &Thread{worker: startWorker()}
	var reasons []string
	found := false
	t.Do(func() {
		for c := range list {
			err := t.try(c, allowSoftware, accept).Err
			if found = err == nil; found {
				return
			}
			if reason := c.name + ": " + err.Error(); !slices.Contains(reasons, reason) {
				reasons = append(reasons, reason)
			}
		}
	})
	if !found {
		t.stop()
		return nil, errors.New(strings.Join(reasons, "; "))
	}
	return t, nil
}

// try leaves the candidate's context current, unless what it returns has an error.
func (t *Thread) try(c candidate, allowSoftware bool, accept func(engine.Device) error) (info Info) {
	if c.err != nil {
		return Info{Err: c.err}
	}
	if c.users != nil {
		t.users = c.users
		t.users.Store(t, nil)
	}
	destroy, err := c.open()
	if err != nil {
		return Info{Err: err}
	}
	info.Name, info.Version = identify()
	info.Software = IsSoftware(info.Name)
	d, err := openDevice()
	if err != nil {
		destroy()
		info.Err = err
		return info
	}
	t.device, t.destroy, t.renderer = d, destroy, d.Renderer()
	switch {
	case info.Software && !allowSoftware:
		err = errors.New("a software rasteriser is slower than the CPU back end")
	case Intercept != nil:
		err = accept(Intercept(d))
	default:
		err = accept(d)
	}
	if err != nil {
		t.release()
		info.Err = fmt.Errorf("%s: %w", info.Name, err)
	}
	return info
}

func (t *Thread) release() {
	t.device.Close()
	t.destroy()
	t.device, t.destroy = nil, nil
}

// IsSoftware knows the rasterisers of Mesa, Google, Windows and macOS by GL_RENDERER, also behind Zink, virgl or D3D12.
func IsSoftware(renderer string) bool {
	renderer = strings.ToLower(renderer)
	return slices.ContainsFunc([]string{
		"llvmpipe", "softpipe", "lavapipe", "swrast", "software rasterizer", "swiftshader", "basic render", "gdi generic",
		"apple software renderer",
	}, func(name string) bool { return strings.Contains(renderer, name) })
}

// Renderer returns the driver's name for the GPU.
func (t *Thread) Renderer() string { return t.renderer }

// Close destroys the context and ends the thread.
func (t *Thread) Close() {
	t.Do(t.release)
	t.stop()
}

// A worker is a goroutine that keeps one thread to itself.
type worker struct {
	work chan func()
	// done carries what each function panicked with, or nil.
	done chan any
}

func startWorker() worker {
	w := worker{make(chan func()), make(chan any)}
	go func() {
		// The thread is never unlocked, so it ends with the goroutine, and so does what a driver left in it.
		runtime.LockOSThread()
		for f := range w.work {
			w.run(f)
		}
	}()
	return w
}

func (w worker) run(f func()) {
	defer func() { w.done <- recover() }()
	f()
}

// Do runs f on the thread and waits for it. If f panics, as an image's own At may, so does Do, where the caller can
// recover.
func (w worker) Do(f func()) {
	w.work <- f
	if v := <-w.done; v != nil {
		panic(v)
	}
}

func (w worker) stop() { close(w.work) }
