package touchup

import (
	"math"
	"slices"
)

// blur applies a Gaussian blur to the colours, weighted by alpha. Alpha itself is not blurred, so the outline stays
// sharp.
func (c *canvas) blur(sigma float64) {
	f := newGaussian(sigma)
	if c.weights == nil {
		for _, plane := range c.colors {
			c.blurPlane(plane, f)
		}
		return
	}
	weights := slices.Clone(c.weights)
	c.blurPlane(weights, f)
	for _, plane := range c.colors {
		c.each(func(from, to int) { applyAlpha(plane[from:to], c.weights[from:to], true) })
		c.blurPlane(plane, f)
		c.each(func(from, to int) { divide(plane[from:to], weights[from:to]) })
	}
}

// blurPlane filters a plane in place, across and then down.
func (c *canvas) blurPlane(plane []float32, f gaussian) {
	c.filter(plane, f, c.height, c.width, c.width, 1)
	c.filter(plane, f, c.width, 1, c.height, c.width)
}

// A laneVector is one sample from each of eight neighbouring lines. Filtering them together hides the latency of
// running sums, and makes better use of the cache in the vertical pass.
type laneVector [8]float64

// filter runs f along lines that start lineStride apart, and whose samples are step apart. Their ends are mirrored.
func (c *canvas) filter(plane []float32, f gaussian, lines, lineStride, length, step int) {
	const lanes = len(laneVector{})
	c.forEach(ceilDiv(lines, lanes), func() func(int) {
		in, scratch := make([]laneVector, length+2*f.support), make([]laneVector, length+2*f.support)
		return func(task int) {
			part, n := plane[task*lanes*lineStride:], min(lanes, lines-task*lanes)
			for i := range length {
				b := in[f.support+i][:n]
				for lane := range b {
					b[lane] = float64(part[i*step+lane*lineStride])
				}
			}
			for i := range f.support {
				in[i], in[f.support+length+i] = in[f.support+mirror(i-f.support, length)], in[f.support+mirror(length+i, length)]
			}
			out := f.run(in, scratch)
			for i := range length {
				for lane, v := range out[i][:n] {
					part[i*step+lane*lineStride] = float32(v)
				}
			}
		}
	})
}

// A gaussian is a one-dimensional blur filter. A narrow one is the sampled curve; a wider one is repeated box filters,
// whose cost does not grow with sigma.
type gaussian struct {
	// support is how many samples it reads on each side.
	support int
	// taps go from the centre outward. They are nil for boxes.
	taps []float64
	// A box weighs the samples within radius by inner, and the next on each side by outer.
	radius       int
	inner, outer float64
}

const (
	// maxSampledSigma is the sigma at which the sampled curve and the box filters cost about the same.
	maxSampledSigma = 2
	// Four boxes follow a Gaussian's response to a step to within 1% of its height.
	boxes = 4
)

func newGaussian(sigma float64) gaussian {
	if sigma > maxSampledSigma {
		// The outer weight makes up the exact variance, so the blur grows smoothly with sigma.
		variance := float64(float64(sigma*sigma) / boxes)
		radius := 0
		for float64((radius+1)*(radius+2)) <= 3*variance {
			radius++
		}
		width := float64(2*radius + 1)
		part := width * (variance - float64(radius*(radius+1))/3) / (float64((radius+1)*(radius+1)) - variance)
		inner := 1 / (width + part)
		return gaussian{support: boxes * (radius + 1), radius: radius, inner: inner, outer: inner * part / 2}
	}
	f := gaussian{support: int(float64(4*sigma) + 0.5), taps: []float64{1}}
	sum := 1.0
	for i := 1; i <= f.support; i++ {
		f.taps = append(f.taps, expNeg(float64(i*i)/(2*sigma*sigma)))
		sum += f.taps[i] + f.taps[i]
	}
	for i := range f.taps {
		f.taps[i] /= sum
	}
	return f
}

// expNeg returns e to the -x, to six digits. It replaces math.Exp, whose last bit differs between processors.
func expNeg(x float64) float64 {
	const squarings = 28
	v := 1 - math.Ldexp(x, -squarings)
	for range squarings {
		v = float64(v * v)
	}
	return v
}

// run filters a line. The result is shorter by support at each end, and is in the memory of either argument.
func (f gaussian) run(in, scratch []laneVector) []laneVector {
	if f.taps != nil {
		return f.convolve(in, scratch)
	}
	for range boxes {
		in, scratch = f.box(in, scratch), in
	}
	return in
}

func (f gaussian) convolve(in, out []laneVector) []laneVector {
	out = out[:len(in)-2*f.support]
	for i := range out {
		for lane := 0; lane < len(laneVector{}); lane += 4 {
			p, w := (*[4]float64)(in[i+f.support][lane:]), f.taps[0]
			s0, s1, s2, s3 := float64(w*p[0]), float64(w*p[1]), float64(w*p[2]), float64(w*p[3])
			for k, w := range f.taps[1:] {
				p, q := (*[4]float64)(in[i+f.support-k-1][lane:]), (*[4]float64)(in[i+f.support+k+1][lane:])
				s0, s1 = s0+float64(w*(p[0]+q[0])), s1+float64(w*(p[1]+q[1]))
				s2, s3 = s2+float64(w*(p[2]+q[2])), s3+float64(w*(p[3]+q[3]))
			}
			sums := (*[4]float64)(out[i][lane:])
			sums[0], sums[1], sums[2], sums[3] = s0, s1, s2, s3
		}
	}
	return out
}

func (f gaussian) box(in, out []laneVector) []laneVector {
	span, inner, outer := 2*f.radius+2, f.inner, f.outer
	out = out[:len(in)-span]
	var sums laneVector
	for i := 1; i < span; i++ {
		for lane := range sums {
			sums[lane] += in[i][lane]
		}
	}
	for i := range out {
		before, first, after, result := &in[i], &in[i+1], &in[i+span], &out[i]
		for lane := range sums {
			sum := sums[lane]
			result[lane] = float64(inner*sum) + float64(outer*(before[lane]+after[lane]))
			sums[lane] = sum + (after[lane] - first[lane])
		}
	}
	return out
}
