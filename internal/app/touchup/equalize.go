package touchup

import (
	"slices"
	"sync"
)

// A histogram is the weight at each 16-bit luma. Whole numbers add up alike in any order.
type histogram [1 << 16]int64

// equalize moves each luma toward its rank among the others, where the darkest is black and the lightest white.
func (c *canvas) equalize(amount float64) {
	counts := c.histogram()
	darkest := slices.IndexFunc(counts[:], func(n int64) bool { return n > 0 })
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
	total := counts[len(counts)-1]
	if darkest < 0 || counts[darkest] == total {
		return // a picture of one level cannot be equalized
	}
	ranks := make([]float32, len(counts))
	for i := darkest; i < len(counts); i++ {
		ranks[i] = float32(float64(counts[i]-counts[darkest]) / float64(total-counts[darkest]))
	}
	c.each(func(from, to int) {
		for i := from; i < to; i++ {
			old := c.luma(i)
			next := old + float32(float32(amount)*(ranks[quantize(old, 0xffff)]-old))
			switch {
			case len(c.colors) == 1:
				c.colors[0][i] = next
			case next < old: // as if in less light
				c.recolor(i, old, next, next/old)
			default: // more gain would bring out the coloured noise of shadows
				c.recolor(i, old, next, 1)
			}
		}
	})
}

func (c *canvas) histogram() *histogram {
	var lock sync.Mutex
	var parts []*histogram
	c.forEachRun(c.area(), func() func(int, int) {
		part := new(histogram)
		lock.Lock()
		defer lock.Unlock()
		parts = append(parts, part)
		return func(from, to int) {
			for i := from; i < to; i++ {
				part[quantize(c.luma(i), 0xffff)] += int64(quantize(c.weight(i), 0xffff))
			}
		}
	})
	for _, part := range parts[1:] {
		for i, n := range part {
			parts[0][i] += n
		}
	}
	return parts[0]
}
