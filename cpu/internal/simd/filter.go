package simd

import "unsafe"

// Taps gives each pixel of a row as a weighted sum of Width source pixels.
type Taps[T Sample] struct {
	Channels, Width int
	// First holds the first source column of each output, and never decreases.
	First   []int32
	Weights []T
	// SecondRow, unless 0, is the offset in columns of a second row within the source. Taps then alternate between the
	// two rows.
	SecondRow int
	// Shift and Bias scale a fixed-point sum: it becomes (sum + Bias) >> Shift.
	Shift, Bias int
	// paired means that each even column and the next alternate sample by sample, as [Set.CellFilter] needs.
	paired bool
}

// Alignment is the multiple of pixels at which a Filter can start.
const Alignment = 64

// maxFloat32Taps is the longest sum kept in float32. With equal weights on a flat row, rounding errors add up
// rather than cancel, and at this length they may reach one 16-bit level.
const maxFloat32Taps = 512

// A Row is the destination and source for one row of a Filter. Both must be Scratch. tools/simdgen depends on its
// layout.
type Row[T Sample] struct{ Dst, Src []T }

// A filterRoutine fills whole blocks of each row, until it has covered the given bytes. See table.go for its other
// arguments.
type filterRoutine[T Sample] func(
	rows []Row[T], bytes, origin int, starts []int32, table []uint32, stride int, steps []int, shift, bias int)

// A Filter resamples along a row. It does not change once made, so goroutines may share it.
type Filter[T Sample] struct {
	taps Taps[T]
	// dot is set for one channel whose neighbouring outputs lie far apart. Each is then a dot product, and a float one
	// is summed in four interleaved parts. The taps alone decide this, so every set sums in the same order.
	dot bool
	// zipped means that rows hold pairs of bytes, and overreads that the routine multiplies samples past a row's end by 0.
	zipped, overreads bool
	// zipPixels, unless it is nil, prepares each row.
	zipPixels func(row []T)
	portable  func(f *Filter[T], dst, src []T, x, origin int)
	routine   filterRoutine[T]
	table
}

// FixedFilter prepares taps, which it keeps, for fixed-point rows.
func (s *Set) FixedFilter(taps Taps[int16]) *Filter[int16] {
	f := &Filter[int16]{taps: taps, portable: filterFixedGo}
	f.vectorize(s, func(s *Set) filterRoutines[int16] {
		return filterRoutines[int16]{s.shuffleFixed, s.permuteFixed, s.permute2Fixed, s.dotFixed, s.cubicFixed, nil}
	})
	return f
}

// FloatFilter prepares taps, which it keeps, for float rows.
func (s *Set) FloatFilter(taps Taps[float32]) *Filter[float32] {
	f := &Filter[float32]{taps: taps, portable: filterFloatGo}
	if taps.Width > maxFloat32Taps {
		f.portable = filterLongGo
		return f
	}
	f.vectorize(s, func(s *Set) filterRoutines[float32] {
		return filterRoutines[float32]{s.shuffleFloat, s.permuteFloat, s.permute2Float, s.dotFloat, s.cubicFloat, s.pixelFloat}
	})
	return f
}

// Columns returns the source columns, from lo up to hi, that the outputs from x0 up to x1 read.
func (f *Filter[T]) Columns(x0, x1 int) (lo, hi int) {
	width := f.taps.Width
	if f.taps.SecondRow != 0 {
		width /= 2
	}
	if lo = int(f.taps.First[x0]); f.zipPixels != nil {
		lo &^= 1
	}
	return lo, int(f.taps.First[x1-1]) + width
}

// Size returns the filter's memory use in bytes.
func (f *Filter[T]) Size() int {
	return 4*(len(f.taps.First)+len(f.starts)+len(f.lanes)) + sizeOf[T]()*len(f.taps.Weights)
}

// Run fills rows of one length with the outputs from x on, a multiple of Alignment. Their sources start at column
// origin. Floats must be finite, since weights of 0 are multiplied too.
func (f *Filter[T]) Run(rows []Row[T], x, origin int) {
	if f.routine == nil {
		for _, row := range rows {
			f.portable(f, row.Dst, row.Src, x, origin)
		}
		return
	}
	n, channels := len(rows[0].Dst), f.taps.Channels
	lo, hi := f.Columns(x, x+n/channels)
	for _, row := range rows {
		_, _ = row.Src[(lo-origin)*channels:(hi+f.taps.SecondRow-origin)*channels+Padding], row.Dst[:n+Padding]
		if f.zipPixels != nil {
			f.zipPixels(row.Src)
		}
		if f.overreads {
			clear(row.Src[len(row.Src):][:laneBytes/sizeOf[T]()])
		}
	}
	first, count := x*channels/f.block, (n+f.block-1)/f.block
	f.routine(rows, n*sizeOf[T](), origin*channels*sizeOf[T](), f.starts[groups*first:][:groups*count],
		f.lanes[first*f.stride:][:count*f.stride], 4*f.stride, f.steps, f.taps.Shift, f.taps.Bias)
}

// RunSkippingZeros is Run for a row that may hold NaN or infinity. Those then affect only the outputs that give them a
// weight other than 0.
func (f *Filter[T]) RunSkippingZeros(row Row[T], x, origin int) {
	f.portable(f, row.Dst, row.Src, x, origin)
}

func sizeOf[T Sample]() int { return int(unsafe.Sizeof(T(0))) }

// column returns how far tap k lies from an output's first.
func (t *Taps[T]) column(k int) int {
	if t.SecondRow != 0 {
		return k/2 + k%2*t.SecondRow
	}
	return k
}

// of returns the weights of output x, and the samples from its first on.
func (t *Taps[T]) of(x int, src []T, origin int) (weights, samples []T) {
	return t.Weights[x*t.Width:][:t.Width], src[(int(t.First[x])-origin)*t.Channels:]
}

func filterFixedGo(f *Filter[int16], dst, src []int16, x, origin int) {
	t := &f.taps
	for ; len(dst) > 0; x++ {
		weights, samples := t.of(x, src, origin)
		for c := range t.Channels {
			sum := int32(t.Bias)
			for k, weight := range weights {
				sum += int32(weight) * int32(samples[k*t.Channels+c])
			}
			dst[c] = saturate(sum >> t.Shift)
		}
		dst = dst[t.Channels:]
	}
}

func filterFloatGo(f *Filter[float32], dst, src []float32, x, origin int) {
	t, parts := &f.taps, 0
	if f.dot {
		parts = 3
	}
	for ; len(dst) > 0; x++ {
		weights, samples := t.of(x, src, origin)
		for c := range t.Channels {
			var sums [4]float32
			for k, weight := range weights {
				if weight != 0 {
					sums[k&parts&3] += float32(weight * samples[t.column(k)*t.Channels+c])
				}
			}
			dst[c] = (sums[0] + sums[1]) + (sums[2] + sums[3])
		}
		dst = dst[t.Channels:]
	}
}

// filterLongGo sums in float64, where the products are exact, so fusing them changes nothing.
func filterLongGo(f *Filter[float32], dst, src []float32, x, origin int) {
	t := &f.taps
	for ; len(dst) > 0; x++ {
		weights, samples := t.of(x, src, origin)
		for c := range t.Channels {
			sum := 0.0
			for k, weight := range weights {
				if weight != 0 {
					sum += float64(weight) * float64(samples[k*t.Channels+c])
				}
			}
			dst[c] = float32(sum)
		}
		dst = dst[t.Channels:]
	}
}
