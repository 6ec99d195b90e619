package simd

// rowBlock is the number of samples that the assembly converts at a time. The Go versions convert the rest of a row.
const rowBlock = 32

// rgbWeights make one of Y, Cb and Cr from a pixel, with 15 fraction bits. The assembly depends on their layout.
type rgbWeights struct {
	red, blue, green, _ int16
	offset              int32
}

// fromRGB has JFIF's weights. The offsets include the half that rounds.
var fromRGB = [3]rgbWeights{
	{red: 9798, green: 19235, blue: 3735, offset: 1 << 14},
	{red: -5529, green: -10855, blue: 16384, offset: 257 << 14},
	{red: 16384, green: -13720, blue: -2664, offset: 257 << 14},
}

func (w *rgbWeights) sum(r, g, b int32) int32 {
	return r*int32(w.red) + g*int32(w.green) + b*int32(w.blue)
}

func clampToByte(x int32) byte { return byte(min(max(x, 0), 255)) }

// FromRGBA fills dst with one component of a row of pixels: Y for 0, Cb for 1 and Cr for 2.
func (s *Set) FromRGBA(dst, rgba []byte, component int) {
	n, w := len(dst)&^(rowBlock-1), &fromRGB[component]
	if n > 0 {
		s.weighPixels(dst[:n], rgba[:4*n], w)
	}
	weighPixels(dst[n:], rgba[4*n:], w)
}

func weighPixels(dst, rgba []byte, w *rgbWeights) {
	for x := range dst {
		p := (*[3]byte)(rgba[4*x:])
		dst[x] = clampToByte((w.sum(int32(p[0]), int32(p[1]), int32(p[2])) + w.offset) >> 15)
	}
}

// HalveChroma gives the mean chroma of each 2x2 pixels in two rows of RGBA. A last odd column counts twice.
func (s *Set) HalveChroma(cb, cr, above, below []byte) {
	n, end, w := len(above)/8&^(rowBlock-1), (len(above)+4)/8, (*[2]rgbWeights)(fromRGB[1:])
	if n > 0 {
		s.halveChroma(cb[:n], cr[:n], above[:8*n], below[:8*n], w)
	}
	halveChroma(cb[n:end], cr[n:end], above[8*n:], below[8*n:], w)
}

func halveChroma(cb, cr, above, below []byte, w *[2]rgbWeights) {
	for x := range cb {
		left, right := 8*x, min(8*x+4, len(above)-4)
		sum := func(c int) int32 {
			return int32(above[left+c]) + int32(above[right+c]) + int32(below[left+c]) + int32(below[right+c])
		}
		r, g, b := sum(0), sum(1), sum(2)
		cb[x] = clampToByte((w[0].sum(r, g, b)>>2 + w[0].offset) >> 15)
		cr[x] = clampToByte((w[1].sum(r, g, b)>>2 + w[1].offset) >> 15)
	}
}

// ToRGBA fills dst with pixels from rows of Y, Cb and Cr, and a row that becomes their fourth bytes.
func (s *Set) ToRGBA(dst, luma, cb, cr, fourth []byte) {
	n := len(dst) / 4 &^ (rowBlock - 1)
	if n > 0 {
		s.toRGBA(dst[:4*n], luma[:n], cb[:n], cr[:n], fourth[:n])
	}
	toRGBA(dst[4*n:], luma[n:], cb[n:], cr[n:], fourth[n:])
}

func toRGBA(dst, luma, cb, cr, fourth []byte) {
	// The factors have 14 fraction bits, and the sums 6, so that they fit 16 bits.
	const redFromCr, greenFromCb, greenFromCr, blueFromCb = 22970, -5638, -11700, 29032
	times := func(chroma byte, factor int32) int32 { return ((int32(chroma)-128)<<7*factor + 1<<14) >> 15 }
	for x := range len(dst) / 4 {
		y := int32(luma[x])<<6 + 32
		*(*[4]byte)(dst[4*x:]) = [4]byte{
			clampToByte((y + times(cr[x], redFromCr)) >> 6),
			clampToByte((y + times(cb[x], greenFromCb) + times(cr[x], greenFromCr)) >> 6),
			clampToByte((y + times(cb[x], blueFromCb)) >> 6),
			fourth[x],
		}
	}
}
