package png

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/photoshop"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

const (
	xmpKeyword = "XML:com.adobe.xmp"
	// rawProfilePrefix starts the keyword of a binary block in hexadecimal. It is ImageMagick's convention, and the only
	// way in which PNG holds IPTC.
	rawProfilePrefix = "Raw profile type "
	maxKeywordSize   = 79

	// All text may inflate to inflationAllowance bytes, plus inflationRatio times its stored size, so that a small file
	// cannot take much time or memory.
	inflationAllowance = 1 << 20
	inflationRatio     = 16
)

// readText reads a tEXt, zTXt or iTXt chunk. All of them share one limit, and text beyond it is dropped.
func (r *metadataReader) readText(c *chunkReader, limit int) error {
	room := limit - r.textSize
	if r.texts++; c.remaining > room || r.texts > picture.MaxTexts {
		r.Drop(picture.TextOverLimit)
		return c.finish()
	}
	data, err := c.appendTo(nil)
	if err != nil {
		return err
	}
	r.textSize, r.storedTextSize = r.textSize+len(data), r.storedTextSize+len(data)
	t, value, ok := parseText(c.name, data)
	if !ok {
		return errMalformed
	}
	if t.Compressed {
		var size int
		value, size, err = r.inflate(value, max(min(room, inflationAllowance+inflationRatio*r.storedTextSize-r.textSize), 0))
		if r.textSize += size; errors.Is(err, errTooLarge) {
			r.Drop(picture.TextOverLimit)
			return nil
		} else if err != nil {
			return err
		}
	}
	switch kind, raw := strings.CutPrefix(t.Keyword, rawProfilePrefix); {
	case raw:
		return r.addRawProfile(strings.ToLower(kind), value)
	case t.Keyword == xmpKeyword:
		setOnce(&r.XMP, value)
	default:
		t.Value = string(value)
		r.Text = append(r.Text, t)
	}
	return nil
}

// parseText returns the fields of a text chunk, and apart from them its value, which may be compressed.
func parseText(name string, data []byte) (t picture.Text, value []byte, ok bool) {
	ok = true
	field := func() string {
		before, after, found := bytes.Cut(data, []byte{0})
		data, ok = after, ok && found
		return string(before)
	}
	t.Keyword = field()
	switch {
	case name == "zTXt":
		t.Compressed = true
		ok = field() == "" && ok // the compression method, which is 0
	case name == "iTXt" && len(data) >= 2:
		t.UTF8, t.Compressed, data = true, data[0] != 0, data[2:]
		t.Language = field()
		t.TranslatedKeyword = field()
	case name == "iTXt":
		ok = false
	}
	return t, data, ok && t.Keyword != "" && len(t.Keyword) <= maxKeywordSize
}

// addRawProfile takes a value that has a line with a name, a line with a size, and then lines of hexadecimal digits.
func (r *metadataReader) addRawProfile(kind string, value []byte) error {
	lines := bytes.SplitN(value, []byte("\n"), 4)
	if len(lines) < 4 {
		return errMalformed
	}
	data, err := hex.AppendDecode(nil, slices.DeleteFunc(lines[3], func(b byte) bool { return b <= ' ' }))
	if err != nil || len(data) == 0 {
		return errMalformed
	}
	packet, isXMP := bytes.CutPrefix(data, []byte("http://ns.adobe.com/xap/1.0/\x00"))
	resources := bytes.TrimPrefix(data, []byte("Photoshop 3.0\x00"))
	switch {
	case kind == "xmp" || isXMP:
		setOnce(&r.XMP, packet)
	case kind == "exif" || kind == "app1":
		return r.addEXIF(data)
	case kind == "icc" || kind == "icm":
		setOnce(&r.ICC, data)
	case photoshop.HasResources(resources):
		setOnce(&r.Photoshop, resources)
	case kind == "iptc":
		setOnce(&r.IPTC, data)
	default:
		r.Drop(fmt.Sprintf("the raw profile %q is dropped, since its content is unknown", kind))
	}
	return nil
}

func writeTexts(c *chunkWriter, m *Metadata) {
	if len(m.XMP) > 0 {
		writeText(c, picture.Text{Keyword: xmpKeyword, Value: string(m.XMP), UTF8: true})
	}
	if len(m.IPTC) > 0 {
		writeRawProfile(c, "iptc", photoshop.WithIPTC(nil, m.IPTC))
	}
	if len(m.Photoshop) > 0 {
		writeRawProfile(c, "8bim", m.Photoshop)
	}
	for _, t := range m.Text {
		writeText(c, t)
	}
}

func writeRawProfile(c *chunkWriter, kind string, data []byte) {
	const bytesPerLine = 36
	value := fmt.Appendf(nil, "\n%s\n%8d\n", kind, len(data))
	for line := range slices.Chunk(data, bytesPerLine) {
		value = append(hex.AppendEncode(value, line), '\n')
	}
	writeText(c, picture.Text{Keyword: rawProfilePrefix + kind, Value: string(value), Compressed: true})
}

func writeText(c *chunkWriter, t picture.Text) {
	keyword, value, flag := []byte(t.Keyword+"\x00"), []byte(t.Value), byte(0)
	if t.Compressed {
		value, flag = deflate(value), 1
	}
	switch {
	case t.UTF8:
		c.write("iTXt", keyword, []byte{flag, 0}, []byte(t.Language+"\x00"+t.TranslatedKeyword+"\x00"), value)
	case t.Compressed:
		c.write("zTXt", keyword, []byte{0}, value)
	default:
		c.write("tEXt", keyword, value)
	}
}
