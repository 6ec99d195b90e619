//go:build glfw && cgo && !nogpu && (linux || windows || freebsd) && !android

// The hidden window shares one GLFW with the application. GLFW has no locks, cannot tell its window hints, and gives no
// notice of glfwTerminate. So the linker's --wrap sends the application's calls of a few functions through this file,
// where __wrap_f takes the place of f, and __real_f is GLFW's own.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "_cgo_export.h"
#include "glfw_hooks.h"

// The lock is recursive, because some linkers also wrap the calls that GLFW makes to itself.
#ifdef _WIN32
#include <windows.h>
static CRITICAL_SECTION mutex;
__attribute__((constructor)) static void createMutex(void) { InitializeCriticalSection(&mutex); }
static void lock(void) { EnterCriticalSection(&mutex); }
static void unlock(void) { LeaveCriticalSection(&mutex); }
#else
#include <pthread.h>
static pthread_mutex_t mutex;
__attribute__((constructor)) static void createMutex(void) {
	pthread_mutexattr_t attributes;
	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
	pthread_mutex_init(&mutex, &attributes);
	pthread_mutexattr_destroy(&attributes);
}
static void lock(void) { pthread_mutex_lock(&mutex); }
static void unlock(void) { pthread_mutex_unlock(&mutex); }
#endif

// These come from the GLFW that go-gl/glfw compiles in. Its Go functions cannot be used to find out whether there is
// a desktop: they log the failure, return nil, and panic at the next call.
typedef void (*GLFWerrorfun)(int, const char *);
GLFWerrorfun glfwSetErrorCallback(GLFWerrorfun);
int glfwGetError(const char **);
int __real_glfwInit(void);
void __real_glfwTerminate(void);
void __real_glfwDefaultWindowHints(void);
void __real_glfwWindowHint(int, int);
void __real_glfwWindowHintString(int, const char *);
GLFWwindow *__real_glfwCreateWindow(int, int, const char *, void *, GLFWwindow *);
void __real_glfwDestroyWindow(GLFWwindow *);

enum {
	GLFW_VISIBLE = 0x00020004,
	GLFW_CONTEXT_VERSION_MAJOR = 0x00022002,
	GLFW_CONTEXT_VERSION_MINOR = 0x00022003,
	GLFW_CONTEXT_ROBUSTNESS = 0x00022005,
	GLFW_OPENGL_PROFILE = 0x00022008,
	GLFW_LOSE_CONTEXT_ON_RESET = 0x00031002,
	GLFW_OPENGL_CORE_PROFILE = 0x00032001,
};

// A Hint is the value that the application last gave a window hint.
typedef struct Hint {
	int name, value;
	char *text; // NULL unless the value is a string
	struct Hint *next;
} Hint;

static Hint *hints;

// terminated is set from the application's glfwTerminate to its next glfwInit.
static int terminated;

static void recordHint(int name, int value, const char *text) {
	Hint **link = &hints;
	while (*link && (*link)->name != name) link = &(*link)->next;
	if (!*link && !(*link = calloc(1, sizeof(Hint)))) return;
	free((*link)->text);
	**link = (Hint){name, value, text ? strdup(text) : NULL, (*link)->next};
}

static void forgetHints(void) {
	while (hints) {
		Hint *first = hints;
		hints = first->next;
		free(first->text);
		free(first);
	}
}

static void restoreHints(void) {
	__real_glfwDefaultWindowHints();
	for (Hint *h = hints; h; h = h->next) {
		if (h->text) {
			__real_glfwWindowHintString(h->name, h->text);
		} else {
			__real_glfwWindowHint(h->name, h->value);
		}
	}
}

int __wrap_glfwInit(void) {
	lock();
	terminated = 0;
	int ok = __real_glfwInit();
	unlock();
	return ok;
}

void __wrap_glfwTerminate(void) {
	lock();
	terminated = 1;
	unlock();
	gpuresizeReleaseWindows(); // without the lock, which other threads need to destroy their windows
	lock();
	forgetHints();
	__real_glfwTerminate();
	unlock();
}

void __wrap_glfwDefaultWindowHints(void) {
	lock();
	forgetHints();
	__real_glfwDefaultWindowHints();
	unlock();
}

void __wrap_glfwWindowHint(int name, int value) {
	lock();
	recordHint(name, value, NULL);
	__real_glfwWindowHint(name, value);
	unlock();
}

void __wrap_glfwWindowHintString(int name, const char *text) {
	lock();
	recordHint(name, 0, text);
	__real_glfwWindowHintString(name, text);
	unlock();
}

GLFWwindow *__wrap_glfwCreateWindow(int width, int height, const char *title, void *monitor, GLFWwindow *share) {
	lock();
	GLFWwindow *window = __real_glfwCreateWindow(width, height, title, monitor, share);
	unlock();
	return window;
}

void __wrap_glfwDestroyWindow(GLFWwindow *window) {
	lock();
	__real_glfwDestroyWindow(window);
	unlock();
}

static GLFWwindow *createHidden(int core, int robust) {
	__real_glfwDefaultWindowHints();
	__real_glfwWindowHint(GLFW_VISIBLE, 0);
	if (robust) __real_glfwWindowHint(GLFW_CONTEXT_ROBUSTNESS, GLFW_LOSE_CONTEXT_ON_RESET);
	if (core) {
		__real_glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 4);
		__real_glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
		__real_glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
	}
	return __real_glfwCreateWindow(1, 1, "gpuresize", NULL, NULL);
}

// gpuresizeOpenWindow asks to be told of resets. It falls back on a plain context, and then on any version, so that the
// caller can say which one the driver has.
GLFWwindow *gpuresizeOpenWindow(char *problem, size_t room) {
	lock();
	if (terminated) {
		unlock();
		snprintf(problem, room, "the application has called glfw.Terminate");
		return NULL;
	}
	GLFWerrorfun callback = glfwSetErrorCallback(NULL);
	GLFWwindow *window = NULL;
	int started = __real_glfwInit();
	if (started && !(window = createHidden(1, 1)) && !(window = createHidden(1, 0))) window = createHidden(0, 0);
	const char *description = NULL;
	glfwGetError(&description);
	snprintf(problem, room, "%s", description ? description : "no reason given");
	if (started) restoreHints();
	glfwSetErrorCallback(callback);
	unlock();
	return window;
}
