package plan

import (
	"image"
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

var small, large = image.Rect(0, 0, 8, 8), image.Rect(0, 0, 32, 32)

func prepare(t *testing.T, dst, src image.Image, opts *gpuresize.Options) []Job {
	c := new(Call)
	require.NoError(t, c.Prepare(dst, src, opts))
	return c.Jobs
}

func TestJobsFitTheirPlanes(t *testing.T) {
	for _, from := range conformance.Sources() {
		for _, to := range conformance.Destinations() {
			for _, job := range prepare(t, to.New(image.Rect(1, 1, 14, 6)), from.New(image.Rect(3, 0, 10, 9)), nil) {
				for _, in := range job.Inputs {
					g := in.Geometry
					require.Equal(t, [4]int{in.Plane.Width, in.Plane.Height, job.Dst.Width, job.Dst.Height},
						[4]int{g.X.Size, g.Y.Size, g.X.Count, g.Y.Count}, "%s to %s", from, to)
				}
				channels := job.Inputs[0].Plane.Format.Channels()
				if len(job.Inputs) == 3 {
					channels = 4
				}
				require.Equal(t, channels, job.Dst.Format.Channels(), "%s to %s", from, to)
			}
		}
	}
}

func TestJobsForYCbCr(t *testing.T) {
	planes, rgb := []pixel.Format{pixel.Gray8, pixel.Gray8, pixel.Gray8}, []pixel.Format{pixel.RGBA16}
	for name, c := range map[string]struct {
		dst  image.Image
		opts gpuresize.Options
		want [][]pixel.Format
	}{
		"plane by plane": {
			conformance.YCbCr422.New(large), gpuresize.Options{}, [][]pixel.Format{planes[:1], planes[:1], planes[:1]},
		},
		"luma alone":         {image.NewGray(large), gpuresize.Options{}, [][]pixel.Format{planes[:1]}},
		"matrix last":        {image.NewRGBA(large), gpuresize.Options{}, [][]pixel.Format{planes}},
		"linear light":       {image.NewRGBA(large), gpuresize.Options{Linear: true}, [][]pixel.Format{rgb}},
		"linear planes":      {conformance.YCbCr422.New(large), gpuresize.Options{Linear: true}, [][]pixel.Format{rgb, rgb, rgb}},
		"blocks of chroma":   {image.NewRGBA(large), gpuresize.Options{Method: gpuresize.Nearest()}, [][]pixel.Format{rgb}},
		"chroma that shrank": {image.NewRGBA(small), gpuresize.Options{Method: gpuresize.Area()}, [][]pixel.Format{planes}},
	} {
		var got [][]pixel.Format
		for _, job := range prepare(t, c.dst, conformance.YCbCr420.New(large), &c.opts) {
			var formats []pixel.Format
			for _, in := range job.Inputs {
				formats = append(formats, in.Plane.Format)
			}
			got = append(got, formats)
		}
		assert.Equal(t, c.want, got, name)
	}
}

func TestSteps(t *testing.T) {
	const all = Divide | Transfer | Multiply
	linear, independent := gpuresize.Options{Linear: true}, gpuresize.Options{IndependentAlpha: true}
	for _, c := range []struct {
		from, to    conformance.Type
		opts        gpuresize.Options
		load, store Steps
	}{
		{conformance.Gray, conformance.NRGBA, gpuresize.Options{}, 0, 0},
		{conformance.RGBA, conformance.RGBA, gpuresize.Options{}, 0, ClampToAlpha},
		{conformance.NRGBA, conformance.NRGBA, gpuresize.Options{}, Multiply, Divide},
		{conformance.NRGBA, conformance.Gray, gpuresize.Options{}, Multiply, ClampToAlpha},
		{conformance.NRGBA, conformance.RGBA, independent, 0, 0},
		{conformance.CMYK, conformance.RGBA, linear, Transfer, Transfer},
		{conformance.RGBA, conformance.RGBA64, linear, all, all},
		{conformance.NRGBA, conformance.NRGBA, linear, Transfer | Multiply, Divide | Transfer},
		{conformance.Float4, conformance.RGBA, linear, 0, all},
		{conformance.NRGBA, conformance.Float4, linear, Transfer | Multiply, 0},
	} {
		job := prepare(t, c.to.New(large), c.from.New(small), &c.opts)[0]
		assert.Equal(t, [2]Steps{c.load, c.store}, [2]Steps{job.Load, job.Store}, "%+v", c)
	}
}

func TestOnlyEightBitsTakeTheShortSpline(t *testing.T) {
	terms := func(to conformance.Type, linear bool) int {
		opts := &gpuresize.Options{Method: gpuresize.Spline(), Linear: linear}
		return prepare(t, to.New(large), image.NewGray(small), opts)[0].Inputs[0].Geometry.X.SplineTerms
	}
	for _, to := range []conformance.Type{conformance.Gray, conformance.NRGBA, conformance.YCbCr420} {
		assert.Equal(t, [2]int{splineTerms8Bit, splineTermsPrecise}, [2]int{terms(to, false), terms(to, true)}, to)
	}
	for _, to := range []conformance.Type{conformance.Gray16, conformance.RGBA64, conformance.Float3, conformance.GenericRGBA64} {
		assert.Equal(t, splineTermsPrecise, terms(to, false), to)
	}
}

func TestPrepareAllocatesNothing(t *testing.T) {
	c, opts := new(Call), &gpuresize.Options{Method: gpuresize.Lanczos(3)}
	for _, from := range conformance.Sources() {
		for _, to := range conformance.Destinations() {
			dst, src := to.New(large), from.New(small)
			var err error
			assert.Zero(t, testing.AllocsPerRun(2, func() { err = c.Prepare(dst, src, opts) }), "%s to %s", from, to)
			require.NoError(t, err)
		}
	}
}

func TestAReusedCallKeepsNoState(t *testing.T) {
	c, src := new(Call), image.NewRGBA(large)
	pixels := weak.Make(&src.Pix[0])
	require.NoError(t, c.Prepare(image.NewRGBA(small), src, &gpuresize.Options{Linear: true}))
	c.Release()
	runtime.GC()
	assert.Nil(t, pixels.Value())

	require.NoError(t, c.Prepare(image.NewGray(small), image.NewGray(large), nil))
	assert.Zero(t, c.Jobs[0].Load)
	require.ErrorIs(t, c.Prepare(image.NewGray(small), nil, nil), gpuresize.ErrInvalidImage)
	assert.Empty(t, c.Jobs)
}
