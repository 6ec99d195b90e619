package png

import "math"

// A matchEstimator estimates what an LZ77 match search would save, at a small fraction of the search's cost. The filtered
// rows of a photo are noise, where Huffman coding alone does as well and is many times faster. Those of a drawing are
// mostly matches.
type matchEstimator struct {
	// lastPosition has the last position, modulo 65536, of the bytes with each hash.
	lastPosition [1 << hashBits]uint16
}

const (
	hashBits = 14
	// probeStep is the distance between the positions that are tested for a match. It is prime, so that probes fall on all
	// channels and columns alike, and one more than a multiple of three, as insert needs.
	probeStep = 61
	// matchBits is about what deflate pays for a length and a distance.
	matchBits = 20
	// maxExtension limits how far a match is extended each way. Beyond it, the saving per byte hardly grows.
	maxExtension = 64
)

func (s *matchEstimator) reset() { clear(s.lastPosition[:]) }

// hashSix hashes the low six bytes.
func hashSix(v uint64) uint64 { return v * (0x9e3779b185eb << 16) >> (64 - hashBits) }

// saving returns what matches would save in data[start:], as a fraction of its Huffman-coded size and in bits per byte.
// The data before start must have been passed to saving since the last reset.
func (s *matchEstimator) saving(data []byte, start int) (share, bitsPerByte float32) {
	bits := literalBits(data[start:])
	var total, saved, probes float32
	for at := start; at+probeStep+wordSize <= len(data); {
		s.insert((*[probeStep + wordSize]byte)(data[at:]), uint16(at))
		at += probeStep
		total += bits[data[at]]
		probes++
		here := le.Uint64(data[at:])
		distance := int(uint16(at) - s.lastPosition[hashSix(here)])
		if distance > 0 && distance <= min(windowSize, at) && (le.Uint64(data[at-distance:])^here)<<16 == 0 {
			saved += savedPerByte(data, at, distance, &bits)
		}
	}
	if total == 0 {
		return 1, 8 // too little data to estimate, and a search of it is cheap
	}
	return saved / total, saved / probes
}

// insert adds each position from one probe up to the next to the hash table. One load serves three positions.
func (s *matchEstimator) insert(run *[probeStep + wordSize]byte, at uint16) {
	seen := &s.lastPosition
	for i := 0; i < probeStep-1; i += 3 {
		v := le.Uint64(run[i : i+wordSize])
		seen[hashSix(v)], seen[hashSix(v>>8)], seen[hashSix(v>>16)] = at, at+1, at+2
		at += 3
	}
	seen[hashSix(le.Uint64(run[probeStep-1:]))] = at
}

// savedPerByte extends the match at a position both ways, and returns the bits that it saves per byte.
func savedPerByte(data []byte, at, distance int, bits *[256]float32) float32 {
	var sum float32
	from, to := at, at
	for ; to < min(at+maxExtension, len(data)) && data[to] == data[to-distance]; to++ {
		sum += bits[data[to]]
	}
	for ; from > max(at-maxExtension, distance) && data[from-1] == data[from-1-distance]; from-- {
		sum += bits[data[from-1]]
	}
	return max(sum-matchBits, 0) / float32(to-from)
}

// literalBits estimates the length of each byte's Huffman code, from a sample.
func literalBits(data []byte) (bits [256]float32) {
	const sampleStep = 13
	var counts [256]int
	for i := 0; i < len(data); i += sampleStep {
		counts[data[i]]++
	}
	samples := float64(len(data)/sampleStep + 1)
	for i, count := range counts {
		bits[i] = float32(max(math.Log2(samples/float64(max(count, 1))), 1))
	}
	return bits
}
