package engine

import (
	"image"
	"slices"
)

// A pool hands out scratch textures, and keeps returned ones for reuse while its budget allows.
type pool struct {
	device Device
	budget int64
	// maxBytes bounds one texture, so that all that the current job holds at once fit in the budget.
	maxBytes int64

	idle  []Texture // the most recent last
	bytes int64     // in use and idle
}

// get returns a texture of at least the given size, whose contents are undefined.
func (p *pool) get(layout Layout, size image.Point) (Texture, error) {
	best, bestBytes := -1, p.maxBytes+1
	for i, t := range p.idle {
		if bytes := t.bytes(t.Size); t.Layout == layout && t.Size.X >= size.X && t.Size.Y >= size.Y && bytes < bestBytes {
			best, bestBytes = i, bytes
		}
	}
	if best >= 0 {
		t := p.idle[best]
		p.idle = slices.Delete(p.idle, best, best+1)
		return t, nil
	}
	// The new texture serves for those that it covers, which would else pile up in a zoom.
	for i, t := range slices.Backward(p.idle) {
		if t.Layout == layout && t.Size.X <= size.X && t.Size.Y <= size.Y {
			p.delete(i)
		}
	}
	for len(p.idle) > 0 && (p.bytes+layout.bytes(size) > p.budget || len(p.idle) >= maxCached) {
		p.delete(0)
	}
	t, err := p.device.NewTexture(layout, size)
	if err == nil {
		p.bytes += layout.bytes(size)
	}
	return t, err
}

func (p *pool) put(t Texture) { p.idle = append(p.idle, t) }

// resize changes the budget, while no texture is in use.
func (p *pool) resize(budget int64) {
	for p.budget = budget; len(p.idle) > 0 && p.bytes > budget; {
		p.delete(0)
	}
}

func (p *pool) clear() {
	for len(p.idle) > 0 {
		p.delete(0)
	}
}

func (p *pool) delete(i int) {
	t := p.idle[i]
	p.device.DeleteTexture(t)
	p.bytes -= t.bytes(t.Size)
	p.idle = slices.Delete(p.idle, i, i+1)
}
