package main

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"math"
	"math/rand/v2"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/core/neural"
)

// A plane is luma, with white at 1.
type plane = gpuresize.FloatImage

// border is the source pixels around a tile: the first layer's reach, and one to spare.
const border = 4

var sourceSize = image.Pt(tileWidth+2*border, tileHeight+2*border)

// An example is a small source, and the truth that enlarging it should give.
type example struct {
	source, truth *plane
	// clean is the source before noise was added to it.
	clean             *plane
	scale             int
	denoise, aliasing float64
	weight            float32
	photo             bool
}

func newPlane(size image.Point) *plane {
	return &plane{Pix: make([]float32, size.X*size.Y), Stride: size.X, Rect: image.Rectangle{Max: size}, Channels: 1}
}

func must(err error) {
	if err != nil {
		panic(fmt.Sprint("the trainer's own arguments are wrong: ", err))
	}
}

var resizer = cpu.New(cpu.Config{Threads: 1})

func resized(src image.Image, size image.Point, opts *gpuresize.Options) *plane {
	dst := newPlane(size)
	must(resizer.Resize(dst, src, opts))
	return dst
}

func toLevel(v float32) uint8 { return uint8(min(max(255*v+0.5, 0), 255)) }

func rounded(p *plane) *plane {
	for i, v := range p.Pix {
		p.Pix[i] = float32(toLevel(v)) / 255
	}
	return p
}

// shrunk makes a source of the truth: with cubic at an aliasing of 0, a box at 0.5 and point samples at 1, and blends
// of those in between.
func shrunk(truth *plane, size image.Point, cubic gpuresize.Method, aliasing float64) *plane {
	other, share := &gpuresize.Options{Method: cubic}, float32(math.Abs(2*aliasing-1))
	if aliasing > 0.5 {
		other = &gpuresize.Options{Method: gpuresize.Keys(-0.5), NoAntialias: true}
	}
	p := resized(truth, size, other)
	if share < 1 {
		for i, box := range resized(truth, size, &gpuresize.Options{Method: gpuresize.Area()}).Pix {
			p.Pix[i] = box + share*(p.Pix[i]-box)
		}
	}
	return rounded(p)
}

// compressed returns p as it comes out of a JPEG file.
func compressed(p *plane, quality int) *plane {
	gray := image.NewGray(p.Rect)
	for i, v := range p.Pix {
		gray.Pix[i] = toLevel(v)
	}
	var file bytes.Buffer
	must(jpeg.Encode(&file, gray, &jpeg.Options{Quality: quality}))
	decoded, err := jpeg.Decode(&file)
	must(err)
	return resized(decoded, p.Rect.Size(), nil)
}

// addNoise compresses the source, or at times gives it Gaussian noise, by as much as a random denoise should remove.
func (e *example) addNoise(random *rand.Rand) {
	quality := 18 + int(81*math.Pow(random.Float64(), 0.55))
	e.denoise = neural.DenoiseFor(float64(quality))
	if random.IntN(12) > 0 {
		e.source = compressed(e.clean, quality)
		return
	}
	e.source = newPlane(sourceSize)
	for i, v := range e.clean.Pix {
		e.source.Pix[i] = v + float32(e.denoise*10/255*random.NormFloat64())
	}
	rounded(e.source)
}

func (c *corpus) example(random *rand.Rand) *example {
	e := &example{scale: [...]int{2, 2, 2, 2, 2, 2, 3, 3, 4, 4}[random.IntN(10)], weight: 1}
	e.aliasing = [...]float64{0, 0, 0, 0, 0, 0, 0, 0, 0.5, 0.5, 1, 1, random.Float64()}[random.IntN(13)]
	switch size, kind := sourceSize.Mul(e.scale), random.IntN(100); {
	case kind < 4:
		// These show only what must not happen, so they count for little.
		e.clean, e.weight = c.hardEdged(random), 0.1
		e.truth = resized(e.clean, size, &gpuresize.Options{Method: gpuresize.Monotone()})
	case kind < 11:
		e.truth, e.weight = c.drawn(size, random), 0.6
	default:
		e.truth, e.photo = c.photo(size, random), true
	}
	if e.clean == nil {
		cubic := gpuresize.Keys(-0.5)
		if random.IntN(25) == 0 {
			cubic = gpuresize.Lanczos(3)
		}
		e.clean = shrunk(e.truth, sourceSize, cubic, e.aliasing)
	}
	if e.source = e.clean; random.Float64() < 0.5-0.25*math.Ceil(e.aliasing) {
		e.addNoise(random)
	}
	return e
}
