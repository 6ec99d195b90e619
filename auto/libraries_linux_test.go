//go:build cgo && !nogpu && !android && !glfw && !egl

package auto

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// libc matches the files of the C library, which was in several before glibc 2.34.
const libc = `^(libc|libm|libdl|libpthread|libresolv|ld-[\w-]+|ld64)\.`

func TestOnlyLibcIsLinked(t *testing.T) {
	program, err := elf.Open("/proc/self/exe")
	require.NoError(t, err)
	defer program.Close()
	libraries, err := program.ImportedLibraries()
	require.NoError(t, err)
	require.NotEmpty(t, libraries)
	for _, name := range libraries {
		assert.Regexp(t, libc, name)
	}
}

// without returns the variable that puts an empty file in the place of each library, so that it cannot be loaded.
func without(t *testing.T, libraries ...string) string {
	folder := t.TempDir()
	for _, name := range libraries {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), nil, 0o600))
	}
	return strings.TrimSuffix("LD_LIBRARY_PATH="+folder+":"+os.Getenv("LD_LIBRARY_PATH"), ":")
}

func TestALibEGLThatCannotBeLoadedFallsBack(t *testing.T) {
	assert.Regexp(t, `^CPU: .*libEGL\.so\.1`, inProcess(t, without(t, "libEGL.so.1")))
}

func TestLibEGLWithoutLibGLIsEnough(t *testing.T) {
	assert.Regexp(t, "^GPU: ", inProcess(t, needMesa(t), without(t, "libGL.so.1", "libGLX.so.0", "libOpenGL.so.0")))
}

func TestWithOnlyLibcAutoFallsBack(t *testing.T) {
	assert.Regexp(t, `^CPU: .*libEGL\.so\.1.*\n$`, withOnlyLibc(t, "auto"))
}

func TestWithOnlyLibcTheEmbeddedResizerIsUnavailable(t *testing.T) {
	assert.Regexp(t, `^unavailable: true: .*libGL\.so\.1.*libEGL\.so\.1.*\n$`, withOnlyLibc(t, "embedded"))
}

// withOnlyLibc returns what a child prints in a root that holds it and libc alone. Where the system allows neither chroot
// nor a user namespace, the child runs outside, with the OpenGL libraries made unloadable.
func withOnlyLibc(t *testing.T, mode string) string {
	self, err := os.Executable()
	require.NoError(t, err)
	linked, err := exec.CommandContext(t.Context(), "ldd", self).Output()
	require.NoError(t, err)
	root, libraryPath := t.TempDir(), "LD_LIBRARY_PATH=/lib"
	copyFile(t, filepath.Join(root, "child"), self)
	// The race detector prints a warning if it cannot find the program's name.
	require.NoError(t, os.MkdirAll(filepath.Join(root, "proc/self"), 0o700))
	require.NoError(t, os.Symlink("/child", filepath.Join(root, "proc/self/exe")))
	for _, path := range regexp.MustCompile(`/\S+`).FindAllString(string(linked), -1) {
		if regexp.MustCompile(libc).MatchString(filepath.Base(path)) {
			copyFile(t, filepath.Join(root, path), path)
			libraryPath += ":" + filepath.Dir(path)
		}
	}

	child := exec.CommandContext(t.Context(), "/child")
	child.Dir, child.Env = "/", []string{childVariable + "=" + mode, libraryPath}
	child.SysProcAttr = &syscall.SysProcAttr{Chroot: root}
	if os.Getuid() != 0 {
		child.SysProcAttr.Cloneflags = syscall.CLONE_NEWUSER
		child.SysProcAttr.UidMappings = []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}}
	}
	output, err := child.CombinedOutput()
	if child.Process == nil && !os.IsNotExist(err) {
		t.Log("cannot change the root:", err)
		child = exec.CommandContext(t.Context(), self)
		child.Env = []string{childVariable + "=" + mode, without(t, "libGL.so.1", "libEGL.so.1")}
		output, err = child.CombinedOutput()
	}
	require.NoError(t, err, "%s", output)
	return string(output)
}

func copyFile(t *testing.T, to, from string) {
	data, err := os.ReadFile(from)
	require.NoError(t, err)
	require.NoError(t, os.MkdirAll(filepath.Dir(to), 0o700))
	require.NoError(t, os.WriteFile(to, data, 0o700))
}
