// Package drawing draws random text and line art, which the trainers' photos have too little of.
package drawing

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"math/rand/v2"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goitalic"
	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

const drawingSide = 384

type drawing struct {
	*image.Gray
	*rand.Rand
}

// New returns an antialiased drawing.
func New(random *rand.Rand) (*image.Gray, error) {
	d := drawing{image.NewGray(image.Rect(0, 0, drawingSide, drawingSide)), random}
	draw.Draw(d.Gray, d.Rect, d.gray(), image.Point{}, draw.Src)
	for range 12 {
		corner := image.Pt(d.IntN(drawingSide), d.IntN(drawingSide))
		draw.Draw(d.Gray, image.Rectangle{corner, corner.Add(image.Pt(1+d.IntN(150), 1+d.IntN(80)))}, d.gray(), corner, draw.Src)
	}
	for range 2 + d.IntN(24) {
		d.curve()
	}
	for range 2 + d.IntN(16) {
		if err := d.text(); err != nil {
			return nil, err
		}
	}
	return d.Gray, nil
}

// gray returns a random grey, often pure black or white.
func (d drawing) gray() image.Image {
	return image.NewUniform(color.Gray{Y: uint8(min(max(d.IntN(400)-72, 0), 255))})
}

// curve strokes a parabola. A wide one stands in for the outline of a shape.
func (d drawing) curve() {
	point := func() complex128 { return complex(d.Float64(), d.Float64()) * drawingSide }
	from, control, to := point(), point(), point()
	if d.IntN(3) == 0 {
		control = (from + to) / 2
	}
	const segments = 48
	halfWidth, outline := math.Exp(3.5*d.Float64())/2, vector.NewRasterizer(drawingSide, drawingSide)
	for i := range 2 * (segments + 1) {
		t, side := complex(float64(i)/segments, 0), 1i
		if i > segments { // back along the other side
			t, side = complex(float64(2*segments+1-i)/segments, 0), -1i
		}
		along := (1-t)*(control-from) + t*(to-control)
		at := (1-t)*(1-t)*from + 2*t*(1-t)*control + t*t*to + side*along*complex(halfWidth/math.Hypot(real(along), imag(along)), 0)
		if i == 0 {
			outline.MoveTo(float32(real(at)), float32(imag(at)))
		}
		outline.LineTo(float32(real(at)), float32(imag(at)))
	}
	outline.ClosePath()
	outline.Draw(d.Gray, d.Rect, d.gray(), image.Point{})
}

func (d drawing) text() error {
	typeface, err := opentype.Parse([][]byte{goregular.TTF, gobold.TTF, goitalic.TTF, gomono.TTF}[d.IntN(4)])
	if err != nil {
		return err
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: 14 * math.Exp(1.6*d.Float64()), DPI: 72})
	if err != nil {
		return err
	}
	line := make([]byte, 30)
	for i := range line {
		line[i] = byte(' ' + d.IntN('~'-' '))
	}
	pen := font.Drawer{Dst: d.Gray, Src: d.gray(), Face: face}
	pen.Dot = fixed.P(d.IntN(drawingSide)-drawingSide/2, d.IntN(drawingSide))
	pen.DrawBytes(line)
	return face.Close()
}
