package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// x86 writes AVX2, with vectors of 16 or 32 bytes, or AVX-512, with 64. avo allocates the registers.
type x86 struct {
	*x86File
	size    int
	scalars []reg.GPVirtual
	vectors []reg.VecVirtual
	labels  int
}

// An x86File collects the functions and constants of one assembly file.
type x86File struct {
	c         *build.Context
	constants map[string]op.Mem
}

func newX86File() target {
	f := &x86File{build.NewContext(), map[string]op.Mem{}}
	f.c.ConstraintExpr("!noasm")
	return f
}

func (f *x86File) machine(bytes int) machine { return &x86{x86File: f, size: bytes} }

func (f *x86File) assembly() ([]byte, error) {
	file, err := f.c.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	// Drop the moves whose two sides got the same register.
	for _, function := range file.Functions() {
		function.Nodes = slices.DeleteFunc(function.Nodes, func(n ir.Node) bool {
			i, ok := n.(*ir.Instruction)
			return ok && i.Opcode == "VMOVAPS" && len(i.Operands) == 2 && i.Operands[0].Asm() == i.Operands[1].Asm()
		})
	}
	return printer.NewGoAsm(printer.Config{Name: generator}).Print(file)
}

func (x *x86) bytes() int { return x.size }

func (x *x86) registers() int {
	if x.size == 64 {
		return 32
	}
	return 16
}

func (x *x86) begin(name, signature string) {
	x.c.Function(name)
	x.c.Attributes(attr.NOSPLIT)
	x.c.SignatureExpr(signature)
}

func (x *x86) end(result ...scalar) {
	for i, r := range result {
		x.c.Store(x.scalars[r], x.c.ReturnIndex(i))
	}
	x.c.VZEROUPPER()
	x.c.RET()
}

func (x *x86) newScalar(fill func(r reg.GPVirtual)) scalar {
	r := x.c.GP64()
	fill(r)
	x.scalars = append(x.scalars, r)
	return scalar(len(x.scalars) - 1)
}

func (x *x86) param(name string) scalar {
	return x.newScalar(func(r reg.GPVirtual) { x.c.Load(addressOrValue(x.c.Param(name)), r) })
}

func (x *x86) length(name string) scalar {
	return x.newScalar(func(r reg.GPVirtual) { x.c.Load(x.c.Param(name).Len(), r) })
}

func (x *x86) number(value int) scalar {
	return x.newScalar(func(r reg.GPVirtual) { x.c.MOVQ(op.I32(value), r) })
}

func (x *x86) copyOf(src scalar) scalar {
	return x.newScalar(func(r reg.GPVirtual) { x.c.MOVQ(x.scalars[src], r) })
}

func (x *x86) move(dst, src scalar)     { x.c.MOVQ(x.scalars[src], x.scalars[dst]) }
func (x *x86) add(dst, src scalar)      { x.c.ADDQ(x.scalars[src], x.scalars[dst]) }
func (x *x86) subtract(dst, src scalar) { x.c.SUBQ(x.scalars[src], x.scalars[dst]) }
func (x *x86) advance(r scalar, by int) { x.c.ADDQ(op.I32(by), x.scalars[r]) }

func (x *x86) addScaled(dst, src scalar, scale int) {
	x.c.SHLQ(op.U8(bits.TrailingZeros(uint(scale))), x.scalars[src])
	x.add(dst, src)
}

func (x *x86) addFrom(dst scalar, from memory) { x.c.ADDQ(x.address(from), x.scalars[dst]) }

func (x *x86) loadPointer(from memory) scalar {
	return x.newScalar(func(r reg.GPVirtual) { x.c.MOVQ(x.address(from), r) })
}

func (x *x86) loadInt32(from memory) scalar {
	return x.newScalar(func(r reg.GPVirtual) { x.c.MOVLQSX(x.address(from), r) })
}

func (x *x86) address(m memory) op.Mem {
	address := op.Mem{Base: x.scalars[m.base], Disp: m.offset}
	if m.scale != 0 {
		return address.Idx(x.scalars[m.index], uint8(m.scale))
	}
	return address
}

func (x *x86) newLabel() label {
	x.labels++
	return label(x.labels)
}

func (x *x86) place(l label) { x.c.Label(l.String()) }

func (x *x86) goTo(l label) { x.c.JMP(op.LabelRef(l.String())) }

func (x *x86) jumpUnlessEqual(r scalar, value int, to label) {
	x.c.CMPQ(x.scalars[r], op.I32(value))
	x.c.JNE(op.LabelRef(to.String()))
}

func (x *x86) jumpTo(l label) { x.c.JMP(op.LabelRef(l.String())) }

func (x *x86) jumpIfLess(a, b scalar, to label) {
	x.c.CMPQ(x.scalars[a], x.scalars[b])
	x.c.JL(op.LabelRef(to.String()))
}

func (x *x86) jumpUnlessBit(r scalar, mask int, to label) {
	x.c.TESTQ(op.I32(mask), x.scalars[r])
	x.c.JZ(op.LabelRef(to.String()))
}

func (x *x86) countDown(r scalar, by int, to label) {
	x.c.SUBQ(op.I32(by), x.scalars[r])
	x.c.JG(op.LabelRef(to.String()))
}

func (x *x86) newVector() vector {
	x.vectors = append(x.vectors, map[int]func() reg.VecVirtual{16: x.c.XMM, 32: x.c.YMM, 64: x.c.ZMM}[x.size]())
	return vector(len(x.vectors) - 1)
}

// An instruction is one of avo's, with its result last.
type instruction func(operands ...op.Op)

func of2(f func(a, b op.Op)) instruction { return func(o ...op.Op) { f(o[0], o[1]) } }

func of3(f func(a, b, c op.Op)) instruction { return func(o ...op.Op) { f(o[0], o[1], o[2]) } }

// wide chooses between an instruction and its AVX-512 name.
func (x *x86) wide(avx2, avx512 instruction) instruction {
	if x.size == 64 {
		return avx512
	}
	return avx2
}

// result runs an instruction into a new vector.
func (x *x86) result(i instruction, inputs ...op.Op) vector {
	v := x.newVector()
	i(append(inputs, x.vectors[v])...)
	return v
}

func (x *x86) laneLoad() instruction {
	if x.size == 16 {
		return x.c.VMOVUPS
	}
	return x.wide(of2(x.c.VBROADCASTI128), x.c.VBROADCASTI32X4)
}

// stored returns the address of a constant.
func (x *x86) stored(bytes []byte) op.Mem {
	address, known := x.constants[string(bytes)]
	if !known {
		address = x.c.StaticGlobal(fmt.Sprintf("constant%d", len(x.constants)))
		x.c.DataAttributes(attr.RODATA | attr.NOPTR)
		for i := 0; i < len(bytes); i += 8 {
			x.c.AddDatum(i, op.U64(binary.LittleEndian.Uint64(bytes[i:])))
		}
		x.constants[string(bytes)] = address
	}
	return address
}

func (x *x86) constant(lane [16]byte) vector { return x.result(x.laneLoad(), x.stored(lane[:])) }

func (x *x86) splat(r scalar) vector {
	low := x.c.XMM()
	x.c.VMOVQ(x.scalars[r], low)
	return x.result(x.c.VPBROADCASTD, low)
}

func (x *x86) assign(dst, src vector) { x.c.VMOVAPS(x.vectors[src], x.vectors[dst]) }

func (x *x86) load(how loadMode, from memory) vector {
	return x.result([...]instruction{
		whole: x.c.VMOVUPS, broadcast16: x.c.VPBROADCASTW, broadcast32: x.c.VPBROADCASTD, broadcastLane: x.laneLoad(),
		bytesTo16: x.c.VPMOVZXBW, bytesTo32: x.c.VPMOVZXBD, wordsTo32: x.c.VPMOVZXWD, signedWordsTo32: x.c.VPMOVSXWD,
	}[how], x.address(from))
}

func (x *x86) store(to memory, v vector) { x.c.VMOVUPS(x.vectors[v], x.address(to)) }

func (x *x86) stream(to memory, v vector) { x.c.VMOVNTPS(x.vectors[v], x.address(to)) }

func (x *x86) fence() { x.c.SFENCE() }

func (x *x86) prefetch(from memory) { x.c.PREFETCHT0(x.address(from)) }

func (x *x86) unary(o unaryOp, a vector) vector {
	if o == gatherQuarters {
		var order []byte
		for i, lanes := 0, x.size/16; i < 4*lanes; i++ {
			order = binary.LittleEndian.AppendUint32(order, uint32(i%lanes*4+i/lanes))
		}
		return x.result(x.c.VPERMD, x.vectors[a], x.vectors[x.result(x.c.VMOVUPS, x.stored(order))])
	}
	if o != gather && o != scatter {
		return x.result([...]instruction{
			sqrtFloat: x.c.VSQRTPS, int32ToFloat: x.c.VCVTDQ2PS, roundToInt32: x.c.VCVTPS2DQ, absolute16: x.c.VPABSW,
		}[o], x.vectors[a])
	}
	switch x.size {
	case 16:
		return a
	case 32:
		return x.result(x.c.VPERMQ, op.U8(0b11_01_10_00), x.vectors[a])
	}
	var order []byte
	for _, half := range map[unaryOp][]uint64{gather: {0, 2, 4, 6, 1, 3, 5, 7}, scatter: {0, 4, 1, 5, 2, 6, 3, 7}}[o] {
		order = binary.LittleEndian.AppendUint64(order, half)
	}
	return x.result(x.c.VPERMQ, x.vectors[a], x.vectors[x.result(x.c.VMOVUPS, x.stored(order))])
}

func (x *x86) into(dst vector, o binaryOp, a vector, b operand) {
	c := x.c
	var second op.Op
	switch b := b.(type) {
	case vector:
		second = x.vectors[b]
	case memory:
		second = x.address(b)
	case repeated:
		second = x.stored(bytes.Repeat(binary.LittleEndian.AppendUint32(nil, uint32(b)), x.size/4))
	}
	[...]instruction{
		and: x.wide(of3(c.VPAND), c.VPANDD), xor: x.wide(of3(c.VPXOR), c.VPXORD),
		add16: c.VPADDW, addSaturated16: c.VPADDSW, subtract16: c.VPSUBW, add32: c.VPADDD, shiftRight32: c.VPSRAVD,
		mulLow16: c.VPMULLW, mulRound16: c.VPMULHRSW, mulAddPairs: c.VPMADDWD, mulAddBytes: c.VPMADDUBSW,
		outerLanes:   func(o ...op.Op) { c.VPBLENDD(op.U8(0xf0), o[0], o[1], o[2]) },
		innerLanes:   func(o ...op.Op) { c.VPERM2I128(op.U8(0x21), o[0], o[1], o[2]) },
		minUnsigned8: c.VPMINUB, minUnsigned16: c.VPMINUW, maxUnsigned32: c.VPMAXUD, shuffle: c.VPSHUFB,
		zipLow8: c.VPUNPCKLBW, zipHigh8: c.VPUNPCKHBW, zipLow16: c.VPUNPCKLWD, zipHigh16: c.VPUNPCKHWD,
		zipLow32: c.VPUNPCKLDQ, zipHigh32: c.VPUNPCKHDQ,
		maxUnsigned8: c.VPMAXUB, minSigned16: c.VPMINSW, maxSigned16: c.VPMAXSW,
		pack32ToSigned16: c.VPACKSSDW, pack32ToUnsigned16: c.VPACKUSDW, pack16ToUnsigned8: c.VPACKUSWB,
		addPairsFloat: of3(c.VHADDPS),
		addFloat:      c.VADDPS, subtractFloat: c.VSUBPS, mulFloat: c.VMULPS, divideFloat: c.VDIVPS,
		fusedMulAdd: c.VFMADD231PS, minOrNaN: c.VMINPS, minFloat: c.VMINPS, maxFloat: c.VMAXPS,
	}[o](second, x.vectors[a], x.vectors[dst])
}

func (x *x86) shift(o shiftOp, a vector, bits int) vector {
	return x.result([...]instruction{
		left16: x.c.VPSLLW, rightSigned16: x.c.VPSRAW, rightUnsigned16: x.c.VPSRLW, rightSigned32: x.c.VPSRAD,
	}[o], op.U8(bits), x.vectors[a])
}

func (x *x86) selectLess(a, b, ifLess, otherwise vector) vector {
	const less = op.U8(0x11) // ordered and quiet
	if x.size == 64 {
		mask := x.c.K()
		x.c.VCMPPS(less, x.vectors[b], x.vectors[a], mask)
		chosen := x.result(x.c.VMOVAPS, x.vectors[otherwise])
		x.c.VMOVAPS(x.vectors[ifLess], mask, x.vectors[chosen])
		return chosen
	}
	mask, chosen := x.result(x.c.VCMPPS, less, x.vectors[b], x.vectors[a]), x.newVector()
	x.c.VBLENDVPS(x.vectors[mask], x.vectors[ifLess], x.vectors[otherwise], x.vectors[chosen])
	return chosen
}

func (x *x86) reduceMax(v vector) scalar {
	most, other := x.vectors[v], x.vectors[x.newVector()]
	if x.size == 64 {
		x.c.VEXTRACTI64X4(op.U8(1), most, other.AsY())
		x.c.VPMAXUD(other.AsY(), most.AsY(), most.AsY())
	}
	x.c.VEXTRACTI128(op.U8(1), most.AsY(), other.AsX())
	x.c.VPMAXUD(other.AsX(), most.AsX(), most.AsX())
	for _, swap := range []op.U8{0b01_00_11_10, 0b10_11_00_01} {
		x.c.VPSHUFD(swap, most.AsX(), other.AsX())
		x.c.VPMAXUD(other.AsX(), most.AsX(), most.AsX())
	}
	return x.newScalar(func(r reg.GPVirtual) { x.c.VMOVD(most.AsX(), r.As32()) })
}

func (x *x86) lookup(sampleBytes int, indices vector, windows []memory) vector {
	if x.size == 64 {
		return x.result(map[int]instruction{2: x.c.VPERMW, 4: x.c.VPERMPS}[sampleBytes], x.address(windows[0]), x.vectors[indices])
	}
	both := x.loadLanes(windows)
	return x.result(x.c.VPSHUFB, x.vectors[indices], x.vectors[both])
}

func (x *x86) loadLanes(from []memory) vector {
	low := x.c.YMM()
	x.c.VMOVUPS(x.address(from[0]), low.AsX())
	return x.result(func(o ...op.Op) { x.c.VINSERTI128(o[0], o[1], o[2], o[3]) }, op.U8(1), x.address(from[1]), low)
}

func (x *x86) zipLanes(a, b vector) (zipped []vector) {
	for half := range 2 {
		if x.size == 32 {
			v := x.newVector()
			x.c.VPERM2I128(op.U8(0x20+0x11*half), x.vectors[b], x.vectors[a], x.vectors[v])
			zipped = append(zipped, v)
			continue
		}
		var indices []byte
		for i := range 16 {
			indices = binary.LittleEndian.AppendUint32(indices, uint32(8*half+i/8*4+i%4+i&4*4))
		}
		zipped = append(zipped, x.permute(4, x.result(x.c.VMOVUPS, x.stored(indices)), []vector{a, b}))
	}
	return zipped
}

func (x *x86) storeLane(to memory, v vector, lane int) {
	if lane == 0 {
		x.c.VMOVUPS(x.vectors[v].AsX(), x.address(to))
	} else {
		x.c.VEXTRACTI128(op.U8(1), x.vectors[v], x.address(to))
	}
}

func (x *x86) permute(sampleBytes int, indices vector, from []vector) vector {
	if len(from) == 1 {
		return x.result(map[int]instruction{2: x.c.VPERMW, 4: x.c.VPERMPS}[sampleBytes], x.vectors[from[0]], x.vectors[indices])
	}
	permuted := x.result(x.c.VMOVAPS, x.vectors[indices])
	map[int]instruction{2: x.c.VPERMI2W, 4: x.c.VPERMI2PS}[sampleBytes](x.vectors[from[1]], x.vectors[from[0]], x.vectors[permuted])
	return permuted
}
