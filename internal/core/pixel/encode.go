package pixel

import "encoding/binary"

// An encoder makes the codes of one component of a destination: gain times a value, plus bias. The value of a colour is
// the sum of its 16-bit channels times the weights, which are whole numbers so that the sum is exact.
type encoder struct {
	weights    [3]int64
	gain, bias float64
}

// ComponentFrom returns a plane that takes the resized Y (0), Cb (1) or Cr (2) of src, for that component of a YCbCr
// image or for the luma of a grey one. It converts between their depths and ranges, and rounds once.
func (im *Image) ComponentFrom(i int, src *Image) Plane {
	if src.depth.bits == 8 && im.IsGray() && !src.limited {
		return im.direct()
	}
	if src.depth.bits == 8 && im.depth.bits == 8 && im.IsYCbCr() {
		if p := im.Component(i); p.Direct() {
			return p
		}
		return im.componentPlane(i, Gray8, writePaired)
	}
	from, to := src.rangeOf(i), codeRange{0, 1}
	if !im.format.IsFloat() {
		to = im.rangeOf(i)
	}
	scale := to.span / from.span
	im.encoders[i] = encoder{gain: src.depth.top() * scale, bias: to.zero - float64(from.zero*scale)}
	if im.format.IsFloat() {
		return im.converted(Float1, scaleFloats)
	}
	return im.componentPlane(i, Float1, encodeFloats)
}

// ComponentOfColor returns a plane that takes rows of 1 or 4 channels, and keeps their Y (0), Cb (1) or Cr (2) in
// that plane of a YCbCr image, or their luma in a grey image of integers.
func (im *Image) ComponentOfColor(i, channels int) Plane {
	to := im.rangeOf(i)
	switch {
	case channels == 4:
		return im.componentOfRGB(i, to)
	case i > 0:
		return im.componentPlane(i, Gray8, writeNeutral)
	case im.depth.bits == 8 && !im.limited:
		return im.Component(0)
	}
	im.encoders[0] = encoder{gain: to.span / 0xffff, bias: to.zero}
	return im.componentPlane(0, Gray16, encodeGray)
}

func (im *Image) componentOfRGB(i int, to codeRange) Plane {
	w, e, divisor := lumaWeights[im.standard], &im.encoders[i], float64(weightSum)
	e.weights = [3]int64{int64(w[0]), int64(w[1]), int64(w[2])}
	if i > 0 {
		// Cb is blue minus luma, and Cr is red minus luma, each scaled to span 1.
		primary := [...]int{1: 2, 2: 0}[i]
		e.weights[primary] -= weightSum
		divisor = -2 * (weightSum - w[primary])
	}
	e.gain, e.bias = to.span/(0xffff*divisor), to.zero
	p := im.componentPlane(i, RGBA16, encodeColor)
	p.Alpha = Premultiplied // which is the picture over black
	return p
}

// encodeRun is how many samples are encoded at a time.
const encodeRun = 128

// A codeBuffer holds a run of codes that are rounded but not yet clamped.
type codeBuffer [encodeRun]int32

// roundUp is added before truncation. Its excess over a half is more than the error of the arithmetic and less than
// the distance between two exact values, so an exact half rounds up on every machine.
const roundUp = 0.5 + 1e-10

func encodeColor(im *Image, component int, row []byte, x, y int) {
	var buffer codeBuffer
	e := im.encoders[component]
	for bias := e.bias + roundUp; len(row) > 0; x += encodeRun {
		codes := buffer[:min(len(row)/8, encodeRun)]
		for i := range codes {
			c := get16(row[8*i:])
			sum := e.weights[0]*int64(c.R) + e.weights[1]*int64(c.G) + e.weights[2]*int64(c.B)
			codes[i] = int32(float64(float64(sum)*e.gain) + bias)
		}
		im.store(component, codes, x, y)
		row = row[8*len(codes):]
	}
}

func encodeGray(im *Image, component int, row []byte, x, y int) {
	var buffer codeBuffer
	for gain, bias := im.encoders[component].gain, im.encoders[component].bias+roundUp; len(row) > 0; x += encodeRun {
		codes := buffer[:min(len(row)/2, encodeRun)]
		for i := range codes {
			codes[i] = int32(float64(float64(binary.BigEndian.Uint16(row[2*i:]))*gain) + bias)
		}
		im.store(component, codes, x, y)
		row = row[2*len(codes):]
	}
}

func encodeFloats(im *Image, component int, row []byte, x, y int) {
	var buffer codeBuffer
	gain, bias := im.encoders[component].gain, im.encoders[component].bias+roundUp
	for in := Floats(row); len(in) > 0; x += encodeRun {
		codes := buffer[:min(len(in), encodeRun)]
		for i := range codes {
			// Extrapolation and a kernel of the caller's can overshoot without limit, past what converts to an integer.
			if v := float64(float64(in[i])*gain) + bias; v > 0xffff {
				codes[i] = 0xffff
			} else if v > 0 {
				codes[i] = int32(v)
			} else {
				codes[i] = 0
			}
		}
		im.store(component, codes, x, y)
		in = in[len(codes):]
	}
}

func scaleFloats(im *Image, row []byte, x, y int) {
	out, e := Floats(im.blocks[0].row(y))[x:], im.encoders[0]
	for i, v := range Floats(row) {
		out[i] = float32(float64(float64(v)*e.gain) + e.bias)
	}
}

func writeNeutral(im *Image, component int, row []byte, x, y int) {
	var buffer codeBuffer
	for i := range buffer {
		buffer[i] = 1 << (im.depth.bits - 1)
	}
	for done := 0; done < len(row); done += encodeRun {
		im.store(component, buffer[:min(len(row)-done, encodeRun)], x+done, y)
	}
}

// store writes codes that are not negative to a component, from (x, y), and limits them to its depth.
func (im *Image) store(component int, codes []int32, x, y int) {
	out, step := im.samples(component, x, y)
	switch top, shift := int32(1)<<im.depth.bits-1, im.depth.shift&15; {
	case im.depth.bits == 8:
		for i, code := range codes {
			out[i*step] = byte(min(code, top))
		}
	case im.depth.bigEndian:
		for i, code := range codes {
			binary.BigEndian.PutUint16(out[i*step:], uint16(min(code, top)))
		}
	default:
		for i, code := range codes {
			binary.LittleEndian.PutUint16(out[i*step:], uint16(min(code, top))<<shift)
		}
	}
}
