package tiff

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// holds is the metadata that TIFF can store.
const holds = picture.HoldsICC | picture.HoldsEXIF | picture.HoldsXMP | picture.HoldsIPTC | picture.HoldsResolution |
	picture.HoldsPixelShape | picture.HoldsGeo | picture.HoldsNoData | picture.HoldsSampleType

const (
	tagXMP       exif.Tag = 700
	tagIPTC      exif.Tag = 33723
	tagPhotoshop exif.Tag = 34377
	tagLayers    exif.Tag = 37724

	firstPrivateTag exif.Tag = 32768
)

// A metadataTag is a tag whose bytes are one field of Metadata.
type metadataTag struct {
	tag  exif.Tag
	kind exif.Type
	data *[]byte
}

func metadataTags(m *picture.Metadata) []metadataTag {
	return []metadataTag{
		{TagProfile, exif.Undefined, &m.ICC},
		{tagXMP, exif.Byte, &m.XMP},
		{tagIPTC, exif.Undefined, &m.IPTC},
		{tagPhotoshop, exif.Byte, &m.Photoshop},
	}
}

// takeMetadata returns the metadata, and modifies tags. A TIFF's EXIF is the tags that do not describe the pixels.
func takeMetadata(tags *exif.Directory) picture.Metadata {
	m := picture.Metadata{Resolution: picture.ResolutionOf(tags), Orientation: tags.StatedOrientation()}
	for _, b := range metadataTags(&m) {
		if f := tags.Get(b.tag); f != nil && len(f.Data) > 0 {
			*b.data = f.Data
		}
		tags.Delete(b.tag)
	}
	noteDroppedTags(&m, tags)
	tags.KeepDescription()
	if tags.Delete(exif.Orientation, exif.XResolution, exif.YResolution, exif.ResolutionUnit); len(tags.Fields) > 0 {
		m.EXIF = tags.Encode()
	}
	return m
}

// noteDroppedTags names the private tags that nothing has taken. They may count pixels or point at them, so they cannot be
// copied. The standard's own tags that remain only say how the pixels are stored.
func noteDroppedTags(m *picture.Metadata, tags *exif.Directory) {
	const mostNamed = 8
	storage := []exif.Tag{32995, 32996, 32997, 32998} // SGI's old tags for alpha, sample format and depth
	var unknown []exif.Tag
	for _, f := range tags.Fields {
		switch {
		case f.Tag == tagLayers:
			m.Drop("Photoshop's layers are dropped, and only the merged picture is kept")
		case f.Tag >= firstPrivateTag && !exif.IsDescriptive(f.Tag) && !slices.Contains(storage, f.Tag) && len(unknown) < mostNamed:
			unknown = append(unknown, f.Tag)
		}
	}
	if unknown != nil {
		m.Drop(fmt.Sprintf("the TIFF's private tags %v are dropped, since they may not be true of the new picture", unknown))
	}
}

func tagsOf(m picture.Metadata) (*exif.Directory, error) {
	tags := &exif.Directory{Order: binary.LittleEndian}
	if m.EXIF != nil {
		parsed, err := exif.Parse(m.EXIF)
		if err != nil {
			return nil, err
		}
		tags = &parsed.Directory
		tags.KeepDescription()
	}
	for _, b := range metadataTags(&m) {
		if len(*b.data) > 0 {
			tags.Set(b.tag, b.kind, *b.data)
		}
	}
	if m.Geo != nil {
		setGeo(tags, m.Geo)
	}
	if m.Samples.NoData != nil {
		value := *m.Samples.NoData
		if unstretches(&m) {
			value = m.Samples.Unstretched(value)
		}
		setNoData(tags, value)
	}
	m.Resolution.SetIn(tags)
	return tags, nil
}
