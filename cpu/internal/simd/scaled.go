package simd

import "math"

// A Pair is the weights of two rows of bytes, as a routine reads them: four bytes from each of the two terms.
type Pair [2][2]int16

// ExactPair returns the Pair for SumBytes.
func ExactPair(first, second int16) Pair { return Pair{{first, second}, {second, second}} }

// scaleBits is the fraction bits of a scale: the rounding multiply drops 15 bits, and leaves RowBits.
const scaleBits = 15 + RowBits

// ScaledPair returns the Pair for SumScaledBytes that is near two weights, and the weights that it really has. That is
// two factors of one byte, which x86 multiplies by both rows at once, and a scale for their sum. The factors give the
// weights' ratio, typically to a part in ten thousand. A pair whose sizes sum to 1 or more may come out smaller.
func ScaledPair(weights [2]float64) (pair Pair, actual [2]float64) {
	size := math.Abs(weights[0]) + math.Abs(weights[1])
	if !(size > 0) {
		return pair, actual
	}
	// With a sum of sizes up to 127, the sum of the products fits an int16.
	part, whole := nearestFraction(math.Abs(weights[0])/size, math.MaxInt8)
	times := min(math.Floor(size*(1<<scaleBits)/math.MaxInt16/whole)+1, math.Floor(math.MaxInt8/whole))
	first, second := math.Copysign(times*part, weights[0]), math.Copysign(times*(whole-part), weights[1])
	scale := min(math.RoundToEven(size*(1<<scaleBits)/(times*whole)), math.MaxInt16)
	factors := bytePair(int(first), int(second))
	return Pair{{factors, factors}, {int16(scale), int16(scale)}},
		[2]float64{first * scale / (1 << scaleBits), second * scale / (1 << scaleBits)}
}

// nearestFraction returns the last convergent of the continued fraction of x, from 0 to 1, whose denominator is within the
// limit.
func nearestFraction(x, limit float64) (numerator, denominator float64) {
	numerator, denominator = 0, 1
	for before, beforeDenominator := 1.0, 0.0; x > 0; {
		term := math.Floor(1 / x)
		if term*denominator+beforeDenominator > limit {
			break
		}
		numerator, before = term*numerator+before, numerator
		denominator, beforeDenominator = term*denominator+beforeDenominator, denominator
		x = 1/x - term
	}
	return numerator, denominator
}

// AddPair adds two rows to the open sum.
func AddPair(b *Batch[byte, int16], first, second []byte, weights Pair) {
	b.terms = append(b.terms, term[byte, int16]{}, term[byte, int16]{})
	pair := b.terms[len(b.terms)-2:]
	pair[0].row, pair[0].weights, pair[1].row, pair[1].weights = first, weights[0], second, weights[1]
}

// SumScaledBytes is SumBytes for pairs from ScaledPair. Each pair's product is rounded, and the result must fit an int16.
func (s *Set) SumScaledBytes(b *Batch[byte, int16]) {
	n := b.pairedSamples()
	s.forRow(n).sumScaledBytes(n, b.sums, b.terms)
}

// pairedSamples is samples for fixed-point destinations. It also panics where assembly would read past a sum's terms.
func (b *Batch[T, W]) pairedSamples() int {
	for i := range b.sums {
		if b.sums[i].count%2 != 0 {
			panic("simd: an odd number of rows")
		}
	}
	return b.samples(2)
}

func sumScaledBytesGo(n int, sums []sum, terms []term[byte, int16]) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[byte, int16]) {
		totals := samplesIn[int16](dst)[at:end]
		clear(totals)
		for ; len(terms) > 0; terms = terms[2:] {
			first, second, scale := int16(int8(terms[0].weights[0])), terms[0].weights[0]>>8, terms[1].weights[0]
			lower := terms[1].row[at:][:len(totals)]
			for i, v := range terms[0].row[at:][:len(totals)] {
				totals[i] += mulRound(first*int16(v)+second*int16(lower[i]), scale)
			}
		}
	})
}
