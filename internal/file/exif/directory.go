// Package exif reads and writes TIFF image file directories (IFDs), of which both EXIF blocks and TIFF files are made.
//
// The existing EXIF libraries either only read, or are far larger than this, and none limits how much memory a file can
// make it allocate.
//
// Start with directory.go, which has the types. read.go parses them, write.go encodes them, and describe.go selects the
// tags that a resized copy keeps. makernote.go finds the parts of a MakerNote that lie past its declared end.
package exif

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

// A Tag names a field.
type Tag uint16

// The tags that this package acts on.
const (
	Orientation    Tag = 274
	XResolution    Tag = 282
	YResolution    Tag = 283
	ResolutionUnit Tag = 296

	exifIFD         Tag = 34665
	gpsIFD          Tag = 34853
	interopIFD      Tag = 40965
	photoshopLayers Tag = 37724
)

// A Type says what a field's values are.
type Type uint16

// The types that callers write.
const (
	Byte      Type = 1
	Short     Type = 3
	Long      Type = 4
	Rational  Type = 5
	Undefined Type = 7
)

const (
	ascii       Type = 2
	signedByte  Type = 6
	signedShort Type = 8
	signedLong  Type = 9
	// pointer is the offset of an IFD.
	pointer Type = 13
)

// size returns the bytes in a value, or 0 for an unknown type.
func (t Type) size() int {
	if sizes := [...]int{0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8}; int(t) < len(sizes) {
		return sizes[t]
	}
	return 0
}

// ByteOrder is binary.LittleEndian or binary.BigEndian.
type ByteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

// A Directory is an IFD: a set of fields. Its byte order never changes, because some values are opaque and yet depend on
// it.
type Directory struct {
	Order  ByteOrder
	Fields []Field
}

// A Field is an IFD entry. It has values, or points to a sub-IFD.
type Field struct {
	Tag  Tag
	Type Type
	// Data is the values, in the directory's byte order.
	Data []byte

	sub *Directory
	// sourceOffset is where the values were in the file.
	sourceOffset int64
}

// Get returns the field with the tag, or nil.
func (d *Directory) Get(tag Tag) *Field {
	if i := slices.IndexFunc(d.Fields, func(f Field) bool { return f.Tag == tag }); i >= 0 {
		return &d.Fields[i]
	}
	return nil
}

// Numbers returns a field's values, if they are unsigned integers.
func (d *Directory) Numbers(tag Tag) []uint64 {
	f := d.Get(tag)
	if f == nil || !slices.Contains([]Type{Byte, Short, Long, 13, 16, 18}, f.Type) {
		return nil
	}
	numbers := make([]uint64, 0, len(f.Data)/f.Type.size())
	for value := range slices.Chunk(f.Data, f.Type.size()) {
		numbers = append(numbers, number(d.Order, value))
	}
	return numbers
}

func number(order ByteOrder, value []byte) uint64 {
	switch len(value) {
	case 1:
		return uint64(value[0])
	case 2:
		return uint64(order.Uint16(value))
	case 4:
		return uint64(order.Uint32(value))
	}
	return order.Uint64(value)
}

// Number returns the first of Numbers, or the fallback.
func (d *Directory) Number(tag Tag, fallback uint64) uint64 {
	if numbers := d.Numbers(tag); len(numbers) > 0 {
		return numbers[0]
	}
	return fallback
}

// Ratio returns a field's first value if that is a Rational or an unsigned integer, and else 0.
func (d *Directory) Ratio(tag Tag) float64 {
	return cmp.Or(d.ratioAt(tag, 0), float64(d.Number(tag, 0)))
}

func (d *Directory) ratioAt(tag Tag, i int) float64 {
	f := d.Get(tag)
	if f == nil || f.Type != Rational || len(f.Data) <= 8*i || d.Order.Uint32(f.Data[8*i+4:]) == 0 {
		return 0
	}
	return float64(d.Order.Uint32(f.Data[8*i:])) / float64(d.Order.Uint32(f.Data[8*i+4:]))
}

// Text returns a field's bytes up to the first NUL.
func (d *Directory) Text(tag Tag) string {
	f := d.Get(tag)
	if f == nil {
		return ""
	}
	text, _, _ := bytes.Cut(f.Data, []byte{0})
	return string(text)
}

// SetText is Set for an ASCII value.
func (d *Directory) SetText(tag Tag, text string) { d.Set(tag, ascii, append([]byte(text), 0)) }

// Set adds or replaces a field.
func (d *Directory) Set(tag Tag, t Type, data []byte) {
	d.Delete(tag)
	d.Fields = append(d.Fields, Field{Tag: tag, Type: t, Data: data})
}

// SetNumbers is Set for Short or Long values, or for the numerators and denominators of Rational ones.
func (d *Directory) SetNumbers(tag Tag, t Type, numbers ...uint32) {
	var data []byte
	for _, n := range numbers {
		if t == Short {
			data = d.Order.AppendUint16(data, uint16(n))
		} else {
			data = d.Order.AppendUint32(data, n)
		}
	}
	d.Set(tag, t, data)
}

// Delete removes the fields with any of the tags.
func (d *Directory) Delete(tags ...Tag) {
	d.Fields = slices.DeleteFunc(d.Fields, func(f Field) bool { return slices.Contains(tags, f.Tag) })
}
