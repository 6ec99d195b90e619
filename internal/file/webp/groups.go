package webp

import (
	"bufio"
	"cmp"
	"errors"
	"image"
	"io"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A lossless bitstream may switch among 2,600 groups of prefix codes. A group can be declared in 35 bytes, and takes 70 KB
// to decode. An encoder adds one only where it saves more than its own size, so real files stay far below this limit.
const freeGroups, bytesPerGroup = 500, 200

// checkGroups refuses a frame that has too many groups of prefix codes for its size.
func (fr frame) checkGroups() error {
	const headerSize, alphaHeaderSize, compressedAlpha = 5, 1, 1
	c, skip := fr.color, int64(headerSize)
	if fr.isLossy() {
		if b, err := fr.alpha.read(alphaHeaderSize); err != nil || b[0]&3 != compressedAlpha {
			return nil //nolint:nilerr // There is no lossless bitstream.
		}
		c, skip = fr.alpha, alphaHeaderSize
	}
	s := groupScanner{in: bufio.NewReader(io.NewSectionReader(c.file, c.start+skip, c.size()-skip))}
	if groups, most := s.countGroups(fr.rect.Size()), freeGroups+c.size()/bytesPerGroup; int64(groups) > most {
		return picture.Limitf("its %d groups of prefix codes are over the limit of %d for a WebP of its size; convert it with dwebp",
			groups, most)
	}
	return nil
}

// A groupScanner reads a VP8L bitstream (RFC 9649) as far as its entropy image, which x/image does not expose. After an error
// it returns zeros, and leaves the damage for the decoder to report.
type groupScanner struct {
	in    io.ByteReader
	bits  uint32
	count int
	err   error
}

var errInvalidCode = errors.New("invalid prefix code")

func (s *groupScanner) read(n int) int {
	for ; s.count < n && s.err == nil; s.count += 8 {
		var b byte
		b, s.err = s.in.ReadByte()
		s.bits |= uint32(b) << s.count
	}
	if s.err != nil {
		return 0
	}
	v := s.bits & (1<<n - 1)
	s.bits, s.count = s.bits>>n, s.count-n
	return int(v)
}

func (s *groupScanner) countGroups(size image.Point) int {
	const predictor, crossColor, colorIndexing, transforms = 0, 1, 3, 4
	blocks := func(length, bits int) int { return (length + 1<<bits - 1) >> bits }
	blockImage := func() int {
		bits := s.read(3) + 2
		return s.scanImage(blocks(size.X, bits) * blocks(size.Y, bits))
	}
	for i := 0; s.read(1) == 1 && i < transforms; i++ {
		switch s.read(2) {
		case predictor, crossColor:
			blockImage()
		case colorIndexing:
			colors := s.read(8) + 1
			s.scanImage(colors)
			for _, most := range []int{16, 4, 2} { // Each step halves the bits of an index, and so the width.
				if colors <= most {
					size.X = blocks(size.X, 1)
				}
			}
		}
	}
	if s.cacheSize(); s.read(1) == 0 {
		return 1
	}
	return blockImage() + 1
}

func (s *groupScanner) cacheSize() int {
	if s.read(1) == 0 {
		return 0
	}
	return 1 << s.read(4)
}

// scanImage passes over an auxiliary image, and returns its greatest pair of red and green. That is among its literals, since
// backward references and the colour cache only repeat those.
func (s *groupScanner) scanImage(pixels int) (greatest int) {
	const literals, lengths, distances = 256, 24, 40
	green := s.readCode(literals + lengths + s.cacheSize())
	red, blue, alpha, distance := s.readCode(literals), s.readCode(literals), s.readCode(literals), s.readCode(distances)
	value := func(prefix int) int {
		if prefix < 4 {
			return prefix + 1
		}
		extra := (prefix - 2) >> 1
		return (2+prefix&1)<<extra + s.read(extra) + 1
	}
	for ; pixels > 0 && s.err == nil; pixels-- {
		if g := s.symbol(green); g < literals {
			greatest = max(greatest, s.symbol(red)<<8|g)
			s.symbol(blue)
			s.symbol(alpha)
		} else if g < literals+lengths {
			pixels -= value(g-literals) - 1
			value(s.symbol(distance))
		}
	}
	if s.err != nil {
		return 0
	}
	return greatest
}

// A prefixCode is a canonical code: its symbols by length. A lone symbol has a length of 0.
type prefixCode [16][]int

func newPrefixCode(lengths []int) *prefixCode {
	var code prefixCode
	used, last := 0, 0
	for symbol, length := range lengths {
		if length > 0 {
			code[length], used, last = append(code[length], symbol), used+1, symbol
		}
	}
	if used == 1 {
		return &prefixCode{{last}}
	}
	return &code
}

func (s *groupScanner) symbol(code *prefixCode) int {
	// rank counts from the first code of the current length.
	rank := 0
	for _, symbols := range code {
		if rank < len(symbols) {
			return symbols[rank]
		}
		rank = (rank-len(symbols))<<1 | s.read(1)
	}
	s.err = errInvalidCode
	return 0
}

func (s *groupScanner) readCode(alphabet int) *prefixCode {
	if simple := s.read(1) == 1; simple {
		two := s.read(1) == 1
		symbols := []int{s.read(1 + 7*s.read(1))}
		if two {
			symbols = append(symbols, s.read(8))
		}
		var code prefixCode
		if code[len(symbols)-1] = symbols; slices.Max(symbols) >= alphabet {
			s.err = errInvalidCode
		}
		return &code
	}
	order := []int{17, 18, 0, 1, 2, 3, 4, 5, 16, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
	tokenLengths := make([]int, len(order))
	for _, symbol := range order[:s.read(4)+4] {
		tokenLengths[symbol] = s.read(3)
	}
	lengthCode, tokens := newPrefixCode(tokenLengths), alphabet
	if s.read(1) == 1 {
		tokens = 2 + s.read(2+2*s.read(3))
	}
	lengths := make([]int, 0, alphabet)
	for previous := 8; tokens > 0 && len(lengths) < alphabet && s.err == nil; tokens-- {
		length, repeat := s.symbol(lengthCode), 1
		switch length {
		case 16:
			length, repeat = previous, 3+s.read(2)
		case 17:
			length, repeat = 0, 3+s.read(3)
		case 18:
			length, repeat = 0, 11+s.read(7)
		}
		previous = cmp.Or(length, previous)
		for range min(repeat, alphabet-len(lengths)) {
			lengths = append(lengths, length)
		}
	}
	return newPrefixCode(lengths)
}
