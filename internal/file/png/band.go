package png

import (
	"bytes"
	"cmp"
	"hash/adler32"

	"github.com/klauspost/compress/flate"
)

// A band is a range of rows, filtered and deflated. It ends on a byte boundary, so that bands concatenate into one deflate
// stream.
type band struct {
	data []byte
	// adler and size are the Adler-32 and the length of the filtered rows.
	adler uint32
	size  int
	last  bool
	// err is why there is no band.
	err error
}

const (
	// stripSize is about how many bytes share one choice of deflate level.
	stripSize  = 128 << 10
	windowSize = 32 << 10
	// rowsPerFilterChoice is how many rows share one choice of filter in photos, where the choice matters little.
	rowsPerFilterChoice = 16
)

// A bandWriter compresses one band at a time. Its output does not depend on the bands that it compressed before.
type bandWriter struct {
	header
	level    int
	canceled func() error

	row, prior paddedRow
	filtered   []byte
	// out and spare are double buffers, so that a band stays valid while the next one is compressed.
	out, spare bytes.Buffer
	deflaters  map[int]*flate.Writer
	estimator  matchEstimator
}

// compress makes a band of the rows from top up to bottom.
func (w *bandWriter) compress(p Pixels, top, bottom int) band {
	n := w.rowSize(p.Rect.Dx())
	stride := 1 + n
	if len(w.row) != wordSize+n+wordSize {
		w.row, w.prior = newPaddedRow(n), newPaddedRow(n)
	}
	size := stride * (bottom - top)
	w.filtered = resized(w.filtered, size+wordSize)
	w.out, w.spare = w.spare, w.out
	w.out.Reset()
	w.estimator.reset()

	// A deflater fails only when its writer does, and a Buffer does not.
	var z *flate.Writer
	strips := min((size+stripSize-1)/stripSize, bottom-top)
	for i := range strips {
		if w.canceled != nil && w.canceled() != nil {
			return band{err: w.canceled()}
		}
		from, to := (bottom-top)*i/strips, (bottom-top)*(i+1)/strips
		start, end := from*stride, to*stride
		level := w.prepare(p, top+from, start, end)
		if next := w.deflater(level); next != z {
			if z != nil {
				_ = z.Flush()
			}
			z = next
			z.ResetDict(&w.out, w.filtered[max(start-windowSize, 0):start])
		}
		_, _ = z.Write(w.filtered[start:end])
	}
	last := bottom == p.Rect.Dy()
	if last {
		_ = z.Close()
	} else {
		_ = z.Flush()
	}
	return band{data: w.out.Bytes(), adler: adler32.Checksum(w.filtered[:size]), size: size, last: last}
}

// These thresholds on the estimated saving from matches were tuned on the 24 Kodak photos at twice their size,
// both as they are and desaturated.
const (
	// Below both photoShare and photoBits, Huffman coding alone is within 10% of image/png's size. photoBits decides for
	// grainy photos, where each match that the estimator finds implies many that are too short for it to find.
	photoShare, photoBits = 0.05, 0.095
	// mixedShare is the saving from which it pays to try every filter on every row.
	mixedShare = 0.1
	// drawingShare is the saving from which matches are long, so that a thorough search is both fast and worthwhile.
	drawingShare = 0.3

	mixedLevel, drawingLevel = 6, 8
	// thoroughLevel is the lowest level that always searches for matches, whatever the content.
	thoroughLevel = 7
)

// prepare fills filtered[start:end] with the rows from y on, and returns the deflate level for them.
func (w *bandWriter) prepare(p Pixels, y, start, end int) int {
	if w.level >= thoroughLevel {
		w.filter(p, y, start, end, 1)
		return w.level
	}
	w.filter(p, y, start, end, rowsPerFilterChoice)
	share, bitsPerByte := w.estimator.saving(w.filtered[:end], start)
	if share >= mixedShare && w.level != flate.BestSpeed {
		w.filter(p, y, start, end, 1)
	}
	switch {
	case share < photoShare && bitsPerByte < photoBits, share < mixedShare && w.level == flate.BestSpeed:
		return flate.HuffmanOnly
	case share < drawingShare:
		return cmp.Or(w.level, mixedLevel)
	default:
		return cmp.Or(w.level, drawingLevel)
	}
}

// filter fills filtered[start:end] with the rows from y on, and chooses a new filter every run rows.
func (w *bandWriter) filter(p Pixels, y, start, end, run int) {
	if y > 0 {
		p.Pack(w.prior.bytes(), y-1)
	} else {
		clear(w.prior)
	}
	var filter byte
	for i, at := 0, start; at < end; i, at = i+1, at+1+len(w.row.bytes()) {
		p.Pack(w.row.bytes(), y+i)
		// The picture's first row has none above, so its choice says nothing of the next. Indices stay unfiltered, since
		// their differences mean nothing.
		if out := w.filtered[at+1:]; (i%run == 0 || y+i == 1) && !w.has(paletteBit) {
			filter = applyBestFilter(out, w.row, w.prior, w.bpp())
		} else {
			applyFilter(filter, out, w.row, w.prior, w.bpp())
		}
		w.filtered[at] = filter
		w.row, w.prior = w.prior, w.row
	}
}

func (w *bandWriter) deflater(level int) *flate.Writer {
	if w.deflaters == nil {
		w.deflaters = map[int]*flate.Writer{}
	}
	if w.deflaters[level] == nil {
		w.deflaters[level], _ = flate.NewWriter(nil, min(level, flate.BestCompression)) // fails only for another level
	}
	return w.deflaters[level]
}
