package jpeg

import (
	"math"
	"slices"
	"sort"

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
		steps[zigzag[k]] = uint16(min(max((int(step)*percent+50)/100, 1), math.MaxUint8))
	}
	return steps
}

// coarseness is a weighted sum of the logarithms of a luma table's steps. Cameras and Photoshop differ from libjpeg most
// at high frequencies, where few coefficients survive, so those count least.
func coarseness(steps stepTable) (sum float64) {
	for k, standard := range standardQuantizers[0] {
		sum += math.Log(float64(max(steps[zigzag[k]], 1))) / float64(standard)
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

// coding describes the file's compression, once every component has its table.
func (d *Decoder) coding() *picture.JPEGCoding {
	luma, chroma := d.components[0], d.components[0]
	if len(d.components) > 1 && d.isYCbCr() {
		chroma = d.components[1]
	}
	subsampled := slices.ContainsFunc(d.components, func(c *component) bool { return c.sampling != luma.sampling })
	return &picture.JPEGCoding{
		Steps:      [2][64]uint16{*luma.steps, *chroma.steps},
		Quality:    estimateQuality(*luma.steps),
		FullChroma: len(d.components) > 1 && !subsampled,
	}
}
