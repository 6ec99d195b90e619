package simd

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A generator makes the random rows of one test case, and can put each against a guard page.
type generator struct {
	*rand.Rand
	place func(row []byte) []byte
}

func row[T Sample | byte](a generator, n int, next func(generator) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = next(a)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(a.place(Bytes(values))))), n)
}

func rows[T Sample | byte](a generator, count, n int, next func(generator) T) [][]T {
	all := make([][]T, count)
	for i := range all {
		all[i] = row(a, n, next)
	}
	return all
}

func anyByte(a generator) byte { return byte(a.Uint32()) }

func anyFixed(a generator) int16 { return int16(a.IntN(1<<16-1) - math.MaxInt16) }

func anyFloat(a generator) float32 { return a.Float32()*1.5 - 0.25 }

// specialFloat sometimes returns a value that instruction sets are known to treat differently.
func specialFloat(a generator) float32 {
	special := []float64{0, 1, 0.5 / 255, 1.5 / 255, 1e-42, 1e30, -1e30, math.NaN(), math.Inf(1), math.Inf(-1)}
	if i := a.IntN(4 * len(special)); i < len(special) {
		return float32(special[i])
	}
	return anyFloat(a)
}

// scratch copies a row into Scratch whose padding is NaN or its like, which must not reach a result.
func scratch[T Sample](a generator, values []T) []T {
	padded := slices.Concat(Bytes(values), slices.Repeat([]byte{0xff}, Padding*sizeOf[T]()))
	return unsafe.Slice((*T)(unsafe.Pointer(&a.place(padded)[0])), len(values)+Padding)[:len(values)]
}

// summed runs a batch of up to three sums, each with a row count divisible by multiple, and returns all their bytes.
func summed[T Sample | byte, W Sample](
	a generator, n, dstBytes, multiple int, next func(generator) T, weight func(generator) W, compute func(*Batch[T, W]),
) []byte {
	var b Batch[T, W]
	dsts := rows(a, 1+a.IntN(3), n*dstBytes, anyByte)
	for _, dst := range dsts {
		for _, source := range rows(a, multiple*(1+a.IntN(9)), n, next) {
			b.Add(source, weight(a))
		}
		b.End(dst)
	}
	compute(&b)
	return slices.Concat(dsts...)
}

func oftenOne(a generator) float32 { return min(2*anyFloat(a), 1) }

// conversion has alpha only where the row is whole pixels.
func anyConversion(a generator, n int) *Conversion {
	channels, steps := 1, plan.Transfer*plan.Steps(a.IntN(2))
	if n%4 == 0 {
		channels, steps = 4, plan.Steps(a.IntN(16))
	}
	anyConversion := NewConversion(channels, steps, []Curve{Decode, Encode, EncodeBytes}[a.IntN(3)])
	return &anyConversion
}

// setPairs gives each two terms of a batch the Pair for their weights.
func setPairs(b *Batch[byte, int16], pair func(first, second int16) Pair) {
	for terms := b.terms; len(terms) > 0; terms = terms[2:] {
		p := pair(terms[0].weights[0], terms[1].weights[0])
		terms[0].weights, terms[1].weights = p[0], p[1]
	}
}

// routineCases has, for each routine, a call at length n through the method that uses it.
var routineCases = map[string]func(s *Set, a generator, n int) []byte{
	"widen": func(s *Set, a generator, n int) []byte {
		dst := row(a, n, anyFixed)
		s.Widen(dst, row(a, n, anyByte))
		return Bytes(dst)
	},
	"sumBytes": func(s *Set, a generator, n int) []byte {
		return summed(a, n, 2, 2, anyByte, anyFixed, func(b *Batch[byte, int16]) {
			setPairs(b, ExactPair)
			s.SumBytes(b, WeightBits+a.IntN(8))
		})
	},
	"sumScaledBytes": func(s *Set, a generator, n int) []byte {
		return summed(a, 3*n, 2, 2, anyByte, anyFixed, func(b *Batch[byte, int16]) {
			setPairs(b, func(first, second int16) Pair {
				pair, _ := ScaledPair([2]float64{float64(first) / (1 << 15), float64(second) / (1 << 15)})
				return pair
			})
			s.SumScaledBytes(b)
		})
	},
	"extremeBytes": func(s *Set, a generator, n int) []byte { return extremesCase(a, 3*n, anyByte, anyByte, s.ExtremeBytes) },
	"extremeFloats": func(s *Set, a generator, n int) []byte {
		return extremesCase(a, n, specialFloat, anyFloat, s.ExtremeFloats)
	},
	"spanBytes":   func(s *Set, a generator, n int) []byte { return spansCase(s, a, n, anyByte) },
	"spanFloats":  func(s *Set, a generator, n int) []byte { return spansCase(s, a, n, anyFloat) },
	"limitFloats": limitFloatsCase,
	"sumLimited": func(s *Set, a generator, n int) []byte {
		return limitedCase(a, n, 2, func(b *Batch[int16, int16], r []Range) { s.SumLimited(b, r, a.Float32()) })
	},
	"sumLimitedToBytes": func(s *Set, a generator, n int) []byte { return limitedBytesCase(s, a, n, a.Float32()) },
	"sumClampedToBytes": func(s *Set, a generator, n int) []byte { return limitedBytesCase(s, a, n, 0) },
	"zipBytes":          byteFilterCase,
	"splitFixed":        byteFilterCase,
	"zipPixels":         shrinkFilterCase,
	"zippedFixed":       shrinkFilterCase,
	"cubicFixed":        func(s *Set, a generator, n int) []byte { return filterCase(a, n, cubicTaps, s.FixedFilter, anyFixed) },
	"cubicFloat":        func(s *Set, a generator, n int) []byte { return filterCase(a, n, cubicTaps, s.FloatFilter, anyFloat) },
	"pixelFloat":        func(s *Set, a generator, n int) []byte { return filterCase(a, n, cubicTaps, s.FloatFilter, anyFloat) },
	"sumFixed":          func(s *Set, a generator, n int) []byte { return summed(a, n, 2, 1, anyFixed, anyFixed, s.SumFixed) },
	"sumFixedToBytes": func(s *Set, a generator, n int) []byte {
		return summed(a, n, 1, 1, anyFixed, anyFixed, func(b *Batch[int16, int16]) { s.SumFixedToBytes(b, n%8 == 0) })
	},
	"fixedToRGBA": func(s *Set, a generator, n int) []byte {
		dst, planes := row(a, 4*n, anyByte), rows(a, 3, n, func(a generator) int16 { return int16(a.IntN(400<<SumBits) - 70<<SumBits) })
		planes[0][a.IntN(n)] = int16(a.IntN(1400)-580) << SumBits // as far as corrections can take luma
		exact := pixel.NewMatrix(&gpuresize.Options{Matrix: gpuresize.Matrix(n % 3), LimitedRange: n%2 == 0}, pixel.Gray8, 8)
		m := NewFixedMatrix(&exact)
		s.FixedToRGBA(dst, planes[0], planes[1], planes[2], &m)
		return dst
	},
	"floatsToRGBA": func(s *Set, a generator, n int) []byte {
		dst, planes := row(a, 4*n, anyFloat), rows(a, 3, n, anyFloat)
		exact := pixel.NewMatrix(&gpuresize.Options{Matrix: gpuresize.Matrix(n % 3), LimitedRange: n%2 == 0}, pixel.Gray16, 16)
		m := NewFloatMatrix(&exact)
		s.FloatsToRGBA(dst, planes[0], planes[1], planes[2], &m)
		return Bytes(dst)
	},
	"splitPairs": func(s *Set, a generator, n int) []byte {
		dst := row(a, n, anyByte)
		s.SplitPairs(dst, row(a, 2*n, anyByte), a.IntN(2))
		return dst
	},
	"maxMasked": func(s *Set, a generator, n int) []byte {
		white, zeros := row(a, 4*n, func(generator) byte { return 255 }), row(a, n, anyFloat)
		white[a.IntN(4*n)] = 254
		zeros[a.IntN(n)] = float32([]float64{math.MaxFloat32, math.NaN(), math.Inf(-1)}[a.IntN(3)])
		answer := map[bool]byte{true: 1}
		return []byte{answer[s.Opaque(white)], answer[s.Finite(zeros)]}
	},
	"bytesToFloats": func(s *Set, a generator, n int) []byte {
		dst := row(a, n, anyFloat)
		conversion := anyConversion(a, n)
		conversion.curve = Decode
		s.BytesToFloats(dst, row(a, n, anyByte), n, conversion)
		return Bytes(dst)
	},
	"srgbBytesToFloats": func(s *Set, a generator, n int) []byte {
		dst := row(a, n, anyFloat)
		s.SRGBBytesToFloats(dst, row(a, n, anyByte), n)
		return Bytes(dst)
	},
	"wordsToFloats": func(s *Set, a generator, n int) []byte {
		dst := row(a, n, anyFloat)
		s.WordsToFloats(dst, row(a, 2*n, anyByte), 2*n, anyConversion(a, n))
		return Bytes(dst)
	},
	"sumFloats": func(s *Set, a generator, n int) []byte { return summed(a, n, 4, 1, anyFloat, anyFloat, s.SumFloats) },
	"sumLevelsToBytes": func(s *Set, a generator, n int) []byte {
		return summed(a, n, 1, 1, anyFloat, anyFloat, func(b *Batch[float32, float32]) { s.SumToBytes(b, n%8 == 0) })
	},
	"sumLevelsToWords": func(s *Set, a generator, n int) []byte {
		return summed(a, n, 2, 1, anyFloat, anyFloat, func(b *Batch[float32, float32]) { s.SumToWords(b, n%8 == 0, false) })
	},
	"sumToStraightBytes": func(s *Set, a generator, n int) []byte {
		return summed(a, 4*n, 1, 1, func(a generator) float32 { return anyFloat(a) * []float32{1, 1, 0, 1e-3, 1e-42}[a.IntN(5)] },
			oftenOne, s.SumToStraightBytes)
	},
	"sumToSRGBBytes": func(s *Set, a generator, n int) []byte {
		anyOctave := func(a generator) float32 { return anyFloat(a) / float32(int(1)<<a.IntN(10)) }
		return summed(a, n, 1, 1, anyOctave, anyFloat, s.SumToSRGBBytes)
	},
	"sumFloatsToBytes": func(s *Set, a generator, n int) []byte {
		return summed(a, n, 1, 1, specialFloat, oftenOne, func(b *Batch[float32, float32]) {
			s.SumFloatsToBytes(b, anyConversion(a, n))
		})
	},
	"sumFloatsToWords": func(s *Set, a generator, n int) []byte {
		return summed(a, n, 2, 1, specialFloat, oftenOne, func(b *Batch[float32, float32]) {
			s.SumFloatsToWords(b, anyConversion(a, n))
		})
	},
	"floatNetwork": func(s *Set, a generator, n int) []byte {
		n = 1 + n%(NetworkNodes+2)
		net, dst := NewFloatNetwork(anyModel(a)), [4][]float32(networkRows(a, 4, 1, n, anyFloat))
		luma, alpha, offsets := networkInputs(a, n, net, anyFloat)
		s.RunFloatNetwork(&dst, luma, alpha, offsets, net, guardedActivations(s, a, net))
		return Bytes(slices.Concat(dst[:]...))
	},
	"fixedNetwork": func(s *Set, a generator, n int) []byte {
		n = 1 + n%(NetworkNodes+2)
		net, dst := anyFixedNetwork(a), [2][]int16(networkRows(a, 2, 2, n, anyFixed))
		white := 0xff << LumaBits >> a.IntN(9)
		luma, alpha, offsets := networkInputs(a, n, net, func(a generator) int16 { return int16(a.IntN(white + 1)) })
		for i := range alpha {
			alpha[i] *= 4
		}
		s.RunFixedNetwork(&dst, &[4]float32{100, -1000, 1e4, 1e5}, luma, alpha, offsets, net, guardedActivations(s, a, net))
		return Bytes(slices.Concat(dst[:]...))
	},
	"sobelNodes":    func(s *Set, a generator, n int) []byte { return nodesCase(a, n, s.SobelNodes) },
	"monotoneNodes": func(s *Set, a generator, n int) []byte { return nodesCase(a, n, s.MonotoneNodes) },
	"cellFixed":     cellFilterCase,
	"bytesToLuma": func(s *Set, a generator, n int) []byte {
		dst := rows(a, 2, n, anyFixed)
		s.BytesToLuma(dst[0], dst[1], row(a, 4*n, anyByte))
		return Bytes(slices.Concat(dst...))
	},
	"sumCorrections": func(s *Set, a generator, n int) []byte {
		return summed(a, n, 2, 1, anyFixed, anyFixed, s.SumCorrections)
	},
	"sumCorrectedToBytes": func(s *Set, a generator, n int) []byte {
		var b Batch[int16, int16]
		dsts := rows(a, 1+a.IntN(3), 4*n, anyByte)
		for _, dst := range dsts {
			for _, source := range rows(a, CorrectedRows, 4*n, anyFixed) {
				b.Add(source, anyFixed(a)/8)
			}
			b.Add(row(a, n, anyFixed), 0)
			b.End(dst)
		}
		s.SumCorrectedToBytes(&b, n%2 == 0)
		return slices.Concat(dsts...)
	},
	"limitSlopes": func(s *Set, a generator, n int) []byte {
		dst, around := row(a, n, anyFloat), rows(a, 3, n, anyFloat)
		s.LimitSlopes(dst, around[0], around[1], around[2])
		return Bytes(dst)
	},
	"permuteFixed":  func(s *Set, a generator, n int) []byte { return filterCase(a, n, shortTaps, s.FixedFilter, anyFixed) },
	"permute2Fixed": func(s *Set, a generator, n int) []byte { return filterCase(a, n, mediumTaps, s.FixedFilter, anyFixed) },
	"shuffleFixed":  func(s *Set, a generator, n int) []byte { return filterCase(a, n, longTaps, s.FixedFilter, anyFixed) },
	"dotFixed":      func(s *Set, a generator, n int) []byte { return filterCase(a, n, sparseTaps, s.FixedFilter, anyFixed) },
	"permuteFloat":  func(s *Set, a generator, n int) []byte { return filterCase(a, n, shortTaps, s.FloatFilter, anyFloat) },
	"permute2Float": func(s *Set, a generator, n int) []byte { return filterCase(a, n, mediumTaps, s.FloatFilter, anyFloat) },
	"shuffleFloat":  func(s *Set, a generator, n int) []byte { return filterCase(a, n, longTaps, s.FloatFilter, anyFloat) },
	"dotFloat":      func(s *Set, a generator, n int) []byte { return filterCase(a, n, sparseTaps, s.FloatFilter, anyFloat) },
}

func nodesCase(a generator, n int, estimate func(dst []int16, around *[3][]int16, channels int, vertical bool)) []byte {
	channels := 1 + 3*a.IntN(2)
	dst := row(a, 2*n*channels, anyFixed)
	around := rows(a, 3, (n+2)*channels, func(a generator) int16 { return int16(anyByte(a)) << RowBits })
	estimate(dst, (*[3][]int16)(around), channels, a.IntN(2) == 0)
	return Bytes(dst)
}

func cellFilterCase(s *Set, a generator, n int) []byte {
	channels, step, first := min(1+3*a.IntN(4), 4), 2*a.Float64(), make([]int32, n)
	for x := range first {
		first[x] = 2 * int32(float64(x)*step)
	}
	f, x := s.CellFilter(channels, first, slices.Clone(row(a, 4*n, anyFixed)), 15), a.IntN(n)/Alignment*Alignment
	lo, hi := f.Columns(x, n)
	batch := make([]Row[int16], 1+a.IntN(6))
	for i := range batch {
		batch[i] = Row[int16]{scratch(a, make([]int16, (n-x)*channels)), scratch(a, row(a, (hi-lo)*channels, anyFixed))}
	}
	f.Run(batch, x, lo)
	var all []byte
	for _, r := range batch {
		all = append(all, Bytes(r.Dst)...)
	}
	return all
}

// Most sets run a CellFilter on their general routines, with other indices.
func TestCellFilterIsTheSameOnEverySet(t *testing.T) {
	for _, set := range Available() {
		for n := 1; n <= 300; n++ {
			seeded := func() generator { return generator{rand.New(rand.NewPCG(uint64(n), 1)), slices.Clone[[]byte]} }
			require.Equal(t, cellFilterCase(&portable, seeded(), n), cellFilterCase(set, seeded(), n), "%s, length %d", set.Name, n)
		}
	}
}

// A tapShape is the kind of taps that one filter routine is mostly chosen for.
type tapShape int

const (
	shortTaps tapShape = iota
	mediumTaps
	longTaps
	sparseTaps
	cubicTaps
)

// filterCase runs random taps over some rows of n pixels, from a start other than 0 where there is room for one.
func filterCase[T Sample](a generator, n int, kind tapShape, prepare func(Taps[T]) *Filter[T], next func(generator) T) []byte {
	taps, step := Taps[T]{Channels: 1 + 3*a.IntN(2), Width: 1 + a.IntN(19), First: make([]int32, n)}, 1.5*a.Float64()
	switch kind {
	case shortTaps:
		taps.Width, step = 1+taps.Width/4, step/2
	case mediumTaps:
		taps.Width, step = (64+a.IntN(32))/sizeOf[T]()/taps.Channels, step/2
	case longTaps:
		taps.Width, step = taps.Width+a.IntN(3)*64/taps.Channels, step*2/3
	case cubicTaps:
		taps.Width, step = 4, step*0.7
	case sparseTaps:
		taps.Channels, step = 1, 3+step
	}
	for x := range taps.First {
		taps.First[x] = int32(float64(x)*step) - 3
	}
	if sizeOf[T]() == 2 {
		taps.Shift, taps.Bias = 15, a.IntN(1<<15)
	} else if kind == longTaps && a.IntN(3) == 0 {
		taps.Width, taps.SecondRow = 4, 2*n+7
	}
	taps.Weights = slices.Clone(row(a, n*taps.Width, next))
	f, x := prepare(taps), a.IntN(n)/Alignment*Alignment
	lo, hi := f.Columns(x, n)
	batch := make([]Row[T], 1+a.IntN(7))
	for i := range batch {
		// Sets may differ in whether they start at the even column before, so each gets the same samples for that.
		samples := row(a, (hi+taps.SecondRow-lo&^1)*taps.Channels, next)
		batch[i].Src = scratch(a, samples[lo&1*taps.Channels:])
		batch[i].Dst = scratch(a, make([]T, (n-x)*taps.Channels))
	}
	f.Run(batch, x, lo)
	var all []byte
	for _, r := range batch {
		all = append(all, Bytes(r.Dst)...)
	}
	return all
}

// byteFilterCase runs four taps that sum to 1 over rows of black and white, which come nearest to overflow.
func byteFilterCase(s *Set, a generator, n int) []byte {
	taps := Taps[int16]{Channels: 1 + 3*a.IntN(2), Width: 4, Shift: SplitBits, Bias: 1 << SplitBits / 2}
	step := 1.1 * a.Float64()
	for x := range n {
		outer, inner := func() int16 { return -int16(a.IntN(1 << SplitBits / 4)) }, int16(a.IntN(1<<SplitBits))
		first, last := outer(), outer()
		taps.First = append(taps.First, int32(float64(x)*step))
		taps.Weights = append(taps.Weights, first, inner, 1<<SplitBits-first-inner-last, last)
	}
	f, x := s.ByteFilter(taps), a.IntN(n)/Alignment*Alignment
	lo, hi := f.Columns(x, n)
	src := row(a, (hi-lo)*taps.Channels, func(a generator) byte { return []byte{0, 255, anyByte(a)}[a.IntN(3)] })
	r := Row[int16]{Dst: scratch(a, make([]int16, (n-x)*taps.Channels)), Src: scratch(a, make([]int16, len(src)))}
	s.WidenFor(f, r.Src, src)
	f.Run([]Row[int16]{r}, x, lo)
	return Bytes(r.Dst)
}

func shrinkFilterCase(s *Set, a generator, n int) []byte {
	return filterCase(a, n, longTaps, func(taps Taps[int16]) *Filter[int16] {
		// Only a filter that wraps starts before column 0.
		shift := int32(3 + a.IntN(2))
		for x := range taps.First {
			taps.First[x] += shift
		}
		taps.Bias = 0
		return s.ShrinkFilter(taps)
	}, anyFixed)
}

// counting returns a copy of the set that counts the calls of each of its routines, all of which must be assembly.
func counting(t *testing.T, s *Set) (*Set, map[string]*int) {
	copied, calls := *s, map[string]*int{}
	fields := reflect.ValueOf(&copied).Elem()
	for i := range fields.NumField() {
		name, field := fields.Type().Field(i).Name, fields.Field(i)
		if field.Kind() != reflect.Func || field.IsNil() {
			continue
		}
		require.Contains(t, strings.ToLower(runtime.FuncForPC(field.Pointer()).Name()), strings.ToLower(name)+s.Name)
		field = reflect.NewAt(field.Type(), unsafe.Pointer(field.UnsafeAddr())).Elem()
		routine, count := reflect.ValueOf(field.Interface()), new(int)
		field.Set(reflect.MakeFunc(field.Type(), func(arguments []reflect.Value) []reflect.Value {
			*count++
			return routine.Call(arguments)
		}))
		calls[name] = count
	}
	return &copied, calls
}

// compareWithPortable runs each routine of each vector set at every length up to past two blocks.
// For each call, placer gives the function that puts its rows in memory.
func compareWithPortable(t *testing.T, placer func() func([]byte) []byte) {
	sets := Available()
	require.Same(t, &portable, sets[len(sets)-1])
	t.Run("Neural", func(t *testing.T) { compareNeuralWithPortable(t, placer) })
	for _, set := range sets[:len(sets)-1] {
		counted, calls := counting(t, set)
		for name, count := range calls {
			if strings.HasPrefix(name, "neural") {
				continue
			}
			t.Run(set.Name+"/"+name, func(t *testing.T) {
				require.Contains(t, routineCases, name)
				*count = 0
				for n := 1; n <= 300; n++ {
					seeded := func() *rand.Rand { return rand.New(rand.NewPCG(uint64(n), 1)) }
					want := routineCases[name](&portable, generator{seeded(), slices.Clone[[]byte]}, n)
					require.Equal(t, want, routineCases[name](counted, generator{seeded(), placer()}, n), "length %d", n)
				}
				assert.Greater(t, *count, 100, "the assembly must really run")
			})
		}
	}
}

func TestAssemblyEqualsPortableGo(t *testing.T) {
	compareWithPortable(t, func() func([]byte) []byte { return slices.Clone[[]byte] })
}

// The samples reach as far from mid-grey as the int16 sums allow after the matrix's gain.
func TestFixedMatrixKeepsItsErrorBound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for variant := range 6 {
		opts := &gpuresize.Options{Matrix: gpuresize.Matrix(variant / 2), LimitedRange: variant%2 == 1}
		exact := pixel.NewMatrix(opts, pixel.Gray8, 8)
		m, reach, worst := NewFixedMatrix(&exact), int((1024-132)/exact.Gain()*(1<<SumBits)), 0.0
		sample := func() []int16 { return []int16{int16(128<<SumBits + random.IntN(2*reach) - reach)} }
		level := func(row []int16, zero float64) float64 { return float64(row[0])/(1<<SumBits) - 255*zero }
		var got [4]byte
		for range 100_000 {
			luma, cb, cr := sample(), sample(), sample()
			portable.FixedToRGBA(got[:], luma, cb, cr, &m)
			y, b, r := exact.Luma*level(luma, exact.Black), level(cb, exact.Neutral), level(cr, exact.Neutral)
			rgb := [...]float64{y + exact.RedFromCr*r, y + exact.GreenFromCb*b + exact.GreenFromCr*r, y + exact.BlueFromCb*b}
			for c, want := range rgb {
				worst = max(worst, math.Abs(float64(got[c])-min(max(want, 0), 255)))
			}
		}
		assert.LessOrEqual(t, worst, 0.5+m.Rounding(), variant)
	}
}

func TestCurvesRoundTripEvery16BitLevel(t *testing.T) {
	var decodeError, encodeError, byteError float64
	for level := range 1 << 16 {
		v, linear := float64(level)/0xffff, float64(level)/0xffff/12.92
		if v > 0.04045 {
			linear = math.Pow((v+0.055)/1.055, 2.4)
		}
		decodeError = max(decodeError, math.Abs(float64(Decode.at(float32(v)))-linear))
		encodeError = max(encodeError, math.Abs(float64(Encode.at(float32(linear)))-v))
		byteError = max(byteError, 255*math.Abs(float64(EncodeBytes.at(float32(linear)))-v))
		// Half a level is there for rounding, less the half step that truncation takes on average.
		byteError = max(byteError, math.Abs((float64(srgbLevel(float32(linear)*srgbScale, &srgbCubics))-31.5)/64-255*v))
		if got := quantize(0xffff*Encode.at(Decode.at(float32(v))), 0xffff); int(got) != level {
			require.Fail(t, "a level changes", "%d becomes %d", level, got)
		}
	}
	assert.Less(t, decodeError, 5e-7)
	assert.Less(t, encodeError, 6e-6)
	assert.Less(t, byteError, 0.04)
	assert.Equal(t, float32(1), Decode.at(1))
}
