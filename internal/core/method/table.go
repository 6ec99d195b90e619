package method

import "math"

// A param describes one parameter of a method. rule is its valid range in words, for error messages.
type param struct {
	name         string
	defaultValue float64
	rule         string
	valid        func(float64) bool
}

type entry struct {
	name, alias string
	params      []param
	kernel      func(values [maxParams]float64) (support float64, weight func(float64) float64)
}

// Auto is the default of a parameter that a file can supply. It is written "auto", and counts as 0 in a back end.
const Auto = -1

var gain = param{"gain", 1, "above 0 and at most 16", func(v float64) bool { return v > 0 && v <= 16 }}

func within(low, high float64) func(float64) bool {
	return func(v float64) bool { return v >= low && v <= high }
}

// table lists every method. A new kernel needs a Kind and a row here, and both back ends then run it.
var table = [...]entry{
	Patch:    {name: "patch", alias: "bicubic", params: []param{gain}},
	Sobel:    {name: "sobel", params: []param{gain}},
	Spline:   {name: "spline"},
	Monotone: {name: "monotone"},
	Adaptive: {name: "adaptive"},
	Neural: {
		name: "neural",
		params: []param{
			{"denoise", Auto, "from 0 to 1", func(v float64) bool { return v == Auto || within(0, 1)(v) }},
			{"aliasing", 0, "from 0 to 1", within(0, 1)},
		},
	},
	Keys: {
		name: "keys", alias: "catmull-rom",
		params: []param{{"a", -0.5, "from -2 to 0", within(-2, 0)}},
		kernel: func(v [maxParams]float64) (float64, func(float64) float64) { return 2, cubic(0, -v[0]) },
	},
	Mitchell: {
		name:   "mitchell",
		params: []param{{"b", 1.0 / 3, "from 0 to 1", within(0, 1)}, {"c", 1.0 / 3, "from 0 to 1", within(0, 1)}},
		kernel: func(v [maxParams]float64) (float64, func(float64) float64) { return 2, cubic(v[0], v[1]) },
	},
	Lanczos: {
		name: "lanczos",
		params: []param{{"lobes", 3, "a whole number from 1 to 8", func(v float64) bool {
			return v >= 1 && v <= 8 && v == math.Trunc(v)
		}}},
		kernel: func(v [maxParams]float64) (float64, func(float64) float64) { return v[0], lanczos(v[0]) },
	},
	Bilinear: {
		name: "bilinear",
		kernel: func([maxParams]float64) (float64, func(float64) float64) {
			return 1, func(t float64) float64 { return 1 - t }
		},
	},
	Area:    {name: "area"},
	Nearest: {name: "nearest"},
	Custom:  {name: "custom"},
}

// cubic is the Mitchell-Netravali family, of which Keys's kernels are those with b = 0 and c = -a.
func cubic(b, c float64) func(float64) float64 {
	near3, near2, near0 := 2-1.5*b-c, 2*b+c-3, 1-b/3
	far3 := b/6 + c
	return func(t float64) float64 {
		if t < 1 {
			return (near3*t+near2)*t*t + near0
		}
		// Written around t = 2, where the curve and its slope vanish, it loses no digits there.
		u := 2 - t
		return (far3*u - c) * u * u
	}
}

func lanczos(lobes float64) func(float64) float64 {
	return func(t float64) float64 {
		switch {
		case t < 1e-9:
			return 1
		case t == math.Trunc(t):
			return 0 // exactly, which the sine of a rounded multiple of pi is not
		}
		x := math.Pi * t
		return lobes * math.Sin(x) * math.Sin(x/lobes) / (x * x)
	}
}
