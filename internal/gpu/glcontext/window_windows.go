//go:build cgo && !nogpu

package glcontext

import (
	"errors"
	"fmt"
	"runtime"
	"sync"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	user32            = windows.NewLazySystemDLL("user32.dll")
	registerClass     = user32.NewProc("RegisterClassW")
	createWindowEx    = user32.NewProc("CreateWindowExW")
	destroyWindow     = user32.NewProc("DestroyWindow")
	defWindowProc     = user32.NewProc("DefWindowProcW")
	getDC             = user32.NewProc("GetDC")
	getMessage        = user32.NewProc("GetMessageW")
	dispatchMessage   = user32.NewProc("DispatchMessageW")
	postThreadMessage = user32.NewProc("PostThreadMessageW")
)

const (
	csOwnDC        = 0x0020
	wmClose        = 0x0010
	wmQuit         = 0x0012
	wsPopup        = 0x80000000
	wsClipSiblings = 0x04000000
	wsClipChildren = 0x02000000
)

// windowClass is Win32's WNDCLASSW.
type windowClass struct {
	style                    uint32
	procedure                uintptr
	classExtra, windowExtra  int32
	instance                 windows.Handle
	icon, cursor, background windows.Handle
	menuName, className      *uint16
}

// message is Win32's MSG, of which only the size and alignment matter here.
type message struct {
	_ [4]uintptr
	_ [4]uint32
}

// call calls a Win32 function that returns zero on failure. The directive keeps what its arguments point to in place.
//
//go:uintptrescapes
func call(p *windows.LazyProc, args ...uintptr) (uintptr, error) {
	if err := p.Find(); err != nil {
		return 0, err
	}
	result, _, err := p.Call(args...)
	switch {
	case result != 0:
		return result, nil
	case errors.Is(err, windows.ERROR_SUCCESS):
		return 0, fmt.Errorf("%s failed", p.Name)
	default:
		return 0, fmt.Errorf("%s: %w", p.Name, err)
	}
}

// hiddenClass registers the class of all hidden windows. It is done once, since Go never frees a callback.
var hiddenClass = sync.OnceValues(func() (*windowClass, error) {
	class := &windowClass{style: csOwnDC, procedure: windows.NewCallback(handleMessage)}
	// With the address in the name, two copies of this package can share a process.
	class.className = windows.StringToUTF16Ptr(fmt.Sprintf("gpuresize-%x", class.procedure))
	if err := windows.GetModuleHandleEx(0, nil, &class.instance); err != nil {
		return nil, err
	}
	_, err := call(registerClass, uintptr(unsafe.Pointer(class)))
	return class, err
})

// handleMessage is the window procedure. It ignores a request to close, such as taskkill sends to every window of a
// process, because the default is to destroy the window under its context.
func handleMessage(window, id, wParam, lParam uintptr) uintptr {
	if uint32(id) == wmClose {
		return 0
	}
	result, _, _ := defWindowProc.Call(window, id, wParam, lParam)
	return result
}

// A hiddenWindow is a window that is never shown, with a thread that only handles its messages.
//
// A program that broadcasts a message waits for every top-level window to answer, which the context's thread cannot do
// while it is idle or resizing. A message-only window gets no broadcasts, but drivers do not promise to accept one.
type hiddenWindow struct {
	// dc is the window's own device context. Any thread may use it, and it lasts as long as the window.
	dc        uintptr
	thread    uint32
	destroyed chan struct{}
}

// openHiddenWindow opens a window and runs prepare on its thread.
func openHiddenWindow(prepare func(dc uintptr) error) (*hiddenWindow, error) {
	w := &hiddenWindow{destroyed: make(chan struct{})}
	opened := make(chan error)
	go w.run(prepare, opened)
	if err := <-opened; err != nil {
		<-w.destroyed
		return nil, err
	}
	return w, nil
}

func (w *hiddenWindow) run(prepare func(dc uintptr) error, opened chan<- error) {
	// The thread is never unlocked, so its message queue ends with the goroutine.
	runtime.LockOSThread()
	defer close(w.destroyed)
	w.thread = windows.GetCurrentThreadId()
	handle, err := createWindow()
	if err != nil {
		opened <- fmt.Errorf("cannot open a hidden window, which needs a desktop: %w", err)
		return
	}
	defer destroyWindow.Call(handle) //nolint:errcheck // the end of the thread would destroy it anyway
	if w.dc, err = call(getDC, handle); err == nil {
		err = prepare(w.dc)
	}
	opened <- err
	if err == nil {
		pumpMessages()
	}
}

func createWindow() (handle uintptr, err error) {
	class, err := hiddenClass()
	if err != nil {
		return 0, err
	}
	// SetPixelFormat asks for the two clipping styles.
	return call(createWindowEx, 0, uintptr(unsafe.Pointer(class.className)), 0, wsPopup|wsClipSiblings|wsClipChildren,
		0, 0, 1, 1, 0, 0, uintptr(class.instance), 0)
}

// pumpMessages handles the thread's messages until WM_QUIT.
func pumpMessages() {
	var m message
	for {
		if more, _, _ := getMessage.Call(uintptr(unsafe.Pointer(&m)), 0, 0, 0); int32(more) <= 0 {
			return
		}
		_, _, _ = dispatchMessage.Call(uintptr(unsafe.Pointer(&m)))
	}
}

// close destroys the window and waits for that.
func (w *hiddenWindow) close() {
	select {
	case <-w.destroyed: // by another's WM_QUIT; the thread's number may have been reused
	default:
		if _, err := call(postThreadMessage, uintptr(w.thread), wmQuit, 0, 0); err == nil {
			<-w.destroyed
		}
	}
}
