//go:build cgo && !nogpu

package glcontext

import (
	"fmt"
	"sync"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	gdi32             = windows.NewLazySystemDLL("gdi32.dll")
	choosePixelFormat = gdi32.NewProc("ChoosePixelFormat")
	setPixelFormat    = gdi32.NewProc("SetPixelFormat")

	// go-gl imports opengl32.dll, so it is loaded already, and the bare name finds that very copy. It need not be the
	// system's: Mesa's is put beside the executable.
	opengl32          = windows.NewLazyDLL("opengl32.dll")
	wglCreateContext  = opengl32.NewProc("wglCreateContext")
	wglDeleteContext  = opengl32.NewProc("wglDeleteContext")
	wglMakeCurrent    = opengl32.NewProc("wglMakeCurrent")
	wglGetProcAddress = opengl32.NewProc("wglGetProcAddress")
)

const (
	pfdDrawToWindow  = 0x04
	pfdSupportOpenGL = 0x20

	wglContextMajorVersion       = 0x2091
	wglContextMinorVersion       = 0x2092
	wglContextProfileMask        = 0x9126
	wglContextCoreProfileBit     = 0x0001
	wglResetNotificationStrategy = 0x8256
	wglLoseContextOnReset        = 0x8252
)

// pixelFormat is Win32's PIXELFORMATDESCRIPTOR. The zeros ask for RGBA, with no depth or stencil buffer.
type pixelFormat struct {
	size, version        uint16
	flags                uint32
	pixelType, colorBits uint8
	_                    [30]uint8
}

// nativePlatform has one device, the GPU that Windows gives to the process.
var nativePlatform = []platform{func(bool) []candidate {
	return []candidate{{name: "WGL", open: openWGL, isDevice: true}}
}}

// wglMutex makes threads take turns at creating and deleting contexts, which loads and unloads the driver.
var wglMutex sync.Mutex

func openWGL() (destroy func(), err error) {
	wglMutex.Lock()
	defer wglMutex.Unlock()
	window, err := openHiddenWindow(setOpenGLFormat)
	if err != nil {
		return nil, err
	}
	context, err := createContext(window.dc)
	if err != nil {
		window.close()
		return nil, fmt.Errorf("cannot create an OpenGL context: %w", err)
	}
	return func() {
		wglMutex.Lock()
		defer wglMutex.Unlock()
		_, _ = call(wglMakeCurrent, 0, 0) // nothing can be done about a failure
		deleteContext(context)
		window.close()
	}, nil
}

func setOpenGLFormat(dc uintptr) error {
	format := pixelFormat{version: 1, flags: pfdDrawToWindow | pfdSupportOpenGL, colorBits: 24}
	format.size = uint16(unsafe.Sizeof(format))
	number, err := call(choosePixelFormat, dc, uintptr(unsafe.Pointer(&format)))
	if err == nil {
		_, err = call(setPixelFormat, dc, number, uintptr(unsafe.Pointer(&format)))
	}
	if err != nil {
		return fmt.Errorf("no OpenGL driver is installed for this desktop: %w", err)
	}
	return nil
}

// createContext makes a context current. It starts with a legacy one, since only a current context gives the function
// that creates others. If the driver has no 4.3, that one stays, so that the caller can say which version it has.
func createContext(dc uintptr) (uintptr, error) {
	context, err := call(wglCreateContext, dc)
	if err != nil {
		return 0, err
	}
	if _, err = call(wglMakeCurrent, dc, context); err == nil {
		if core := createCoreContext(extension("wglCreateContextAttribsARB"), dc); core != 0 {
			defer deleteContext(context)
			context = core
			_, err = call(wglMakeCurrent, dc, context)
		}
	}
	if err != nil {
		deleteContext(context)
		return 0, err
	}
	return context, nil
}

// extension returns the address of a function of the current context's driver, or zero.
func extension(name string) uintptr {
	text := []byte(name + "\x00")
	address, err := call(wglGetProcAddress, uintptr(unsafe.Pointer(&text[0])))
	// Some drivers return 1, 2, 3 or -1 for a function that they lack.
	if err != nil || address <= 3 || address == ^uintptr(0) {
		return 0
	}
	return address
}

// createCoreContext returns a context of OpenGL 4.3 core, with reset notification if the driver has that, or zero.
// The driver's wglCreateContextAttribsARB is at the address create, unless that is zero.
func createCoreContext(create, dc uintptr) uintptr {
	if create == 0 {
		return 0
	}
	for _, resets := range [][2]int32{{wglResetNotificationStrategy, wglLoseContextOnReset}, {}} {
		attributes := [...]int32{
			wglContextMajorVersion, 4, wglContextMinorVersion, 3, wglContextProfileMask, wglContextCoreProfileBit,
			resets[0], resets[1], 0,
		}
		if context, _, _ := syscall.SyscallN(create, dc, 0, uintptr(unsafe.Pointer(&attributes))); context != 0 {
			return context
		}
	}
	return 0
}

func deleteContext(context uintptr) {
	_, _ = call(wglDeleteContext, context) // nothing can be done about a failure
}
