//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

// TestMain skips the examples that need a context where there is none, since an example cannot skip itself. In CI the tests
// fail.
//
// The tests start a process for each of OpenGL 3.3, 4.1, 4.3 (core and compatibility) and ES 3.0, with Mesa capped to it and
// a pbuffer as the window. ".ci/run fragment" runs the whole conformance suite on 3.3, 4.1 and ES 3.0; on ES, 16-bit images
// are held as floats. To check the application's state, all that glGet answers is compared around a call, with each setting
// that could spoil a pass on by itself, and then with all of them. No real Mac or OpenGL ES driver has been used.
func TestMain(m *testing.M) {
	flag.Parse()
	if strings.HasPrefix(flag.Lookup("test.run").Value.String(), "^Test") {
		m.Run() // as in the process of one context, which needs no other
		return
	}
	if thread, err := glcontext.Start(true, anyDevice); err == nil {
		thread.Close()
	} else if err := flag.Set("test.skip", "^Example[A-Z]"); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

func anyDevice(engine.Device) error { return nil }

// An app is a test that owns a context, and runs on its thread.
type app struct {
	*testing.T
	// debugMessages is what the driver's debug output has said.
	debugMessages []string
	// version is such as 43 for 4.3, and es and compatibility say of which OpenGL.
	version           int
	es, compatibility bool
	extensions        map[string]bool
	// stateNames is what snapshot has found that it can ask for.
	stateNames *stateNames
}

// computes reports whether the passes are compute shaders.
func (a *app) computes() bool { return !a.es && a.version >= 43 }

// runs reports whether the context can run the method.
func (a *app) runs(m gpuresize.Method) bool {
	return a.computes() || method.Spec(m).Kind() != method.Neural
}

// methods returns the named methods that the context can run.
func (a *app) methods() []method.Spec {
	return slices.DeleteFunc(method.Named(), func(s method.Spec) bool { return !a.runs(gpuresize.Method(s)) })
}

// has reports whether the context has textures of the format.
func (a *app) has(format gpu.Format) bool {
	return !a.es || textureFormats[format].sample != gl.UNSIGNED_SHORT || a.extensions["GL_EXT_texture_norm16"]
}

func (a *app) identify() {
	version := gl.GoStr(gl.GetString(gl.VERSION))
	a.version = int(10*integer(gl.MAJOR_VERSION) + integer(gl.MINOR_VERSION))
	a.es, a.compatibility, a.extensions = isES(), strings.Contains(version, "Compatibility"), map[string]bool{}
	for i := range uint32(integer(gl.NUM_EXTENSIONS)) {
		a.extensions[gl.GoStr(gl.GetStringi(gl.EXTENSIONS, i))] = true
	}
}

func isES() bool { return strings.HasPrefix(gl.GoStr(gl.GetString(gl.VERSION)), "OpenGL ES") }

var errStopped = errors.New("the test cannot go on")

// FailNow unwinds to the test's own goroutine, the only one that may call the real one.
func (a *app) FailNow() { panic(errStopped) }

func startContext(t *testing.T) *glcontext.Thread {
	thread, err := glcontext.Start(true, anyDevice)
	gputest.Need(t, err)
	t.Cleanup(thread.Close)
	return thread
}

// inContext runs a test in a new context, where it must leave no error and draw no warning.
func inContext(t *testing.T, test func(*app)) { runApp(t, startContext(t).Do, test) }

// inBothPaths is inContext, and then the same in each context without compute shaders that this system can imitate.
func inBothPaths(t *testing.T, test func(*app)) {
	t.Run("compute", func(t *testing.T) { inContext(t, test) })
	inFragmentContexts(t, test)
}

// runApp runs a test through do, which makes a context current.
func runApp(t *testing.T, do func(func()), test func(*app)) {
	a := &app{T: t}
	defer func() {
		if v := recover(); v == any(errStopped) {
			t.FailNow()
		} else if v != nil {
			panic(v)
		}
	}()
	do(func() {
		a.identify()
		gl.Enable(gl.DEBUG_OUTPUT)
		gl.Enable(gl.DEBUG_OUTPUT_SYNCHRONOUS)
		probe.CurrentDriver().MutePerformanceHints()
		gl.DebugMessageCallback(func(_, _, _, severity uint32, _ int32, message string, _ unsafe.Pointer) {
			if severity != gl.DEBUG_SEVERITY_NOTIFICATION {
				a.debugMessages = append(a.debugMessages, message)
			}
		}, nil)
		test(a)
		assert.Zero(a, gl.GetError())
		assert.Empty(a, a.debugMessages)
	})
}

// resizer returns a new resizer, which goes with the context, and the spy on its device.
func (a *app) resizer(config gpu.Config) (*gpu.Resizer, *spy) {
	s := new(spy)
	r, err := gpu.NewThrough(config, s.watch)
	require.NoError(a, err)
	s.take()
	return r, s
}

// objects counts what the driver itself holds.
type objects struct{ textures, buffers, programs, shaders, samplers, framebuffers, vertexArrays int }

func countObjects() objects {
	count := func(is func(uint32) bool) (n int) {
		// Drivers hand out small names, and no test takes this many.
		for name := range uint32(5000) {
			if is(name) {
				n++
			}
		}
		return n
	}
	return objects{
		count(gl.IsTexture), count(gl.IsBuffer), count(gl.IsProgram), count(gl.IsShader),
		count(gl.IsSampler), count(gl.IsFramebuffer), count(gl.IsVertexArray),
	}
}

func generate(gen func(int32, *uint32)) (name uint32) {
	gen(1, &name)
	return name
}

func integer(name uint32) (value int32) {
	gl.GetIntegerv(name, &value)
	return value
}

// program links one shader, or on OpenGL ES a vertex shader and the fragment shader that it cannot do without.
func (a *app) program(kind uint32, source string) uint32 {
	program := gl.CreateProgram()
	attach := func(kind uint32, version, source string) {
		text, free := gl.Strs(fmt.Sprintf("#version %s\n%s\x00", version, source))
		defer free()
		shader := gl.CreateShader(kind)
		gl.ShaderSource(shader, 1, text, nil)
		gl.CompileShader(shader)
		gl.AttachShader(program, shader)
		gl.DeleteShader(shader)
	}
	if a.es {
		attach(kind, "300 es", source)
		attach(gl.FRAGMENT_SHADER, "300 es", "void main() {}")
	} else {
		attach(kind, fmt.Sprint(10*min(a.version, 43)), source)
	}
	gl.LinkProgram(program)
	var linked int32
	gl.GetProgramiv(program, gl.LINK_STATUS, &linked)
	require.NotZero(a, linked, a.debugMessages)
	return program
}
