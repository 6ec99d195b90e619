package heif

import (
	"iter"
	"math"
)

// A cursor reads big-endian fields. Past the end it gives zeros and sets short, so a parser need check only once.
type cursor struct {
	data  []byte
	short bool
	// header is that of the box whose content this is.
	header []byte
}

func (c *cursor) bytes(n uint64) []byte {
	if n > uint64(len(c.data)) {
		c.data, c.short = nil, true
		return nil
	}
	taken := c.data[:n:n]
	c.data = c.data[n:]
	return taken
}

// uint reads an integer of up to 8 bytes.
func (c *cursor) uint(size int) (v uint64) {
	for _, b := range c.bytes(uint64(size)) {
		v = v<<8 | uint64(b)
	}
	return v
}

// int is uint, capped so that it fits any int.
func (c *cursor) int(size int) int { return int(min(c.uint(size), math.MaxInt32)) }

func (c *cursor) fourCC() string { return string(c.bytes(4)) }

// text reads a string that ends at a zero byte, or at the end of the data.
func (c *cursor) text() string {
	for i, b := range c.data {
		if b == 0 {
			return string(c.bytes(uint64(i + 1))[:i])
		}
	}
	return string(c.bytes(uint64(len(c.data))))
}

// fullBox reads the version and the flags that start most boxes.
func (c *cursor) fullBox() (version, flags int) { return c.int(1), c.int(3) }

// id reads an item's number, or a count of items, which later versions of a box widen to 32 bits.
func (c *cursor) id(wide bool) uint64 {
	if wide {
		return c.uint(4)
	}
	return c.uint(2)
}

// boxHeader reads the header of a box that has room bytes for itself, and returns its type and the size of its content.
// A size too small for the header wraps around, and so is too large for any room.
func (c *cursor) boxHeader(room uint64) (kind string, size uint64) {
	size, kind = c.uint(4), c.fourCC()
	switch size {
	case 0:
		return kind, room - 8
	case 1:
		return kind, c.uint(8) - 16
	}
	return kind, size - 8
}

// boxes yields the type and the content of each box in the rest of the data. Reading past the end of one sets c.short.
func (c *cursor) boxes() iter.Seq2[string, *cursor] {
	return func(yield func(string, *cursor) bool) {
		for len(c.data) > 0 && !c.short {
			start := c.data
			kind, size := c.boxHeader(uint64(len(c.data)))
			content := cursor{header: start[:len(start)-len(c.data)]}
			content.data = c.bytes(size)
			more := c.short || yield(kind, &content)
			if c.short = c.short || content.short; !more {
				return
			}
		}
	}
}
