//go:build cgo && !nogpu && (linux || freebsd) && !android

package glcontext

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

func TestAClosedRenderNodeRefusesAllButNVIDIAsDevice(t *testing.T) {
	node := filepath.Join(t.TempDir(), "renderD128")
	require.NoError(t, os.Symlink(node, node)) // stops even root
	list := deviceCandidates([]eglDevice{
		{extensions: []string{"EGL_EXT_device_drm_render_node"}, renderNode: node},
		{extensions: []string{"EGL_NV_device_cuda", "EGL_EXT_device_drm_render_node"}, renderNode: node},
	}, false)
	require.Len(t, list, 2)
	require.ErrorContains(t, list[0].err, "cannot open the GPU device "+node)
	require.NoError(t, list[1].err)
}

// WSL is imitated by a file dxg, and llvmpipe under the name that Mesa's d3d12 driver gives. Mesa reads that name
// once, so the test runs itself again for each.
func TestUnderWSLTheSoftwareDeviceIsJudgedByItsRenderer(t *testing.T) {
	const gpu, software = "D3D12 (NVIDIA GeForce RTX 3060)", "D3D12 (Microsoft Basic Render Driver)"
	const variable = "force_gl_renderer"
	if os.Getenv(variable) == "" {
		_, err := os.Stat("/usr/share/glvnd/egl_vendor.d/50_mesa.json")
		gputest.Need(t, err)
		for _, name := range []string{gpu, software} {
			child := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
			child.Env = append(os.Environ(), variable+"="+name)
			output, err := child.CombinedOutput()
			require.NoError(t, err, "%s", output)
			assert.Contains(t, string(output), "--- PASS: "+t.Name())
		}
		return
	}

	// A real GPU of this machine must not answer in the software device's place.
	require.NoError(t, loadEGL())
	onlySoftware := func(allowSoftware bool) []candidate {
		return deviceCandidates(slices.DeleteFunc(eglDevices(), func(d eglDevice) bool {
			return !slices.Contains(d.extensions, "EGL_MESA_device_software")
		}), allowSoftware)
	}
	platforms = []platform{onlySoftware}
	deviceFolder = devWith(t, "dri/renderD128")
	require.Empty(t, onlySoftware(false), "without WSL's device")

	deviceFolder = devWith(t, "dxg")
	thread, err := Start(false, func(engine.Device) error { return nil })
	if os.Getenv(variable) == software {
		require.ErrorContains(t, err, software+": a software rasteriser")
		return
	}
	require.NoError(t, err)
	defer thread.Close()
	assert.Equal(t, gpu, thread.Renderer())
}
