//go:build cgo && !nogpu && (linux || freebsd) && !android

package opengl

/*
#cgo LDFLAGS: -Wl,--as-needed
#cgo linux LDFLAGS: -ldl
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>

typedef void *(*Lookup)(const char *name);

static Lookup lookup;
static char problems[2][256];

// openLookup returns a library's function for finding OpenGL's, or else NULL and what is wrong.
static Lookup openLookup(const char *file, const char *symbol, int scope, char *problem) {
	void *library = dlopen(file, RTLD_LAZY | scope);
	Lookup found = library ? (Lookup)dlsym(library, symbol) : NULL;
	if (found && found("glGetString")) return found;
	if (library) {
		snprintf(problem, sizeof problems[0], "%s gives no OpenGL functions", file);
	} else {
		snprintf(problem, sizeof problems[0], "%s", dlerror());
	}
	return NULL;
}

// libGL comes first, and its symbols are global, so that an application sees what it would if libGL were linked.
static void openLibraries(void) {
	lookup = openLookup("libGL.so.1", "glXGetProcAddressARB", RTLD_GLOBAL, problems[0]);
	if (!lookup) lookup = openLookup("libEGL.so.1", "eglGetProcAddress", RTLD_LOCAL, problems[1]);
}

// glXGetProcAddress is the only symbol that go-gl takes from libGL. With this definition the linker, told --as-needed,
// drops that library. It serves an application's go-gl too, which may call before this package is initialised.
// It is weak to yield to an application's own definition, and hidden so that no shared library binds to it.
__attribute__((weak, visibility("hidden"))) void *glXGetProcAddress(const char *name) {
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	pthread_once(&once, openLibraries);
	return lookup ? lookup(name) : NULL;
}

static int hasLibrary(void) { return glXGetProcAddress("glGetString") != NULL; }

static const char *libraryProblem(int i) { return problems[i]; }
*/
import "C"

import "fmt"

// openLibrary opens libGL, or else libEGL. If it fails, go-gl's function pointers would all be nil.
func openLibrary() error {
	if C.hasLibrary() == 0 {
		return fmt.Errorf("no OpenGL library can be loaded: %s; %s", C.GoString(C.libraryProblem(0)), C.GoString(C.libraryProblem(1)))
	}
	return nil
}
