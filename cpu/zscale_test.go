package cpu

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

// zscale has ffmpeg read a frame in the named format and convert it with Catmull-Rom. It returns planes of green, blue
// and red.
func zscale(t *testing.T, f *gpuresize.VideoFrame, format string, size image.Point, opts *gpuresize.Options) []float32 {
	filter := fmt.Sprintf("zscale=w=%d:h=%d:filter=bicubic:param_a=0:param_b=0.5:matrixin=%s:rangein=%s:chromalin=%s:range=full",
		size.X, size.Y, [...]string{"170m", "709", "2020_ncl"}[opts.Matrix],
		map[bool]string{true: "limited", false: "full"}[opts.LimitedRange], strings.ReplaceAll(opts.Siting.String(), "-", ""))
	planar := strings.NewReplacer("nv12", "yuv420p", "p010le", "yuv420p10le").Replace(format) // zscale takes no pairs
	ffmpeg := exec.CommandContext(t.Context(), "ffmpeg", "-v", "error", "-filter_threads", "1",
		"-f", "rawvideo", "-pix_fmt", format, "-s", fmt.Sprintf("%dx%d", f.Rect.Dx(), f.Rect.Dy()), "-i", "-",
		"-vf", "format="+planar+","+filter+",format=gbrpf32le", "-f", "rawvideo", "-")
	var stderr strings.Builder
	ffmpeg.Stdin, ffmpeg.Stderr = bytes.NewReader(slices.Concat(f.Y, f.Cb, f.Cr, f.CbCr)), &stderr
	out, err := ffmpeg.Output()
	require.NoError(t, err, stderr.String())
	planes := make([]float32, 3*size.X*size.Y)
	_, err = binary.Decode(out, binary.LittleEndian, planes)
	require.NoError(t, err)
	return planes
}

// Nothing is enlarged but chroma, since zscale enlarges a picture after its matrix, and so resamples chroma twice.
// Only 8-bit frames shrink, since it shrinks deeper ones in integers, rounded and clamped between its passes.
func TestFramesMatchZscale(t *testing.T) {
	_, missing := exec.LookPath("ffmpeg")
	gputest.Need(t, missing)
	formats := []struct {
		name string
		kind conformance.Type
	}{{"nv12", conformance.NV12}, {"p010le", conformance.P010}, {"yuv422p12le", conformance.YUV422P12}}
	for i := range 9 {
		format, size := formats[i/3], image.Pt(96, 32)
		if i == 1 || i == 2 {
			size = image.Pt(72, 20)
		}
		opts := &gpuresize.Options{Matrix: gpuresize.Matrix(i % 3), LimitedRange: i%2 == 0, Siting: gpuresize.Siting((i + i/3) % 3)}
		src := format.kind.Noise(image.Rect(0, 0, 96, 32), uint64(i)).(*gpuresize.VideoFrame)
		want := zscale(t, src, format.name, size, opts)

		rgba := image.NewRGBA(image.Rectangle{Max: size})
		floats := conformance.Float3.New(rgba.Rect).(*gpuresize.FloatImage)
		require.NoError(t, Resize(rgba, src, opts))
		require.NoError(t, Resize(floats, src, opts))
		var byteError, floatError float64
		for k, v := range want {
			pixel, c := k%(size.X*size.Y), (k/(size.X*size.Y)+1)%3
			byteError = max(byteError, math.Abs(float64(rgba.Pix[4*pixel+c])-255*float64(min(max(v, 0), 1))))
			floatError = max(floatError, math.Abs(float64(floats.Pix[3*pixel+c]-v)))
		}
		t.Logf("%s to %v, %v, limited %t, %v: %.2f levels, %.1e in floats",
			format.name, size, opts.Matrix, opts.LimitedRange, opts.Siting, byteError, floatError)
		assert.Less(t, byteError, 1.0, i)
		assert.Less(t, floatError, 2e-5, i)
	}
}
