package jpeg

import (
	"image"
	"image/color"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A canvas is an image and where in it each component goes.
type canvas struct {
	image  image.Image
	planes []plane
	// finish makes the pixels out of the planes, where they are not the same thing.
	finish func()
}

// isYCbCr reports whether the first three components are Y, Cb and Cr. No standard says; these are libjpeg's rules.
func (d *Decoder) isYCbCr() bool {
	c := d.components
	switch {
	case d.NoColorTransform:
		return false
	case len(c) == 3 && d.jfif:
		return true
	case d.adobe:
		return d.adobeTransform != 0
	}
	return len(c) == 3 && string([]byte{c[0].id, c[1].id, c[2].id}) != "RGB"
}

func (d *Decoder) newCanvas() *canvas {
	r, c, whole := image.Rectangle{Max: d.Size}, d.components, image.Pt(1, 1)
	if len(c) == 1 {
		m := image.NewGray(r)
		return &canvas{m, []plane{{m.Pix, m.Stride, 1, d.Size}}, func() {}}
	}
	luma, ratio := d.isYCbCr(), slices.Index(pixel.Subsampling[:], c[1].factor)
	if len(c) == 3 && luma && c[0].factor == whole && c[1].factor == c[2].factor && ratio >= 0 {
		m := image.NewYCbCr(r, image.YCbCrSubsampleRatio(ratio))
		planes := []plane{{m.Y, m.YStride, 1, d.Size}, {m.Cb, m.CStride, 1, c[1].size}, {m.Cr, m.CStride, 1, c[2].size}}
		return &canvas{m, planes, func() {}}
	}

	// The others have four bytes a pixel. Components of full size go straight to their byte, and are converted in place.
	pix, stride := make([]byte, 4*r.Dx()*r.Dy()), 4*r.Dx()
	out := &canvas{image: &image.RGBA{Pix: pix, Stride: stride, Rect: r}}
	if len(c) == 4 {
		out.image = &image.CMYK{Pix: pix, Stride: stride, Rect: r}
	}
	for i := range c {
		if c[i].factor == whole {
			out.planes = append(out.planes, plane{pix[i:], stride, 4, d.Size})
		} else {
			out.planes = append(out.planes, newPlane(c[i].size))
		}
	}
	out.finish = func() {
		for i := range c {
			if c[i].factor != whole {
				upsample(plane{pix[i:], stride, 4, d.Size}, out.planes[i], c[i].factor)
			}
		}
		convert(pix, luma, len(c) == 4)
	}
	return out
}

// convert makes RGBA or CMYK of pixels that hold their components as stored. Like every reader, it follows Photoshop,
// which stores the complement of each ink, and for YCCK treats the first three inks as if they were RGB.
func convert(pix []byte, luma, cmyk bool) {
	for ; len(pix) >= 4; pix = pix[4:] {
		if luma {
			pix[0], pix[1], pix[2] = color.YCbCrToRGB(pix[0], pix[1], pix[2])
		} else if cmyk {
			pix[0], pix[1], pix[2] = ^pix[0], ^pix[1], ^pix[2]
		}
		// Without inks the fourth byte is still zero, and so becomes an opaque alpha.
		pix[3] = ^pix[3]
	}
}

// upsample interpolates linearly between samples that lie at the centres of their pixels, as libjpeg does for a factor of 2.
func upsample(dst, src plane, factor image.Point) {
	columns := make([]neighbors, dst.size.X)
	for x := range columns {
		columns[x] = neighborsOf(x, factor.X, src.size.X)
	}
	for y := range dst.size.Y {
		rows := neighborsOf(y, factor.Y, src.size.Y)
		above, below, out := src.pix[rows.before*src.stride:], src.pix[rows.after*src.stride:], dst.pix[y*dst.stride:]
		for x, n := range columns {
			sum := rows.mix(n.mix(int(above[n.before]), int(above[n.after])), n.mix(int(below[n.before]), int(below[n.after])))
			out[x*dst.step] = byte((sum + wholeWeight*wholeWeight/2) / (wholeWeight * wholeWeight))
		}
	}
}

// wholeWeight makes every weight an integer, for factors up to 4.
const wholeWeight = 24

// neighbors are the samples on either side of a pixel, and the weight of the second.
type neighbors struct{ before, after, weight int }

func neighborsOf(pixel, factor, samples int) neighbors {
	at := max((2*pixel+1-factor)*wholeWeight/(2*factor), 0)
	return neighbors{at / wholeWeight, min(at/wholeWeight+1, samples-1), at % wholeWeight}
}

func (n neighbors) mix(before, after int) int { return before*wholeWeight + (after-before)*n.weight }
