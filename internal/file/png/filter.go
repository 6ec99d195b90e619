package png

import "math"

// Filtering works on eight bytes at a time, in the lanes of a uint64.
const (
	wordSize  = 8
	byteOnes  = 0x0101010101010101
	byteSigns = 0x80 * byteOnes
	pairOnes  = 0x0001000100010001
	evenBytes = 0xff * pairOnes
)

func addBytes(a, b uint64) uint64 { return (a&^byteSigns + b&^byteSigns) ^ (a^b)&byteSigns }

func subtractBytes(a, b uint64) uint64 { return ((a | byteSigns) - b&^byteSigns) ^ (a^^b)&byteSigns }

// paethLanes is the Paeth predictor for four bytes in 16-bit lanes. It returns the neighbour that is nearest to left + up
// - upperLeft.
//
// Let low and high be the lesser and greater of left and up, and t = 3*upperLeft - left - up. The result is high if t <=
// low, else low if t >= high, else upperLeft. Bit 15 of a lane absorbs the borrow, and so holds the result of a
// comparison.
func paethLanes(left, up, upperLeft uint64) uint64 {
	const bias = pairOnes << 15
	swap := (left ^ up) & ((left + bias - up) >> 15 & pairOnes * 0xff)
	t := 3*upperLeft + bias - left - up
	left ^= swap // now low
	up ^= swap   // now high
	upperLeft ^= (upperLeft ^ left) & ((t - up) >> 15 & pairOnes * 0xff)
	return up ^ (up^upperLeft)&((t-left-pairOnes)>>15&pairOnes*0xff)
}

// A paddedRow has a word of zeros on each side, so that filters need no case for either end.
type paddedRow []byte

func newPaddedRow(n int) paddedRow { return make(paddedRow, wordSize+n+wordSize) }

func (r paddedRow) bytes() []byte { return r[wordSize : len(r)-wordSize] }

// applyFilter writes the filtered row to out, and may overwrite up to a word past its end.
func applyFilter(filter byte, out []byte, row, prior paddedRow, bpp int) {
	n := (len(row.bytes()) + wordSize - 1) &^ (wordSize - 1)
	out = out[:n:n]
	current, lefts := row[wordSize:][:n:n], row[wordSize-bpp:][:n:n]
	ups, upperLefts := prior[wordSize:][:n:n], prior[wordSize-bpp:][:n:n]
	switch filter {
	case filterNone:
		copy(out, current)
	case filterSub:
		subtractRows(out, current, lefts)
	case filterUp:
		subtractRows(out, current, ups)
	case filterAverage:
		for i := 0; i <= n-wordSize; i += wordSize {
			left, up := le.Uint64(lefts[i:i+wordSize]), le.Uint64(ups[i:i+wordSize])
			le.PutUint64(out[i:i+wordSize], subtractBytes(le.Uint64(current[i:i+wordSize]), left&up+(left^up)&^byteOnes>>1))
		}
	case filterPaeth:
		for i := 0; i <= n-wordSize; i += wordSize {
			left, up, upperLeft := le.Uint64(lefts[i:i+wordSize]), le.Uint64(ups[i:i+wordSize]), le.Uint64(upperLefts[i:i+wordSize])
			// Where the row above is constant, as in most of a drawing, the predictor is left.
			if up != upperLeft {
				left = paethLanes(left&evenBytes, up&evenBytes, upperLeft&evenBytes) |
					paethLanes(left>>8&evenBytes, up>>8&evenBytes, upperLeft>>8&evenBytes)<<8
			}
			le.PutUint64(out[i:i+wordSize], subtractBytes(le.Uint64(current[i:i+wordSize]), left))
		}
	}
}

func subtractRows(out, a, b []byte) {
	a, b = a[:len(out):len(out)], b[:len(out):len(out)]
	for i := 0; i <= len(out)-wordSize; i += wordSize {
		le.PutUint64(out[i:i+wordSize], subtractBytes(le.Uint64(a[i:i+wordSize]), le.Uint64(b[i:i+wordSize])))
	}
}

// sumAbs sums the absolute values of signed bytes. It stops early once the sum reaches limit.
func sumAbs(data []byte, limit int) int {
	sum := 0
	for ; len(data) >= wordSize && sum < limit; data = data[wordSize:] {
		v := le.Uint64(data)
		negative := v >> 7 & byteOnes
		v = (v ^ negative*0xff) + negative
		sum += int((v&evenBytes + v>>8&evenBytes) * pairOnes >> 48)
	}
	for _, b := range data[:len(data)%wordSize] {
		sum += int(min(b, -b))
	}
	return sum
}

// applyBestFilter applies and returns the filter with the minimum sum of absolute differences, which is the heuristic that
// the specification recommends.
func applyBestFilter(out []byte, row, prior paddedRow, bpp int) byte {
	var best byte
	least := math.MaxInt
	for _, filter := range [...]byte{filterUp, filterPaeth, filterNone, filterSub, filterAverage} {
		applyFilter(filter, out, row, prior, bpp)
		if sum := sumAbs(out[:len(row.bytes())], least); sum == 0 {
			return filter
		} else if sum < least {
			best, least = filter, sum
		}
	}
	applyFilter(best, out, row, prior, bpp)
	return best
}
