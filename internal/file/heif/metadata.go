package heif

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// auxiliaryType returns the URN that says what an auxiliary image is for.
func auxiliaryType(it *item) string {
	box := cursor{data: it.property("auxC")}
	box.fullBox()
	return box.text()
}

func isAlpha(it *item) bool {
	urn := auxiliaryType(it)
	return urn == "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha" || urn == "urn:mpeg:hevc:2015:auxid:1"
}

// metadata returns what describes the primary picture. stream is the colour of its bitstream, or nil.
func (d *decoder) metadata(stream *Color) picture.Metadata {
	// The orientation is never 0, because the container's overrides that of the EXIF.
	m := picture.Metadata{Orientation: d.orientation()}
	d.readColor(&m, stream)
	shape := cursor{data: d.primary.property("pasp")}
	if width, height := shape.uint(4), shape.uint(4); width != height && min(width, height) > 0 {
		m.Resolution = picture.Resolution{X: float64(height), Y: float64(width), Relative: true}
	}
	if d.hasCredentials {
		m.Drop(picture.CredentialsDropped)
	}
	// Only the first of each is read, as any number of items may share the same bytes.
	if data := d.readDescription(&m, "EXIF", func(it *item) bool { return it.kind == "Exif" }); len(data) > 0 {
		m.EXIF = tiffHeaderOn(data)
	}
	m.XMP = d.readDescription(&m, "XMP", func(it *item) bool { return it.kind == "mime" && it.mime == "application/rdf+xml" })
	return m
}

// readDescription returns the data of the first matching item that describes the primary picture, or nil.
func (d *decoder) readDescription(m *picture.Metadata, name string, match func(*item) bool) []byte {
	i := slices.IndexFunc(d.order, func(it *item) bool {
		return match(it) && (it.refersTo("cdsc", d.primary) || it.references["cdsc"] == nil)
	})
	if i < 0 {
		return nil
	}
	data, err := d.read(d.order[i], picture.MaxMetadata)
	if errors.Is(err, errTooLong) {
		m.Drop("its " + name + " is dropped, since it is over the limit of 16 MiB")
	} else if err != nil {
		m.Drop("its " + name + " is damaged, and is dropped")
	}
	return data
}

// tiffHeaderOn skips what precedes the TIFF header in an Exif item: its offset, which some programs get wrong, and as a
// rule "Exif\0\0".
func tiffHeaderOn(data []byte) []byte {
	for at := range data {
		if bytes.HasPrefix(data[at:], []byte("II*\x00")) || bytes.HasPrefix(data[at:], []byte("MM\x00*")) {
			return data[at:]
		}
	}
	return data
}

// readColor sets the profile, or else the code points unless they mean sRGB.
func (d *decoder) readColor(m *picture.Metadata, stream *Color) {
	color := Color{Primaries: unspecified, Transfer: unspecified}
	if stream != nil {
		color = *stream
	}
	// A grid may leave its colour to its tiles.
	properties := d.primary.properties
	if parts := d.primary.references["dimg"]; len(parts) > 0 {
		properties = slices.Concat(parts[0].properties, properties)
	}
	for _, p := range properties {
		box := &cursor{data: p.data}
		switch p.kind {
		case "colr":
			if kind := box.fourCC(); kind == "nclx" {
				color.Primaries, color.Transfer = box.int(2), box.int(2)
			} else if kind == "prof" || kind == "rICC" {
				m.ICC = box.data
			}
		case "mdcv": // The primaries are green, blue and red here, and start with red in PNG.
			if len(p.data) == 24 {
				m.Color.MasteringDisplay = slices.Concat(p.data[8:12], p.data[:8], p.data[12:])
			}
		case "clli": // PNG counts in ten-thousandths of these units.
			be := binary.BigEndian
			m.Color.LightLevel = be.AppendUint32(be.AppendUint32(nil, uint32(box.uint(2))*10000), uint32(box.uint(2))*10000)
		}
	}
	const bt709, sRGB, pq, hlg = 1, 13, 16, 18
	or := func(code, fallback int) byte {
		if code == 0 || code == unspecified || code > 255 {
			code = fallback
		}
		return byte(code)
	}
	primaries, transfer := or(color.Primaries, bt709), or(color.Transfer, sRGB)
	if transfer == pq || transfer == hlg || m.ICC == nil && (primaries != bt709 || transfer != sRGB) {
		m.Color.CICP = []byte{primaries, transfer, 0, 1}
	}
}

// warnOfOtherImages names what the file shows or holds besides its primary picture. A thumbnail is no loss.
func (d *decoder) warnOfOtherImages() {
	isPart, others := map[*item]bool{d.primary: true}, 0
	for _, it := range d.order {
		for _, part := range it.references["dimg"] {
			isPart[part] = true
		}
	}
	for _, it := range d.order {
		switch urn := auxiliaryType(it); {
		case it.kind == "tmap" || strings.Contains(urn, "gainmap"):
			d.in.Warnf("its HDR gain map is dropped")
		case it.references["auxl"] != nil && !isAlpha(it):
			d.in.Warnf("its depth map or other auxiliary images are dropped")
		case it.property("ispe") != nil && !it.hidden && !isPart[it] && it.references["auxl"] == nil && it.references["thmb"] == nil:
			others++
		}
	}
	if others > 0 {
		d.in.Warnf("it has %d images, and all but the primary one are dropped; split them with: heif-convert IN OUT.png", others+1)
	}
	if d.hasSequence {
		d.in.Warnf("only the first frame of its animation is kept; to keep all, make a GIF with: ffmpeg -i IN OUT.gif")
	}
	if d.hasVideo {
		d.in.Warnf("its motion video is dropped")
	}
}
