package main

import (
	"image"
	"math"
	"math/rand/v2"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A corpus is the pictures that examples are cut from.
type corpus struct {
	photos   []*image.RGBA
	drawings []*image.Gray
}

// minSide is the shortest side that a photo may have: that of the largest truth.
const minSide = maxScale * (tileWidth + 2*border)

// randomCrop returns a rectangle of the given size in bounds.
func randomCrop(bounds image.Rectangle, size image.Point, random *rand.Rand) image.Rectangle {
	corner := image.Pt(random.IntN(bounds.Dx()-size.X+1), random.IntN(bounds.Dy()-size.Y+1))
	return image.Rectangle{corner, corner.Add(size)}
}

// detail estimates the root mean square of the second differences in r, in levels.
func detail(m *image.RGBA, r image.Rectangle, random *rand.Rand) float64 {
	const samples = 200
	sum := 0
	for range samples {
		i := m.PixOffset(r.Min.X+2+random.IntN(r.Dx()-4), r.Min.Y+2+random.IntN(r.Dy()-4)) + 1
		step := [...]int{4, m.Stride}[random.IntN(2)]
		d := int(m.Pix[i-step]) - 2*int(m.Pix[i]) + int(m.Pix[i+step])
		sum += d * d
	}
	return math.Sqrt(float64(sum) / samples)
}

// photo returns a crop of a photo: as it is, or scaled and stretched; as luma or one channel; at times through a tone curve.
// Smooth crops teach little, and are taken less often.
func (c *corpus) photo(size image.Point, random *rand.Rand) *plane {
	for {
		m, extent := c.photos[random.IntN(len(c.photos))], size
		if random.IntN(3) == 0 {
			base := math.Exp(0.9*random.Float64() - 0.25)
			zoom := func(side, limit int) int {
				return min(int(base*math.Exp(0.15*random.NormFloat64())*float64(side)), limit)
			}
			extent = image.Pt(zoom(size.X, m.Rect.Dx()), zoom(size.Y, m.Rect.Dy()))
		}
		r := randomCrop(m.Rect, extent, random)
		if detail(m, r, random)+2 < 22*random.Float64() {
			continue
		}
		return resized(toned(m, r, random), size, &gpuresize.Options{Method: gpuresize.Lanczos(2 + random.IntN(2))})
	}
}

func toned(m *image.RGBA, r image.Rectangle, random *rand.Rand) *plane {
	gamma, contrast := 1.0, 1.0
	if random.IntN(2) == 0 {
		gamma, contrast = math.Exp(random.Float64()-0.5), math.Exp(0.8*random.Float64()-0.4)
	}
	mix := [3]float64{pixel.LumaRed, pixel.LumaGreen, pixel.LumaBlue}
	if random.IntN(3) == 0 {
		mix = [3]float64{}
		mix[random.IntN(3)] = 1
	}
	var tables [3][256]float32
	for level := range tables[0] {
		v := min(max(0.5+contrast*(math.Pow(float64(level)/255, gamma)-0.5), 0), 1)
		for channel, share := range mix {
			tables[channel][level] = float32(share * v)
		}
	}
	p := newPlane(r.Size())
	for y := range r.Dy() {
		from := m.Pix[m.PixOffset(r.Min.X, r.Min.Y+y):]
		for x := range r.Dx() {
			p.Pix[y*p.Stride+x] = tables[0][from[4*x]] + tables[1][from[4*x+1]] + tables[2][from[4*x+2]]
		}
	}
	return p
}

func (c *corpus) drawn(size image.Point, random *rand.Rand) *plane {
	m := c.drawings[random.IntN(len(c.drawings))]
	return resized(m.SubImage(randomCrop(m.Rect, size, random)), size, nil)
}

// hardEdged returns a source with what no proper shrinking gives: edges with no antialiasing, large pixels, dither,
// one-pixel stripes and noise. It teaches the network not to take these for the remains of finer detail, and amplify them.
func (c *corpus) hardEdged(random *rand.Rand) *plane {
	nearest := &gpuresize.Options{Method: gpuresize.Nearest()}
	p := resized(c.drawn(sourceSize.Mul(3), random), sourceSize.Div([...]int{1, 1, 1, 2, 4}[random.IntN(5)]), nearest)
	p = resized(p, sourceSize, nearest)
	for range random.IntN(5) {
		r := randomCrop(p.Rect, image.Pt(4+random.IntN(36), 4+random.IntN(36)), random)
		dark, contrast, level, kind := random.Float32()/2, float32(math.Exp(-2*random.Float64()))/2, random.IntN(15), random.IntN(6)
		for y := r.Min.Y; y < r.Max.Y; y++ {
			for x := r.Min.X; x < r.Max.X; x++ {
				checker := (x ^ y) & 1
				ordered := (2*checker+y&1)*4+(x^y)&2+y>>1&1 > level // the 4x4 Bayer matrix
				lit := [...]bool{checker == 0, x&1 == 0, y&1 == 0, ordered, ordered, random.IntN(16) > level}[kind]
				if p.Pix[y*p.Stride+x] = dark; lit {
					p.Pix[y*p.Stride+x] += contrast
				}
			}
		}
	}
	return rounded(p)
}
