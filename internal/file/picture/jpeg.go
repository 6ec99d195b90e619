package picture

import (
	"fmt"
	"image"
	"slices"
	"strings"
)

// A JPEGCoding is how a JPEG source was compressed. It tells how noisy the picture is, and what a copy should spend on it.
type JPEGCoding struct {
	// Steps are the quantisation tables of luma and chroma, row by row. A file without chroma has the first twice.
	Steps [2][64]uint16
	// Quality, from 1 to 100, is that at which libjpeg's luma table is as coarse as the file's.
	Quality float64
	// FullChroma means that the file has colour, and that no component is subsampled.
	FullChroma  bool
	Progressive bool
}

// transposed returns the coding of the picture with its axes swapped. It takes nil.
func (c *JPEGCoding) transposed() *JPEGCoding {
	if c == nil {
		return nil
	}
	t := *c
	for i := range t.Steps {
		for place := range t.Steps[i] {
			t.Steps[i][place] = c.Steps[i][place%8*8+place/8]
		}
	}
	return &t
}

// Subsampling is the resolution of a JPEG's chroma.
type Subsampling int

// The choices of subsampling. See [EncodeOptions.ChromaRatio] for the first.
const (
	SubsamplingAuto Subsampling = iota
	Subsampling444
	Subsampling422
	Subsampling420
)

// ParseSubsampling reads "auto", "444", "422" or "420", which may have colons.
func ParseSubsampling(text string) (Subsampling, error) {
	i := slices.Index([]string{"auto", "444", "422", "420"}, strings.ToLower(strings.ReplaceAll(strings.TrimSpace(text), ":", "")))
	if i < 0 {
		return 0, fmt.Errorf("unknown subsampling %q; use auto, 444, 422 or 420", text)
	}
	return Subsampling(i), nil
}

// fullChromaQuality is the quality from which halved chroma would be the larger loss.
const fullChromaQuality = 95

// ChromaRatio returns the subsampling to write. By default it is 4:2:0, but 4:4:4 for a high Quality or for a source that
// has it. Source may be nil.
func (o EncodeOptions) ChromaRatio(source *JPEGCoding) image.YCbCrSubsampleRatio {
	full := o.Quality >= fullChromaQuality || source != nil && source.FullChroma
	switch {
	case o.Subsampling == Subsampling444, o.Subsampling == SubsamplingAuto && full:
		return image.YCbCrSubsampleRatio444
	case o.Subsampling == Subsampling422:
		return image.YCbCrSubsampleRatio422
	}
	return image.YCbCrSubsampleRatio420
}
