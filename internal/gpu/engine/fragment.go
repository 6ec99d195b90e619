package engine

import (
	"errors"
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// hasEstimator reports whether the device can run the derivative pass of a patch.
func (e *Engine) hasEstimator(g plan.Geometry) bool {
	p := estimators[g.X.Method.Kind()]
	return p != nil && (p.fragment != "" || !e.limits.NoCompute)
}

// fasterAsKernel reports whether a stage is better resized with the kernel that its patch equals. A fragment shares no
// fetch, so with several channels its four nodes cost as many as that kernel's 4x4 samples, and the derivative pass is extra.
func (e *Engine) fasterAsKernel(s *stage, g plan.Geometry, opts nodeOptions) bool {
	return (e.limits.NoCompute || opts.drawn) && s.channels > 1 && g.X.Method.Kind() == method.Patch && !opts.standalone
}

// chooseShaders turns stages into fragment passes: all of the chain on a device without compute shaders, and else the last
// if it is drawn into a framebuffer.
func (e *Engine) chooseShaders(last *stage, drawn bool) {
	if e.limits.NoCompute {
		for _, s := range e.stages[:e.used] {
			if s.pass != nil {
				e.toFragment(s)
			}
		}
	} else if drawn {
		e.toFragment(last)
	}
}

func (e *Engine) toFragment(s *stage) {
	s.fragment, s.columns = true, 1
	if s.fused() {
		s.fetches = 0
		for _, plane := range s.inputs {
			e.toFragment(plane)
			s.fetches += plane.fetches
		}
		return
	}
	// The one shader for kernels has a table for each axis.
	if s.x == nil {
		s.x, s.taps.X = e.table(identityTable, plan.Axis{Line: plan.Line{Size: s.size.X}}), 1
	}
	if s.y == nil {
		s.y, s.taps.Y = e.rowTable(identityTable, plan.Axis{Line: plan.Line{Size: s.size.Y}}), 1
	}
}

// fused reports whether the stage's shader runs its inputs' passes too, as frame.frag does.
func (s *stage) fused() bool { return s.fragment && s.pass == ycbcrPass }

// planes returns the stages whose inputs and tables the stage's shader reads. It needs memory for one.
func (s *stage) planes(memory *[1]*stage) []*stage {
	if s.fused() {
		return s.inputs
	}
	memory[0] = s
	return memory[:]
}

func (s *stage) fragmentVariant(v *variant) {
	v.fragment, v.encodes = true, s.encodes
	switch s.pass {
	case horizontalPass, verticalPass:
		v.pass = kernelPass
	case adaptivePass:
		v.corrected = true
	case ycbcrPass:
		luma, chroma := s.inputs[0], s.inputs[1]
		v.channels, v.storesF, v.corrected = 1, true, luma.inputs[0].pass == adaptivePass
		v.lumaPatch, v.chromaPatch = luma.pass == patchPass, chroma.pass == patchPass
	}
}

// storage returns the layout of the texture that holds a stage. Floats stand in for 16-bit integers where the device has
// none, and the shaders round and clamp as they would for those.
func (e *Engine) storage(l Layout) Layout {
	if e.limits.No16Bit && l.Format.SampleSize() == 2 && !l.Format.IsFloat() {
		l.Format = floatFormats[l.Format.Channels()]
	}
	return l
}

// checkTarget says why the device cannot draw into t, if it cannot.
func (e *Engine) checkTarget(t Texture) error {
	switch {
	case t.ID != 0 && t.Format.IsFloat() && e.limits.NoFloatTargets:
		return fmt.Errorf("%w: this job draws into a float texture, and the context lacks GL_EXT_color_buffer_float",
			errors.ErrUnsupported)
	case t.Layers > e.limits.DrawBuffers:
		return fmt.Errorf("%w: this job needs %d draw buffers, and the context has %d",
			errors.ErrUnsupported, t.Layers, e.limits.DrawBuffers)
	}
	return nil
}

// tooLongToDraw reports whether a table of the stage would pass a limit, for a rectangle of that size.
func (e *Engine) tooLongToDraw(s *stage, size image.Point) (wide, tall bool) {
	tooLong := func(t *table, outputs, taps int) bool {
		texels := t.textureSize(outputs, taps)
		return texels.X > e.side || tableLayout.bytes(texels) > e.sliceBytes
	}
	for _, p := range s.planes(new([1]*stage)) {
		wide, tall = wide || tooLong(p.x, size.X, p.taps.X), tall || tooLong(p.y, size.Y, p.taps.Y)
	}
	return wide, tall
}

// setDraw completes the dispatch of a fragment pass.
func (e *Engine) setDraw(d *Dispatch, s *stage, r image.Rectangle, corner image.Point) error {
	d.Viewport = image.Rectangle{corner, corner.Add(r.Size())}
	if err := e.checkTarget(d.Target); err != nil {
		return err
	}
	if !s.fused() {
		return e.setTableTextures(d, tableUnits, s, r, &d.Parameters.settings)
	}
	// Where the outputs go and how they are stored is the stage's own, and what is read is its planes'.
	own := d.Parameters.settings
	for i, p := range [...]*settings{&d.Parameters.settings, &d.Parameters.Chroma[0], &d.Parameters.Chroma[1]} {
		plane, tables := s.inputs[i], tableUnits
		*p = plane.parameters
		p.TargetOrigin, p.Direction, p.StoreSteps = own.TargetOrigin, own.Direction, own.StoreSteps
		if i == 0 {
			plane.setSources(d.Sources, p, r)
		} else {
			var units [2]Texture
			plane.setSources(units[:], p, r)
			d.Sources[chromaUnits+i-1], tables = plane.inputs[0].resident, chromaTableUnits
		}
		if err := e.setTableTextures(d, tables, plane, r, p); err != nil {
			return err
		}
	}
	d.Parameters.CorrectionScale = s.inputs[0].constants.CorrectionScale
	return nil
}

func (e *Engine) setTableTextures(d *Dispatch, unit int, s *stage, r image.Rectangle, p *settings) (err error) {
	p.Taps = pair(s.taps)
	if d.Sources[unit], err = e.tableTexture(s.x, r.Min.X, r.Max.X, s.taps.X); err == nil {
		d.Sources[unit+1], err = e.tableTexture(s.y, r.Min.Y, r.Max.Y, s.taps.Y)
	}
	return err
}

// tableLayout is that of a table's texture. A float holds a first sample exactly, since no texture is as wide as 2^24.
var tableLayout = Layout{Format: pixel.Float4}

// textureSize returns the size of the texture for so many outputs. Both sides are odd: see sizeStep.
func (t *table) textureSize(outputs, taps int) image.Point {
	return image.Pt((outputs+t.halo)|1, max(ceilDiv(1+taps, 4), 2)|1)
}

// tableTexture returns the entries for the outputs from and up to to, on the device, in the layout of fragment.glsl.
func (e *Engine) tableTexture(t *table, from, to, taps int) (Texture, error) {
	key := tableSlice{t.key, from, to, taps, true}
	if on, ok := e.buffers.get(key); ok {
		return on.texture, nil
	}
	size := t.textureSize(to-from, taps)
	texels := e.stagingFloats(4 * size.X * size.Y)
	clear(texels)
	entries := t.between(from, to)
	for i, first := range entries.First {
		entry, weights := texels[4*i:], entries.Of(i)
		entry[0] = float32(first)
		if t.key.kind == cellTable { // see basisOf in resample.glsl
			entry[1], entry[2], entry[3] = weights[0], weights[1], weights[3]
			continue
		}
		for k, w := range weights {
			entry[4*size.X*((1+k)/4)+(1+k)%4] = w
		}
	}
	e.buffers.reserve(tableLayout.bytes(size))
	texture, err := e.device.NewTexture(tableLayout, size)
	if err == nil {
		e.device.Upload(texture, image.Rectangle{Max: size}, pixel.Bytes(texels), 16*size.X)
		e.buffers.put(key, deviceTable{texture: texture}, tableLayout.bytes(size))
	}
	return texture, err
}
