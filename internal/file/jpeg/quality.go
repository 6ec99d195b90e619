package jpeg

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/gpuresize/gpuresize/internal/file/jpeg/simd"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A stepTable is a quantisation table, row by row.
type stepTable = [64]uint16

// standardSteps returns libjpeg's table for a quality from 1 to 100: that of luma for 0, and of chroma for 1.
func standardSteps(table, quality int) (steps stepTable) {
	percent := 200 - 2*quality
	if quality < 50 {
		percent = 5000 / max(quality, 1)
	}
	for k, step := range standardQuantizers[table] {
		steps[simd.Zigzag[k]] = uint16(min(max((int(step)*percent+50)/100, 1), math.MaxUint8))
	}
	return steps
}

// coarseness is a weighted sum of the logarithms of a luma table's steps. Cameras and Photoshop differ from libjpeg most
// at high frequencies, where few coefficients survive, so those count least.
func coarseness(steps stepTable) (sum float64) {
	for k, standard := range standardQuantizers[0] {
		sum += math.Log(float64(max(steps[simd.Zigzag[k]], 1))) / float64(standard)
	}
	return sum
}

// estimateQuality returns the quality at which libjpeg's luma table is as coarse as steps. It is exact for those tables.
func estimateQuality(steps stepTable) float64 {
	target := coarseness(steps)
	at := func(quality int) float64 { return coarseness(standardSteps(0, quality)) }
	// The finest table is all ones, so the search always succeeds.
	finer := 1 + sort.Search(99, func(i int) bool { return at(i+1) <= target })
	if finer == 1 {
		return 1
	}
	return float64(finer) - (target-at(finer))/(at(finer-1)-at(finer))
}

// coding describes the file's compression, once the first scan's header is read.
func (d *Decoder) coding() *picture.JPEGCoding {
	luma, chroma := d.components[0], d.components[0]
	if d.ycbcr {
		chroma = d.components[1]
	}
	// A component that is not in that scan may get its table later.
	stepsOf := func(c *component) stepTable { return *cmp.Or(d.steps[c.quantizer], d.scans[0].parts[0].steps) }
	subsampled := slices.ContainsFunc(d.components, func(c *component) bool { return c.sampling != luma.sampling })
	return &picture.JPEGCoding{
		Steps:       [2][64]uint16{stepsOf(luma), stepsOf(chroma)},
		Quality:     estimateQuality(stepsOf(luma)),
		Progressive: d.progressive,
		FullChroma:  len(d.components) > 1 && !subsampled,
	}
}

// copyBias is how far a copy rounds its coefficients toward zero, in steps. It saves several percent where the blocks no
// longer line up with the source's, as after a crop or a slight shrink, and changes nothing where they do.
const copyBias = 0.1

// staysProgressive reports whether a copy is so near to its progressive source in size that as a baseline file, which takes
// up to a tenth more, it could be the larger.
func staysProgressive(source *picture.JPEGCoding, opts picture.EncodeOptions) bool {
	return opts.Quality == 0 && source != nil && source.Progressive && opts.PixelRatio > 0.75 && opts.PixelRatio <= 1
}

// chooseSteps returns the tables of luma and chroma, and the bias of the rounding. Source is nil unless the picture was a JPEG.
//
// With no quality given, a JPEG that keeps its scale keeps its tables. As it shrinks they get finer, up to the default quality.
func chooseSteps(source *picture.JPEGCoding, opts picture.EncodeOptions) (steps [2]stepTable, bias float32) {
	for i := range steps {
		steps[i] = standardSteps(i, cmp.Or(opts.Quality, picture.DefaultQuality))
	}
	ratio := opts.PixelRatio
	if opts.Quality != 0 || source == nil || ratio <= 0 || ratio > 1 {
		return steps, 0
	}
	// A photo keeps about its bytes if its steps shrink in proportion to its pixels. This stays above that, for drawings.
	finer := min(1.15*math.Pow(ratio, 0.75), 1)
	for i := range steps {
		for place, step := range source.Steps[i] {
			step = uint16(min(max(math.Round(float64(step)*finer), 1), math.MaxUint8))
			if ratio == 1 || step > steps[i][place] {
				steps[i][place] = step
			}
		}
	}
	if finer > 0.75 {
		bias = copyBias
	}
	return steps, bias
}
