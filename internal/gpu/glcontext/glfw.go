//go:build glfw && cgo && !nogpu && (linux || windows || freebsd) && !android

package glcontext

/*
#cgo LDFLAGS: -Wl,--wrap=glfwInit -Wl,--wrap=glfwTerminate -Wl,--wrap=glfwCreateWindow -Wl,--wrap=glfwDestroyWindow
#cgo LDFLAGS: -Wl,--wrap=glfwDefaultWindowHints -Wl,--wrap=glfwWindowHint -Wl,--wrap=glfwWindowHintString
#include "glfw_hooks.h"
*/
import "C"

import (
	"fmt"
	"strings"
	"sync"

	_ "github.com/go-gl/glfw/v3.3/glfw" // links the C library, once for this package and the application

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

var glfwPlatform = []platform{func(bool) []candidate {
	return []candidate{{name: "GLFW", open: openGLFW, isDevice: true, users: &windowUsers}}
}}

// GLFW wants one thread for all that concerns windows, and Windows destroys a window when its thread ends. So this
// one lasts, and GLFW is never terminated, which would also close the application's windows.
var (
	windowThread = sync.OnceValue(startWorker)
	windowMutex  sync.Mutex
)

func onWindowThread(f func()) {
	windowMutex.Lock()
	defer windowMutex.Unlock()
	windowThread().Do(f)
}

func openGLFW() (destroy func(), err error) {
	var window *C.GLFWwindow
	var problem [256]C.char
	onWindowThread(func() { window = C.gpuresizeOpenWindow(&problem[0], C.size_t(len(problem))) })
	if window == nil {
		return nil, fmt.Errorf("cannot open a hidden window: %s", strings.TrimSpace(C.GoString(&problem[0])))
	}
	C.glfwMakeContextCurrent(window)
	return func() {
		C.glfwMakeContextCurrent(nil)
		onWindowThread(func() { C.glfwDestroyWindow(window) })
	}, nil
}

// windowUsers holds the threads that have tried for a hidden window, and have not stopped.
var windowUsers sync.Map

// gpuresizeReleaseWindows runs at the start of the application's glfw.Terminate, which would otherwise destroy contexts
// that are current on our threads, and the display connection under them.
//
//export gpuresizeReleaseWindows
func gpuresizeReleaseWindows() {
	for t := range windowUsers.Range {
		t.(*Thread).revoke(fmt.Errorf("%w: the application has called glfw.Terminate", engine.ErrLost))
	}
}

// revoke waits for a running Do, and destroys the context. Unlike the other methods, it may be called at any time.
func (t *Thread) revoke(reason error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.device != nil {
		t.worker.Do(t.release)
		t.revoked = reason
	}
}
