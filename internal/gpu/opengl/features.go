//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import (
	"fmt"
	"math"
	"strings"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// features says what kind of context a Device is in.
type features struct {
	// version is 43 for 4.3, and versionText is the driver's own words.
	version     int
	versionText string
	es          bool
	// compatibility means the profile that still has the fixed-function state.
	compatibility bool
	extensions    map[string]bool
}

// since reports whether the context has at least the first version on the desktop, or the second in OpenGL ES.
func (f *features) since(desktop, es int) bool {
	if f.es {
		return f.version >= es
	}
	return f.version >= desktop
}

// never is a version that no context has.
const never = math.MaxInt

func (f *features) hasCompute() bool      { return f.since(43, never) }
func (f *features) hasBarriers() bool     { return f.since(42, 31) }
func (f *features) hasLevelQueries() bool { return f.since(0, 31) }

func (f *features) hasIndexedBlend() bool {
	return f.since(0, 32) || f.hasUnderCoreNames("GL_OES_draw_buffers_indexed")
}

// hasUnderCoreNames reports whether an extension of OpenGL ES is there, and answers to its functions' names without their
// suffix, which are the only ones that go-gl loads. Mesa gives each function both names.
func (f *features) hasUnderCoreNames(extension string) bool {
	return f.extensions[extension] && strings.Contains(f.versionText, "Mesa")
}

func (f *features) hasTextureStorage() bool {
	return f.since(42, 0) || f.extensions["GL_ARB_texture_storage"]
}

func (f *features) hasViewportArray() bool {
	return f.since(41, never) || f.extensions["GL_ARB_viewport_array"] || f.hasUnderCoreNames("GL_OES_viewport_array")
}

func (f *features) hasSRGBControl() bool { return !f.es || f.extensions["GL_EXT_sRGB_write_control"] }

// parseVersion reads GL_VERSION. The version is 0 if the text has none.
func parseVersion(text string) (f features) {
	numbers, es := strings.CutPrefix(text, "OpenGL ES ")
	var major, minor uint8
	if _, err := fmt.Sscanf(numbers, "%d.%d", &major, &minor); err == nil {
		f.version = 10*int(major) + int(minor)
	}
	f.versionText, f.es = text, es
	return f
}

// queryRest completes the features, in a context of at least OpenGL 3.3 or OpenGL ES 3.0.
func (f *features) queryRest() {
	f.compatibility = !f.es && queryInteger(gl.CONTEXT_PROFILE_MASK)&gl.CONTEXT_CORE_PROFILE_BIT == 0
	f.extensions = map[string]bool{}
	for i := range uint32(queryInteger(gl.NUM_EXTENSIONS)) {
		f.extensions[gl.GoStr(gl.GetStringi(gl.EXTENSIONS, i))] = true
	}
}

func (f *features) queryLimits() engine.Limits {
	var viewport [2]int32
	gl.GetIntegerv(gl.MAX_VIEWPORT_DIMS, &viewport[0])
	l := engine.Limits{
		TextureSide: queryInteger(gl.MAX_TEXTURE_SIZE), UniformBytes: queryInteger(gl.MAX_UNIFORM_BLOCK_SIZE),
		DrawBuffers: queryInteger(gl.MAX_DRAW_BUFFERS), BufferBytes: math.MaxInt32, Groups: int(min(viewport[0], viewport[1])),
		NoCompute: !f.hasCompute(), ES: f.es,
		No16Bit:        f.es && !f.extensions["GL_EXT_texture_norm16"],
		NoFloatTargets: !f.since(0, 32) && !f.extensions["GL_EXT_color_buffer_float"],
	}
	if f.hasCompute() {
		var groupsX, groupsY int32
		gl.GetIntegeri_v(gl.MAX_COMPUTE_WORK_GROUP_COUNT, 0, &groupsX)
		gl.GetIntegeri_v(gl.MAX_COMPUTE_WORK_GROUP_COUNT, 1, &groupsY)
		l.Groups, l.BufferBytes = min(l.Groups, int(groupsX), int(groupsY)), queryInteger(gl.MAX_SHADER_STORAGE_BLOCK_SIZE)
	}
	return l
}

// queryInteger allocates, so it is not for a repeated call.
func queryInteger(name uint32) int {
	var value int64
	gl.GetInteger64v(name, &value)
	return int(min(value, math.MaxInt32))
}
