package engine

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A Source is the part of one of the caller's textures that a job may read.
type Source struct {
	Texture
	Window image.Rectangle
	// Channel is which of the texture's holds a plane of a frame.
	Channel int
}

// A Framebuffer describes the caller's bound draw framebuffer.
type Framebuffer struct {
	// Format is the one that passes write as if to.
	Format pixel.Format
	// Texture is the one that is attached, if any.
	Texture uint32
	// Encodes means that it encodes sRGB, and cannot be told not to.
	Encodes bool
}

// A TextureJob fills one of the caller's textures, or a viewport, from another or from the planes of a video frame.
type TextureJob struct {
	// Dst is a viewport of the bound draw framebuffer if its ID is 0. Its corner is then at Origin, and Encodes means that
	// the framebuffer encodes sRGB.
	Dst     Texture
	Origin  image.Point
	Encodes bool
	// Flip puts the first row of the result in the last row of Dst.
	Flip bool

	Src         Source
	Geometry    plan.Geometry
	Load, Store plan.Steps
	// Cropped means that the next job may be this one with any other crop.
	Cropped bool

	// Chroma is zero, or else Cb and Cr of a frame whose luma is Src. Only then do the other fields matter.
	Chroma           [2]Source
	ChromaX, ChromaY pixel.Chroma
	Matrix           pixel.Matrix
	// LumaScale, unless it is 0, is what takes the luma's texels to the range that the same samples have in an image.
	LumaScale float32

	// keptOutputs is set while a Surface is drawn, as for a stage.
	keptOutputs Texture
}

func (job *TextureJob) isFrame() bool { return job.Chroma[0].ID != 0 }

func (job *TextureJob) errorBudget() float64 { return errorBudget(job.Dst.Format, job.Store) }

// RunTexture starts the job's passes, and does not wait for them.
func (e *Engine) RunTexture(job *TextureJob) error {
	return e.runTexture(job, nodeOptions{allowed: job.errorBudget(), drawn: job.Dst.ID == 0})
}

func (e *Engine) runTexture(job *TextureJob, opts nodeOptions) error {
	if job.Cropped {
		if err := e.compileAhead(job, opts); err != nil {
			return err
		}
	}
	defer e.releaseStages()
	last, err := e.textureChain(job, opts)
	if err != nil {
		return err
	}
	return e.renderAll(last, job.Dst)
}

// textureChain returns the last stage of a job. For a frame it takes the steps that plan.Call does for an image.YCbCr.
func (e *Engine) textureChain(job *TextureJob, opts nodeOptions) (*stage, error) {
	g, size := job.Geometry, job.Src.Window.Size()
	if err := e.checkMethod(g); err != nil {
		return nil, err
	}
	if !job.isFrame() {
		return e.finish(job, e.resize(e.source(job), g, opts)), nil
	}
	chromaSize := image.Pt(job.ChromaX.Count, job.ChromaY.Count)
	planes := [3]*stage{
		e.resident(job.Src, size, 1), e.resident(job.Chroma[0], chromaSize, 1), e.resident(job.Chroma[1], chromaSize, 1),
	}
	planes[0].scale = job.LumaScale
	if job.Load == 0 && !g.RepeatsChroma(job.ChromaX, job.ChromaY) {
		return e.finish(job, e.resizePlanes(planes, g, g.FromChroma(job.ChromaX, job.ChromaY), job.Matrix, opts)), nil
	}
	same, err := plan.NewGeometry(size, size, &gpuresize.Options{Method: gpuresize.Keys(-0.5), Edge: gpuresize.EdgeClamp}, false)
	if err != nil {
		return nil, err
	}
	rgb := e.resizePlanes(planes, same, same.FromChroma(job.ChromaX, job.ChromaY), job.Matrix, opts)
	rgb.layout.Format, rgb.loadSteps = pixel.RGBA16, job.Load
	return e.finish(job, e.resize(rgb, g, opts)), nil
}

// source returns the stage of a job's one source.
func (e *Engine) source(job *TextureJob) *stage {
	s := e.resident(job.Src, job.Src.Window.Size(), job.Src.Format.Channels())
	s.loadSteps, s.keptOutputs = job.Load, job.keptOutputs
	return s
}

func (e *Engine) resident(src Source, size image.Point, channels int) *stage {
	s := e.newStage()
	s.layout, s.channels, s.size, s.offset, s.channel = src.Layout, channels, size, src.Window.Min, src.Channel
	s.reside(src.Texture)
	return s
}

// finish makes the last stage write the job's destination.
func (e *Engine) finish(job *TextureJob, last *stage) *stage {
	last.layout.Format, last.parameters.StoreSteps = job.Dst.Format, int32(job.Store)
	last.origin, last.flipped, last.encodes = job.Origin, job.Flip, job.Encodes
	e.chooseShaders(last, job.Dst.ID == 0)
	return last
}
