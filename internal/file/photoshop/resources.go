// Package photoshop reads and writes Photoshop's image resources, and the IPTC record that is usually one of them.
//
// resources.go has the resources, and iptc.go the record.
package photoshop

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
)

const signature = "8BIM"

// The IDs of resources.
const (
	Caption       = 0x03f0
	IPTC          = 0x0404
	CopyrightFlag = 0x040a
	URL           = 0x040b

	firstPath, lastPath = 0x07d0, 0x0bb6
	clippingPathName    = 0x0bb7
)

// A Resource is one image resource block.
type Resource struct {
	ID         uint16
	Name, Data []byte
}

// IsPath reports whether r is a saved path, or names one as the clipping path. Paths are in fractions of the picture's size.
func (r Resource) IsPath() bool {
	return r.ID >= firstPath && r.ID <= lastPath || r.ID == clippingPathName
}

// maxResources is four times the most paths that a file can have.
const maxResources = 4096

var errDamaged = errors.New("a record is malformed")

// HasResources reports whether data starts with a resource.
func HasResources(data []byte) bool { return bytes.HasPrefix(data, []byte(signature)) }

// Parse returns the resources in data, which share its memory. With an error, it returns those before the damage.
func Parse(data []byte) (resources []Resource, err error) {
	for !isPadding(data) {
		const nameAt = 7
		if len(data) < nameAt || len(resources) == maxResources {
			return resources, errDamaged
		}
		// The name with its length, and the data, are each padded to an even size.
		nameEnd := nameAt + int(data[nameAt-1])
		start := nameEnd + nameEnd%2 + 4
		if len(data) < start || int64(binary.BigEndian.Uint32(data[start-4:])) > int64(len(data)-start) {
			return resources, errDamaged
		}
		end := start + int(binary.BigEndian.Uint32(data[start-4:]))
		if HasResources(data) { // Other signatures mark other programs' private state.
			resources = append(resources, Resource{binary.BigEndian.Uint16(data[4:]), data[nameAt:nameEnd], data[start:end]})
		}
		data = data[min(end+end%2, len(data)):]
	}
	return resources, nil
}

func isPadding(data []byte) bool {
	return !slices.ContainsFunc(data, func(b byte) bool { return b != 0 })
}

// Append appends encoded resources to data.
func Append(data []byte, resources ...Resource) []byte {
	for _, r := range resources {
		data = binary.BigEndian.AppendUint16(append(data, signature...), r.ID)
		data = append(append(append(data, byte(len(r.Name))), r.Name...), make([]byte, 1-len(r.Name)%2)...)
		data = binary.BigEndian.AppendUint32(data, uint32(len(r.Data)))
		data = append(append(data, r.Data...), make([]byte, len(r.Data)%2)...)
	}
	return data
}

// WithIPTC returns encoded resources with an IPTC record, unless that is empty, as the first of them.
func WithIPTC(resources, record []byte) []byte {
	if len(record) == 0 {
		return resources
	}
	return append(Append(nil, Resource{ID: IPTC, Data: record}), resources...)
}
