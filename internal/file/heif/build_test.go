package heif

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

func source(file []byte) *picture.Source {
	return picture.NewSource(nil, "", io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
}

func fixture(tb testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name)
	require.NoError(tb, err)
	return data
}

func words(size int, values ...int) (s string) {
	for _, v := range values {
		s += string(binary.BigEndian.AppendUint32(nil, uint32(v))[4-size:])
	}
	return s
}

func box(kind, content string) string { return words(4, 8+len(content)) + kind + content }

func ispe(width, height int) string { return box("ispe", words(4, 0, width, height)) }

// A part is an item of a file that a test builds. Items are numbered from 1, and the first is the primary one.
type part struct {
	kind, data string
	properties []string
	// reference is the type of its reference to the items in to.
	reference string
	to        []int
}

func (p part) with(properties ...string) part {
	p.properties = append(p.properties[:len(p.properties):len(p.properties)], properties...)
	return p
}

func (p part) refer(reference string, to ...int) part {
	p.reference, p.to = reference, to
	return p
}

// coded returns the primary picture of a fixture, with its codec's configuration, and declares the given size.
func coded(tb testing.TB, name string, width, height int) part {
	d, err := newDecoder("", source(fixture(tb, name)))
	require.NoError(tb, err)
	data, err := d.read(d.primary, 1<<20)
	require.NoError(tb, err)
	config := map[string]string{"hvc1": "hvcC", "av01": "av1C"}[d.primary.kind]
	return part{kind: d.primary.kind, data: string(data)}.with(box(config, string(d.primary.property(config))), ispe(width, height))
}

func grid(across, down, width, height int, tiles ...int) part {
	data := words(1, 0, 0, down-1, across-1) + words(2, width, height)
	return part{kind: "grid", data: data}.with(ispe(width, height)).refer("dimg", tiles...)
}

func build(parts ...part) []byte {
	head := func(dataAt int) string {
		var info, locations, references, properties, associations string
		count := 0
		for i, p := range parts {
			kind, mime, _ := strings.Cut(p.kind, " ")
			info += box("infe", words(4, 2<<24)+words(2, i+1, 0)+kind+"\x00"+mime+"\x00")
			locations += words(2, i+1, 0, 1) + words(4, dataAt, len(p.data))
			dataAt += len(p.data)
			if p.reference != "" {
				references += box(p.reference, words(2, i+1, len(p.to))+words(2, p.to...))
			}
			associations += words(2, i+1) + words(1, len(p.properties))
			for _, property := range p.properties {
				count++
				properties, associations = properties+property, associations+words(1, 0x80|count)
			}
		}
		full := words(4, 0)
		return box("ftyp", "mif1"+full+"mif1heicavif") + box("meta", full+
			box("hdlr", full+full+"pict"+words(4, 0, 0, 0)+"\x00")+box("pitm", full+words(2, 1))+
			box("iloc", full+words(2, 0x4400, len(parts))+locations)+box("iinf", full+words(2, len(parts))+info)+
			box("iref", full+references)+box("iprp", box("ipco", properties)+box("ipma", full+words(4, len(parts))+associations)))
	}
	data := ""
	for _, p := range parts {
		data += p.data
	}
	return []byte(head(len(head(0))+8) + box("mdat", data))
}
