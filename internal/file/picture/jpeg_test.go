package picture

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTurningAPictureTransposesItsQuantisation(t *testing.T) {
	coding := &JPEGCoding{Steps: [2][64]uint16{{1: 7}, {8: 9}}}
	p := Picture{Image: image.NewGray(image.Rect(0, 0, 2, 1)), Metadata: Metadata{Orientation: 6, JPEG: coding}}
	assert.Equal(t, [2][64]uint16{{8: 7}, {1: 9}}, p.Upright().Metadata.JPEG.Steps)
	assert.EqualValues(t, 7, coding.Steps[0][1])
}
