package heif

import (
	"errors"
	"image"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// The library decodes whatever the bitstreams hold, and only then crops it to the size that the container declares.
// These limits tie that work to the declared size, which the limit on pixels bounds.
const (
	// The coded pictures may have codedFactor times the pixels that are shown, and codedAllowance more.
	codedFactor    = 4
	codedAllowance = 1 << 22
	// tileCost is the least that a coded picture counts for, in pixels, since each starts a decoder.
	tileCost = 1 << 14
	// sharedBytes bounds the data that is decoded again, for tiles that share it.
	sharedBytes = 8 << 20
	// maxDerivation bounds a chain of pictures that are each derived from the next.
	maxDerivation = 4
)

// A budget is what is left of the limits.
type budget struct{ pixels, bytes int64 }

func area(size image.Point) int64 { return int64(size.X) * int64(size.Y) }

// checkWork measures the picture and its alpha, each against the limits.
func (d *decoder) checkWork() error {
	for _, it := range []*item{d.primary, d.alpha} {
		if it == nil {
			continue
		}
		left := budget{codedFactor*area(d.crop.Size()) + codedAllowance, d.file.Size() + sharedBytes}
		if err := d.charge(&left, it, 0); errors.Is(err, errTooLong) {
			return picture.Limitf("it holds far more than the %dx%d that it shows, over the limit of %d times the pixels; save it again",
				d.crop.Dx(), d.crop.Dy(), codedFactor)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// charge takes an item's work, and that of its parts, from the budget. It returns errTooLong once that is spent.
func (d *decoder) charge(left *budget, it *item, depth int) error {
	if depth > maxDerivation {
		return errDerivation
	}
	data, err := d.read(it, left.bytes)
	if err != nil {
		return err
	}
	var pixels int64
	var config []byte
	switch it.kind {
	case "hvc1":
		config = it.property("hvcC")
		pixels, err = measureHEVC(config, data)
	case "av01":
		config = it.property("av1C")
		pixels, err = measureAV1(config, data)
	case "grid": // Its canvas has the size in its data, whatever its properties say.
		box := cursor{data: data}
		sideSize := 2 << (box.int(4) >> 16 & 1)
		pixels = area(image.Pt(box.int(sideSize), box.int(sideSize)))
	case "iden":
	default:
		return picture.Refusef("a %s whose picture has the type %q cannot be read; convert it to PNG or JPEG", d.name, it.kind)
	}
	if err != nil {
		return err
	}
	left.pixels, left.bytes = left.pixels-max(pixels, tileCost), left.bytes-int64(len(data)+len(config))
	if left.pixels < 0 || left.bytes < 0 {
		return errTooLong
	}
	for _, part := range it.references["dimg"] {
		if err := d.charge(left, part, depth+1); err != nil {
			return err
		}
	}
	return nil
}
