// Package pixel presents any image.Image as planes of rows in one of a few formats, so that a back end needs to know
// those formats and no image type. It moves and converts samples, and never resizes.
//
// Start with plane.go, which is what back ends use, and then image.go, which classifies an image:
//
//	format.go            the sample formats
//	read.go, write.go    conversions from and to the image types that have no such format
//	ycbcr.go, planar.go  chroma siting and upsampling, and the layouts of video
//	component.go         reading Y, Cb or Cr at any depth; encode.go writes them
//	matrix.go            the colour matrices and ranges; srgb.go has the sRGB curve in float64
//	narrow.go            the part of a source that an isolated crop reads
//	band.go              a source that holds only some rows of its picture
//	packed.go            single samples of the types that store them side by side
//	overlap.go           whether two images share memory
package pixel

// Format is a layout of samples that back ends read and write.
type Format uint8

// Sixteen-bit samples are big-endian, as in package image. Floats are in the machine's order.
const (
	Gray8 Format = iota
	Gray16
	Float1
	RGBA8
	RGBA16
	Float4
	// Only textures have these.
	RG8
	Half4
	RG16
	Float2
)

var layouts = [...]struct{ channels, sampleSize int }{
	Gray8: {1, 1}, Gray16: {1, 2}, Float1: {1, 4}, RGBA8: {4, 1}, RGBA16: {4, 2}, Float4: {4, 4},
	RG8: {2, 1}, RG16: {2, 2}, Float2: {2, 4}, Half4: {4, 2},
}

// Channels returns 1 or 4, for a plane in memory.
func (f Format) Channels() int { return layouts[f].channels }

// SampleSize returns the bytes in one sample: for a plane in memory 1, 2 or, for floats, 4.
func (f Format) SampleSize() int { return layouts[f].sampleSize }

// Size returns the bytes in one pixel.
func (f Format) Size() int { return f.Channels() * f.SampleSize() }

// IsFloat reports whether the samples are floats.
func (f Format) IsFloat() bool { return f == Float1 || f == Float2 || f == Float4 || f == Half4 }

// Alpha says what a fourth channel means.
type Alpha uint8

// Formats with one channel are Opaque.
const (
	Opaque Alpha = iota
	Premultiplied
	Straight
)

// The JFIF matrix of image.YCbCr. Cb and Cr are centred on 128 of 255.
const (
	LumaRed    = 0.299
	LumaBlue   = 0.114
	LumaGreen  = 1 - LumaRed - LumaBlue
	RedFromCr  = 2 * (1 - LumaRed)
	BlueFromCb = 2 * (1 - LumaBlue)
	// GreenFromCb and GreenFromCr are negative.
	GreenFromCb = -BlueFromCb * LumaBlue / LumaGreen
	GreenFromCr = -RedFromCr * LumaRed / LumaGreen
)
