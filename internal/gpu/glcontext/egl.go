//go:build cgo && !nogpu && (linux || freebsd) && !android

package glcontext

/*
#cgo linux LDFLAGS: -ldl
#include <dlfcn.h>
#include <stddef.h>
#include <stdint.h>

// libEGL is opened at run time, so neither it nor its headers are needed to build or to start.
// Handles cross to Go as integers, because a driver's need not be addresses.
typedef uintptr_t handle;

enum {
	EGL_PBUFFER_BIT = 0x0001,
	EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT = 0x0001,
	EGL_OPENGL_BIT = 0x0008,
	EGL_SURFACE_TYPE = 0x3033,
	EGL_NONE = 0x3038,
	EGL_RENDERABLE_TYPE = 0x3040,
	EGL_EXTENSIONS = 0x3055,
	EGL_CONTEXT_MAJOR_VERSION = 0x3098,
	EGL_OPENGL_API = 0x30A2,
	EGL_CONTEXT_MINOR_VERSION = 0x30FB,
	EGL_CONTEXT_OPENGL_PROFILE_MASK = 0x30FD,
	EGL_PLATFORM_DEVICE_EXT = 0x313F,
	EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY = 0x31BD,
	EGL_LOSE_CONTEXT_ON_RESET = 0x31BF,
	EGL_PLATFORM_SURFACELESS_MESA = 0x31DD,
	EGL_DRM_RENDER_NODE_FILE_EXT = 0x3377,
};

static struct {
	int32_t (*GetError)(void);
	const char *(*QueryString)(handle, int32_t);
	unsigned (*Initialize)(handle, int32_t *, int32_t *);
	unsigned (*BindAPI)(unsigned);
	unsigned (*ChooseConfig)(handle, const int32_t *, handle *, int32_t, int32_t *);
	handle (*CreateContext)(handle, handle, handle, const int32_t *);
	unsigned (*MakeCurrent)(handle, handle, handle, handle);
	unsigned (*DestroyContext)(handle, handle);
	unsigned (*ReleaseThread)(void);
	handle (*GetPlatformDisplayEXT)(unsigned, handle, const int32_t *);
	unsigned (*QueryDevicesEXT)(int32_t, handle *, int32_t *);
	const char *(*QueryDeviceStringEXT)(handle, int32_t);
} egl;

// loadLibrary returns NULL, or what is wrong.
static const char *loadLibrary(void) {
	void *library = dlopen("libEGL.so.1", RTLD_NOW | RTLD_LOCAL);
	if (!library) return dlerror();
	void *(*extension)(const char *) = dlsym(library, "eglGetProcAddress");
	if (!extension) return dlerror();
#define CORE(name) if (!(egl.name = dlsym(library, "egl" #name))) return dlerror()
	CORE(GetError);
	CORE(QueryString);
	CORE(Initialize);
	CORE(BindAPI);
	CORE(ChooseConfig);
	CORE(CreateContext);
	CORE(MakeCurrent);
	CORE(DestroyContext);
	CORE(ReleaseThread);
	egl.GetPlatformDisplayEXT = extension("eglGetPlatformDisplayEXT");
	egl.QueryDevicesEXT = extension("eglQueryDevicesEXT");
	egl.QueryDeviceStringEXT = extension("eglQueryDeviceStringEXT");
	return NULL;
}

static int32_t lastError(void) { return egl.GetError(); }

static const char *clientExtensions(void) {
	return egl.GetPlatformDisplayEXT ? egl.QueryString(0, EGL_EXTENSIONS) : NULL;
}

static int32_t listDevices(handle *devices, int32_t room) {
	int32_t count = 0;
	return egl.QueryDevicesEXT && egl.QueryDeviceStringEXT && egl.QueryDevicesEXT(room, devices, &count) ? count : 0;
}

static const char *deviceString(handle device, int32_t name) { return egl.QueryDeviceStringEXT(device, name); }

static handle openDisplay(unsigned platform, handle device) {
	handle display = egl.GetPlatformDisplayEXT(platform, device, NULL);
	return display && egl.Initialize(display, NULL, NULL) ? display : 0;
}

// createContext asks to be told of resets, without which a dead context may go on giving old pixels and no error.
// It falls back on a plain context, and then on any version, so that the caller can say which one the driver has.
static handle createContext(handle display) {
	const int32_t wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
	const int32_t robust[] = {
		EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET,
		EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 3,
		EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT, EGL_NONE,
	};
	const int32_t *plain = robust + 2;
	handle config = 0; // if none matches, this is EGL_NO_CONFIG_KHR
	int32_t count = 0;
	if (!egl.BindAPI(EGL_OPENGL_API) || !egl.ChooseConfig(display, wanted, &config, 1, &count)) return 0;
	handle context = egl.CreateContext(display, config, 0, robust);
	if (!context) context = egl.CreateContext(display, config, 0, plain);
	return context ? context : egl.CreateContext(display, config, 0, NULL);
}

static unsigned makeCurrent(handle display, handle context) { return egl.MakeCurrent(display, 0, 0, context); }

static void destroyContext(handle display, handle context) {
	makeCurrent(display, 0);
	egl.DestroyContext(display, context);
	egl.ReleaseThread();
}
*/
import "C"

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
)

var nativePlatform = []platform{eglCandidates}

var loadEGL = sync.OnceValue(func() error {
	if problem := C.loadLibrary(); problem != nil {
		return errors.New(C.GoString(problem))
	}
	return nil
})

// An eglDevice is what EGL tells of a device before its driver is started.
type eglDevice struct {
	candidate
	extensions []string
	// renderNode is the device's file in /dev/dri, if it has one.
	renderNode string
}

func eglDevices() []eglDevice {
	if !hasExtension(C.clientExtensions(), "EGL_EXT_platform_device") {
		return nil
	}
	var handles [32]C.handle
	var devices []eglDevice
	for _, handle := range handles[:C.listDevices(&handles[0], C.int32_t(len(handles)))] {
		extensions := C.deviceString(handle, C.EGL_EXTENSIONS)
		d := eglDevice{candidate: eglCandidate(C.EGL_PLATFORM_DEVICE_EXT, handle), extensions: strings.Fields(C.GoString(extensions))}
		if hasExtension(extensions, "EGL_EXT_device_drm_render_node") {
			d.renderNode = C.GoString(C.deviceString(handle, C.EGL_DRM_RENDER_NODE_FILE_EXT))
		}
		devices = append(devices, d)
	}
	return devices
}

// deviceCandidates puts the hardware first, and leaves out the software unless it is allowed. Under WSL, Mesa has the
// GPU behind its software device, so that one stays, to be judged by its renderer.
func deviceCandidates(devices []eglDevice, allowSoftware bool) []candidate {
	var hardware, software []candidate
	for _, d := range devices {
		if slices.Contains(d.extensions, "EGL_MESA_device_software") {
			software = append(software, d.candidate)
			continue
		}
		// Mesa would log a warning about a node that it cannot open. NVIDIA's driver has nodes of its own to use.
		if d.renderNode != "" && !slices.Contains(d.extensions, "EGL_NV_device_cuda") {
			d.err = checkAccess(d.renderNode)
		}
		hardware = append(hardware, d.candidate)
	}
	if allowSoftware || hasWSLDevice() {
		return append(hardware, software...)
	}
	return hardware
}

// eglCandidates lists the hardware devices, then the software ones, then Mesa's own choice.
func eglCandidates(allowSoftware bool) []candidate {
	if err := loadEGL(); err != nil {
		return []candidate{eglFailure(err)}
	}
	devices := eglDevices()
	list, count := deviceCandidates(devices, allowSoftware), len(devices)
	if count > 0 && len(list) == 0 {
		return []candidate{eglFailure(errors.New("the only device is a software rasteriser"))}
	}
	if hasExtension(C.clientExtensions(), "EGL_MESA_platform_surfaceless") && (count == 0 || allowSoftware) {
		c := eglCandidate(C.EGL_PLATFORM_SURFACELESS_MESA, 0)
		c.isDevice = count == 0
		list = append(list, c)
	}
	if len(list) == 0 {
		return []candidate{eglFailure(errors.New("no OpenGL driver is installed that works without a display"))}
	}
	return list
}

func hasExtension(list *C.char, name string) bool {
	return slices.Contains(strings.Fields(C.GoString(list)), name)
}

func eglFailure(reason error) candidate {
	return candidate{name: "EGL", err: reason}
}

// eglCandidate never terminates its display. EGL gives the whole process one for each device and counts no
// references, so that would destroy the contexts of other resizers, and of the application.
func eglCandidate(platform C.uint, device C.handle) candidate {
	failed := func(step string) error { return fmt.Errorf("cannot %s (error %#x)", step, C.lastError()) }
	return candidate{name: "EGL", isDevice: true, open: func() (func(), error) {
		display := C.openDisplay(platform, device)
		if display == 0 {
			return nil, failed("start the driver")
		}
		context := C.createContext(display)
		if context == 0 {
			return nil, failed("create an OpenGL context")
		}
		destroy := func() { C.destroyContext(display, context) }
		if C.makeCurrent(display, context) == 0 {
			defer destroy()
			return nil, failed("use a context without a surface")
		}
		return destroy, nil
	}}
}
