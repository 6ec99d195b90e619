//go:build cgo && !nogpu && linux && !android

package egltest

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>

typedef uintptr_t handle;
typedef const int32_t *list;
typedef struct { handle context, surface; } binding;

enum {
	EGL_PBUFFER_BIT = 0x0001,
	EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT = 0x0001,
	EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT = 0x0002,
	EGL_OPENGL_BIT = 0x0008,
	EGL_OPENGL_ES3_BIT = 0x0040,
	EGL_ALPHA_SIZE = 0x3021,
	EGL_RED_SIZE = 0x3024,
	EGL_DEPTH_SIZE = 0x3025,
	EGL_STENCIL_SIZE = 0x3026,
	EGL_SURFACE_TYPE = 0x3033,
	EGL_NONE = 0x3038,
	EGL_RENDERABLE_TYPE = 0x3040,
	EGL_HEIGHT = 0x3056,
	EGL_WIDTH = 0x3057,
	EGL_DRAW = 0x3059,
	EGL_GL_COLORSPACE_SRGB = 0x3089,
	EGL_GL_COLORSPACE_LINEAR = 0x308A,
	EGL_CONTEXT_MAJOR_VERSION = 0x3098,
	EGL_GL_COLORSPACE = 0x309D,
	EGL_OPENGL_ES_API = 0x30A0,
	EGL_OPENGL_API = 0x30A2,
	EGL_CONTEXT_MINOR_VERSION = 0x30FB,
	EGL_CONTEXT_OPENGL_PROFILE_MASK = 0x30FD,
	EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE = 0x31B1,
	EGL_PLATFORM_SURFACELESS_MESA = 0x31DD,
};

static void *library;
static handle display;

// EGL is a function of the library, by its result, name and parameters.
#define EGL(result, name, ...) ((result (*)(__VA_ARGS__))dlsym(library, "egl" #name))

static int openDisplay(void) {
	if (!(library = dlopen("libEGL.so.1", RTLD_NOW)) || !dlsym(library, "eglGetPlatformDisplay")) return 0;
	display = EGL(handle, GetPlatformDisplay, unsigned, handle, void *)(EGL_PLATFORM_SURFACELESS_MESA, 0, NULL);
	return display && EGL(unsigned, Initialize, handle, void *, void *)(display, NULL, NULL);
}

static void *lookUp(const char *name) { return EGL(void *, GetProcAddress, const char *)(name); }

static binding create(int es, list contextAttributes, list surfaceAttributes, handle share) {
	const int32_t wanted[] = {
		EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, es ? EGL_OPENGL_ES3_BIT : EGL_OPENGL_BIT,
		EGL_RED_SIZE, 8, EGL_ALPHA_SIZE, 8, EGL_DEPTH_SIZE, 24, EGL_STENCIL_SIZE, 8, EGL_NONE,
	};
	handle configs[64], config = 0;
	int32_t count = 0, red;
	EGL(unsigned, BindAPI, unsigned)(es ? EGL_OPENGL_ES_API : EGL_OPENGL_API);
	EGL(unsigned, ChooseConfig, handle, list, handle *, int32_t, int32_t *)(display, wanted, configs, 64, &count);
	// The deepest come first.
	for (int i = 0; i < count && !config; i++) {
		EGL(unsigned, GetConfigAttrib, handle, handle, int32_t, int32_t *)(display, configs[i], EGL_RED_SIZE, &red);
		if (red == 8) config = configs[i];
	}
	return (binding){
		EGL(handle, CreateContext, handle, handle, handle, list)(display, config, share, contextAttributes),
		EGL(handle, CreatePbufferSurface, handle, handle, list)(display, config, surfaceAttributes),
	};
}

static binding current(void) {
	return (binding){EGL(handle, GetCurrentContext, void)(), EGL(handle, GetCurrentSurface, int32_t)(EGL_DRAW)};
}

static unsigned makeCurrent(binding b) {
	return EGL(unsigned, MakeCurrent, handle, handle, handle, handle)(display, b.surface, b.surface, b.context);
}

static void destroy(binding b) {
	EGL(unsigned, DestroyContext, handle, handle)(display, b.context);
	EGL(unsigned, DestroySurface, handle, handle)(display, b.surface);
}
*/
import "C"

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

// The size of the default framebuffer, which has 8 bits of each of red, green, blue and alpha, with depth and stencil.
const (
	Width  = 96
	Height = 64
)

// Config says how a context differs from the plainest of its profile.
type Config struct {
	// Share is a context whose objects the new one shares.
	Share *Context
	// SRGB makes the default framebuffer one that can encode what is written to it.
	SRGB bool
}

// A Context draws to a pbuffer.
type Context struct {
	mutex   sync.Mutex
	binding C.binding
}

var openDisplay = sync.OnceValue(func() error {
	if C.openDisplay() == 0 {
		return errors.New("there is no libEGL with Mesa's surfaceless platform")
	}
	return gl.InitWithProcAddrFunc(lookUp)
})

func lookUp(name string) unsafe.Pointer {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	return C.lookUp(text)
}

// Open returns a context that lasts until the test ends, and that is checked to be of exactly this profile.
// Call it inside [Profile.Run].
func (p Profile) Open(tb testing.TB, config Config) *Context {
	tb.Helper()
	gputest.Need(tb, openDisplay())
	context := []C.int32_t{C.EGL_CONTEXT_MAJOR_VERSION, C.int32_t(p.Major), C.EGL_CONTEXT_MINOR_VERSION, C.int32_t(p.Minor)}
	var es C.int
	switch p.API {
	case Core:
		context = append(context,
			C.EGL_CONTEXT_OPENGL_PROFILE_MASK, C.EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT, C.EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, 1)
	case Compatibility:
		context = append(context, C.EGL_CONTEXT_OPENGL_PROFILE_MASK, C.EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT)
	case ES:
		es = 1
	}
	context = append(context, C.EGL_NONE)
	var colorSpace C.int32_t = C.EGL_GL_COLORSPACE_LINEAR
	if config.SRGB {
		colorSpace = C.EGL_GL_COLORSPACE_SRGB
	}
	surface := []C.int32_t{C.EGL_WIDTH, Width, C.EGL_HEIGHT, Height, C.EGL_GL_COLORSPACE, colorSpace, C.EGL_NONE}
	var share C.handle
	if config.Share != nil {
		share = config.Share.binding.context
	}

	c := &Context{binding: C.create(es, &context[0], &surface[0], share)}
	tb.Cleanup(func() { C.destroy(c.binding) })
	err := fmt.Errorf("EGL has no context and pbuffer for %s", p.Name)
	if c.binding.context != 0 && c.binding.surface != 0 {
		c.Do(func() { err = p.checkCurrent() })
	}
	gputest.Need(tb, err)
	return c
}

// checkCurrent fails if the caps did not take: without them, Mesa answers any request with its latest version.
func (p Profile) checkCurrent() error {
	want := fmt.Sprintf([...]string{
		Core: "%d.%d (Core Profile) Mesa", Compatibility: "%d.%d (Compatibility Profile) Mesa", ES: "OpenGL ES %d.%d Mesa",
	}[p.API], p.Major, p.Minor)
	if got := gl.GoStr(gl.GetString(gl.VERSION)); !strings.HasPrefix(got, want) {
		return fmt.Errorf("the context is %q, not %q", got, want)
	}
	var count int32
	gl.GetIntegerv(gl.NUM_EXTENSIONS, &count)
	for i := range uint32(count) {
		if name := gl.GoStr(gl.GetStringi(gl.EXTENSIONS, i)); slices.Contains(p.hidden, name) {
			return fmt.Errorf("the driver keeps %s", name)
		}
	}
	return nil
}

// Do runs f with the context current on the caller's thread, and then makes current what was before.
// Calls from several goroutines take turns.
func (c *Context) Do(f func()) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	before := C.current()
	if C.makeCurrent(c.binding) == 0 {
		panic("egltest: the context cannot be made current")
	}
	defer C.makeCurrent(before)
	f()
}
