package gpuresize

import (
	"fmt"

	"github.com/gpuresize/gpuresize/internal/core/method"
)

// A Method says how to compute values between samples. The zero Method is Patch(1), which is bicubic interpolation.
// Methods can be compared with ==.
//
// The bicubic patch methods (Patch, Sobel, Spline, Monotone, Adaptive) estimate derivatives at each sample and evaluate
// the bicubic polynomial that they define. An axis that shrinks is first filtered with widened Keys(-0.5). The other
// methods are kernels: weighted sums along one axis, then the other.
//
// A parameter that is out of range is reported when the method is used.
type Method method.Spec

// Patch is bicubic interpolation with slopes from central differences, times gain, which is above 0 and at most 16. A
// gain of 1 gives Catmull-Rom interpolation; more is sharper, and overshoots.
func Patch(gain float64) Method { return Method(method.New(method.Patch, gain)) }

// Sobel is [Patch] with each slope smoothed along the other axis, which makes it less sensitive to noise.
func Sobel(gain float64) Method { return Method(method.New(method.Sobel, gain)) }

// Spline takes slopes from the cubic spline through the samples, whose curvature is continuous too.
func Spline() Method { return Method(method.New(method.Spline)) }

// Monotone limits slopes so that an enlarged picture stays within the range of the four nearest samples: no halos.
func Monotone() Method { return Method(method.New(method.Monotone)) }

// Adaptive is super-resolution: a small neural network corrects each sample and its slopes. It enlarges photos and text
// the most sharply. It assumes a source that was itself properly downscaled, does not pass through the samples, and
// costs many times as much as [Patch]. It is Patch(1) unless both axes grow. Its weights may improve between releases.
func Adaptive() Method { return Method(method.New(method.Adaptive)) }

// Neural is super-resolution for pictures as they come: JPEGs, video, game frames and clean photos. It is sharper than
// [Adaptive] on all of them, and costs about ten times as much. Its weights may improve between releases.
//
// Both parameters are from 0 to 1. Denoise removes compression artefacts and noise, at any scale: 0.3 suits a JPEG of
// quality 90, 0.45 one of 75 and 0.65 one of 50. Aliasing says how the source was sampled: 0 is shrunk with a cubic or from
// a camera, 0.5 with a box or multisampled, and 1 point-sampled. Without denoise, it is Patch(1) unless both axes grow.
func Neural(denoise, aliasing float64) Method {
	return Method(method.New(method.Neural, denoise, aliasing))
}

// AutoDenoise is a denoise for [Neural] that package imagefile and the commands replace by what suits a JPEG's
// quantisation tables. Anywhere else it is 0.
const AutoDenoise = method.Auto

// Keys is the bicubic convolution kernel, with a from -2 to 0. Catmull-Rom is -0.5, and OpenCV uses -0.75.
func Keys(a float64) Method { return Method(method.New(method.Keys, a)) }

// Mitchell is the Mitchell-Netravali kernel, with b and c from 0 to 1. The usual choice is 1/3 for both.
func Mitchell(b, c float64) Method { return Method(method.New(method.Mitchell, b, c)) }

// Lanczos is the windowed sinc kernel, with 1 to 8 lobes. The usual choice is 3.
func Lanczos(lobes int) Method { return Method(method.New(method.Lanczos, float64(lobes))) }

// Bilinear is the triangle kernel.
func Bilinear() Method { return Method(method.New(method.Bilinear)) }

// Area averages the source pixels that each output pixel covers. It keeps pixel art crisp at any scale.
func Area() Method { return Method(method.New(method.Area)) }

// Nearest copies the nearest sample.
func Nearest() Method { return Method(method.New(method.Nearest)) }

// Kernel is a custom symmetric kernel. The support is above 0 and at most 16, and weight is called with distances from
// 0 up to, but not including, the support. Weights are normalized to sum to 1; an output whose weights sum to 0 takes
// the nearest sample.
//
// The function must always give the same result, and be safe for concurrent use. Resizers cache weights by Method, so
// make it once and keep it.
func Kernel(support float64, weight func(distance float64) float64) Method {
	return Method(method.NewCustom(support, weight))
}

// ParseMethod reads NAME[:key=value,...], such as "lanczos", "keys:a=-0.75" or "mitchell:b=1,c=0".
// Names are those of the constructors in any letter case, with "bicubic" for patch and "catmull-rom" for keys.
// A parameter left out takes its usual value: gain=1, denoise=auto, aliasing=0, a=-0.5, b=1/3, c=1/3, lobes=3.
func ParseMethod(text string) (Method, error) {
	spec, err := method.Parse(text)
	if err != nil {
		return Method{}, fmt.Errorf("%w: %w", ErrInvalidOptions, err)
	}
	return Method(spec), nil
}

// String returns the text that [ParseMethod] reads, or "custom" for a [Kernel].
func (m Method) String() string { return method.Spec(m).String() }

// MarshalText returns the text that [ParseMethod] reads. It fails for a [Kernel] and for a parameter out of range.
func (m Method) MarshalText() ([]byte, error) {
	if method.Spec(m).Kind() == method.Custom {
		return nil, fmt.Errorf("%w: a caller's kernel holds a function, which has no text", ErrInvalidOptions)
	}
	if err := (&Options{Method: m}).Validate(); err != nil {
		return nil, err
	}
	return []byte(m.String()), nil
}

// UnmarshalText sets m as [ParseMethod] does.
func (m *Method) UnmarshalText(text []byte) error {
	parsed, err := ParseMethod(string(text))
	if err == nil {
		*m = parsed
	}
	return err
}
