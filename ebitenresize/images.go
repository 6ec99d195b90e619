package ebitenresize

import (
	"fmt"
	"image"
	"math"
	"reflect"

	"github.com/hajimehoshi/ebiten/v2"

	"github.com/gpuresize/gpuresize"
)

// parentField is the index of the field by which a sub-image points to its image, or -1. Ebitengine has no call that
// tells. Only errors depend on it: without it, overlapping images are resized as if the source had been copied first.
var parentField = func() int {
	if f, ok := reflect.TypeFor[ebiten.Image]().FieldByName("original"); ok && f.Type == reflect.TypeFor[*ebiten.Image]() {
		return f.Index[0]
	}
	return -1
}()

// whole returns the image that m is a part of, or m itself.
func whole(m *ebiten.Image) *ebiten.Image {
	if parentField >= 0 {
		if parent := reflect.ValueOf(m).Elem().Field(parentField); !parent.IsNil() {
			return (*ebiten.Image)(parent.UnsafePointer())
		}
	}
	return m
}

// isDisposed asks for the bounds, since their panic is the only sign of disposal that costs no allocation.
func isDisposed(m *ebiten.Image) (disposed bool) {
	defer func() { disposed = recover() != nil }()
	m.Bounds()
	return false
}

func checkImage(m *ebiten.Image, role string) error {
	switch {
	case m == nil:
		return fmt.Errorf("%w: the %s is nil", gpuresize.ErrInvalidImage, role)
	case isDisposed(whole(m)):
		return fmt.Errorf("%w: the %s is disposed", gpuresize.ErrInvalidImage, role)
	}
	return checkSize(m.Bounds().Size(), role)
}

func checkSize(size image.Point, role string) error {
	if min(size.X, size.Y) < 1 || max(size.X, size.Y) > maxSide {
		return fmt.Errorf("%w: the %s is %dx%d; each side must be from 1 to %d",
			gpuresize.ErrInvalidSize, role, size.X, size.Y, maxSide)
	}
	return nil
}

// checkApart reports a source that overlaps the given part of dst.
func checkApart(dst *ebiten.Image, viewport image.Rectangle, src *ebiten.Image) error {
	if whole(dst) == whole(src) && viewport.Intersect(dst.Bounds()).Overlaps(src.Bounds()) {
		return fmt.Errorf("%w: the destination overlaps the source", gpuresize.ErrInvalidImage)
	}
	return nil
}

// viewportOf returns the pixels that DrawImage would fill with an image of the given size: those whose centres it covers.
func viewportOf(geoM ebiten.GeoM, size image.Point) (image.Rectangle, error) {
	left, top := geoM.Apply(0, 0)
	right, bottom := geoM.Apply(float64(size.X), float64(size.Y))
	upright := geoM.Element(0, 1) == 0 && geoM.Element(1, 0) == 0 && right >= left && bottom >= top
	// Vertices are float32, which holds whole numbers up to this.
	const farthest = 1 << 24
	if !upright || !(max(-left, -top, right, bottom) <= farthest) {
		return image.Rectangle{}, fmt.Errorf("%w: the GeoM may only scale and translate, by finite amounts and with no flip",
			gpuresize.ErrInvalidOptions)
	}
	pixel := func(edge float64) int { return int(math.Ceil(edge - 0.5)) }
	return image.Rect(pixel(left), pixel(top), pixel(right), pixel(bottom)), nil
}
