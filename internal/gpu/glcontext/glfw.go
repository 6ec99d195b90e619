//go:build glfw && cgo && !nogpu && (linux || windows || freebsd) && !android

package glcontext

/*
#include <stddef.h>
#include <stdio.h>

// These come from the GLFW that go-gl/glfw compiles in. Its Go functions cannot be used to find out whether there is
// a desktop: they log the failure, return nil, and panic at the next call.
typedef struct GLFWwindow GLFWwindow;
typedef void (*GLFWerrorfun)(int, const char *);
GLFWerrorfun glfwSetErrorCallback(GLFWerrorfun);
int glfwGetError(const char **);
int glfwInit(void);
void glfwDefaultWindowHints(void);
void glfwWindowHint(int, int);
GLFWwindow *glfwCreateWindow(int, int, const char *, void *, GLFWwindow *);
void glfwMakeContextCurrent(GLFWwindow *);
void glfwDestroyWindow(GLFWwindow *);

enum {
	GLFW_VISIBLE = 0x00020004,
	GLFW_CONTEXT_VERSION_MAJOR = 0x00022002,
	GLFW_CONTEXT_VERSION_MINOR = 0x00022003,
	GLFW_CONTEXT_ROBUSTNESS = 0x00022005,
	GLFW_OPENGL_PROFILE = 0x00022008,
	GLFW_LOSE_CONTEXT_ON_RESET = 0x00031002,
	GLFW_OPENGL_CORE_PROFILE = 0x00032001,
};

static GLFWwindow *createHidden(int core, int robust) {
	glfwDefaultWindowHints();
	glfwWindowHint(GLFW_VISIBLE, 0);
	if (robust) glfwWindowHint(GLFW_CONTEXT_ROBUSTNESS, GLFW_LOSE_CONTEXT_ON_RESET);
	if (core) {
		glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 4);
		glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
		glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
	}
	GLFWwindow *window = glfwCreateWindow(1, 1, "gpuresize", NULL, NULL);
	glfwDefaultWindowHints();
	return window;
}

// openWindow asks to be told of resets. It falls back on a plain context, and then on any version, so that the caller
// can say which one the driver has.
static GLFWwindow *openWindow(char *problem, size_t room) {
	GLFWerrorfun callback = glfwSetErrorCallback(NULL);
	GLFWwindow *window = NULL;
	if (glfwInit() && !(window = createHidden(1, 1)) && !(window = createHidden(1, 0))) window = createHidden(0, 0);
	const char *description = NULL;
	glfwGetError(&description);
	snprintf(problem, room, "%s", description ? description : "no reason given");
	glfwSetErrorCallback(callback);
	return window;
}
*/
import "C"

import (
	"fmt"
	"strings"
	"sync"

	_ "github.com/go-gl/glfw/v3.3/glfw" // links the C library, once for this package and the application
)

var glfwPlatform = []platform{func(bool) []candidate {
	return []candidate{{name: "GLFW", open: openGLFW, isDevice: true}}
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
	onWindowThread(func() { window = C.openWindow(&problem[0], C.size_t(len(problem))) })
	if window == nil {
		return nil, fmt.Errorf("cannot open a hidden window: %s", strings.TrimSpace(C.GoString(&problem[0])))
	}
	C.glfwMakeContextCurrent(window)
	return func() {
		C.glfwMakeContextCurrent(nil)
		onWindowThread(func() { C.glfwDestroyWindow(window) })
	}, nil
}
