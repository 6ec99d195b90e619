//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import (
	"cmp"
	"fmt"
	"io/fs"
	"strings"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/shaders"
)

// NewProgram compiles and links a compute shader, or a fragment shader with the vertex shader that all of those share.
func (d *Device) NewProgram(source string) (engine.Program, error) {
	id, version := gl.CreateProgram(), d.limits.FragmentVersion()
	var logs string
	drawn := strings.HasPrefix(source, version)
	if drawn {
		vertex, err := fs.ReadFile(shaders.FS(), "triangle.vert")
		if err != nil {
			gl.DeleteProgram(id)
			return 0, err
		}
		_, body, _ := strings.Cut(string(vertex), "core\n")
		logs = attach(id, gl.VERTEX_SHADER, version+body) + attach(id, gl.FRAGMENT_SHADER, source)
	} else {
		logs = attach(id, gl.COMPUTE_SHADER, source)
	}
	gl.LinkProgram(id)
	detachAll(id)
	var linked int32
	gl.GetProgramiv(id, gl.LINK_STATUS, &linked)
	if linked == gl.TRUE {
		if drawn {
			assignUnits(id)
		}
		return engine.Program(id), nil
	}
	logs += infoLog(gl.GetProgramInfoLog, id)
	gl.DeleteProgram(id)
	if err := d.Err(); err != nil {
		return 0, fmt.Errorf("compiling: %w", err)
	}
	return 0, fmt.Errorf("%w: %s", engine.ErrShaderRefused, strings.TrimSpace(logs))
}

// attach compiles a shader that lasts as long as it is attached to the program, and returns the compiler's log.
func attach(program, kind uint32, source string) string {
	text, free := gl.Strs(source + "\x00")
	defer free()
	shader := gl.CreateShader(kind)
	defer gl.DeleteShader(shader)
	gl.ShaderSource(shader, 1, text, nil)
	gl.CompileShader(shader)
	gl.AttachShader(program, shader)
	return infoLog(gl.GetShaderInfoLog, shader)
}

func detachAll(program uint32) {
	var attached [2]uint32
	var count int32
	gl.GetAttachedShaders(program, int32(len(attached)), &count, &attached[0])
	for _, shader := range attached[:count] {
		gl.DetachShader(program, shader)
	}
}

func infoLog(get func(uint32, int32, *int32, *uint8), id uint32) string {
	var length int32
	log := make([]byte, 4096)
	get(id, int32(len(log)), &length, &log[0])
	return string(log[:length])
}

// assignUnits does what layout(binding) does in later versions of GLSL. A uniform block is at index 0 by default.
func assignUnits(program uint32) {
	gl.UseProgram(program)
	for unit, names := range engine.SamplerNames {
		for _, name := range names {
			if location := gl.GetUniformLocation(program, gl.Str(name+"\x00")); location >= 0 {
				gl.Uniform1i(location, int32(unit))
			}
		}
	}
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
	// New storage each time spares the driver a wait for the dispatch that still reads the old.
	gl.BindBufferBase(gl.UNIFORM_BUFFER, 0, d.parameters)
	size, used := engine.BlockBytes(d.limits.RowVectors()), engine.BlockBytes(job.RowVectors)
	copy(unsafe.Slice((*byte)(unsafe.Pointer(d.block)), used), unsafe.Slice((*byte)(unsafe.Pointer(&job.Parameters)), used))
	if !job.Viewport.Empty() {
		gl.BufferData(gl.UNIFORM_BUFFER, used, unsafe.Pointer(d.block), gl.STREAM_DRAW)
		d.draw(job.Target, job.Viewport)
		return
	}
	gl.BufferData(gl.UNIFORM_BUFFER, size, nil, gl.STREAM_DRAW)
	gl.BufferSubData(gl.UNIFORM_BUFFER, 0, used, unsafe.Pointer(d.block))
	d.saved.useCompute()
	gl.BindImageTexture(0, job.Target.ID, 0, job.Target.Layers > 0, 0, gl.WRITE_ONLY, formats[job.Target.Format].internal)
	// A pass without a table never reads one, but a driver may want every declared block backed.
	gl.BindBufferBase(gl.SHADER_STORAGE_BUFFER, 0, cmp.Or(uint32(job.Table), d.parameters))
	gl.DispatchCompute(uint32(job.Groups.X), uint32(job.Groups.Y), 1)
	gl.MemoryBarrier(afterStores)
}

// Flush submits the commands so far.
func (d *Device) Flush() { gl.Flush() }
