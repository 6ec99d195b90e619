// Package lossless writes the VP8L bitstream of a lossless WebP (RFC 9649), and of a lossy one's alpha.
//
// It works in bands of rows. Each has its own Huffman codes and backward references, so bands are compressed in parallel
// and in little memory.
//
// Start with lossless.go, which applies the transforms and joins the bands. predict.go is the predictor transform,
// match.go finds and codes LZ77 backward references, and huffman.go builds and writes the prefix codes.
package lossless

import (
	"context"
	"image"
	"maps"
	"math/bits"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/panics"
)

// The transform types, each preceded by the bit that says that a transform is present.
const (
	predictorTransform     = 0<<1 | 1
	subtractGreenTransform = 2<<1 | 1
	colorIndexingTransform = 3<<1 | 1
)

// maxThreads bounds the bands in memory, at about 4 MB each.
const maxThreads = 8

// Encode returns, in parts, a bitstream that holds m exactly. A side has at most 16384 pixels.
func Encode(ctx context.Context, m *image.NRGBA, threads int) [][]byte {
	var w bitWriter
	w.put(0x2f, 8)
	w.put(uint32(m.Rect.Dx()-1)|uint32(m.Rect.Dy()-1)<<14, 28)
	if m.Opaque() {
		w.put(0, 4)
	} else {
		w.put(1, 4)
	}
	s := source{size: m.Rect.Size(), row: func(dst []uint32, y int) {
		for x := range dst {
			p := m.Pix[y*m.Stride+4*x:][:4]
			dst[x] = uint32(p[3])<<24 | uint32(p[0])<<16 | uint32(p[1])<<8 | uint32(p[2])
		}
	}}
	if colors := s.colors(256); colors != nil {
		return s.indexed(&w, colors).encode(ctx, &w, threads)
	}
	return s.subtractGreen(&w).encode(ctx, &w, threads)
}

// EncodeAlpha returns, in parts, a bitstream with no header, whose green is m's alpha.
func EncodeAlpha(ctx context.Context, m *image.NRGBA, threads int) [][]byte {
	var w bitWriter
	s := source{size: m.Rect.Size(), usePredictor: true, row: func(dst []uint32, y int) {
		for x := range dst {
			dst[x] = 0xff<<24 | uint32(m.Pix[y*m.Stride+4*x+3])<<8
		}
	}}
	if colors := s.colors(16); colors != nil {
		s = s.indexed(&w, colors)
	}
	return s.encode(ctx, &w, threads)
}

// A source is ARGB pixels, as the transforms so far leave them.
type source struct {
	size image.Point
	row  func(dst []uint32, y int)
	// usePredictor selects the predictor transform, which pays when values are close to their neighbours.
	usePredictor bool
}

// colors returns the distinct colours, sorted, or nil if there are more than limit.
func (s source) colors(limit int) []uint32 {
	seen := map[uint32]bool{}
	row := make([]uint32, s.size.X)
	for y := range s.size.Y {
		s.row(row, y)
		for _, p := range slices.Compact(row) {
			if seen[p] = true; len(seen) > limit {
				return nil
			}
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

func (w *bitWriter) subImage(pixels []uint32, width int) {
	w.put(0, 1) // No colour cache.
	compress(w, w, pixels, width)
}

func (s source) subtractGreen(w *bitWriter) source {
	w.put(subtractGreenTransform, 3)
	return source{size: s.size, usePredictor: true, row: func(dst []uint32, y int) {
		s.row(dst, y)
		for x, p := range dst {
			dst[x] = subtract(p, p>>8&255*0x10001)
		}
	}}
}

// indexed applies the colour indexing transform. With few colours, several indices are bundled into one pixel.
func (s source) indexed(w *bitWriter, colors []uint32) source {
	w.put(colorIndexingTransform|uint32(len(colors)-1)<<3, 11)
	deltas := slices.Clone(colors)
	for i := 1; i < len(colors); i++ {
		deltas[i] = subtract(colors[i], colors[i-1])
	}
	w.subImage(deltas, len(deltas))

	packBits := 3 - bits.Len(uint(bits.Len(uint(max(len(colors), 2)-1))-1))
	// The indices of many sorted greys are as smooth as the image, so they are worth predicting.
	grey := !slices.ContainsFunc(colors, func(p uint32) bool { return p != 0xff<<24|p&255*0x10101 })
	size := image.Pt(tiles(s.size.X, packBits), s.size.Y)
	return source{size: size, usePredictor: grey && len(colors) > 64, row: func(dst []uint32, y int) {
		row := dst
		if packBits > 0 {
			row = make([]uint32, s.size.X)
		}
		s.row(row, y)
		index := 0
		for x, p := range row {
			if colors[index] != p {
				index, _ = slices.BinarySearch(colors, p)
			}
			place := x & (1<<packBits - 1)
			if place == 0 {
				dst[x>>packBits] = 0xff << 24
			}
			dst[x>>packBits] |= uint32(index) << (8 + place*(8>>packBits))
		}
	}}
}

type band struct {
	predictors  []uint32
	codes, data bitWriter
}

func (s source) band(top, bottom int) band {
	b := s.bandWith(predictors[:], top, bottom)
	// A band of under 6 bits per pixel is likely a drawing, so try it unpredicted: text matches better than its residuals.
	if s.usePredictor && 8*len(b.data.out) < 6*s.size.X*(bottom-top) {
		if plain := s.bandWith([]uint32{noPredictor}, top, bottom); len(plain.data.out) < len(b.data.out) {
			return plain
		}
	}
	return b
}

func (s source) bandWith(candidates []uint32, top, bottom int) (b band) {
	width := s.size.X
	pixels := make([]uint32, (1+bottom-top)*width)
	for y := max(top-1, 0); y < bottom; y++ {
		s.row(pixels[(1+y-top)*width:][:width], y)
	}
	if s.usePredictor {
		b.predictors = toResiduals(candidates, pixels, width, top == 0)
	}
	compress(&b.codes, &b.data, pixels[width:], width)
	return b
}

// encode returns nothing once ctx is done.
func (s source) encode(ctx context.Context, w *bitWriter, threads int) [][]byte {
	// A band has up to half a million pixels, and at most the 512 rows that one set of codes can span.
	bandBits := min(19-bits.Len(uint(s.size.X)), 9)
	bands := make([]band, tiles(s.size.Y, bandBits))
	threads = min(max(threads, 1), maxThreads, len(bands))
	var workers panics.Group
	for first := range threads {
		workers.Go(func() {
			for i := first; i < len(bands) && ctx.Err() == nil; i += threads {
				bands[i] = s.band(i<<bandBits, min((i+1)<<bandBits, s.size.Y))
			}
		})
	}
	if workers.Wait(); ctx.Err() != nil {
		return nil
	}

	var predictors, groups []uint32
	for i := range bands {
		predictors = append(predictors, bands[i].predictors...)
		groups = append(groups, slices.Repeat([]uint32{uint32(i) << 8}, tiles(s.size.X, bandBits))...)
	}
	if s.usePredictor {
		w.put(predictorTransform|(tileBits-2)<<3, 6)
		w.subImage(predictors, tiles(s.size.X, tileBits))
	}
	w.put(0, 2) // No more transforms, and no colour cache.
	if len(bands) == 1 {
		w.put(0, 1)
	} else {
		w.put(1|uint32(bandBits-2)<<1, 4)
		w.subImage(groups, tiles(s.size.X, bandBits))
	}
	for i := range bands {
		w.append(&bands[i].codes)
	}
	var buffers [][]byte
	for i := range bands {
		w.out = slices.Grow(w.out, len(bands[i].data.out)+8)
		w.append(&bands[i].data)
		buffers, bands[i] = append(buffers, w.take()), band{}
	}
	return append(buffers, w.finish())
}
