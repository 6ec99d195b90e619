package engine

import (
	"image"
	"math"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// rowReductions returns, for each input of a chain with anti-ringing and a long kernel, the passes that find the ranges
// along y.
func (e *Engine) rowReductions() (passes []longPass) {
	return e.longPasses(func(s *stage) bool { return s.reducesRows })
}

// accumulateRanges is Accumulate for the ranges. Each output has two rows, for the least and the greatest sample.
func (e *Engine) accumulateRanges(a *Accumulator, call *plan.Call, index int) error {
	job := &call.Jobs[index]
	for i, pass := range e.rowReductions() {
		in, ranges, s := &job.Inputs[i], &a.ranges[index][i], pass.pieces
		axis, to := in.Geometry.Y, job.Top+job.Dst.Height
		for ; to < axis.Count; to++ {
			first, end := axis.Span(to)
			if first, _ = call.PictureRows(in, first, end); first >= a.end {
				break
			}
		}
		ranges.keep(s.layout.Format, pass.total.size, 2*job.Top, 2*to, float32(math.NaN()))

		width, entries := s.size.X*s.channels, s.size.Y/axis.Count
		a.piece = slices.Grow(a.piece[:0], 2*width)[:2*width]
		rows := ranges.plane
		rows.Pix, rows.Height, rows.Top = pixel.Bytes(a.piece), 2, 0
		download := e.newStage(s)
		download.plane = &rows
		pieces := s.y.between(job.Top*entries, to*entries)
		for k := 0; k < len(pieces.First); k += 2 {
			first := int(pieces.First[k])
			if _, end := call.PictureRows(in, first, first+int(pieces.Of(k)[spanLength])); end <= a.previous || end > a.position {
				continue
			}
			download.top = job.Top*entries + k
			if err := e.renderPart(download, image.Rect(0, download.top, s.size.X, download.top+2), Texture{}); err != nil {
				return err
			}
			widenRanges(ranges.samples[k/entries*2*width:], a.piece)
		}
	}
	return nil
}

// widenRanges takes a row of least samples and one of greatest into those of ranges. NaN stands for an empty range.
func widenRanges(ranges, piece []float32) {
	for i, v := range piece {
		least := i < len(piece)/2
		if held := ranges[i]; math.IsNaN(float64(held)) || least && v < held || !least && v > held {
			ranges[i] = v
		}
	}
}

// useRanges makes the current chain upload the finished ranges along y, in place of finding them.
func (e *Engine) useRanges(ranges *[3]rowSums) {
	for i, pass := range e.rowReductions() {
		s := pass.total
		*s = stage{plane: &ranges[i].plane, size: s.size, channels: s.channels, layout: s.layout}
	}
}
