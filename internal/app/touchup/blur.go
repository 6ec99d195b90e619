package touchup

import (
	"math"
	"slices"
)

// blur averages the colour that shows, and leaves the outline as sharp as it was.
func (c *canvas) blur(sigma float64) {
	f := newGaussian(sigma)
	if c.weights == nil {
		for _, plane := range c.colors {
			c.smooth(plane, f)
		}
		return
	}
	weights := slices.Clone(c.weights)
	c.smooth(weights, f)
	for _, plane := range c.colors {
		c.each(func(from, to int) { cover(plane[from:to], c.weights[from:to], true) })
		c.smooth(plane, f)
		c.each(func(from, to int) { divide(plane[from:to], weights[from:to]) })
	}
}

// smooth filters a plane in place, across and then down.
func (c *canvas) smooth(plane []float32, f gaussian) {
	c.filter(plane, f, c.height, c.width, c.width, 1)
	c.filter(plane, f, c.width, 1, c.height, c.width)
}

// A bundle is one sample from each of some neighbouring lines. Filtering them together hides the latency of running
// sums, and makes better use of the cache on the way down.
type bundle [8]float64

// filter runs f along lines that are so far apart, and whose samples are step apart. Their ends are mirrored.
func (c *canvas) filter(plane []float32, f gaussian, lines, apart, length, step int) {
	const lanes = len(bundle{})
	c.share(pieces(lines, lanes), func() func(int) {
		in, spare := make([]bundle, length+2*f.reach), make([]bundle, length+2*f.reach)
		return func(piece int) {
			part, n := plane[piece*lanes*apart:], min(lanes, lines-piece*lanes)
			for i := range length {
				b := in[f.reach+i][:n]
				for lane := range b {
					b[lane] = float64(part[i*step+lane*apart])
				}
			}
			for i := range f.reach {
				in[i], in[f.reach+length+i] = in[f.reach+mirror(i-f.reach, length)], in[f.reach+mirror(length+i, length)]
			}
			out := f.run(in, spare)
			for i := range length {
				for lane, v := range out[i][:n] {
					part[i*step+lane*apart] = float32(v)
				}
			}
		}
	})
}

// A gaussian is the sampled curve while that is short. A wider one is made of boxes, whose cost does not grow.
type gaussian struct {
	// reach is how many samples it reads on each side.
	reach int
	// taps go from the centre outward. They are nil for boxes.
	taps []float64
	// A box weighs the samples within radius by inner, and the next on each side by outer.
	radius       int
	inner, outer float64
}

const (
	// maxSampled is the sigma at which the two cost about the same.
	maxSampled = 2
	// Four boxes follow a Gaussian's response to a step to within 1% of its height.
	boxes = 4
)

func newGaussian(sigma float64) gaussian {
	if sigma > maxSampled {
		// The outer weight makes up the exact variance, so the blur grows smoothly with sigma.
		variance := float64(float64(sigma*sigma) / boxes)
		radius := 0
		for float64((radius+1)*(radius+2)) <= 3*variance {
			radius++
		}
		width := float64(2*radius + 1)
		part := width * (variance - float64(radius*(radius+1))/3) / (float64((radius+1)*(radius+1)) - variance)
		inner := 1 / (width + part)
		return gaussian{reach: boxes * (radius + 1), radius: radius, inner: inner, outer: inner * part / 2}
	}
	f := gaussian{reach: int(float64(4*sigma) + 0.5), taps: []float64{1}}
	sum := 1.0
	for i := 1; i <= f.reach; i++ {
		f.taps = append(f.taps, decay(float64(i*i)/(2*sigma*sigma)))
		sum += f.taps[i] + f.taps[i]
	}
	for i := range f.taps {
		f.taps[i] /= sum
	}
	return f
}

// decay is e to the -x, to six digits. The last bit of math.Exp differs between processors.
func decay(x float64) float64 {
	const squarings = 28
	v := 1 - math.Ldexp(x, -squarings)
	for range squarings {
		v = float64(v * v)
	}
	return v
}

// run returns a line that is shorter by reach at each end, in the memory of either argument.
func (f gaussian) run(in, spare []bundle) []bundle {
	if f.taps != nil {
		return f.convolve(in, spare)
	}
	for range boxes {
		in, spare = f.box(in, spare), in
	}
	return in
}

func (f gaussian) convolve(in, out []bundle) []bundle {
	out = out[:len(in)-2*f.reach]
	for i := range out {
		for lane := 0; lane < len(bundle{}); lane += 4 {
			p, w := (*[4]float64)(in[i+f.reach][lane:]), f.taps[0]
			s0, s1, s2, s3 := float64(w*p[0]), float64(w*p[1]), float64(w*p[2]), float64(w*p[3])
			for k, w := range f.taps[1:] {
				p, q := (*[4]float64)(in[i+f.reach-k-1][lane:]), (*[4]float64)(in[i+f.reach+k+1][lane:])
				s0, s1 = s0+float64(w*(p[0]+q[0])), s1+float64(w*(p[1]+q[1]))
				s2, s3 = s2+float64(w*(p[2]+q[2])), s3+float64(w*(p[3]+q[3]))
			}
			sums := (*[4]float64)(out[i][lane:])
			sums[0], sums[1], sums[2], sums[3] = s0, s1, s2, s3
		}
	}
	return out
}

func (f gaussian) box(in, out []bundle) []bundle {
	span, inner, outer := 2*f.radius+2, f.inner, f.outer
	out = out[:len(in)-span]
	var sums bundle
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
