// Package jpeg reads and writes JPEG files, with their colour profile, EXIF and density.
//
// It replaces image/jpeg, which fails on subsampled progressive files with restart markers and on most subsampled
// CMYK, repairs no damage, ignores metadata, and uses one core. Section numbers are those of ITU-T T.81.
//
// Start with decode.go, which reads the segments. scan.go and blocks.go decode the entropy-coded data, reconstruct.go
// runs the inverse DCT of dct.go, and canvas.go assembles the image. encode.go writes files, from the planes of source.go
// and with the bit writer of output.go. format.go is the adapter that presents this codec to the table of image formats.
package jpeg

import "image"

// Markers, each of which follows a byte of 0xff.
const (
	markerTEM   = 0x01
	markerSOF0  = 0xc0 // baseline
	markerSOF1  = 0xc1 // extended sequential
	markerSOF2  = 0xc2 // progressive
	markerDHT   = 0xc4
	markerRST0  = 0xd0
	markerRST7  = 0xd7
	markerSOI   = 0xd8
	markerEOI   = 0xd9
	markerSOS   = 0xda
	markerDQT   = 0xdb
	markerDRI   = 0xdd
	markerAPP0  = 0xe0
	markerAPP1  = 0xe1
	markerAPP2  = 0xe2
	markerAPP14 = 0xee
)

// An UnsupportedError names what makes a valid file unreadable, such as "arithmetic coding".
type UnsupportedError string

func (e UnsupportedError) Error() string { return "a JPEG with " + string(e) + " cannot be read" }

// A block holds the quantised coefficients of 8x8 samples, row by row.
type block [64]int16

// zigzag gives the place in a block of each coefficient, in the order of the file.
var zigzag = [64]uint8{
	0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5, 12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13, 6, 7, 14, 21, 28,
	35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
}

// A plane is the samples of one component, which lie step bytes apart in a row.
type plane struct {
	pix          []byte
	stride, step int
	size         image.Point
}

func newPlane(size image.Point) plane { return plane{make([]byte, size.X*size.Y), size.X, 1, size} }

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// cover returns how many cells it takes to cover size.
func cover(size, cell image.Point) image.Point {
	return image.Pt(ceilDiv(size.X, cell.X), ceilDiv(size.Y, cell.Y))
}
