package touchup

import (
	"encoding/binary"
	"fmt"
	"image"
	"sync/atomic"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A canvas is a picture in planes of floats, so that it is rounded once however many touch-ups it gets.
type canvas struct {
	workerPool
	width, height int
	// colors is grey, or red, green and blue, never premultiplied. White is 1.
	colors [][]float32
	// alpha is nil for an opaque picture. weights is how much each colour counts: alpha, or nil where all count alike.
	alpha, weights []float32
	// bounded is false for float samples, which may pass black and white.
	bounded bool
}

// maxSample is the largest magnitude that a float sample may have. A larger one would wipe out its neighbours in a
// running sum.
const maxSample = 1e9

func (c *canvas) area() int { return c.width * c.height }

func (c *canvas) newPlanes(n int) [][]float32 {
	planes := make([][]float32, n)
	for i := range planes {
		planes[i] = make([]float32, c.area())
	}
	return planes
}

// rgb returns the three colour planes. A grey plane serves as all three, so that it gives the same result as the same
// picture in colour.
func rgb(planes [][]float32) (red, green, blue []float32) {
	return planes[0], planes[len(planes)/2], planes[len(planes)-1]
}

// each calls work on runs of pixels that cover the canvas.
func (c *canvas) each(work func(from, to int)) {
	c.forEachRun(c.area(), func() func(int, int) { return work })
}

func (c *canvas) weight(i int) float32 {
	if c.weights == nil {
		return 1
	}
	return c.weights[i]
}

// mirror reflects i into 0 to n-1. Repeating the edge instead would blur a thin border into a band, and give paint a
// falsely low variance.
func mirror(i, n int) int {
	i = (i%(2*n) + 2*n) % (2 * n)
	return min(i, 2*n-1-i)
}

// rows calls work on each row, with a buffer that holds one of the plane's.
func (c *canvas) rows(plane *pixel.Plane, work func(buffer []byte, y int)) {
	workers := c.workerPool
	if plane.Serial {
		workers.threads = 1
	}
	workers.forEach(c.height, func() func(int) {
		buffer := pixel.Bytes(make([]float32, 4*c.width))[:c.width*plane.Format.Size()]
		return func(y int) { work(buffer, y) }
	})
}

func load(workers workerPool, m image.Image, independent bool) (*canvas, error) {
	var im pixel.Image
	if err := im.Inspect(m, "source", gpuresize.Options{}.Siting); err != nil {
		return nil, err
	}
	src := im.Source()
	c := &canvas{workerPool: workers, width: im.Width, height: im.Height, bounded: !src.Format.IsFloat()}
	c.colors = c.newPlanes(min(src.Format.Channels(), 3))
	if o, ok := m.(interface{ Opaque() bool }); src.Alpha != pixel.Opaque && (!ok || !o.Opaque()) {
		if c.alpha = make([]float32, c.area()); !independent {
			c.weights = c.alpha
		}
	}
	var outOfRange atomic.Bool
	c.rows(&src, func(buffer []byte, y int) {
		row, from, to := src.Read(buffer, 0, y, c.width), y*c.width, (y+1)*c.width
		if !c.bounded && !inRange(pixel.Floats(row)) {
			outOfRange.Store(true)
		}
		if c.alpha != nil {
			unpack(c.alpha[from:to], row, src.Format, 3)
		}
		for channel, plane := range c.colors {
			unpack(plane[from:to], row, src.Format, channel)
			if c.weights != nil && src.Alpha == pixel.Premultiplied {
				divide(plane[from:to], c.weights[from:to])
			}
		}
	})
	if outOfRange.Load() {
		return nil, fmt.Errorf("touch-ups need samples within ±%g, and this picture has NaN, infinite or larger ones; "+
			"resize it without touch-ups", maxSample)
	}
	return c, c.ctx.Err()
}

func inRange(samples []float32) bool {
	for _, v := range samples {
		if !(v >= -maxSample && v <= maxSample) {
			return false
		}
	}
	return true
}

// divide divides each sample by its weight, and skips those whose weight is zero.
func divide(samples, weights []float32) {
	for i, w := range weights {
		if w > 0 {
			samples[i] /= w
		}
	}
}

// store returns the canvas as an image like m. What is fully transparent becomes transparent black.
func (c *canvas) store(m image.Image) (out image.Image, err error) {
	if err := c.ctx.Err(); err != nil {
		return nil, err
	}
	switch m.(type) {
	case *image.YCbCr, *image.CMYK:
		out = image.NewRGBA(image.Rect(0, 0, c.width, c.height))
	default:
		if out, err = gpuresize.NewLike(m, c.width, c.height); err != nil {
			return nil, err
		}
	}
	var im pixel.Image
	if err := im.Inspect(out, "destination", gpuresize.Options{}.Siting); err != nil {
		return nil, err
	}
	channels := 4
	if len(c.colors) == 1 {
		channels = 1
	}
	dst := im.Destination(channels)
	opaque := make([]float32, c.width)
	for x := range opaque {
		opaque[x] = 1
	}
	c.rows(&dst, func(row []byte, y int) {
		from, to := y*c.width, (y+1)*c.width
		for channel, plane := range c.colors {
			if c.weights != nil {
				applyAlpha(plane[from:to], c.weights[from:to], dst.Alpha == pixel.Premultiplied)
			}
			pack(row, plane[from:to], dst.Format, channel)
		}
		if c.alpha != nil {
			pack(row, c.alpha[from:to], dst.Format, 3)
		} else if channels == 4 {
			pack(row, opaque, dst.Format, 3)
		}
		dst.Write(row, 0, y)
	})
	if err := c.ctx.Err(); err != nil {
		return nil, err
	}
	return out, nil
}

// applyAlpha clears the colour of fully transparent pixels, and premultiplies the rest if asked.
func applyAlpha(samples, alpha []float32, premultiply bool) {
	for i, a := range alpha {
		if a <= 0 {
			samples[i] = 0
		} else if premultiply {
			samples[i] *= a
		}
	}
}

// byteToFloat maps an 8-bit sample to the range 0 to 1. The table saves a division for each sample.
var byteToFloat = func() (table [256]float32) {
	for i := range table {
		table[i] = float32(i) / 0xff
	}
	return table
}()

// unpack reads one channel of a row.
func unpack(samples []float32, row []byte, f pixel.Format, channel int) {
	step := f.Channels()
	switch f.SampleSize() {
	case 1:
		for x := range samples {
			samples[x] = byteToFloat[row[x*step+channel]]
		}
	case 2:
		for x := range samples {
			samples[x] = float32(binary.BigEndian.Uint16(row[2*(x*step+channel):])) / 0xffff
		}
	default:
		floats := pixel.Floats(row)
		for x := range samples {
			samples[x] = floats[x*step+channel]
		}
	}
}

// pack writes one channel of a row.
func pack(row []byte, samples []float32, f pixel.Format, channel int) {
	step := f.Channels()
	switch f.SampleSize() {
	case 1:
		for x, v := range samples {
			row[x*step+channel] = uint8(quantize(v, 0xff))
		}
	case 2:
		for x, v := range samples {
			binary.BigEndian.PutUint16(row[2*(x*step+channel):], uint16(quantize(v, 0xffff)))
		}
	default:
		floats := pixel.Floats(row)
		for x, v := range samples {
			floats[x*step+channel] = v
		}
	}
}

// quantize rounds a sample to a whole number from 0 to white.
func quantize(v float32, white int32) int32 {
	return min(max(int32(float32(v*float32(white))+0.5), 0), white)
}
