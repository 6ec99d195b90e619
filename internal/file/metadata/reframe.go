package metadata

import (
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/xmp"
)

// Geometry says how an output was made from the upright source.
type Geometry struct {
	Source image.Point
	// Crop is the part of the source that fills Picture. It is never zero.
	Crop gpuresize.Crop
	// Picture is all of the output, whose size is Size, unless there are bars.
	Picture image.Rectangle
	Size    image.Point
	// Corners means that the centres of the corner pixels were aligned, as by [gpuresize.GridCorners].
	Corners bool
}

// scaling returns the geometry of a plain resize.
func scaling(from, to image.Point) Geometry {
	whole := gpuresize.Crop{Width: float64(from.X), Height: float64(from.Y)}
	return Geometry{Source: from, Crop: whole, Picture: image.Rectangle{Max: to}, Size: to}
}

// crops reports whether at least a pixel, of the source or the output, is cut off. Less is only the rounding of --fit cover.
func (g Geometry) crops() bool {
	x, y := g.scale()
	return (float64(g.Source.X)-g.Crop.Width)*max(x, 1) >= 1 || (float64(g.Source.Y)-g.Crop.Height)*max(y, 1) >= 1
}

func (g Geometry) pads() bool { return g.Picture.Size() != g.Size }

func (g Geometry) changes() bool { return g.Size != g.Source || g.crops() || g.pads() }

func (g Geometry) scale() (x, y float64) {
	return float64(g.Picture.Dx()) / g.Crop.Width, float64(g.Picture.Dy()) / g.Crop.Height
}

// alike reports whether factors for the two axes differ by no more than the rounding of a side to whole pixels.
func (g Geometry) alike(x, y float64) bool {
	return math.Abs(y/x-1)*float64(g.Picture.Dy()) < 1 || math.Abs(x/y-1)*float64(g.Picture.Dx()) < 1
}

// Replace is Reframe for an image that was changed in an unknown way. One of the same shape is taken to be resized.
func Replace(m *picture.Metadata, from, to image.Point) {
	g, resolution := scaling(from, to), m.Resolution
	if !g.alike(g.scale()) {
		dropPositions(m, "given another shape")
		if m.Geo != nil {
			m.Geo = nil
			m.Drop("the georeferencing is dropped, since the picture is given another shape")
		}
	}
	Reframe(m, g)
	m.Resolution = resolution
}

// Reframe makes cleaned metadata true of the output. It updates sizes and the resolution, and drops the positions that it
// cannot update.
func Reframe(m *picture.Metadata, g Geometry) {
	m.Resolution = scaleResolution(m.Resolution, g)
	reframeGeo(m, g)
	editEXIF(m, func(tags *exif.Directory) {
		tags.SetPixelSize(g.Size)
		m.Resolution.SetIn(tags)
		if old := tags.Text(exif.Description); old != "" {
			if description := reframeDescription(m, old, g); description == "" {
				tags.Delete(exif.Description)
			} else if description != old {
				tags.SetText(exif.Description, description)
			}
		}
	})
	how := "cropped"
	if g.pads() {
		how = "padded"
	}
	editXMP(m, func(p *xmp.Packet) {
		restateXMP(p, g.Size, m.Resolution)
		if !g.changes() {
			return
		}
		if !reframePanorama(p, g) && p.Delete(isPanorama) {
			m.Drop(panoramaDropped + how)
		}
		if p.Delete(countsPixels) {
			m.Drop(regionsDropped + "resized")
		}
	})
	if g.crops() || g.pads() {
		dropRegions(m, how)
	}
}

const (
	panoramaDropped = "the panorama's projection (GPano) is dropped, since the picture is "
	regionsDropped  = "the faces and other regions in the XMP are dropped, since the picture is "
)

// dropRegions removes what is measured in fractions of the whole picture. How says what has happened to the picture.
func dropRegions(m *picture.Metadata, how string) {
	editXMP(m, func(p *xmp.Packet) {
		if p.Delete(isRegions) {
			m.Drop(regionsDropped + how)
		}
	})
	if dropPaths(m) {
		m.Drop("Photoshop's paths are dropped, since the picture is " + how)
	}
}

// dropPositions is dropRegions, and also removes a panorama's projection.
func dropPositions(m *picture.Metadata, how string) {
	dropRegions(m, how)
	editXMP(m, func(p *xmp.Packet) {
		if p.Delete(isPanorama) {
			m.Drop(panoramaDropped + how)
		}
	})
}

// scaleResolution returns a resolution at which the output prints in the source's proportions. The axis that is scaled
// less keeps its value. A default resolution measures nothing, and stays as it is.
func scaleResolution(r picture.Resolution, g Geometry) picture.Resolution {
	if r.IsDefault() {
		return r
	}
	x, y := g.scale()
	if g.alike(x, y) {
		return r
	}
	kept, other, factor := &r.X, &r.Y, y/x
	if math.Abs(math.Log(y)) < math.Abs(math.Log(x)) {
		kept, other, factor = &r.Y, &r.X, x/y
	}
	if *other *= factor; g.alike(r.X, r.Y) {
		*other = *kept
	}
	return r
}
