package engine

import (
	"encoding/binary"
	"image"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// stagingBytes is the size of a band of rows that is converted, or copied to a pixel buffer, on its way to or
// from the device.
const stagingBytes = 4 << 20

// inPlace reports whether the device can address the plane's own memory.
func inPlace(p *pixel.Plane) bool {
	// A single row may have any stride, and the driver takes the stride as an int32.
	return p.Direct() && p.Format.SampleSize() != 2 &&
		p.Stride%p.Format.Size() == 0 && p.Stride >= p.Width*p.Format.Size() && p.Stride < 1<<30
}

// bandRows returns how many rows of r, from row y on, make one band.
func bandRows(format pixel.Format, r image.Rectangle, y int) int {
	return min(max(stagingBytes/(r.Dx()*format.Size()), 1), r.Max.Y-y)
}

// band returns staging memory for as many rows of r as fit in it, from row y on.
func (e *Engine) band(format pixel.Format, r image.Rectangle, y int) (pix []byte, stride, rows int) {
	stride, rows = r.Dx()*format.Size(), bandRows(format, r, y)
	return pixel.Bytes(e.stagingFloats(ceilDiv(rows*stride, 4)))[:rows*stride], stride, rows
}

func (e *Engine) stagingFloats(n int) []float32 {
	e.staging = slices.Grow(e.staging[:0], n)[:n]
	return e.staging
}

// upload copies the rectangle r of a plane to t, with its corner at the given texel. It stops early on a cancel.
func (e *Engine) upload(p *pixel.Plane, r image.Rectangle, t Texture, at image.Point) {
	if e.ring.current != nil {
		e.transfer(Up, p, r, t, at)
		return
	}
	for y := r.Min.Y; y < r.Max.Y && e.canceled() == nil; {
		rows := bandRows(p.Format, r, y)
		band := image.Rect(0, 0, r.Dx(), rows).Add(at).Add(image.Pt(0, y-r.Min.Y))
		if inPlace(p) {
			e.device.Upload(t, band, p.Pix[(y-p.Top)*p.Stride+r.Min.X*p.Format.Size():], p.Stride)
		} else {
			pix, stride, _ := e.band(p.Format, r, y)
			for i := range rows {
				row := pix[i*stride:][:stride]
				swapBytes(p.Format, row, p.Read(row, r.Min.X, y+i, r.Dx()))
			}
			e.device.Upload(t, band, pix, stride)
		}
		y += rows
	}
}

// download copies the corner of t to the rectangle r of a plane.
func (e *Engine) download(p *pixel.Plane, r image.Rectangle, t Texture) error {
	if e.ring.current != nil {
		e.transfer(Down, p, r, t, image.Point{})
		return nil
	}
	if inPlace(p) {
		e.device.Download(t, r.Sub(r.Min), p.Pix[r.Min.Y*p.Stride+r.Min.X*p.Format.Size():], p.Stride)
		return e.device.Err()
	}
	for y := r.Min.Y; y < r.Max.Y; {
		pix, stride, rows := e.band(p.Format, r, y)
		e.device.Download(t, image.Rect(0, 0, r.Dx(), rows).Add(image.Pt(0, y-r.Min.Y)), pix, stride)
		if err := e.device.Err(); err != nil {
			return err
		}
		swapBytes(p.Format, pix, pix)
		for i := range rows {
			p.Write(pix[i*stride:][:stride], r.Min.X, y+i)
		}
		y += rows
	}
	return nil
}

// swapBytes copies samples between the byte order of package pixel and the machine's, either way. The two slices are
// the same or apart.
func swapBytes(format pixel.Format, dst, src []byte) {
	if format.SampleSize() != 2 {
		copy(dst, src)
		return
	}
	for ; len(src) >= 2 && len(dst) >= 2; dst, src = dst[2:], src[2:] {
		binary.NativeEndian.PutUint16(dst, binary.BigEndian.Uint16(src))
	}
}
