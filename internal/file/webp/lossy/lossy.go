// Package lossy writes the VP8 key frame of a lossy WebP. Section numbers refer to RFC 6386.
//
// Start with lossy.go, which codes each macroblock and then writes the partitions. The other files are:
//
//   - macroblock.go: colour conversion and the choice of modes for one macroblock.
//   - predict.go: intra prediction, and the coding of its modes.
//   - transform.go: the DCT, the Walsh-Hadamard transform and quantisation.
//   - tokens.go: the coding of coefficients.
//   - boolencoder.go: the boolean entropy encoder.
//   - tables.go: the specification's quantiser steps and probabilities.
package lossy

import (
	"context"
	"encoding/binary"
	"errors"
	"image"
	"math"
	"slices"
)

// ErrTooLarge reports a picture whose partitions are too large for the format's size fields.
var ErrTooLarge = errors.New("the picture has too much detail for a lossy WebP of its size; lower the quality, or use JPEG")

const (
	maxFirstPartitionSize = 1<<19 - 1
	maxPartitionSize      = 1<<24 - 1
)

// Encode returns a VP8 bitstream, in parts. Quality is from 1 to 100. A side has at most 16383 pixels. Alpha is not
// stored, but it weights the colours.
func Encode(ctx context.Context, m *image.NRGBA, quality int) ([][]byte, error) {
	index := quantiserIndex(quality)
	f := analyse(ctx, m, index)

	var tokens tokenWriter
	size := 0
	for _, row := range f.rows {
		if ctx.Err() != nil {
			break
		}
		tokens.write(row)
		size += len(row)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// Rows are spread over 8 token partitions, since a partition's size is limited. A small image uses one, because the
	// few extra bytes would matter there.
	partitionBits := 0
	if size > 256<<10 {
		partitionBits = 3
	}
	header := f.header(index, partitionBits, &tokens)
	if len(header) > maxFirstPartitionSize {
		return nil, ErrTooLarge
	}

	const showFrame = 1 << 4
	tag := showFrame | len(header)<<5
	start := []byte{byte(tag), byte(tag >> 8), byte(tag >> 16), 0x9d, 0x01, 0x2a}
	start = binary.LittleEndian.AppendUint32(start, uint32(m.Rect.Dx())|uint32(m.Rect.Dy())<<16)
	partitions := make([][]byte, 1<<partitionBits)
	for i := range partitions {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		tokens.coder = newBoolEncoder()
		for y := i; y < len(f.rows); y += len(partitions) {
			tokens.write(f.rows[y])
			f.rows[y] = nil
		}
		partitions[i] = tokens.coder.finish()
		if n := len(partitions[i]); n > maxPartitionSize {
			return nil, ErrTooLarge
		} else if i < len(partitions)-1 {
			header = append(header, byte(n), byte(n>>8), byte(n>>16))
		}
	}
	return append([][]byte{start, header}, partitions...), nil
}

// quantiserIndex follows libwebp's curve, so that a quality means about what it does in other programs.
func quantiserIndex(quality int) int {
	q := float64(min(max(quality, 1), 100)) / 100
	return int(127 * (1 - math.Cbrt(max(q*2/3, 2*q-1))))
}

// A frame holds the chosen modes and the quantised coefficients of an image.
type frame struct {
	columns int
	modes   []modes
	// rows is the packed levels of each row of macroblocks.
	rows [][]byte
}

// neighbours returns the modes above and to the left of macroblock i.
func (f *frame) neighbours(i int) (above, left *modes) {
	above, left = &outside, &outside
	if i >= f.columns {
		above = &f.modes[i-f.columns]
	}
	if i%f.columns > 0 {
		left = &f.modes[i-1]
	}
	return above, left
}

// outside stands for the macroblocks past the picture's edge.
var outside modes

// analyse stops short once ctx is done.
func analyse(ctx context.Context, m *image.NRGBA, index int) *frame {
	columns, rows := (m.Rect.Dx()+15)/16, (m.Rect.Dy()+15)/16
	f := &frame{columns: columns, modes: make([]modes, columns*rows)}
	dc, ac := dcSteps[index], acSteps[index]
	mb := &macroblock{
		luma: quantiser{dc, ac}, y2: quantiser{2 * dc, max(ac*155/100, 8)}, chroma: quantiser{min(dc, 132), ac},
		lambda: int(ac*ac) / 2,
	}
	for i, side := range [...]int{16, 8, 8} {
		mb.planes[i] = plane{side: side, above: make([]uint8, side*columns)}
	}
	// All modes must fit the first partition. A macroblock with only DC prediction takes under dcOnlyRate bits there,
	// including its skip flag.
	const dcOnlyRate, otherBytes = 4.5, 4096
	spare := 8*(maxFirstPartitionSize-otherBytes) - dcOnlyRate*float64(len(f.modes))
	var spent bitCounter

	aboveNonzero := make([]nonzeroContext, columns)
	var packed []byte
	for y := 0; y < rows && ctx.Err() == nil; y++ {
		var leftNonzero nonzeroContext
		for x := range columns {
			i := y*columns + x
			mb.position = image.Pt(x, y)
			mb.load(m)
			for p := range mb.planes {
				mb.planes[p].loadEdges(x, y)
			}
			above, left := f.neighbours(i)
			f.modes[i] = mb.code(above, left, float64(spent) > float64(i)*dcOnlyRate+spare*float64(i+1)/float64(len(f.modes)))
			f.modes[i].put(&spent, above, left)
			spent++
			packed = mb.appendLevels(packed, &f.modes[i], &aboveNonzero[x], &leftNonzero)
			for p := range mb.planes {
				p := &mb.planes[p]
				copy(p.above[x*p.side:], p.recon[at(0, p.side-1):][:p.side])
			}
		}
		f.rows, packed = append(f.rows, slices.Clone(packed)), packed[:0]
	}
	return f
}

// header returns the first partition (section 19.2).
func (f *frame) header(index, partitionBits int, tokens *tokenWriter) []byte {
	c := newBoolEncoder()
	c.literal(0, 4) // The usual colour space, clamping, no segments, and the normal loop filter.
	c.literal(min(int(acSteps[index]-acSteps[0]+1)/2, 63), 6)
	c.literal(0, 4) // The filter has no sharpness, and is the same for all modes.
	c.literal(partitionBits, 2)
	c.literal(index, 7)
	c.literal(0, 6) // The one index serves all five other steps, and no later frame needs the probabilities.
	tokens.updateProbs(c)

	var skip branchCount
	for i := range f.modes {
		skip.count(f.modes[i].skip)
	}
	c.literal(1, 1)
	prob := skip.prob()
	c.literal(int(prob), 8)
	for i := range f.modes {
		c.put(f.modes[i].skip, prob)
		above, left := f.neighbours(i)
		f.modes[i].put(c, above, left)
	}
	return c.finish()
}
