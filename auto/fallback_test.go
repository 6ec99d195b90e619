//go:build cgo && !nogpu && (linux || freebsd) && !android

package auto

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const noEGLDriver = "__EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent"

// need skips the test unless ok. With CI=true it fails instead.
func need(t *testing.T, ok bool, missing string) {
	if !ok && os.Getenv("CI") != "true" {
		t.Skip(missing)
	}
	require.True(t, ok, missing)
}

// needMesa returns the variable that hides every EGL driver but Mesa, which alone can imitate an older version.
func needMesa(t *testing.T) string {
	const onlyMesa = "__EGL_VENDOR_LIBRARY_FILENAMES=/usr/share/glvnd/egl_vendor.d/50_mesa.json"
	got := inProcess(t, onlyMesa)
	need(t, strings.HasPrefix(got, "GPU: "), "Mesa does not work without a display: "+got)
	return onlyMesa
}

func TestNoDriverAndNoDisplayFallsBack(t *testing.T) {
	assert.Regexp(t, "^CPU: .*(no OpenGL driver|libEGL)", inProcess(t, noEGLDriver))
}

func TestOpenGL33FallsBack(t *testing.T) {
	assert.Regexp(t, `^CPU: .*OpenGL 4\.3 is needed.* has 3\.3`, inProcess(t, needMesa(t), "MESA_GL_VERSION_OVERRIDE=3.3"))
}

func TestOpenGL43WithoutADisplayIsEnough(t *testing.T) {
	assert.Regexp(t, "^GPU: ", inProcess(t, needMesa(t), "MESA_GL_VERSION_OVERRIDE=4.3"))
}
