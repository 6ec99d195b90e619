//go:build cgo && !nogpu && (linux || freebsd) && !android

package auto

import (
	"os"
	"path/filepath"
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

// without returns the variable that puts an empty file in the place of each library, so that it cannot be loaded.
func without(t *testing.T, libraries ...string) string {
	folder := t.TempDir()
	for _, name := range libraries {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), nil, 0o600))
	}
	return strings.TrimSuffix("LD_LIBRARY_PATH="+folder+":"+os.Getenv("LD_LIBRARY_PATH"), ":")
}

func TestNoDriverAndNoDisplayFallsBack(t *testing.T) {
	assert.Regexp(t, "^CPU: .*(no OpenGL driver|libEGL)", inProcess(t, noEGLDriver))
}

func TestALibEGLThatCannotBeLoadedFallsBack(t *testing.T) {
	assert.Regexp(t, `^CPU: .*libEGL\.so\.1`, inProcess(t, without(t, "libEGL.so.1")))
}

func TestOpenGL33FallsBack(t *testing.T) {
	assert.Regexp(t, `^CPU: .*OpenGL 4\.3 is needed.* has 3\.3`, inProcess(t, needMesa(t), "MESA_GL_VERSION_OVERRIDE=3.3"))
}

func TestOpenGL43WithoutADisplayIsEnough(t *testing.T) {
	assert.Regexp(t, "^GPU: ", inProcess(t, needMesa(t), "MESA_GL_VERSION_OVERRIDE=4.3"))
}
