//go:build linux

package main

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/font/inconsolata"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"

	"github.com/gpuresize/gpuresize/tools/internal/photo"
	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

func loadPhotos(folder string) (photos []*image.RGBA) {
	if folder == "" {
		return []*image.RGBA{timing.Must(photo.Load(photo.Sample))}
	}
	for _, p := range timing.Must(photo.LoadFolder(folder, photo.Filter{JPEG: true})) {
		photos = append(photos, p.Image)
	}
	return photos
}

func load(path string) image.Image {
	m, _, err := image.Decode(bytes.NewReader(timing.Must(os.ReadFile(path))))
	timing.Check(err)
	return m
}

// save writes a PNG or JPEG file. It uses the standard library, so that no input is shaped by the encoders under test.
func save(path string, m image.Image) {
	var data bytes.Buffer
	if filepath.Ext(path) == ".jpg" {
		timing.Check(jpeg.Encode(&data, m, &jpeg.Options{Quality: 90}))
	} else {
		timing.Check((&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&data, m))
	}
	timing.Check(os.WriteFile(path, data.Bytes(), 0o600))
}

// turn gives a JPEG file the orientation of a phone that was held upright.
func turn(path string) {
	const exif = "\xff\xe1\x00\x22Exif\x00\x00" + "MM\x00*\x00\x00\x00\x08" +
		"\x00\x01" + "\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00" + "\x00\x00\x00\x00"
	timing.Check(os.WriteFile(path, slices.Insert(timing.Must(os.ReadFile(path)), 2, []byte(exif)...), 0o600))
}

// psnr compares two opaque pictures of one size, over R, G and B.
func psnr(a, b image.Image) float64 {
	sum, x, y := 0.0, a.(*image.RGBA).Pix, b.(*image.RGBA).Pix
	for i := range x {
		sum += math.Pow(float64(x[i])-float64(y[i]), 2)
	}
	return 10 * math.Log10(255*255*0.75*float64(len(x))/sum)
}

// mosaic fills a picture with columns of photos at their own scale, from the given one on. Each column starts at
// another height, since rows that repeat sideways, as in photo.Tile, would deflate as no photo does.
func (b *bench) mosaic(size image.Point, first int) *image.RGBA {
	m := image.NewRGBA(image.Rectangle{Max: size})
	for x, column := 0, first; x < size.X; column++ {
		width := b.photos[column%len(b.photos)].Rect.Dx()
		for y, i := -(column * 37 % 300), column; y < size.Y; i += len(b.photos)/4 + 1 {
			p := b.photos[i%len(b.photos)]
			draw.Draw(m, p.Rect.Add(image.Pt(x, y)), p, image.Point{}, draw.Src)
			y, width = y+p.Rect.Dy(), min(width, p.Rect.Dx())
		}
		x += width
	}
	return m
}

func fill(m *image.RGBA, r image.Rectangle, c color.Color) {
	draw.Draw(m, r, image.NewUniform(c), image.Point{}, draw.Src)
}

// drawing returns a picture of flat shapes with antialiased outlines.
func drawing(size image.Point) *image.RGBA {
	m, random := image.NewRGBA(image.Rectangle{Max: size}), rand.New(rand.NewPCG(1, 1))
	fill(m, m.Rect, color.White)
	const side = 500
	at, level := func() float32 { return side * random.Float32() }, func() uint8 { return uint8(random.IntN(256)) }
	for range 60 {
		shape := vector.NewRasterizer(side, side)
		shape.MoveTo(at(), at())
		for range 3 {
			shape.QuadTo(at(), at(), at(), at())
		}
		shape.ClosePath()
		place := shape.Bounds().Add(image.Pt(random.IntN(size.X-side), random.IntN(size.Y-side)))
		shape.Draw(m, place, image.NewUniform(color.RGBA{level(), level(), level(), 255}), image.Point{})
	}
	return m
}

// screenshot returns a picture of panels with antialiased text, and a small photo.
func (b *bench) screenshot(size image.Point) *image.RGBA {
	m, random := image.NewRGBA(image.Rectangle{Max: size}), rand.New(rand.NewPCG(2, 2))
	fill(m, m.Rect, color.White)
	fill(m, image.Rect(0, 0, 300, size.Y), color.Gray{235})
	fill(m, image.Rect(0, 0, size.X, 40), color.RGBA{40, 70, 120, 255})
	pen := font.Drawer{Dst: m, Src: image.Black, Face: inconsolata.Regular8x16}
	words := strings.Fields("the a of file image width height open save window filter cubic edge sample row folder Error View")
	for y := 70; y < size.Y; y += 22 {
		pen.Dot = fixed.P(20, y)
		pen.DrawString(fmt.Sprintf("%s-%d.png", words[random.IntN(len(words))], random.IntN(1000)))
		pen.Dot = fixed.P(320, y)
		for range random.IntN(28) {
			pen.DrawString(words[random.IntN(len(words))] + " ")
		}
	}
	draw.Draw(m, image.Rect(size.X-340, 70, size.X-20, 280), b.photos[0], image.Point{}, draw.Src)
	return m
}
