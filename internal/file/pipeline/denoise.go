package pipeline

import (
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/neural"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// MethodFor returns m, with an automatic denoise set from a JPEG source's quantisation tables. The coding is nil for other
// sources. Shrinking the crop to half or less hides the artefacts by itself, so that saves the network's time.
func MethodFor(m gpuresize.Method, coding *picture.JPEGCoding, crop gpuresize.Crop, size image.Point) gpuresize.Method {
	spec := method.Spec(m)
	if spec.Kind() != method.Neural || spec.Param(0) != method.Auto || coding == nil || shrinkRatio(crop, size) >= 2 {
		return m
	}
	// It is rounded so that the method's text is short, and gives the same pixels when it is typed in.
	_, aliasing := spec.Neural()
	return gpuresize.Neural(math.Round(100*neural.DenoiseFor(coding.Quality))/100, aliasing)
}

// Method returns the method that the job resizes with, once Decode has returned.
func (j *Job) Method() gpuresize.Method { return j.resampling.Method }

// denoises reports whether the method changes the source's samples, at any scale.
func denoises(m gpuresize.Method) bool {
	denoise, _ := method.Spec(m).Neural()
	return denoise > 0
}
