package main

import (
	"fmt"
	"image"
	"time"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

// A picture is a texture and an image of its size.
type picture struct {
	gpu.Texture
	memory *image.RGBA
}

func newPicture(m *image.RGBA) *picture {
	p := &picture{gpu.Texture{Width: m.Rect.Dx(), Height: m.Rect.Dy()}, m}
	gl.GenTextures(1, &p.ID)
	gl.BindTexture(gl.TEXTURE_2D, p.ID)
	gl.TexStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, int32(p.Width), int32(p.Height))
	return p
}

func (p *picture) upload() {
	gl.BindTexture(gl.TEXTURE_2D, p.ID)
	gl.TexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, int32(p.Width), int32(p.Height), gl.RGBA, gl.UNSIGNED_BYTE, gl.Ptr(p.memory.Pix))
}

func (p *picture) download() {
	gl.BindTexture(gl.TEXTURE_2D, p.ID)
	gl.GetTexImage(gl.TEXTURE_2D, 0, gl.RGBA, gl.UNSIGNED_BYTE, gl.Ptr(p.memory.Pix))
}

// baseline compiles one of the benchmark's own shaders, and returns a function that runs it.
func baseline(source string, dst, src *picture) func() {
	text, free := gl.Strs(source + "\x00")
	defer free()
	program := gl.CreateShaderProgramv(gl.COMPUTE_SHADER, 1, text)
	var linked int32
	if gl.GetProgramiv(program, gl.LINK_STATUS, &linked); linked != gl.TRUE {
		timing.Check(fmt.Errorf("the driver refuses this shader:\n%s", source))
	}
	const group = 8
	return func() {
		gl.UseProgram(program)
		gl.BindTexture(gl.TEXTURE_2D, src.ID)
		gl.BindImageTexture(0, dst.ID, 0, false, 0, gl.WRITE_ONLY, gl.RGBA8)
		gl.DispatchCompute(uint32(dst.Width+group-1)/group, uint32(dst.Height+group-1)/group, 1)
		gl.MemoryBarrier(gl.ALL_BARRIER_BITS)
	}
}

// deviceTime waits for what run queues, and returns the time that the device's own clock gives for it.
func deviceTime(run func()) time.Duration {
	var queries [2]uint32
	gl.GenQueries(2, &queries[0])
	defer gl.DeleteQueries(2, &queries[0])
	gl.QueryCounter(queries[0], gl.TIMESTAMP)
	gl.Flush() // a software rasteriser reads its clock only when the command is flushed
	run()
	gl.QueryCounter(queries[1], gl.TIMESTAMP)
	gl.Finish()
	var start, end int64
	gl.GetQueryObjecti64v(queries[0], gl.QUERY_RESULT, &start)
	gl.GetQueryObjecti64v(queries[1], gl.QUERY_RESULT, &end)
	return time.Duration(end - start)
}
