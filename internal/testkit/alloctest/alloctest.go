// Package alloctest checks that a decoder allocates in proportion to its input and its pixels, and not to a length that
// the input merely declares. It is meant for fuzz targets and for tests of limits. All of it is in alloctest.go.
package alloctest

import "runtime/metrics"

// The terms of the allowance that [Check] gives, in bytes.
const (
	// fixedAllowance covers buffers and code tables.
	fixedAllowance = 4 << 20
	// fileByteAllowance covers copies of the file, and the records that index its parts.
	fileByteAllowance = 256
	// pixelAllowance covers a few canvases at the greatest depth.
	pixelAllowance = 64
)

// TB is the part of testing.TB that [Check] uses.
type TB interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Bytes returns how much the process allocates while f runs, garbage included. Tests that call it must not run in parallel.
// Small objects are counted late, so the result may be off by some hundreds of kilobytes.
func Bytes(f func()) int64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	before := sample[0].Value.Uint64()
	f()
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64() - before)
}

// Check fails the test if decode allocates more than 4 MiB, plus 256 bytes for each byte of the file, plus 64 for each pixel.
// decode returns the pixels that the file's header declares, over all frames, or 0 if it stopped at the header.
func Check(t TB, fileSize int, decode func() (pixels int)) {
	t.Helper()
	var pixels int
	allocated := Bytes(func() { pixels = decode() })
	if allowed := fixedAllowance + fileByteAllowance*int64(fileSize) + pixelAllowance*int64(pixels); allocated > allowed {
		t.Fatalf("a file of %d bytes and %d pixels allocated %d bytes, and %d are allowed", fileSize, pixels, allocated, allowed)
	}
}
