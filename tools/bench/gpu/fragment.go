package main

import (
	_ "embed"
	"image"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

//go:embed plain.frag
var plainFragment string

// withoutCompute makes an engine run the passes of OpenGL 3.3 on any device, a hardware one included.
type withoutCompute struct{ engine.Device }

func (d withoutCompute) Limits() engine.Limits {
	limits := d.Device.Limits()
	limits.NoCompute = true
	return limits
}

func (p *picture) toEngine() engine.Texture {
	return engine.Texture{ID: p.ID, Layout: engine.Layout{Format: pixel.RGBA8}, Size: p.memory.Rect.Size()}
}

// fragmentSteps returns the rows of the table for fragment shaders. The first is the baseline.
func fragmentSteps(device engine.Device, r *gpu.Resizer, dst, src *picture) []step {
	e := timing.Must(engine.New(withoutCompute{device}, engine.Config{}))
	gl.PixelStorei(gl.PACK_ROW_LENGTH, 0) // which its known-answer test has set
	// The device draws the plain shader as it does its own, so both pay for the same calls.
	plain := &engine.Dispatch{
		Program: timing.Must(device.NewProgram(plainFragment + plainFilter)),
		Sources: []engine.Texture{src.toEngine()}, Target: dst.toEngine(), Viewport: dst.memory.Rect,
	}
	gl.Uniform2i(gl.GetUniformLocation(uint32(plain.Program), gl.Str("size\x00")), int32(dst.Width), int32(dst.Height))
	for _, p := range []*picture{src, dst} {
		gl.BindTexture(gl.TEXTURE_2D, p.ID)
		gl.TexParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST)
	}
	all := []step{{"plain shader, 16 fetches", func() { device.Dispatch(plain) }, &gpuresize.Options{Edge: gpuresize.EdgeClamp}}}
	for _, m := range []gpuresize.Method{gpuresize.Patch(1), gpuresize.Keys(-0.5), gpuresize.Lanczos(3), gpuresize.Adaptive()} {
		opts := &gpuresize.Options{Method: m}
		job := &engine.TextureJob{
			Dst: dst.toEngine(), Src: engine.Source{Texture: src.toEngine(), Window: src.memory.Rect}, Store: plan.ClampToAlpha,
			Geometry: timing.Must(plan.NewGeometry(dst.memory.Rect.Size(), src.memory.Rect.Size(), opts, true)),
		}
		all = append(all, step{"`" + m.String() + "`", func() { timing.Check(e.RunTexture(job)) }, opts})
	}
	var framebuffer uint32
	gl.GenFramebuffers(1, &framebuffer)
	draw := func() {
		gl.BindFramebuffer(gl.DRAW_FRAMEBUFFER, framebuffer)
		gl.FramebufferTexture2D(gl.DRAW_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, dst.ID, 0)
		timing.Check(r.Draw(image.Rect(0, 0, dst.Width, dst.Height), src.Texture, nil))
		gl.BindFramebuffer(gl.DRAW_FRAMEBUFFER, 0)
	}
	return append(all, step{"`patch`, by `Draw` in 4.3", draw, &gpuresize.Options{}})
}
