package metadata

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/xmp"
)

// Namespaces.
const (
	nsBasic      = "http://ns.adobe.com/xap/1.0/"
	nsImage      = "http://ns.adobe.com/xap/1.0/g/img/"
	nsDimensions = "http://ns.adobe.com/xap/1.0/sType/Dimensions#"
	nsTIFF       = "http://ns.adobe.com/tiff/1.0/"
	nsEXIF       = "http://ns.adobe.com/exif/1.0/"
	nsPhotoshop  = "http://ns.adobe.com/photoshop/1.0/"
	nsGainMap    = "http://ns.adobe.com/hdr-gain-map/1.0/"
	nsDublinCore = "http://purl.org/dc/elements/1.1/"
	nsIPTC       = "http://iptc.org/std/Iptc4xmpExt/2008-02-29/"
	nsRegions    = "http://www.metadataworkinggroup.com/schemas/regions/"
	nsMicrosoft  = "http://ns.microsoft.com/photo/1.2/"

	nsGoogle       = "http://ns.google.com/photos/"
	nsPanorama     = nsGoogle + "1.0/panorama/"
	nsCamera       = nsGoogle + "1.0/camera/"
	nsContainer    = nsGoogle + "1.0/container/"
	nsDepthMap     = nsGoogle + "1.0/depthmap/"
	nsSecondImage  = nsGoogle + "1.0/image/"
	nsDynamicDepth = nsGoogle + "dd/1.0/device/"
)

// maxXMP bounds a packet once its pictures are removed, since it is parsed again for each later change.
const maxXMP = 4 << 20

// editXMP applies a change to the XMP, if there is any.
func editXMP(m *picture.Metadata, change func(p *xmp.Packet)) {
	if m.XMP == nil {
		return
	}
	p, err := xmp.Parse(m.XMP)
	if m.XMP = nil; err != nil {
		m.Drop(fmt.Sprintf("the XMP is dropped, since %v", err))
		return
	}
	change(p)
	for range p.Properties() {
		m.XMP = p.Bytes()
		break
	}
	if len(m.XMP) > maxXMP {
		m.XMP = nil
		m.Drop(picture.TextOverLimit)
	}
}

func cleanXMP(m *picture.Metadata) {
	editXMP(m, func(p *xmp.Packet) {
		var extension *xmp.Packet
		if m.ExtendedXMP != nil {
			var err error
			if extension, err = xmp.Parse(m.ExtendedXMP); err != nil {
				m.Drop(fmt.Sprintf("the extended XMP is dropped, since %v", err))
			}
		}
		p.Join(extension)

		if v, err := strconv.Atoi(p.Get(nsTIFF, "Orientation").Value()); err == nil && m.Orientation == 0 && v >= 1 && v <= 8 {
			m.Orientation = v
		}
		p.Set(nsTIFF, "Orientation", "1")

		p.Delete(describesStorage)
		if p.Delete(func(n *xmp.Node) bool { return n.Is(nsDepthMap) || n.Is(nsDynamicDepth) }) {
			m.Drop("the depth map in the XMP is dropped")
		}
		isPicture := func(n *xmp.Node) bool { return n.Is(nsImage) || n.Is(nsSecondImage) || holdsEncodedPicture(n.Value()) }
		if p.Delete(func(n *xmp.Node) bool { return slices.ContainsFunc(slices.Collect(n.All), isPicture) }) {
			m.Drop("a picture that is embedded in the XMP is dropped")
		}
		if p.Contains(isPicture) { // outside any property
			p.Delete(func(*xmp.Node) bool { return true })
			m.Drop("the XMP is dropped, since it holds a picture")
		}
	})
	m.ExtendedXMP = nil
}

// describesStorage reports whether a property is a thumbnail, counts the source's pixels, says how they were stored, or
// announces a video or a gain map that followed them. The decoder has warned of those two.
func describesStorage(n *xmp.Node) bool {
	return n.Is(nsBasic, "Thumbnails", "PageInfo") || n.Is(nsDublinCore, "format") ||
		n.Is(nsTIFF, "BitsPerSample", "Compression", "PhotometricInterpretation", "SamplesPerPixel", "PlanarConfiguration",
			"YCbCrSubSampling", "YCbCrPositioning", "NativeDigest") ||
		n.Is(nsEXIF, "SubjectArea", "SubjectLocation", "FocalPlaneXResolution", "FocalPlaneYResolution",
			"FocalPlaneResolutionUnit", "CompressedBitsPerPixel", "NativeDigest") ||
		n.Is(nsPhotoshop, "LegacyIPTCDigest", "ColorMode") || n.Is(nsContainer) || n.Is(nsGainMap) ||
		n.Is(nsCamera) && (strings.HasPrefix(n.Name, "MotionPhoto") || strings.HasPrefix(n.Name, "MicroVideo"))
}

// isRegions reports whether a property marks parts of the picture, such as faces.
func isRegions(n *xmp.Node) bool {
	return n.Is(nsRegions, "Regions") || n.Is(nsMicrosoft, "RegionInfo") || n.Is(nsIPTC, "ImageRegion")
}

func isPanorama(n *xmp.Node) bool { return n.Is(nsPanorama) }

// restateXMP updates the size and the resolution, where they are stated.
func restateXMP(p *xmp.Packet, size image.Point, r picture.Resolution) {
	width, height := strconv.Itoa(size.X), strconv.Itoa(size.Y)
	p.Set(nsTIFF, "ImageWidth", width)
	p.Set(nsTIFF, "ImageLength", height)
	p.Set(nsEXIF, "PixelXDimension", width)
	p.Set(nsEXIF, "PixelYDimension", height)
	if regions := p.Get(nsRegions, "Regions"); regions != nil { // whose areas are fractions of this size
		for n := range regions.All {
			if n.Is(nsDimensions, "w") {
				p.SetValue(n, width)
			} else if n.Is(nsDimensions, "h") {
				p.SetValue(n, height)
			}
		}
	}
	if r != (picture.Resolution{}) {
		x, y, unit := r.Fields()
		p.Set(nsTIFF, "XResolution", fmt.Sprintf("%d/%d", x[0], x[1]))
		p.Set(nsTIFF, "YResolution", fmt.Sprintf("%d/%d", y[0], y[1]))
		p.Set(nsTIFF, "ResolutionUnit", fmt.Sprint(unit))
	}
}

// countsPixels reports whether a property has an IPTC region that is measured in pixels.
func countsPixels(property *xmp.Node) bool {
	for n := range property.All {
		if n.Is(nsIPTC, "rbUnit") && n.Value() == "pixel" {
			return true
		}
	}
	return false
}

// reframePanorama updates where the picture lies in the whole sphere, which is stated in its own pixels. It reports false
// if the result cannot be stated.
func reframePanorama(p *xmp.Packet, g Geometry) bool {
	type axis struct {
		size, offset, full        string
		source, start, length, to float64
	}
	for _, a := range []axis{
		{
			"CroppedAreaImageWidthPixels", "CroppedAreaLeftPixels", "FullPanoWidthPixels",
			float64(g.Source.X), g.Crop.X, g.Crop.Width, float64(g.Size.X),
		},
		{
			"CroppedAreaImageHeightPixels", "CroppedAreaTopPixels", "FullPanoHeightPixels",
			float64(g.Source.Y), g.Crop.Y, g.Crop.Height, float64(g.Size.Y),
		},
	} {
		get := func(name string) float64 {
			if v, err := strconv.ParseFloat(p.Get(nsPanorama, name).Value(), 64); err == nil && math.Abs(v) < 1<<31 {
				return v
			}
			return math.NaN()
		}
		size, offset, full := get(a.size), get(a.offset), get(a.full)
		if g.crops() && !(size >= 1 && !math.IsNaN(offset+full)) {
			return false
		}
		if !(size >= 1) { // The stated size, where there is one, may differ from the source's after an earlier resize.
			size = a.source
		}
		scale := a.to / a.length
		for name, v := range map[string]float64{
			a.size: a.to, a.offset: (offset*a.source/size + a.start) * scale, a.full: full * a.source / size * scale,
		} {
			if !math.IsNaN(v) {
				p.Set(nsPanorama, name, strconv.FormatFloat(math.Round(v), 'f', 0, 64))
			}
		}
	}
	p.Delete(func(n *xmp.Node) bool {
		return n.Is(nsPanorama) && strings.HasPrefix(n.Name, "LargestValidInteriorRect")
	})
	return !g.pads()
}

// IsInformativeXMP reports whether a packet says anything that the pixels, the resolution and the profile do not.
func IsInformativeXMP(packet []byte) bool {
	p, err := xmp.Parse(packet)
	if err != nil {
		return len(packet) > 0
	}
	for n := range p.Properties() {
		if !n.Is(nsTIFF, "Orientation", "ImageWidth", "ImageLength", "XResolution", "YResolution", "ResolutionUnit") &&
			!n.Is(nsEXIF, "PixelXDimension", "PixelYDimension", "ColorSpace") {
			return true
		}
	}
	return false
}
