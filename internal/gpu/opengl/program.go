//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package opengl

import (
	"cmp"
	"fmt"
	"strings"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// NewProgram compiles and links a compute shader.
func (d *Device) NewProgram(source string) (engine.Program, error) {
	text, free := gl.Strs(source + "\x00")
	defer free()
	id := gl.CreateShaderProgramv(gl.COMPUTE_SHADER, 1, text)
	var linked int32
	gl.GetProgramiv(id, gl.LINK_STATUS, &linked)
	if linked == gl.TRUE {
		return engine.Program(id), nil
	}
	var length int32
	log := make([]byte, 4096)
	gl.GetProgramInfoLog(id, int32(len(log)), &length, &log[0])
	gl.DeleteProgram(id)
	if err := d.Err(); err != nil {
		return 0, fmt.Errorf("compiling: %w", err)
	}
	return 0, fmt.Errorf("%w: %s", engine.ErrShaderRefused, strings.TrimSpace(string(log[:length])))
}

// DeleteProgram frees the program.
func (d *Device) DeleteProgram(p engine.Program) { gl.DeleteProgram(uint32(p)) }

// afterStores has a bit for each way in which a texture is used after a pass has stored to it: fetched by the next
// pass, read back through a framebuffer, or, as reused scratch, stored to or uploaded to again.
const afterStores = gl.TEXTURE_FETCH_BARRIER_BIT | gl.FRAMEBUFFER_BARRIER_BIT |
	gl.SHADER_IMAGE_ACCESS_BARRIER_BIT | gl.TEXTURE_UPDATE_BARRIER_BIT

// Dispatch starts one pass, and does not wait for it.
func (d *Device) Dispatch(job *engine.Dispatch) {
	gl.UseProgram(uint32(job.Program))
	for unit, t := range job.Sources {
		if t.ID != 0 {
			d.bind(uint32(unit), t)
		}
	}
	gl.BindImageTexture(0, job.Target.ID, 0, job.Target.Layers > 0, 0, gl.WRITE_ONLY, formats[job.Target.Format].internal)
	// A pass without a table never reads one, but a driver may want every declared block backed.
	gl.BindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, cmp.Or(uint32(job.Table), d.parameters))
	// New storage each time spares the driver a wait for the dispatch that still reads the old.
	gl.BindBufferBase(gl.UNIFORM_BUFFER, 0, d.parameters)
	size, used := engine.BlockBytes(d.limits.RowVectors()), engine.BlockBytes(job.RowVectors)
	copy(unsafe.Slice((*byte)(unsafe.Pointer(d.block)), used), unsafe.Slice((*byte)(unsafe.Pointer(&job.Parameters)), used))
	gl.BufferData(gl.UNIFORM_BUFFER, size, nil, gl.STREAM_DRAW)
	gl.BufferSubData(gl.UNIFORM_BUFFER, 0, used, unsafe.Pointer(d.block))
	gl.DispatchCompute(uint32(job.Groups.X), uint32(job.Groups.Y), 1)
	gl.MemoryBarrier(afterStores)
}

// Flush submits the commands so far.
func (d *Device) Flush() { gl.Flush() }
