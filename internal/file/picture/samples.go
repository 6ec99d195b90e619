package picture

import (
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/nodata"
)

// A SampleType is a type of a file's samples that a picture holds as float32.
type SampleType uint8

// The types. The zero SampleType is whichever the picture's Depth names.
const (
	// Signed integers, which are measurements such as heights, keep their values.
	Int8 SampleType = iota + 1
	Int16
	Int32
	// Uint32 is divided by 2^32, so that white is 1 as for the other unsigned types.
	Uint32
	Float16
)

// String returns, for example, "signed 16-bit".
func (t SampleType) String() string {
	return [...]string{"32-bit float", "signed 8-bit", "signed 16-bit", "signed 32-bit", "unsigned 32-bit", "16-bit float"}[t]
}

// A Form is the way that a FloatImage holds a file's samples.
type Form uint8

// The forms. Only the pipeline asks for one but the first, where its later stages suit that.
const (
	// FormValues has their values, with colour premultiplied by alpha.
	FormValues Form = iota
	// FormIndependent has their values, and leaves colour as it is stored.
	FormIndependent
	// FormBits has their bits in place of a float32's. Such pixels may only be copied.
	FormBits
)

// Samples says how the source stored its samples, where the Layout does not, so that they can be stored so again.
type Samples struct {
	Type SampleType
	Form Form
	// StraightAlpha means that the file has a FloatImage's colour without premultiplying it.
	StraightAlpha bool
	// Maximum is the sample for white in a Netpbm file or a GeoTIFF, or 0 where that is the greatest of its Depth.
	Maximum uint32
	// NoData is the sample that means "missing", or nil. It may be NaN. It is in the file's units, but [Samples.Stretched].
	NoData *float64
	// NoDataIsIndex means that NoData is an entry of the file's palette.
	NoDataIsIndex bool
}

// Value returns what a FloatImage has for a colour sample of the file.
func (s Samples) Value(sample float64) float32 {
	if s.Type == Uint32 {
		return float32(sample / (1 << 32))
	}
	return float32(nodata.Float(sample))
}

// ScaleToMaximum undoes the stretching of a packed row from a file with a lower maximum, exactly for the samples that it made.
func ScaleToMaximum(row []byte, depth Depth, maximum uint32) {
	if maximum == depth.Max() {
		return
	}
	for i := range len(row) / depth.Size() {
		depth.SetSample(row, i, (depth.Sample(row, i)*maximum+depth.Max()/2)/depth.Max())
	}
}

// WithinFloat32 brings a finite value into the range of a float32, so that the lowest float64 becomes the lowest float32.
func WithinFloat32(v float64) float64 {
	if math.Abs(v) > math.MaxFloat32 && !math.IsInf(v, 0) {
		return math.Copysign(math.MaxFloat32, v)
	}
	return v
}

// FlattenFloats is [Stream.Flatten] for floats, over the given red, green and blue. Over black it only drops the alpha.
func (s *Stream) FlattenFloats(background [3]float32) *Stream {
	layout := Layout{Color: s.Layout.Color || background[0] != background[1] || background[1] != background[2], Depth: DepthFloat}
	stored := s.Metadata.Samples
	flat := s.Convert(NewFloatImage(layout, image.Point{}), func(dst, src image.Image) error {
		to, from := dst.(*gpuresize.FloatImage), src.(*gpuresize.FloatImage)
		for y := range to.Rect.Dy() {
			out, in := to.Pix[y*to.Stride:], from.Pix[y*from.Stride:]
			for x := range to.Rect.Dx() {
				for c, under := range background[:to.Channels] {
					if out[x*to.Channels+c] = in[4*x+c]; under != 0 && !stored.IsNoData(in[4*x+c]) {
						out[x*to.Channels+c] += under * (1 - in[4*x+3])
					}
				}
			}
		}
		return nil
	})
	flat.Layout = layout
	return flat
}
