// Package bandtest holds a back end's bands to its own resize of the whole picture.
package bandtest

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/banded"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

// A Case is one resize, to be done both whole and in bands.
type Case struct {
	From, To conformance.Type
	Src      image.Image
	Size     image.Point
	Options  gpuresize.Options
}

var (
	types = []conformance.Type{
		conformance.Gray, conformance.RGBA, conformance.NRGBA, conformance.NRGBA, conformance.YCbCr420, conformance.YCbCr420,
		conformance.Gray16, conformance.NRGBA64, conformance.Float4,
	}
	rareSources = []conformance.Type{
		conformance.YCbCr440, conformance.YCbCr411, conformance.YCbCr410, conformance.Paletted, conformance.CMYK, conformance.Float3,
	}
)

func box(width, height int) image.Rectangle { return image.Rect(0, 0, width, height) }

// Random returns a case with any method, and any edge rule but wrap, whose sides are within the limit.
func Random(random *rand.Rand, limit image.Point) *Case {
	size := func() image.Point {
		return image.Pt(1+random.IntN(limit.X), 1+random.IntN(1+limit.Y>>(2*random.IntN(3))))
	}
	oneIn := func(n int) bool { return random.IntN(n) == 0 }
	methods := method.Named()
	c := &Case{From: types[random.IntN(len(types))], To: types[random.IntN(len(types))], Size: size()}
	if oneIn(2) {
		c.To = c.From
	}
	if oneIn(5) {
		c.From = rareSources[random.IntN(len(rareSources))]
	}
	from, o := size(), &c.Options
	c.Src = c.From.Noise(image.Rectangle{Max: from}, random.Uint64())
	if m, ok := c.Src.(*image.NRGBA); ok && !oneIn(4) { // opaque but for a pixel, which ends a fast path partway
		for i := 3; i < len(m.Pix); i += 4 {
			m.Pix[i] = 0xff
		}
		m.Pix[random.IntN(len(m.Pix))|3] = 9
	}
	o.Method, o.Edge = gpuresize.Method(methods[random.IntN(len(methods))]), gpuresize.Edge(random.IntN(6))
	if method.Spec(o.Method).Kind() == method.Neural && !oneIn(4) {
		o.Method = gpuresize.Neural(random.Float64(), random.Float64())
	}
	o.Grid, o.Siting = gpuresize.Grid(random.IntN(2)), gpuresize.Siting(random.IntN(3))
	o.NoAntialias, o.Linear, o.IsolateCrop = oneIn(6), oneIn(5), oneIn(2)
	o.AntiRing = antiRing(random)
	if oneIn(3) {
		width, height := 1+random.Float64()*float64(from.X-1), float64(1+random.IntN(from.Y))
		o.Crop = gpuresize.Crop{Y: float64(random.IntN(2*(from.Y-int(height))+1)) / 2, Width: width, Height: height}
		if oneIn(4) {
			c.Size.Y = int(height)
		}
	}
	if o.Edge == gpuresize.EdgeWrap || o.Validate() != nil {
		o.Edge = gpuresize.EdgeReflect
	}
	if c.To == c.From && slices.Contains(conformance.NoDataTypes(), c.From) && oneIn(3) {
		if o.NoData = conformance.PunchHoles(c.Src, random); o.NoData == gpuresize.NoDataValue(math.NaN()) {
			c.To = conformance.NRGBA64 // since NaN would not equal itself
		}
	}
	return c
}

// antiRing returns 0 for half of the cases.
func antiRing(random *rand.Rand) float64 { return []float64{0, 0, 0.6, 1}[random.IntN(4)] }

// Check requires that bands of up to the given even height give the bytes of a whole resize, from no more of the source
// than they ask for. It returns the most rows that they ask for at once.
func (c *Case) Check(t *testing.T, r gpuresize.Resizer, random *rand.Rand, maxRows int) (windowRows int) {
	t.Helper()
	from := c.Src.Bounds().Size()
	about := fmt.Sprintf("%v %v to %v %v, %+v", c.From, from, c.To, c.Size, c.Options)
	want, got := c.To.New(image.Rectangle{Max: c.Size}), c.To.New(image.Rectangle{Max: c.Size})
	require.NoError(t, r.Resize(want, c.Src, &c.Options), about)
	bands, err := banded.New(r, banded.Picture{Sample: c.To.New(box(c.Size.X, 1)), Height: c.Size.Y},
		banded.Picture{Sample: c.From.New(box(from.X, 1)), Height: from.Y}, &c.Options)
	require.NoError(t, err, about)
	lastFirst, lastEnd := 0, 0
	source := func(first, end int) (image.Image, error) {
		if first < lastFirst || end < lastEnd || first >= end || end > from.Y || end-first > bands.WindowRows {
			return nil, fmt.Errorf("rows %d to %d follow %d to %d, with %d at most", first, end, lastFirst, lastEnd, bands.WindowRows)
		}
		lastFirst, lastEnd, windowRows = first, end, max(windowRows, end-first)
		return onlyRows(c.Src, first, end), nil
	}
	for top, bottom := 0, 0; top < c.Size.Y; top = bottom {
		bottom = min(top+2+2*random.IntN(maxRows/2), c.Size.Y)
		require.NotPanics(t, func() { err = bands.Resize(t.Context(), onlyRows(got, top, bottom), source) }, about)
		require.NoError(t, err, about)
	}
	require.True(t, assert.ObjectsAreEqual(want, got), about)
	return windowRows
}

// onlyRows returns some rows of m, in slices that end with them, so that using any other row panics.
func onlyRows(m image.Image, top, bottom int) image.Image {
	rows := func(top, bottom int) reflect.Value {
		r := image.Rect(0, top, m.Bounds().Dx(), bottom)
		return reflect.ValueOf(m).MethodByName("SubImage").Call([]reflect.Value{reflect.ValueOf(r)})[0].Elem()
	}
	part := rows(top, bottom)
	for field, plane := range part.Elem().Fields() {
		if kind := plane.Type(); kind != reflect.TypeFor[[]byte]() && kind != reflect.TypeFor[[]float32]() {
			continue
		}
		next := bottom
		if ycbcr, ok := m.(*image.YCbCr); ok && strings.HasPrefix(field.Name, "C") && ycbcr.COffset(0, 1) == 0 {
			next += next % 2
		}
		length := plane.Len() - rows(next, next+1).Elem().FieldByName(field.Name).Len()
		plane.Set(plane.Slice3(0, length, length))
	}
	only, _ := reflect.TypeAssert[image.Image](part)
	return only
}

// LongKernelCases returns shrinks so strong that one row of the output depends on over 12 MB of the source. They
// isolate a few columns, to be quick.
func LongKernelCases(random *rand.Rand, count int) (cases []*Case) {
	const stride, height, columns = 40_000, 1501, 40
	pix := make([]byte, stride*height)
	for y := range height {
		for i := range 8 * columns {
			// Some columns have tall stripes in place of noise, since only those ring in a strong shrink.
			if pix[y*stride+i] = byte(random.Uint32()); i/(columns/2)%2 == 0 {
				pix[y*stride+i] = byte(30+y/400%2*180) + pix[y*stride+i]%4
			}
		}
	}
	sources := map[conformance.Type]image.Image{
		conformance.NRGBA: &image.NRGBA{Pix: pix, Stride: stride, Rect: box(stride/4, height)},
		conformance.YCbCr420: &image.YCbCr{ // whose planes share their bytes
			Y: pix, Cb: pix[7:], Cr: pix[11:], YStride: stride, CStride: stride,
			SubsampleRatio: image.YCbCrSubsampleRatio420, Rect: box(stride, height),
		},
	}
	for len(cases) < count {
		c := Random(random, image.Pt(1, 1))
		c.Src, c.Size = sources[c.From], image.Pt([...]int{3, columns, 2 * columns}[random.IntN(3)], 1+random.IntN(14))
		o := &c.Options
		o.Crop, o.IsolateCrop = gpuresize.Crop{X: 3, Y: float64(random.IntN(99)) / 2, Width: columns, Height: height - 50}, true
		o.AntiRing, o.NoData = float64(len(cases)%2), gpuresize.NoData{}
		if c.Src != nil && c.hasLongKernel() {
			cases = append(cases, c)
		}
	}
	return cases
}

func (c *Case) hasLongKernel() bool {
	var call plan.Call
	return call.Prepare(c.To.New(image.Rectangle{Max: c.Size}), c.Src, &c.Options) == nil && call.Jobs[0].LongKernel
}
