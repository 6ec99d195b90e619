//go:build cgo && !nogpu && linux && !android

package egltest

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// An API is a flavour of OpenGL.
type API uint8

// Core contexts are forward-compatible, as those of macOS are.
const (
	Core API = iota
	Compatibility
	ES
)

// A Profile is a kind of context.
type Profile struct {
	// Name is that of the subtest.
	Name         string
	API          API
	Major, Minor int
	// hidden lists the extensions that are taken away.
	hidden []string
}

// Mesa keeps its extensions under any cap. These would let through a shader or a call that needs OpenGL 4.2 or later.
var after41 = []string{
	"GL_ARB_compute_shader", "GL_ARB_shader_image_load_store", "GL_ARB_shader_storage_buffer_object",
	"GL_ARB_shading_language_420pack", "GL_ARB_texture_view", "GL_ARB_clip_control",
}

// The profiles. ES 3.1 is the first in which Mesa has 16-bit textures.
var (
	GL32              = Profile{"3.2", Core, 3, 2, nil}
	GL33              = Profile{"3.3", Core, 3, 3, append([]string{"GL_ARB_viewport_array", "GL_ARB_gpu_shader5"}, after41...)}
	GL41              = Profile{"4.1", Core, 4, 1, after41}
	GL43              = Profile{"4.3", Core, 4, 3, nil}
	GL43Compatibility = Profile{"4.3-compatibility", Compatibility, 4, 3, nil}
	ES30              = Profile{"ES3.0", ES, 3, 0, nil}
	ES31              = Profile{"ES3.1", ES, 3, 1, nil}
	ES32              = Profile{"ES3.2", ES, 3, 2, nil}
)

// Without returns p with an extension taken away.
func (p Profile) Without(extension string) Profile {
	p.Name += "-without-" + extension
	p.hidden = append(slices.Clip(p.hidden), extension)
	return p
}

// childVariable holds the name of the test that a process was started for.
const childVariable = "GPURESIZE_TEST_CHILD"

// Run runs test as a subtest of t, in a copy of this process with Mesa capped to p, since Mesa reads its caps only
// once. That process runs t again, up to this call. Where p is not to be had, the subtest is skipped, or in CI fails.
// If only is not empty, it is a pattern for the subtests of test.
func (p Profile) Run(t *testing.T, only string, test func(*testing.T)) {
	t.Helper()
	t.Run(p.Name, func(t *testing.T) {
		if os.Getenv(childVariable) == t.Name() {
			test(t)
			return
		}
		pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$/(" + only + ")"
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run="+pattern)
		for _, name := range []string{"test.short", "test.timeout", "test.gocoverdir"} {
			child.Args = append(child.Args, "-"+name+"="+flag.Lookup(name).Value.String())
		}
		child.Env = slices.Concat(os.Environ(), p.environment(), []string{childVariable + "=" + t.Name()})
		out, err := child.CombinedOutput()
		verdict := func(word string) bool { return strings.Contains(string(out), "--- "+word+": "+t.Name()+" ") }
		switch {
		case err == nil && verdict("SKIP"):
			t.Skipf("%s", out)
		case err != nil || !verdict("PASS"):
			t.Fatalf("%v\n%s", err, progress.ReplaceAll(out, nil))
		case only != "":
			passed := strings.Count(string(out), "--- PASS: "+t.Name()+"/")
			if t.Logf("%d subtests passed", passed); passed == 0 {
				t.Fatalf("no subtest matches %q", only)
			}
		}
	})
}

// progress matches the lines of a verbose test that tell of no failure.
var progress = regexp.MustCompile(`(?m)^(=== | *--- PASS).*\n`)

func (p Profile) environment() []string {
	env := []string{
		"LIBGL_ALWAYS_SOFTWARE=1", "GALLIUM_DRIVER=" + cmp.Or(os.Getenv("GALLIUM_DRIVER"), "llvmpipe"),
		// The pictures are small, so the time goes to LLVM, unless it compiles for short vectors and does not optimise.
		"GALLIVM_PERF=nopt", "LP_NATIVE_VECTOR_WIDTH=128",
	}
	if len(p.hidden) > 0 {
		env = append(env, "MESA_EXTENSION_OVERRIDE=-"+strings.Join(p.hidden, " -"))
	}
	version := fmt.Sprintf("%d.%d", p.Major, p.Minor)
	if p.API == ES {
		return append(env, "MESA_GLES_VERSION_OVERRIDE="+version)
	}
	language := 100*p.Major + 10*p.Minor
	if language == 320 {
		language = 150
	}
	if p.API == Compatibility {
		version += "COMPAT"
	}
	return append(env, "MESA_GL_VERSION_OVERRIDE="+version, fmt.Sprint("MESA_GLSL_VERSION_OVERRIDE=", language))
}
