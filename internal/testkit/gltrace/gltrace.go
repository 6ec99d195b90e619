//go:build cgo && !nogpu && linux && !android

package gltrace

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>

// A hook logs a call and passes on twelve integer arguments. Under the calling conventions of amd64 and arm64, that
// serves any function with fewer. No function that takes a float by value is hooked.
typedef uintptr_t word;
#define PARAMETERS word a, word b, word c, word d, word e, word f, word g, word h, word i, word j, word k, word l
typedef word (*function)(PARAMETERS);

enum { HOOKS = 512, CAPACITY = 4096 };
static function targets[HOOKS];
static struct { word hook, first, ninth; } calls[CAPACITY];
static int count;

static word forward(PARAMETERS, int hook) {
	if (count < CAPACITY) calls[count].hook = hook, calls[count].first = a, calls[count++].ninth = i;
	return targets[hook](a, b, c, d, e, f, g, h, i, j, k, l);
}

// The hooks are numbered in octal.
#define EIGHT(F, n) F(n##0) F(n##1) F(n##2) F(n##3) F(n##4) F(n##5) F(n##6) F(n##7)
#define SIXTY_FOUR(F, n) EIGHT(F, n##0) EIGHT(F, n##1) EIGHT(F, n##2) EIGHT(F, n##3) \
	EIGHT(F, n##4) EIGHT(F, n##5) EIGHT(F, n##6) EIGHT(F, n##7)
#define ALL(F) SIXTY_FOUR(F, 00) SIXTY_FOUR(F, 01) SIXTY_FOUR(F, 02) SIXTY_FOUR(F, 03) \
	SIXTY_FOUR(F, 04) SIXTY_FOUR(F, 05) SIXTY_FOUR(F, 06) SIXTY_FOUR(F, 07)
#define DEFINE(n) static word hook##n(PARAMETERS) { return forward(a, b, c, d, e, f, g, h, i, j, k, l, n); }
#define NAME(n) hook##n,
ALL(DEFINE)
static function hooks[HOOKS] = {ALL(NAME)};

static void *lookUp(const char *name) {
	void *(*find)(const char *) = dlsym(dlopen("libEGL.so.1", RTLD_NOW), "eglGetProcAddress");
	return find(name);
}

static void *install(int hook, void *target) {
	targets[hook] = target;
	return hooks[hook];
}

static int takeCount(void) {
	int taken = count;
	count = 0;
	return taken;
}

static word hookOf(int call) { return calls[call].hook; }
static word firstOf(int call) { return calls[call].first; }
static word ninthOf(int call) { return calls[call].ninth; }
*/
import "C"

import (
	"regexp"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"
)

// A Call is one call of an OpenGL function.
type Call struct {
	// Name is such as "glFlush".
	Name string
	// First is its first argument. Ninth is its ninth, which for glTexSubImage2D is the address of the pixels.
	First uint32
	Ninth uintptr
}

var (
	returnsValue = regexp.MustCompile(`^gl(Get|Is|Check|Gen|Create|Map|Unmap|ClientWait|Finish$)`)
	transfers    = regexp.MustCompile(`^gl(Flush|MemoryBarrier|DispatchCompute|DrawArrays|ReadPixels|TexSubImage2D)$`)
	allocates    = regexp.MustCompile(`^gl(Tex(Image|Storage)[23]D|RenderbufferStorage|CompileShader|LinkProgram)$`)
	// extension matches the names of vendors' functions, which are too many to hook.
	extension = regexp.MustCompile(`[a-z0-9][A-Z]{2,}$`)
)

// ReturnsValue reports whether the caller must wait for the driver's answer.
func (c Call) ReturnsValue() bool { return returnsValue.MatchString(c.Name) }

// Record runs f, and returns its calls that return a value, move pixels, compile or run shaders, allocate texels, flush
// or set a barrier. Nothing else may use OpenGL meanwhile, and the functions must have been loaded before.
func Record(f func()) []Call {
	var names []string
	_ = gl.InitWithProcAddrFunc(func(name string) unsafe.Pointer { // which never fails in all-core
		target := lookUp(name)
		wanted := returnsValue.MatchString(name) || transfers.MatchString(name) || allocates.MatchString(name)
		if !wanted || extension.MatchString(name) {
			return target
		}
		if names = append(names, name); len(names) > C.HOOKS {
			panic("gltrace: too few hooks")
		}
		return C.install(C.int(len(names)-1), target)
	})
	defer gl.InitWithProcAddrFunc(lookUp) //nolint:errcheck // as above
	C.takeCount()
	f()
	calls := make([]Call, C.takeCount())
	for i := range calls {
		calls[i] = Call{names[C.hookOf(C.int(i))], uint32(C.firstOf(C.int(i))), uintptr(C.ninthOf(C.int(i)))}
	}
	return calls
}

func lookUp(name string) unsafe.Pointer {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	return C.lookUp(text)
}
