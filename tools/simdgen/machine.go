package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/gotypes"
)

// A machine turns the steps of a routine into one instruction set's assembly. Routines are written once, against it.
//
// A vector is made of 16-byte lanes. Unless its comment says otherwise, an operation works within each lane.
type machine interface {
	// bytes returns the size of a vector, and registers how many of them there are.
	bytes() int
	registers() int

	// begin starts a function with a Go signature, and end returns from it, with a result if it has one.
	begin(name, signature string)
	end(result ...scalar)

	// param loads an int or a pointer, or the address of a slice's first element. length loads a slice's length.
	param(name string) scalar
	length(name string) scalar

	number(value int) scalar
	copyOf(r scalar) scalar
	move(dst, src scalar)
	add(dst, src scalar)
	addFrom(dst scalar, from memory)
	// addScaled adds src times a power of two, and may change src.
	addScaled(dst, src scalar, scale int)
	subtract(dst, src scalar)
	advance(r scalar, by int)
	loadPointer(from memory) scalar
	loadInt32(from memory) scalar

	newLabel() label
	place(l label)
	goTo(l label)
	jumpUnlessEqual(r scalar, value int, to label)
	jumpTo(l label)
	// jumpIfLess compares signed numbers.
	jumpIfLess(a, b scalar, to label)
	jumpUnlessBit(r scalar, mask int, to label)
	// countDown subtracts from r, and jumps while it stays above 0.
	countDown(r scalar, by int, to label)

	// constant and splat repeat a lane, or the low 32 bits of r, across a vector.
	constant(lane [16]byte) vector
	splat(r scalar) vector
	assign(dst, src vector)
	load(how loadMode, from memory) vector
	store(to memory, v vector)
	// loadLanes and storeLane move the lanes of a vector of 16 or 32 bytes, each to or from an address of its own.
	loadLanes(from []memory) vector
	storeLane(to memory, v vector, lane int)
	// stream is a non-temporal store, which bypasses the cache. Its address must be a multiple of the vector's size. fence
	// orders such stores before all later ones.
	stream(to memory, v vector)
	fence()
	// zipLanes returns the two vectors that alternate the lanes of a and b.
	zipLanes(a, b vector) []vector
	// prefetch asks for a cache line, which need not exist.
	prefetch(from memory)

	unary(op unaryOp, a vector) vector
	// into computes dst = a op b, where dst may be a.
	into(dst vector, op binaryOp, a vector, b operand)
	newVector() vector
	shift(op shiftOp, a vector, bits int) vector
	// selectLess returns x where the float a is less than b, and y elsewhere, as where either is NaN.
	selectLess(a, b, x, y vector) vector
	// reduceMax returns the greatest unsigned 32-bit element of the whole vector.
	reduceMax(v vector) scalar
	// lookup returns the samples, of 2 or 4 bytes, that indices picks from the windows. A vector of 64 bytes has one
	// window and an index for each sample. A narrower one has a window for each lane, and an index for each byte.
	lookup(sampleBytes int, indices vector, windows []memory) vector
}

// A permuter is a machine with 64-byte vectors, which can take samples from anywhere in one or two whole vectors.
type permuter interface {
	permute(sampleBytes int, indices vector, from []vector) vector
}

// These identify a machine's virtual registers and labels. A routine may ask for any number, as long as the live
// registers fit the real ones.
type (
	scalar int
	vector int
	label  int
)

func (l label) String() string { return fmt.Sprintf("label%d", int(l)) }

// addressOrValue returns the part of a parameter that machine.param loads.
func addressOrValue(param gotypes.Component) gotypes.Component {
	if _, err := param.Resolve(); err != nil {
		return param.Base()
	}
	return param
}

// A memory is the address base + index*scale + offset. A scale of 0 means no index.
type memory struct {
	base, index   scalar
	scale, offset int
}

func at(base scalar) memory { return memory{base: base} }

func element(base, index scalar, size int) memory { return memory{base, index, size, 0} }

func (m memory) plus(bytes int) memory {
	m.offset += bytes
	return m
}

// An operand is a vector, or one in memory at any alignment.
type operand interface{ isOperand() }

func (vector) isOperand() {}
func (memory) isOperand() {}

// A repeated is a constant vector of equal 32-bit elements. It stays in memory, and so takes no register.
type repeated uint32

func (repeated) isOperand() {}

type loadMode int

const (
	whole loadMode = iota
	// These repeat 2, 4 or 16 bytes across the vector.
	broadcast16
	broadcast32
	broadcastLane
	// These fill the whole vector, in order, with unsigned samples made wider.
	bytesTo16
	bytesTo32
	wordsTo32
	// signedWordsTo32 is wordsTo32 for signed samples.
	signedWordsTo32
)

type unaryOp int

const (
	sqrtFloat unaryOp = iota
	absolute16
	int32ToFloat
	// roundToInt32 rounds halves to even. NaN gives 0 or less.
	roundToInt32
	// gather puts the 8-byte halves of all lanes in the order first halves, second halves. After a pack, that is the
	// order of its two inputs. scatter undoes it. With one lane, neither does anything.
	gather
	scatter
	// gatherQuarters is gather for the 4-byte quarters of all lanes, which two packs in a row leave.
	gatherQuarters
)

type shiftOp int

const (
	left16 shiftOp = iota
	rightSigned16
	rightUnsigned16
	rightSigned32
)

type binaryOp int

const (
	and binaryOp = iota
	xor
	add16
	addSaturated16
	subtract16
	add32
	// shiftRight32 shifts each signed element right by the count in b's.
	shiftRight32
	// mulLow16 keeps the low 16 bits of each product.
	mulLow16
	// mulRound16 is (a*b + 1<<14) >> 15.
	mulRound16
	// mulAddPairs multiplies signed 16-bit elements, and adds neighbouring products into 32 bits.
	mulAddPairs
	// mulAddBytes multiplies the unsigned bytes of a by the signed ones of b, and adds neighbouring products into 16 bits,
	// with saturation. Only x86 has it.
	mulAddBytes
	minUnsigned8
	maxUnsigned8
	minUnsigned16
	minSigned16
	maxSigned16
	maxUnsigned32
	// shuffle picks the bytes of a that b names, from 0 to 15, and gives 0 for 0x80.
	shuffle
	// The zips alternate the elements in the low or the high half of a and b.
	zipLow8
	zipHigh8
	zipLow16
	zipHigh16
	zipLow32
	zipHigh32
	// outerLanes is the first lane of a and the second of b, and innerLanes the second of a and the first of b.
	// Only machines of 32 bytes have them.
	outerLanes
	innerLanes
	// The packs narrow the signed elements of a, then of b, with saturation.
	pack32ToSigned16
	pack32ToUnsigned16
	pack16ToUnsigned8
	// These add the neighbouring elements of a, then of b. Machines of 64 bytes lack them.
	addPairsFloat
	addFloat
	subtractFloat
	mulFloat
	divideFloat
	// fusedMulAdd adds the product to dst, and rounds once.
	fusedMulAdd
	// minOrNaN gives b where b is NaN.
	minOrNaN
	// These give b where a is NaN.
	minFloat
	maxFloat
)
