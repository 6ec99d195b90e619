package pixel

import (
	"reflect"
	"unsafe"
)

// Overlaps reports whether the two images share a byte. Separate sub-images of one image do not.
// Of two images whose memory is unknown, it can only tell whether they are the same pointer.
func (im *Image) Overlaps(other *Image) bool {
	if a, b := reflect.ValueOf(im.original), reflect.ValueOf(other.original); a.Kind() == reflect.Pointer &&
		a.Type() == b.Type() && a.Pointer() == b.Pointer() {
		return true
	}
	for i := range im.blocks {
		for j := range other.blocks {
			if im.blocks[i].overlaps(&other.blocks[j]) {
				return true
			}
		}
	}
	return false
}

func (b *block) overlaps(other *block) bool {
	if b.pix == nil || other.pix == nil {
		return false
	}
	if b.address(b.rows-1)+uintptr(b.width) <= other.address(0) ||
		other.address(other.rows-1)+uintptr(other.width) <= b.address(0) {
		return false
	}
	// The rows of each lie in rising order, so step past whichever ends first.
	for i, j := 0, 0; i < b.rows && j < other.rows; {
		switch {
		case b.address(i)+uintptr(b.width) <= other.address(j):
			i++
		case other.address(j)+uintptr(other.width) <= b.address(i):
			j++
		default:
			return true
		}
	}
	return false
}

func (b *block) address(y int) uintptr { return uintptr(unsafe.Pointer(&b.pix[y*b.stride])) }
