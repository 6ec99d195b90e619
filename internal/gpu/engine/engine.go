// Package engine runs the jobs of package plan as compute or fragment passes, on a Device.
//
// A job becomes a chain of stages: upload, one or more passes from texture to texture, download. The chain is pulled
// from its end. A stage that is asked for a rectangle works out the window of its input that it needs, halves the
// rectangle until that window is within every limit, and asks the stage before it for the window. No pass knows of
// tiles, and no image is too large.
//
// Read chain.go first, which picks the passes for a job, and then render.go, which tiles them, and dispatch.go.
//
//	device.go                the interface to OpenGL, and the shaders' uniform block
//	pass.go, adaptive.go     the shaders, their variants and their macros
//	neural.go                the passes of the method "neural"
//	fragment.go              the same passes as fragment shaders
//	antiring.go              the passes of anti-ringing; spantable.go has their tables, spanaccumulator.go their bands
//	nodes.go, table.go       the format of the derivative textures; the weight tables
//	texture.go, surface.go   jobs between an application's textures
//	parts.go                 jobs that run a part at a time, and can be canceled
//	accumulator.go           the vertical pass of a strong shrink, in bands
//	transfer.go              blocking uploads and readbacks
//	stream.go, ring.go       frames in flight, and their pixel buffers
//	pool.go, cache.go        reuse of textures, tables and buffers
//	selftest.go              the known-answer test at start-up
package engine

import (
	"cmp"
	"errors"
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

const (
	// defaultBudget lets 1080p become 4K in one tile, and leaves most of a small GPU to others.
	defaultBudget = 256 << 20
	// minBudget holds the smallest windows of the longest chain.
	minBudget = 4 << 20
	// defaultFetches takes some 70 ms at a thousand million texels a second. Windows resets a GPU after two seconds.
	defaultFetches = 1 << 26
	// minSide holds what one node of the widest estimator reads.
	minSide = 32
	// tableShare is the part of the budget, one in so many, that tables may take.
	tableShare = 8
	// hostTableBytes bounds the tables that are kept between calls.
	hostTableBytes = 32 << 20
)

// Config bounds what an Engine asks of its device. A zero field is the default.
type Config struct {
	// Budget is the most bytes of textures and buffers that exist at once.
	Budget int64
	// Fetches is about the most texels that one submission to the GPU reads.
	Fetches int64
}

// Validate reports what is wrong with the configuration on any device.
func (c Config) Validate() error {
	if c.Budget != 0 && c.Budget < minBudget {
		return fmt.Errorf("a memory budget of %d bytes is under the least, %d", c.Budget, minBudget)
	}
	return nil
}

// An Engine resizes on one Device, from one goroutine at a time.
type Engine struct {
	device  Device
	limits  Limits
	side    int // of a texture, and of a dispatch
	fetches int64
	// sliceBytes bounds one buffer.
	sliceBytes int64

	// programs is bounded by the number of variants.
	programs map[variant]compilation
	tables   cache[tableKey, *table]
	buffers  cache[tableSlice, deviceTable]
	textures pool
	ring     ring
	// compiled has the kinds of texture job whose programs are all made.
	compiled cache[jobKind, struct{}]

	// unflushed is the fetches of the dispatches that have not been submitted.
	unflushed int64

	// banded means that the stages are those of a band, whose tables along y are partial.
	banded bool
	// longKernel means that an Accumulator does that band's first vertical passes.
	longKernel bool

	// cancel, unless it is nil, returns the error that ends the current part early.
	cancel func() error

	// The rest is reused from job to job.
	stages   []*stage
	used     int
	dispatch Dispatch
	sources  [len(SamplerNames)]Texture
	words    []int32
	staging  []float32
}

// New returns an engine that has passed its known-answer test on the device.
func New(device Device, config Config) (*Engine, error) {
	limits, budget := device.Limits(), cmp.Or(config.Budget, defaultBudget)
	if err := config.Validate(); err != nil {
		return nil, err
	}
	e := &Engine{
		device:  device,
		limits:  limits,
		side:    min(limits.TextureSide, limits.Groups),
		fetches: cmp.Or(config.Fetches, defaultFetches),
		// A draw reads up to four tables, and making the last must not evict the first.
		sliceBytes: min(int64(limits.BufferBytes), budget/tableShare/4),
		programs:   map[variant]compilation{},
		tables:     cache[tableKey, *table]{budget: hostTableBytes},
		buffers:    cache[tableSlice, deviceTable]{budget: budget / tableShare},
		textures:   pool{device: device, budget: budget - budget/tableShare},
		ring:       newRing(device, budget),
	}
	e.buffers.evict = e.deleteTable
	if e.side < minSide || e.sliceBytes < 4*(maxTaps+1) {
		return nil, fmt.Errorf("the driver's limits are too low: %+v", limits)
	}
	if err := e.selfTest(); err != nil {
		e.Close()
		return nil, fmt.Errorf("the known-answer test failed: %w", err)
	}
	return e, nil
}

// Run does the jobs of a prepared call. After an error the destination may be partly written.
func (e *Engine) Run(call *plan.Call) error {
	defer e.releaseStages()
	for i := range call.Jobs {
		e.releaseStages()
		if err := e.checkMethod(call.Jobs[i].Inputs[0].Geometry); err != nil {
			return err
		}
		if err := e.renderPart(e.chain(&call.Jobs[i]), outputsOf(&call.Jobs[i]), Texture{}); err != nil {
			return err
		}
	}
	return nil
}

// renderAll renders the last stage of a chain, to the target if it has a pass.
func (e *Engine) renderAll(last *stage, target Texture) error {
	return e.renderPart(last, image.Rectangle{Max: last.size}, target)
}

// renderPart is renderAll for the rectangle r. A target gets it at its corner.
func (e *Engine) renderPart(last *stage, r image.Rectangle, target Texture) error {
	e.textures.maxBytes = e.textures.budget / int64(max(last.peakTextures, 1))
	err := e.render(last, r, target, image.Point{})
	e.flush()
	if failure := e.device.Err(); failure != nil || err != nil && !errors.Is(err, e.canceled()) {
		err = errors.Join(err, failure)
		// What the driver kept through a failure cannot be trusted, and it may be short of memory.
		e.textures.clear()
		e.buffers.clear()
	}
	return err
}

// Close deletes all that the engine made on its device.
func (e *Engine) Close() {
	e.closeRing()
	e.textures.clear()
	e.buffers.clear()
	e.tables.clear()
	for _, c := range e.programs {
		if c.err == nil {
			e.device.DeleteProgram(c.program)
		}
	}
	clear(e.programs)
}
