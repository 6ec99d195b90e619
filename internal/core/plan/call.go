package plan

import (
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// An Input is a source plane and where the outputs lie in it.
type Input struct {
	Plane    pixel.Plane
	Geometry Geometry
	// RowFactor is how many rows of the image share a row of the plane.
	RowFactor int
}

// A Job fills one destination plane: load, filter, store.
//
// With one input, it has as many channels as the destination. Three inputs are Y, Cb and Cr, all Gray8 or all Gray16:
// each is filtered to the destination's size, and the unclamped results become opaque RGB before the store.
type Job struct {
	Inputs      []Input
	Dst         pixel.Plane
	Load, Store Steps
	// Matrix is for a job with three inputs.
	Matrix pixel.Matrix
	// Banded means that Dst is only a band of the outputs, which starts at row Top of the inputs' geometries.
	Banded bool
	Top    int
	// LongKernel means that one output row depends on too many source rows to keep in memory. A back end that adds
	// them up as they come, in bands, must round the same way in a whole picture.
	LongKernel bool

	// rowFactor is how many rows of the image share a row of Dst.
	rowFactor int
}

// A Call is one resize, validated and split into jobs. It is large and holds pointers into itself: reuse it, and do not
// copy it.
type Call struct {
	Jobs []Job

	src, dst pixel.Image
	opts     gpuresize.Options
	jobs     [3]Job
	inputs   [3]Input
	// window is the part of the source that src stands for, and srcRowBytes the memory of a row of all of it.
	window      image.Rectangle
	srcRowBytes int
	// dstHeight is that of the whole picture, of which dst may be a band.
	dstHeight int
}

// Prepare checks the arguments of a Resize and fills c.Jobs. It allocates nothing unless it fails.
func (c *Call) Prepare(dst, src image.Image, opts *gpuresize.Options) error {
	return c.prepare(dst, src, Heights{}, opts)
}

// prepare is PrepareBand, or for the zero Heights, Prepare.
func (c *Call) prepare(dst, src image.Image, heights Heights, opts *gpuresize.Options) error {
	c.Release()
	if err := opts.Validate(); err != nil {
		return err
	}
	if opts != nil {
		c.opts = *opts
	}
	if err := c.inspect(dst, src); err != nil {
		return err
	}
	banded := heights != Heights{}
	if c.dstHeight = c.dst.Height; banded {
		c.dstHeight = heights.Dst
		c.src.SetPictureHeight(heights.Src)
	}
	g, err := NewGeometry(image.Pt(c.dst.Width, c.dstHeight), image.Pt(c.src.Width, c.src.Height), &c.opts, c.is8Bit())
	if err != nil {
		return err
	}
	c.window, c.srcRowBytes = SourceWindow(image.Pt(c.src.Width, c.src.Height), &c.opts), c.src.RowBytes()
	c.src.Narrow(c.window)
	if !banded && c.dst.Overlaps(&c.src) {
		return fmt.Errorf("%w: the destination overlaps the source", gpuresize.ErrInvalidImage)
	}
	c.Jobs = c.jobs[:0]
	switch {
	case c.dst.Planes() > 0:
		c.planPlanes(g)
	case c.dst.IsYCbCr():
		c.planComponents(g)
	default:
		c.planWhole(g)
	}
	long := c.hasLongKernel(&g.Y) && !c.HasNoData() // outputs near a hole need all their rows again
	for i := range c.Jobs {
		job := &c.Jobs[i]
		if job.Banded, job.LongKernel, job.rowFactor = banded, long, 1; i > 0 {
			job.rowFactor = c.dst.ChromaY.Factor
		}
		if banded {
			job.Top = dst.Bounds().Min.Y / job.rowFactor
		}
	}
	return nil
}

// is8Bit reports whether the destination has 8-bit samples.
func (c *Call) is8Bit() bool {
	if c.dst.Planes() > 0 || c.dst.IsYCbCr() {
		return c.dst.Component(0).Format == pixel.Gray8
	}
	return c.dst.Destination(4).Format == pixel.RGBA8 || c.dst.Destination(1).Format == pixel.Gray8
}

// Release drops the references to the images, so that a pooled Call does not keep their pixels alive.
func (c *Call) Release() {
	c.src.Release()
	c.dst.Release()
	c.Jobs, c.opts, c.jobs, c.inputs = nil, gpuresize.Options{}, [3]Job{}, [3]Input{}
}

func (c *Call) inspect(dst, src image.Image) error {
	if err := c.src.Inspect(src, "source", c.opts.Siting); err != nil {
		return err
	}
	if err := c.dst.Inspect(dst, "destination", c.opts.Siting); err != nil {
		return err
	}
	if c.src.HasChroma() || c.dst.HasChroma() {
		c.src.SetMatrix(c.opts.Matrix, c.opts.LimitedRange)
		c.dst.SetMatrix(c.opts.Matrix, c.opts.LimitedRange)
	}
	if !c.dst.Writable() {
		return fmt.Errorf("%w: the destination, a %T, has no Set method", gpuresize.ErrInvalidImage, dst)
	}
	if c.dst.Planes() != c.src.Planes() {
		return fmt.Errorf("%w: a frame of video is resized only into one with as many planes", gpuresize.ErrInvalidImage)
	}
	if c.dst.Planes() > 0 && c.opts.Linear {
		return fmt.Errorf("%w: a frame of video has no known transfer curve for linear light", gpuresize.ErrInvalidOptions)
	}
	return c.checkNoData()
}

// planPlanes makes a job for each plane of a frame of video.
func (c *Call) planPlanes(luma Geometry) {
	for i := range c.dst.Planes() {
		c.inputs[i] = c.component(i, c.toComponent(i, luma))
		c.add(c.dst.Component(i), c.inputs[i:i+1])
	}
}

// toComponent puts the outputs on the samples of the destination's Y (0), Cb (1) or Cr (2).
func (c *Call) toComponent(i int, g Geometry) Geometry {
	if i > 0 {
		g = g.WithoutNetwork() // the network was trained on luma
		rows := c.dst.ChromaY
		if c.dstHeight != c.dst.Height {
			rows.Count = (c.dstHeight + rows.Factor - 1) / rows.Factor
		}
		g.X.Line, g.Y.Line = g.X.toChroma(c.dst.ChromaX), g.Y.toChroma(rows)
	}
	return g
}

// planComponents makes a job for each plane of a YCbCr destination.
func (c *Call) planComponents(luma Geometry) {
	for i := range c.inputs {
		g := c.toComponent(i, luma)
		if c.src.IsYCbCr() && !c.opts.Linear {
			c.inputs[i] = c.component(i, g)
			c.add(c.dst.ComponentFrom(i, &c.src), c.inputs[i:i+1])
		} else {
			c.inputs[i] = Input{c.src.Source(), g, 1}
			c.add(c.dst.ComponentOfColor(i, c.inputs[i].Plane.Format.Channels()), c.inputs[i:i+1])
		}
	}
}

// planWhole makes the single job for a destination that has one plane.
func (c *Call) planWhole(g Geometry) {
	planar := c.src.IsYCbCr() && !c.opts.Linear
	switch {
	case planar && c.dst.IsGray():
		c.inputs[0] = c.component(0, g)
		c.add(c.dst.ComponentFrom(0, &c.src), c.inputs[:1])
	case planar && !g.RepeatsChroma(c.src.ChromaX, c.src.ChromaY):
		for i := range c.inputs {
			c.inputs[i] = c.component(i, g)
		}
		c.add(c.dst.Destination(4), c.inputs[:])
	default:
		c.inputs[0] = Input{c.src.Source(), g, 1}
		c.add(c.dst.Destination(c.inputs[0].Plane.Format.Channels()), c.inputs[:1])
	}
}

// component returns the input that reads the source's Y (0), Cb (1) or Cr (2).
func (c *Call) component(i int, g Geometry) Input {
	if i == 0 {
		return Input{c.src.Component(0), g, 1}
	}
	return Input{c.src.Component(i), g.FromChroma(c.src.ChromaX, c.src.ChromaY), c.src.ChromaY.Factor}
}

func (c *Call) add(dst pixel.Plane, inputs []Input) {
	src := &inputs[0].Plane
	load, store := ChooseSteps(Samples{dst.Format.IsFloat(), dst.Alpha}, Samples{src.Format.IsFloat(), src.Alpha}, &c.opts)
	c.Jobs = append(c.Jobs, Job{Inputs: inputs, Dst: dst, Load: load, Store: store, Matrix: c.src.Matrix()})
}
