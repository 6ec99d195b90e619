// Package method holds what a gpuresize.Method is made of: its kind, its parameters and, for a kernel, its weight
// function. Start with table.go, which lists the methods. method.go has the type Spec, and text.go parses and prints
// it.
package method

import (
	"errors"
	"fmt"
	"math"
)

// Kind identifies a method, without its parameters.
type Kind uint8

// The patches come first, then the kernels.
const (
	Patch Kind = iota
	Sobel
	Spline
	Monotone
	Adaptive
	Neural
	Keys
	Mitchell
	Lanczos
	Bilinear
	Area
	Nearest
	Custom
)

// IsPatch reports whether the kind estimates derivatives and evaluates the bicubic patch.
func (k Kind) IsPatch() bool { return k < Keys }

// HasNetwork reports whether a neural network corrects the kind's patch.
func (k Kind) HasNetwork() bool { return k == Adaptive || k == Neural }

// String returns the kind's name.
func (k Kind) String() string { return table[k].name }

const maxParams = 2

// Spec is a method with its parameters. It is comparable, so it can key a cache. The zero Spec is Patch with a gain of
// 1.
type Spec struct {
	kind Kind
	// tuned is false when all parameters have their defaults, so that equal methods compare equal.
	hasValues bool
	values    [maxParams]float64
	custom    *custom
}

type custom struct {
	support float64
	weight  func(float64) float64
	err     error
}

// New returns the method with the given parameters, in the order that the table lists them. Those left out take
// their defaults. Ranges are checked by Validate.
func New(kind Kind, values ...float64) Spec {
	s := Spec{kind: kind}
	for i, p := range table[kind].params {
		s.values[i] = p.defaultValue
		if i < len(values) && values[i] != p.defaultValue {
			s.values[i], s.hasValues = values[i], true
		}
	}
	if !s.hasValues {
		return Spec{kind: kind}
	}
	return s
}

// maxSupport is the largest support of a custom kernel. It bounds the size of weight tables and row buffers.
const maxSupport = 16

// NewCustom returns a custom kernel. It samples weight, so that an invalid function is refused before any pixel is
// written.
func NewCustom(support float64, weight func(float64) float64) Spec {
	return Spec{kind: Custom, custom: &custom{support, weight, checkCustom(support, weight)}}
}

func checkCustom(support float64, weight func(float64) float64) error {
	if weight == nil {
		return errors.New("the kernel has no weight function")
	}
	if !(support > 0 && support <= maxSupport) {
		return fmt.Errorf("the kernel's support is %g; it must be above 0 and at most %d", support, maxSupport)
	}
	const probes = 256
	sum := 0.0
	for i := range probes {
		t := support * float64(i) / probes
		w := weight(t)
		if math.IsNaN(w) || math.IsInf(w, 0) {
			return fmt.Errorf("the kernel's weight at %g is %g", t, w)
		}
		sum += w
	}
	if sum <= 0 {
		return errors.New("the kernel's weights do not sum to more than 0")
	}
	return nil
}

// Kind returns which method this is.
func (s Spec) Kind() Kind { return s.kind }

// Param returns the i-th parameter: gain; denoise and aliasing; a; b and c; or lobes.
func (s Spec) Param(i int) float64 {
	if s.hasValues {
		return s.values[i]
	}
	return table[s.kind].params[i].defaultValue
}

// Gain returns the factor on a patch's slopes, which is 1 for methods that have none.
func (s Spec) Gain() float64 {
	if s.kind == Patch || s.kind == Sobel {
		return s.Param(0)
	}
	return 1
}

// Neural returns the parameters that the network of Neural runs with. They are 0 for other methods.
func (s Spec) Neural() (denoise, aliasing float64) {
	if s.kind != Neural {
		return 0, 0
	}
	return max(s.Param(0), 0), s.Param(1)
}

// Kernel returns the support, and the weight at a distance from 0 up to it. The weight is nil for the patches, Area
// and Nearest, which are not functions of distance alone.
func (s Spec) Kernel() (support float64, weight func(float64) float64) {
	if s.kind == Custom {
		return s.custom.support, s.custom.weight
	}
	if build := table[s.kind].kernel; build != nil {
		var values [maxParams]float64
		for i := range table[s.kind].params {
			values[i] = s.Param(i)
		}
		return build(values)
	}
	return 0, nil
}

// Validate reports a parameter that is out of range.
func (s Spec) Validate() error {
	if s.kind == Custom {
		return s.custom.err
	}
	for i, p := range table[s.kind].params {
		if v := s.Param(i); !p.valid(v) {
			return fmt.Errorf("%s of %s is %g; it must be %s", p.name, s.kind, v, p.rule)
		}
	}
	return nil
}
