//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package main

import (
	_ "embed"
	"fmt"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/gpu"
)

// A target is an RGBA8 texture that can be drawn to and blitted from.
type target struct {
	gpu.Texture
	framebuffer uint32
}

// setSize allocates the target at a size, unless it has that size already.
func (t *target) setSize(width, height int) {
	if t.Width == width && t.Height == height {
		return
	}
	if t.ID == 0 {
		gl.GenTextures(1, &t.ID)
		gl.GenFramebuffers(1, &t.framebuffer)
	}
	t.Width, t.Height = width, height
	gl.BindTexture(gl.TEXTURE_2D, t.ID)
	gl.TexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, int32(width), int32(height), 0, gl.RGBA, gl.UNSIGNED_BYTE, nil)
	gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
	gl.BindFramebuffer(gl.FRAMEBUFFER, t.framebuffer)
	gl.FramebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, t.ID, 0)
}

var (
	//go:embed scene.vert
	vertexShader string
	//go:embed scene.frag
	fragmentShader string
)

type scene struct{ program uint32 }

// newScene compiles the scene's shaders. It binds the program and vertex array only once, since the resizer leaves them
// bound.
func newScene() (scene, error) {
	program := gl.CreateProgram()
	for kind, source := range map[uint32]string{gl.VERTEX_SHADER: vertexShader, gl.FRAGMENT_SHADER: fragmentShader} {
		shader := gl.CreateShader(kind)
		text, free := gl.Strs(source + "\x00")
		gl.ShaderSource(shader, 1, text, nil)
		free()
		gl.CompileShader(shader)
		gl.AttachShader(program, shader)
		gl.DeleteShader(shader)
	}
	gl.LinkProgram(program)
	var linked int32
	if gl.GetProgramiv(program, gl.LINK_STATUS, &linked); linked == gl.FALSE {
		log := make([]byte, 4096)
		gl.GetProgramInfoLog(program, int32(len(log)), nil, &log[0])
		return scene{}, fmt.Errorf("the scene's shaders: %s", gl.GoStr(&log[0]))
	}
	var vertices uint32
	gl.GenVertexArrays(1, &vertices)
	gl.BindVertexArray(vertices)
	gl.UseProgram(program)
	return scene{program}, nil
}

func (s scene) draw(to target, seconds float64) {
	gl.BindFramebuffer(gl.DRAW_FRAMEBUFFER, to.framebuffer)
	gl.Viewport(0, 0, int32(to.Width), int32(to.Height))
	gl.ProgramUniform2f(s.program, 0, float32(to.Width), float32(to.Height))
	gl.ProgramUniform1f(s.program, 1, float32(seconds))
	gl.DrawArrays(gl.TRIANGLES, 0, 3)
}
