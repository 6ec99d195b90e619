package conformance

import (
	"image"
	"unsafe"

	"github.com/gpuresize/gpuresize"
)

var systemFaults = []fault{{"loads a whole vector at the end", loadsPastTheEnd, []string{"PageEnds"}}}

func loadsPastTheEnd(dst, src image.Image, opts *gpuresize.Options) error {
	if m, ok := src.(*image.Gray); ok {
		copy(dst.(*image.Gray).Pix, unsafe.Slice(&m.Pix[len(m.Pix)-1], 16))
	}
	return correctResize(dst, src, opts)
}
