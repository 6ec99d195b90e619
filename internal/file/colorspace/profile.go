package colorspace

import (
	"encoding/binary"
	"math"
	"slices"
)

// Profile returns an ICC version 2 display profile of the space, for colour or for grey. It returns nil for a space that
// curves and a matrix cannot state: HDR, or a lookup table.
func (s *Space) Profile(color bool) []byte {
	if s.table != nil || s.peak != 0 {
		return nil
	}
	type tag struct {
		name string
		data []byte
	}
	// A textDescriptionType ends with empty Unicode and ScriptCode versions.
	description := slices.Concat(appendInts([]byte("desc"), 0, len(s.name)+1), []byte(s.name), make([]byte, 1+8+70))
	tags := []tag{{"desc", description}, {"cprt", []byte("text\x00\x00\x00\x00No copyright\x00")}, {"wtpt", xyzTag(d50)}}
	space := "GRAY"
	if color {
		space = "RGB "
		for i, channel := range []string{"r", "g", "b"} {
			tags = append(tags, tag{channel + "XYZ", xyzTag(s.toXYZ.column(i))}, tag{channel + "TRC", curveTag(s.curves[i])})
		}
	} else {
		tags = append(tags, tag{"kTRC", curveTag(s.curves[1])})
	}

	var header [headerSize]byte
	copy(header[8:], "\x02\x10\x00\x00mntr"+space+"XYZ \x07\xd0\x00\x01\x00\x01\x00\x00\x00\x00\x00\x00acsp") // a fixed date
	copy(header[68:], xyzTag(d50)[8:])
	profile := appendInts(header[:], len(tags))
	var body []byte
	offsets := map[string]int{} // so that equal curves are stored once
	for _, t := range tags {
		if offsets[string(t.data)] == 0 {
			offsets[string(t.data)] = headerSize + 4 + len(tags)*tagEntrySize + len(body)
			body = slices.Concat(body, t.data, make([]byte, -len(t.data)&3))
		}
		profile = appendInts(append(profile, t.name...), offsets[string(t.data)], len(t.data))
	}
	profile = append(profile, body...)
	binary.BigEndian.PutUint32(profile, uint32(len(profile)))
	return profile
}

func appendInts(data []byte, values ...int) []byte {
	for _, v := range values {
		data = binary.BigEndian.AppendUint32(data, uint32(v))
	}
	return data
}

func xyzTag(v vector) []byte {
	fixed := func(v float64) int { return int(math.Round(v * (1 << 16))) }
	return appendInts([]byte("XYZ "), 0, fixed(v[0]), fixed(v[1]), fixed(v[2]))
}

// curveTag returns a curveType: one exponent if c is a power, and else a point for each 8-bit level.
func curveTag(c curve) []byte {
	exponent := -math.Log2(c(0.5))
	if math.Abs(c(0.05)/math.Pow(0.05, exponent)-1) < 1e-3 && exponent > 0.01 && exponent < 255 {
		return binary.BigEndian.AppendUint16(appendInts([]byte("curv"), 0, 1), uint16(math.Round(exponent*256)))
	}
	const points = 256
	tag := appendInts([]byte("curv"), 0, points)
	for i := range points {
		tag = binary.BigEndian.AppendUint16(tag, uint16(math.Round(clamp(c(float64(i)/(points-1)))*math.MaxUint16)))
	}
	return tag
}
