// Package jpeg reads and writes JPEG files, with their colour profile, EXIF and density.
//
// It replaces image/jpeg, which fails on subsampled progressive files with restart markers and on most subsampled
// CMYK, repairs no damage, ignores metadata, and is slow. Section numbers are those of ITU-T T.81.
//
// Both directions work on a band at a time: one row of minimum coded units (MCUs).
//
// Start with decode.go, which reads the segments. scanheader.go, scan.go and blocks.go decode the entropy-coded data, and
// repair.go gets past small damage. reconstruct.go turns a band into samples, with the transforms of package simd, and
// rows.go makes pixels of them. encode.go writes files: source.go supplies samples, quality.go chooses the quantisation,
// symbols.go lists the symbols to code, optimize.go fits Huffman tables to them, and output.go writes the bits.
// progressive.go turns such a file into a progressive one. format.go is the adapter that presents this codec
// to the table of image formats.
//
// # Limits
//
// A file may have 500 scans, or 64 if it has over 16 million pixels, and a channel's first scan must have its DC coefficients.
// With several scans, the coded data may be 1 MiB plus 4 bytes a sample. The constants are in scanheader.go.
//
// A missing end marker, and 4 bytes of data before it, are repaired. So is one bad restart interval in a scan, or one in 100,
// if the scan has at least four. The lost blocks are flat. The constants are in repair.go.
//
// Past about 1.4 MB of output, the Huffman tables are fitted to that first part, so that the rest streams. A progressive
// file takes several times as long to write as a baseline one.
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

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func roundUp(a, multiple int) int { return ceilDiv(a, multiple) * multiple }

// cover returns how many cells it takes to cover size.
func cover(size, cell image.Point) image.Point {
	return image.Pt(ceilDiv(size.X, cell.X), ceilDiv(size.Y, cell.Y))
}
