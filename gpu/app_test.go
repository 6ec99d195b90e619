//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"errors"
	"flag"
	"log"
	"testing"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

// An example cannot skip itself, so those that need a context are left out where there is none. In CI the tests fail.
func TestMain(m *testing.M) {
	flag.Parse()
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
}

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
func inContext(t *testing.T, test func(*app)) {
	a, thread := &app{T: t}, startContext(t)
	defer func() {
		if v := recover(); v == any(errStopped) {
			t.FailNow()
		} else if v != nil {
			panic(v)
		}
	}()
	thread.Do(func() {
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
type objects struct{ textures, buffers, programs, shaders, samplers, framebuffers int }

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
		count(gl.IsSampler), count(gl.IsFramebuffer),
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

func (a *app) program(kind uint32, source string) uint32 {
	text, free := gl.Strs("#version 430\n" + source + "\x00")
	defer free()
	program := gl.CreateShaderProgramv(kind, 1, text)
	var linked int32
	gl.GetProgramiv(program, gl.LINK_STATUS, &linked)
	require.NotZero(a, linked, a.debugMessages)
	return program
}
