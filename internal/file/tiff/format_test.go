package tiff

import (
	"encoding/binary"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

func TestTIFFGivesItsOrientation(t *testing.T) {
	tags := &exif.Directory{Order: binary.BigEndian}
	tags.SetNumbers(exif.Orientation, exif.Short, 6)
	assert.Equal(t, picture.Metadata{Orientation: 6}, takeMetadata(tags))
}
