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
	// maxTotalPixels and maxFrames bound the work of an animation. They allow five minutes of 1080p at 30 frames a second.
	maxTotalPixels = 20_000_000_000
	maxFrames      = 20_000
)

// A file whose bytes need not grow with its pixels may have so many pixels for nothing, and so many more for each byte.
// Flat colour in a GIF reaches about 2,700 a byte, and a screen recording stays far below 10,000.
const (
	// freePixels is 4096x4096. An animation gets half, a 4K frame, since it needs several canvases.
	freePixels, pixelsPerByte = 1 << 24, 1000
	// freeTotalPixels is ten seconds of 1080p at 50 frames a second, GIF's highest rate.
	freeTotalPixels, totalPixelsPerByte = 1_100_000_000, 10_000
	// minCountedSide is what a shorter side counts as, since each row and column costs weights and buffers of its own.
	minCountedSide = 64
)

// CheckInput refuses a file that is over the limits, from its header. maxPixels is as in [Options].
func CheckInput(file *formats.Reader, maxPixels int64) error {
	if err := checkFrames(file.Size, file.Frames, maxPixels); err != nil || maxPixels != 0 {
		return err
	}
	if !file.Sparse() {
		return nil
	}
	pixels, free := area(image.Pt(max(file.Size.X, minCountedSide), max(file.Size.Y, minCountedSide))), int64(freePixels)
	if file.Frames > 1 {
		free /= 2
	}
	needed := max((pixels-free)/pixelsPerByte, (pixels*int64(file.Frames)-freeTotalPixels)/totalPixelsPerByte)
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
	err := cmp.Or(sizing.Check(size, DefaultMaxPixels), sizing.CheckFrames(size, frames, maxTotalPixels))
	if err == nil && frames > maxFrames {
		return limit.Errorf("%s is over the limit of %d frames; allow it with --max-pixels", sizing.Describe(size, frames), maxFrames)
	}
	return err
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
