//go:build cgo && (linux || windows || freebsd || darwin) && !android && !ios

package window

import (
	_ "embed"
	"fmt"
	"image"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/app/viewer"
)

var (
	//go:embed display.vert
	vertexShader string
	//go:embed display.frag
	fragmentShader string
)

// A display copies textures to the window.
type display struct {
	corner, checker, checkerOffset int32
	height                         int
	overlay, barColor              texture
}

// newDisplay compiles the shaders. It sets the OpenGL state only once, since package gpu leaves it alone.
func newDisplay() (*display, error) {
	program := gl.CreateProgram()
	attach(program, gl.VERTEX_SHADER, vertexShader)
	attach(program, gl.FRAGMENT_SHADER, fragmentShader)
	gl.LinkProgram(program)
	var linked int32
	if gl.GetProgramiv(program, gl.LINK_STATUS, &linked); linked == gl.FALSE {
		var reason [1024]byte
		gl.GetProgramInfoLog(program, int32(len(reason)), nil, &reason[0])
		return nil, fmt.Errorf("the driver cannot link the display's shaders: %s", gl.GoStr(&reason[0]))
	}
	gl.UseProgram(program)
	var noVertices uint32
	gl.GenVertexArrays(1, &noVertices)
	gl.BindVertexArray(noVertices)
	gl.BlendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
	gl.Enable(gl.SCISSOR_TEST)
	c := viewer.Background
	gl.ClearColor(float32(c.R)/255, float32(c.G)/255, float32(c.B)/255, 1)
	uniform := func(name string) int32 { return gl.GetUniformLocation(program, gl.Str(name+"\x00")) }
	return &display{corner: uniform("corner"), checker: uniform("checker"), checkerOffset: uniform("checkerOffset")}, nil
}

func attach(program, stage uint32, source string) {
	text, free := gl.Strs(source + "\x00")
	defer free()
	shader := gl.CreateShader(stage)
	defer gl.DeleteShader(shader)
	gl.ShaderSource(shader, 1, text, nil)
	gl.CompileShader(shader)
	gl.AttachShader(program, shader)
}

func (d *display) begin(size image.Point) {
	d.height = size.Y
	gl.Viewport(0, 0, int32(size.X), int32(size.Y))
	d.clip(image.Rectangle{Max: size})
	gl.Clear(gl.COLOR_BUFFER_BIT)
}

func (d *display) clip(r image.Rectangle) {
	gl.Scissor(int32(r.Min.X), int32(d.height-r.Max.Y), int32(r.Dx()), int32(r.Dy()))
}

// bars fills the whole output, for the picture to be drawn over.
func (d *display) bars(scene viewer.Scene) {
	if scene.Output == scene.Target {
		return
	}
	one := image.NewRGBA(image.Rect(0, 0, 1, 1))
	one.SetRGBA(0, 0, scene.Bars)
	d.barColor.load(one)
	scene.Target = scene.Output
	d.picture(d.barColor, scene, scene.Output)
}

func (d *display) picture(t texture, scene viewer.Scene, shown image.Rectangle) {
	gl.Disable(gl.BLEND)
	offset := scene.Target.Min.Sub(scene.Output.Min)
	gl.Uniform2i(d.checkerOffset, int32(offset.X), int32(offset.Y))
	d.draw(t, scene.Target.Min, shown, scene.Checker)
}

func (d *display) layer(m *image.RGBA) {
	d.overlay.load(m)
	gl.Enable(gl.BLEND)
	d.draw(d.overlay, m.Rect.Min, m.Rect, 0)
}

func (d *display) draw(t texture, corner image.Point, shown image.Rectangle, checker int) {
	d.clip(shown)
	gl.BindTexture(gl.TEXTURE_2D, t.ID)
	gl.Uniform2i(d.corner, int32(corner.X), int32(d.height-corner.Y))
	gl.Uniform1i(d.checker, int32(checker))
	gl.DrawArrays(gl.TRIANGLES, 0, 3)
}
