//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package main

import (
	_ "embed"
	"fmt"
	"image"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/gpu"
)

var (
	//go:embed scene.vert
	vertexShader string
	//go:embed scene.frag
	fragmentShader string
)

// A scene is rendered into an RGBA8 texture.
type scene struct {
	texture     gpu.Texture
	framebuffer uint32
	// seconds is the location of that uniform.
	seconds int32
}

// newScene sets the program, the vertex array and the viewport only once, since the resizer leaves them as they are.
func newScene(size image.Point) (s scene, err error) {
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
	gl.Uniform2f(gl.GetUniformLocation(program, gl.Str("size\x00")), float32(size.X), float32(size.Y))
	s.seconds = gl.GetUniformLocation(program, gl.Str("seconds\x00"))

	s.texture = gpu.Texture{Width: size.X, Height: size.Y}
	gl.GenTextures(1, &s.texture.ID)
	gl.BindTexture(gl.TEXTURE_2D, s.texture.ID)
	gl.TexImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, int32(size.X), int32(size.Y), 0, gl.RGBA, gl.UNSIGNED_BYTE, nil)
	gl.GenFramebuffers(1, &s.framebuffer)
	gl.BindFramebuffer(gl.FRAMEBUFFER, s.framebuffer)
	gl.FramebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, s.texture.ID, 0)
	gl.Viewport(0, 0, int32(size.X), int32(size.Y))
	return s, nil
}

func (s scene) render(seconds float64) {
	gl.BindFramebuffer(gl.FRAMEBUFFER, s.framebuffer)
	gl.Uniform1f(s.seconds, float32(seconds))
	gl.DrawArrays(gl.TRIANGLES, 0, 3)
}
