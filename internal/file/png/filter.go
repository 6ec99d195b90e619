package png

import "math"

// Filtering works on eight bytes at a time, in the lanes of a uint64.
const (
	word      = 8
	byteOnes  = 0x0101010101010101
	byteSigns = 0x80 * byteOnes
	pairOnes  = 0x0001000100010001
	evenBytes = 0xff * pairOnes
)

func addBytes(a, b uint64) uint64 { return (a&^byteSigns + b&^byteSigns) ^ (a^b)&byteSigns }

func subtractBytes(a, b uint64) uint64 { return ((a | byteSigns) - b&^byteSigns) ^ (a^^b)&byteSigns }

// paethLanes returns whichever neighbour is nearest to left + up - corner, for four bytes in lanes of 16 bits.
//
// With low and high the lesser and greater of left and up, and t = 3*corner - left - up, that is high if t <= low, else
// low if t >= high, else the corner. Bit 15 of a lane absorbs the borrow, and so holds the result of a comparison.
func paethLanes(left, up, corner uint64) uint64 {
	const bias = pairOnes << 15
	swap := (left ^ up) & ((left + bias - up) >> 15 & pairOnes * 0xff)
	t := 3*corner + bias - left - up
	left ^= swap // now low
	up ^= swap   // now high
	corner ^= (corner ^ left) & ((t - up) >> 15 & pairOnes * 0xff)
	return up ^ (up^corner)&((t-left-pairOnes)>>15&pairOnes*0xff)
}

// A paddedRow has a word of zeros on each side, so that filters need no case for either end.
type paddedRow []byte

func newPaddedRow(n int) paddedRow { return make(paddedRow, word+n+word) }

func (r paddedRow) bytes() []byte { return r[word : len(r)-word] }

// applyFilter writes the filtered row to out, and may spoil a word beyond it.
func applyFilter(filter byte, out []byte, row, above paddedRow, step int) {
	n := (len(row.bytes()) + word - 1) &^ (word - 1)
	out = out[:n:n]
	here, lefts, ups, corners := row[word:][:n:n], row[word-step:][:n:n], above[word:][:n:n], above[word-step:][:n:n]
	switch filter {
	case filterNone:
		copy(out, here)
	case filterSub:
		subtractRows(out, here, lefts)
	case filterUp:
		subtractRows(out, here, ups)
	case filterAverage:
		for i := 0; i <= n-word; i += word {
			left, up := le.Uint64(lefts[i:i+word]), le.Uint64(ups[i:i+word])
			le.PutUint64(out[i:i+word], subtractBytes(le.Uint64(here[i:i+word]), left&up+(left^up)&^byteOnes>>1))
		}
	case filterPaeth:
		for i := 0; i <= n-word; i += word {
			left, up, corner := le.Uint64(lefts[i:i+word]), le.Uint64(ups[i:i+word]), le.Uint64(corners[i:i+word])
			// Where the row above is level, as in most of a drawing, the answer is left.
			if up != corner {
				left = paethLanes(left&evenBytes, up&evenBytes, corner&evenBytes) |
					paethLanes(left>>8&evenBytes, up>>8&evenBytes, corner>>8&evenBytes)<<8
			}
			le.PutUint64(out[i:i+word], subtractBytes(le.Uint64(here[i:i+word]), left))
		}
	}
}

func subtractRows(out, a, b []byte) {
	a, b = a[:len(out):len(out)], b[:len(out):len(out)]
	for i := 0; i <= len(out)-word; i += word {
		le.PutUint64(out[i:i+word], subtractBytes(le.Uint64(a[i:i+word]), le.Uint64(b[i:i+word])))
	}
}

// magnitude sums the absolute values of signed bytes. It stops once it has reached enough.
func magnitude(data []byte, enough int) int {
	sum := 0
	for ; len(data) >= word && sum < enough; data = data[word:] {
		v := le.Uint64(data)
		negative := v >> 7 & byteOnes
		v = (v ^ negative*0xff) + negative
		sum += int((v&evenBytes + v>>8&evenBytes) * pairOnes >> 48)
	}
	for _, b := range data[:len(data)%word] {
		sum += int(min(b, -b))
	}
	return sum
}

// applyBestFilter is applyFilter with the one that leaves the least magnitude, as the specification advises.
func applyBestFilter(out []byte, row, above paddedRow, step int) byte {
	var best byte
	least := math.MaxInt
	for _, filter := range [...]byte{filterUp, filterPaeth, filterNone, filterSub, filterAverage} {
		applyFilter(filter, out, row, above, step)
		if sum := magnitude(out[:len(row.bytes())], least); sum == 0 {
			return filter
		} else if sum < least {
			best, least = filter, sum
		}
	}
	applyFilter(best, out, row, above, step)
	return best
}
