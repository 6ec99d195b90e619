package main

import (
	"encoding/binary"
	"fmt"
	"image"
	"math"
	"unsafe"
)

// A channel is one channel of an image in the layout that suits the C libraries best: planar, in the machine's byte
// order, and with each row aligned to a cache line.
type channel struct {
	width, height, stride, sampleSize int
	pix                               []byte
}

const cacheLine = 64

func aligned(size int) []byte {
	memory := make([]byte, size+2*cacheLine)
	return memory[-uintptr(unsafe.Pointer(&memory[0]))%cacheLine:][:size+cacheLine]
}

func split(m image.Image) (channels []channel) {
	for _, p := range planesOf(m) {
		size := p.Format.SampleSize()
		for offset := 0; offset < p.Format.Size(); offset += size {
			c := channel{width: p.Width, height: p.Height, sampleSize: size}
			c.stride = (p.Width*size + cacheLine - 1) / cacheLine * cacheLine
			c.pix = aligned(c.stride * c.height)
			for y := range c.height {
				row := p.Row(0, y, p.Width)
				for x := range c.width {
					if from := row[x*p.Format.Size()+offset:]; size == 2 {
						binary.NativeEndian.PutUint16(c.at(x, y), binary.BigEndian.Uint16(from))
					} else {
						copy(c.at(x, y), from)
					}
				}
			}
			channels = append(channels, c)
		}
	}
	return channels
}

func (c channel) at(x, y int) []byte { return c.pix[y*c.stride+x*c.sampleSize:][:c.sampleSize] }

// level returns a sample out of 255.
func (c channel) level(x, y int) float64 {
	switch sample := c.at(x, y); c.sampleSize {
	case 1:
		return float64(sample[0])
	case 2:
		return float64(binary.NativeEndian.Uint16(sample)) / 257
	default:
		return float64(math.Float32frombits(binary.NativeEndian.Uint32(sample))) * 255
	}
}

// maxDifference is the root mean square, in levels, that two Catmull-Rom pictures may differ by. It admits a competitor
// that rounds between its passes or truncates, and no other kernel.
const maxDifference = 0.8

// samePicture compares all but the border, where each library has an edge rule of its own.
func samePicture(got, want []channel) error {
	const border = 8
	for i, w := range want {
		squares, count := 0.0, 0.0
		for y := border; y < w.height-border; y++ {
			for x := border; x < w.width-border; x++ {
				difference := got[i].level(x, y) - w.level(x, y)
				squares, count = squares+difference*difference, count+1
			}
		}
		if rms := math.Sqrt(squares / count); !(rms <= maxDifference) {
			return fmt.Errorf("channel %d differs by %.2f levels, as a root mean square", i, rms)
		}
	}
	return nil
}
