package gpuresize

import (
	"encoding/binary"
	"image"
	"image/color"
)

// A VideoFrame is a YCbCr image in the layouts that video decoders give: planar (I420) or with its chroma in pairs
// (NV12), at 8 to 16 bits. It refers to the decoder's own planes, so making one copies nothing.
//
// It is a source and a destination wherever an [image.YCbCr] is, and at 8 bits gives the same pixels. [Options.Matrix],
// [Options.LimitedRange] and [Options.Siting] say what its samples mean.
//
// Any depth goes with any of the six ratios of image.YCbCr. Strides must not be negative. NV21, and packed formats such as
// YUY2, are not supported.
//
// As a destination it takes RGB, or a frame of any layout and depth; [NewLike] makes one in the source's layout. Between
// frames each plane is resampled once, and both have the same matrix, range and siting. On the CPU, NV12 becomes RGBA about
// as fast as I420 does. Deeper frames take longer, since they are filtered in floats, and writing NV12's chroma or deep
// samples is not vectorised.
type VideoFrame struct {
	// Y holds the luma. Each plane starts with the sample for Rect.Min.
	Y []byte
	// Cb and Cr hold planar chroma. CbCr holds pairs of a Cb and a Cr sample. Set either the first two or the third.
	Cb, Cr, CbCr []byte
	// YStride and CStride are the distances in bytes from one row of luma, and of chroma, to the next.
	YStride, CStride int
	// SubsampleRatio is image.YCbCrSubsampleRatio420 for most video. Its zero value is 4:4:4.
	SubsampleRatio image.YCbCrSubsampleRatio
	// Rect is the image's bounds.
	Rect image.Rectangle
	// Bits is the depth, from 8 to 16; 0 means 8. Above 8, each sample is a little-endian 16-bit word.
	Bits int
	// HighBits means that a sample fills the high bits of its word, as in P010, and not the low bits, as in
	// yuv420p10le. The other bits are ignored in a source, and set to 0 in a destination.
	HighBits bool

	_ struct{} // forces named fields
}

// Bounds returns Rect.
func (f *VideoFrame) Bounds() image.Rectangle { return f.Rect }

// ColorModel returns [color.YCbCrModel].
func (f *VideoFrame) ColorModel() color.Model { return color.YCbCrModel }

// At returns the top 8 bits of the samples at (x, y) as a [color.YCbCr]. That type converts to RGB as JPEG does; for the
// colours of another matrix or range, resize the frame into an RGB image.
func (f *VideoFrame) At(x, y int) color.Color {
	if !(image.Point{x, y}).In(f.Rect) {
		return color.YCbCr{}
	}
	luma, chroma := f.offsets(x, y)
	cb, cr := f.Cb, f.Cr
	if len(f.CbCr) > 0 {
		cb, cr = f.CbCr, f.CbCr[f.sampleSize():]
	}
	return color.YCbCr{Y: f.topByte(f.Y[luma:]), Cb: f.topByte(cb[chroma:]), Cr: f.topByte(cr[chroma:])}
}

// SubImage returns the part of f inside r, as a *VideoFrame that shares its samples.
func (f *VideoFrame) SubImage(r image.Rectangle) image.Image {
	part := *f
	if part.Rect = r.Intersect(f.Rect); part.Rect.Empty() {
		return &VideoFrame{SubsampleRatio: f.SubsampleRatio, Bits: f.Bits, HighBits: f.HighBits}
	}
	luma, chroma := f.offsets(part.Rect.Min.X, part.Rect.Min.Y)
	if part.Y = f.Y[luma:]; len(f.CbCr) > 0 {
		part.CbCr = f.CbCr[chroma:]
	} else {
		part.Cb, part.Cr = f.Cb[chroma:], f.Cr[chroma:]
	}
	return &part
}

func (f *VideoFrame) sampleSize() int {
	if f.Bits > 8 {
		return 2
	}
	return 1
}

// chromaStep returns the bytes from one Cb sample to the next.
func (f *VideoFrame) chromaStep() int {
	if len(f.CbCr) > 0 {
		return 2 * f.sampleSize()
	}
	return f.sampleSize()
}

// offsets returns where the samples for (x, y) start in the luma plane and in a chroma plane.
func (f *VideoFrame) offsets(x, y int) (luma, chroma int) {
	grid := image.YCbCr{SubsampleRatio: f.SubsampleRatio, Rect: f.Rect, CStride: f.CStride}
	row := grid.COffset(f.Rect.Min.X, y)
	return (y-f.Rect.Min.Y)*f.YStride + (x-f.Rect.Min.X)*f.sampleSize(), row + (grid.COffset(x, y)-row)*f.chromaStep()
}

func (f *VideoFrame) topByte(sample []byte) uint8 {
	switch {
	case f.Bits <= 8:
		return sample[0]
	case f.HighBits:
		return sample[1]
	}
	return uint8(binary.LittleEndian.Uint16(sample) >> (f.Bits - 8))
}

// blank returns a frame of zeros in the layout of f, without padding. The origin of r is (0, 0).
func (f *VideoFrame) blank(r image.Rectangle) *VideoFrame {
	m := &VideoFrame{SubsampleRatio: f.SubsampleRatio, Rect: r, Bits: f.Bits, HighBits: f.HighBits}
	grid := image.YCbCr{SubsampleRatio: f.SubsampleRatio, CStride: 1}
	columns, rows := grid.COffset(r.Max.X-1, 0)+1, grid.COffset(0, r.Max.Y-1)+1
	m.YStride, m.CStride = r.Dx()*f.sampleSize(), columns*f.chromaStep()
	if m.Y = make([]byte, m.YStride*r.Dy()); len(f.CbCr) > 0 {
		m.CbCr = make([]byte, m.CStride*rows)
	} else {
		m.Cb, m.Cr = make([]byte, m.CStride*rows), make([]byte, m.CStride*rows)
	}
	return m
}
