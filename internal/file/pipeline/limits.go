package pipeline

import (
	"cmp"
	"image"

	"github.com/gpuresize/gpuresize/internal/core/limit"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/formats"
)

// These limits apply when Options give no MaxPixels. An explicit MaxPixels replaces them all.
const (
	// DefaultMaxPixels bounds one frame, and so the memory.
	DefaultMaxPixels = 500_000_000
	// maxTotalPixels bounds the work of an animation. It allows five minutes of 1080p at 30 frames a second.
	maxTotalPixels = 20_000_000_000
)

// An allowance is how much of something a file may have whatever its size, and how much more for each of its bytes.
// Allowances apply to formats in which a few bytes can stand for any number of pixels.
type allowance struct{ free, perByte float64 }

var (
	// stillPixels starts at 4096x4096.
	stillPixels = allowance{1 << 24, 1000}
	// framePixels starts at 4K, since an animation needs several canvases.
	framePixels = allowance{1 << 23, 100}
	// totalPixels starts at ten seconds of 1080p at 50 frames a second, GIF's highest rate.
	totalPixels = allowance{1.1e9, 10_000}
	frameCount  = allowance{3000, 1.0 / 200}
)

// bytesFor returns the file size that allows so much. It is negative within the free part.
func (a allowance) bytesFor(amount int64) int64 { return int64((float64(amount) - a.free) / a.perByte) }

// minBytes returns the least size of a file that is not taken for a decompression bomb.
func minBytes(file *formats.Reader) int64 {
	if !file.Sparse() {
		return file.MinBytes()
	}
	// A side counts as at least 64 pixels, since each row and column costs weights and buffers of its own.
	pixels, frames := area(image.Pt(max(file.Size.X, 64), max(file.Size.Y, 64))), int64(file.Frames)
	if frames == 1 {
		return max(file.MinBytes(), stillPixels.bytesFor(pixels))
	}
	return max(file.MinBytes(), framePixels.bytesFor(pixels), totalPixels.bytesFor(pixels*frames), frameCount.bytesFor(frames))
}

// CheckInput refuses a file that is over the limits, from its header. maxPixels is as in [Options].
func CheckInput(file *formats.Reader, maxPixels int64) error {
	if err := checkFrames(file.Size, file.Frames, maxPixels); err != nil || maxPixels != 0 {
		return err
	}
	needed := minBytes(file)
	if enough, err := file.HasBytes(needed); enough || err != nil {
		return err
	}
	return limit.Errorf("%s is over the limit for a file of under %d bytes, as in a decompression bomb; allow it with --max-pixels",
		sizing.Describe(file.Size, file.Frames), needed)
}

// checkFrames refuses an input or an output of so many frames of one size.
func checkFrames(size image.Point, frames int, maxPixels int64) error {
	if maxPixels != 0 {
		return sizing.CheckFrames(size, frames, maxPixels)
	}
	return cmp.Or(sizing.Check(size, DefaultMaxPixels), sizing.CheckFrames(size, frames, maxTotalPixels))
}

// These take the place of DefaultMaxPixels and maxTotalPixels for untrusted files. They allow a phone's photo of 108
// megapixels, and ten seconds of 1080p at 48 frames a second.
const untrustedPixels, untrustedTotalPixels = 128_000_000, 1_000_000_000

// checkUntrusted refuses an input or an output that is over the lower default limits, if those apply.
func (o *Options) checkUntrusted(size image.Point, frames int) error {
	if !o.Untrusted || o.MaxPixels != 0 {
		return nil
	}
	return cmp.Or(sizing.Check(size, untrustedPixels), sizing.CheckFrames(size, frames, untrustedTotalPixels))
}
