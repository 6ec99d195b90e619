package lossy

import (
	"math"
	"math/bits"
)

// A coder codes one boolean at a time, and returns it. prob is the probability of false, in 256ths.
type coder interface {
	put(bit bool, prob uint8) bool
}

// A boolEncoder is the format's boolean entropy encoder (section 7).
type boolEncoder struct {
	out []byte
	// The interval starts at low, which has 8 + pending bits that are not yet in out.
	low     uint32
	span    uint32
	pending int
}

func newBoolEncoder() *boolEncoder { return &boolEncoder{span: 255} }

func (c *boolEncoder) put(bit bool, prob uint8) bool {
	split := 1 + (c.span-1)*uint32(prob)>>8
	if bit {
		c.low, c.span = c.low+split, c.span-split
	} else {
		c.span = split
	}
	shift := 8 - bits.Len32(c.span)
	c.low, c.span, c.pending = c.low<<shift, c.span<<shift, c.pending+shift
	if c.pending >= 8 {
		top := c.low >> c.pending
		for i, carry := len(c.out)-1, top > 255; carry; i-- {
			c.out[i]++
			carry = c.out[i] == 0
		}
		c.out = append(c.out, byte(top))
		c.low &= 1<<c.pending - 1
		c.pending -= 8
	}
	return bit
}

const probHalf = 128

func (c *boolEncoder) literal(value, width int) {
	for i := width - 1; i >= 0; i-- {
		c.put(value>>i&1 != 0, probHalf)
	}
}

func (c *boolEncoder) finish() []byte {
	c.literal(0, 32)
	return c.out
}

// A bitCounter is a coder that only adds up the bits that the booleans would take.
type bitCounter float64

func (m *bitCounter) put(bit bool, prob uint8) bool {
	*m += bitCounter(cost(bit, prob))
	return bit
}

func cost(bit bool, prob uint8) float64 {
	if bit {
		return 8 - math.Log2(256-float64(prob))
	}
	return 8 - math.Log2(float64(prob))
}

// A branchCount is how often a branch was false, and how often true.
type branchCount [2]int

func (t *branchCount) count(bit bool) {
	if bit {
		t[1]++
	} else {
		t[0]++
	}
}

func (t branchCount) prob() uint8 {
	total := max(t[0]+t[1], 1)
	return uint8(min(max((256*int64(t[0])+int64(total/2))/int64(total), 1), 255))
}

func (t branchCount) cost(prob uint8) float64 {
	return float64(t[0])*cost(false, prob) + float64(t[1])*cost(true, prob)
}
