package tiff

import (
	"bytes"
	"io"
	"math/bits"

	"github.com/klauspost/compress/zstd"
)

const (
	// zstdBlockSize is the most that Zstandard decompresses at a time.
	zstdBlockSize = 128 << 10
	// The window has 2^n bytes. The upper bound is libzstd's default.
	minWindowLog, maxWindowLog = 10, 27
)

// openZstd starts on a block of Zstandard. The decoder allocates the window that a frame declares, and libtiff declares 4 to
// 128 MiB for a tile of any size. No match can reach back further than the bytes that are read, so the frame's header is
// replaced by one whose window just covers them (RFC 8878, 3.1.1.1).
func (b *blockReader) openZstd(g *grid) (err error) {
	rows := g.rowsOf(0)
	if g.readsPadding {
		rows = g.block.Y
	}
	needed := int64(g.rowSize)*int64(rows) + zstdBlockSize
	if g.across*g.down > 1 { // An only strip may be coded taller than the picture.
		needed = min(needed, int64(g.rowSize)*int64(g.block.Y))
	}
	windowLog := min(max(bits.Len64(uint64(needed-1)), minWindowLog), maxWindowLog)
	if b.zstd == nil {
		// With a concurrency of 1 the decoder starts no goroutine, and needs no Close.
		b.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(1<<windowLog))
		if err != nil {
			return err
		}
	}
	const (
		magic                   = "\x28\xb5\x2f\xfd"
		flagsAt, windowAt       = 4, 5
		singleSegment, longSize = 0x20, 0xc0
	)
	header := make([]byte, windowAt+1)
	if _, err := io.ReadFull(b.coded, header); err != nil {
		return err
	}
	switch window := byte(windowLog-minWindowLog) << 3; {
	case string(header[:flagsAt]) != magic:
	case header[flagsAt]&singleSegment == 0:
		header[windowAt] = min(header[windowAt], window)
	case header[flagsAt]&longSize != 0: // Such a frame states no window, and has one as large as its content.
		header[flagsAt] &^= singleSegment
		header = append(header[:windowAt], window, header[windowAt])
	}
	b.rows = b.zstd
	return b.zstd.Reset(io.MultiReader(bytes.NewReader(header), b.coded))
}
