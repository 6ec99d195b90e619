package plan

import "math"

// A window is a method's weights on an infinite axis. fill computes those around a position, and returns the index of
// the first one's sample.
type window struct {
	width int
	fill  func(weights []float64, position float64) int
}

// span returns how many samples can lie less than radius from a position. It is at least 2, which leaves room for a
// mirrored tap.
func span(radius float64) int { return max(int(math.Ceil(2*radius)), 2) }

func (a Axis) kernelWindow(stretch float64) window {
	support, weight := a.Method.Kernel()
	radius, shrink := float64(support*stretch), 1/stretch
	if a.AntiRing > 0 { // so that whatever holds the window of a narrow kernel holds the Span too
		radius = max(radius, a.spanRadius())
	}
	return window{span(radius), func(weights []float64, position float64) int {
		// However narrow the kernel, the window holds the nearest sample, which is the fallback when the weights sum to
		// 0.
		first := math.Floor(position-max(radius, 1)) + 1
		for k := range weights {
			weights[k] = 0
			if t := math.Abs(first+float64(k)-position) * shrink; t < support {
				weights[k] = weight(t)
			}
		}
		return int(first)
	}}
}

func areaWindow(step float64) window {
	half := step / 2
	return window{span(half + 0.5), func(weights []float64, position float64) int {
		first := math.Floor(position-half-0.5) + 1
		for k := range weights {
			offset := first + float64(k) - position
			weights[k] = max(min(offset+0.5, half)-max(offset-0.5, -half), 0)
		}
		return int(first)
	}}
}

// patchWindow is the kernel that a patch equals when its slope at i is the sum of stencil[k-1] * (f[i+k] - f[i-k]).
func (l Line) patchWindow(stencil []float64) window {
	radius := len(stencil)
	return window{2*radius + 2, func(weights []float64, position float64) int {
		cell, h := l.hermite(position)
		clear(weights)
		weights[radius], weights[radius+1] = h[0], h[2]
		for k, s := range stencil {
			left, right := float64(h[1]*s), float64(h[3]*s)
			weights[radius+1+k] += left
			weights[radius-1-k] -= left
			weights[radius+2+k] += right
			weights[radius-k] -= right
		}
		return cell - radius
	}}
}

// SplineStencil returns s such that the spline's slope at i is the sum of s[k-1] * (f[i+k] - f[i-k]) for k from 1.
func SplineStencil(terms int) []float64 {
	z := math.Sqrt(3) - 2
	stencil := make([]float64, terms)
	power := -3.0
	for k := range stencil {
		power *= z
		stencil[k] = power
	}
	return stencil
}
