package simd

// A table is a Filter's taps in the order that a vector routine reads them.
//
// The routine makes a block of outputs from four groups. Each group has a start: the byte offset in the source row of
// its first window. At each step the routine loads every group's window, then advances the windows by that step's
// bytes. A 32-bit lane holds one float tap, or two neighbouring fixed-point ones.
//
// In a shuffle routine, a group is as many adjoining output samples as one shuffle can reach: 4, or 16 with AVX-512.
// The lanes of a block are the shuffle's indices, which every step uses, and then each step's weights.
//
// A permute routine has the same table, but loads each window only once, so the window must hold all the taps. For
// permute2 the window is two vectors long. steps[0] is what each step adds to the indices.
//
// A cubic routine is a shuffle routine for four taps. In a pixel routine, a group is one pixel of floats, two groups share
// five windows, and a block has only the weights for each.
//
// In a dot product, a group is one output, whose next 16 bytes of weights are read at each step.
type table struct {
	// block is the samples, and stride the lanes, of one block.
	block, stride int
	starts        []int32
	steps         []int
	lanes         []uint32
}

const (
	groups    = 4
	laneBytes = 16
	// maxTableLanes limits the size of a table. Rows of millions of pixels run in portable Go, since their table would
	// be larger than the image.
	maxTableLanes = 1 << 24
)

// filterRoutines holds a set's horizontal filters for one sample type. Any may be nil.
type filterRoutines[T Sample] struct{ shuffle, permute, permute2, dot, cubic, pixel filterRoutine[T] }

// vectorize chooses the filter's routine from the widest set that can run it, if any can, and builds its table.
func (f *Filter[T]) vectorize(s *Set, routines func(*Set) filterRoutines[T]) {
	t := &f.taps
	perLane := 4 / sizeOf[T]()
	f.dot = t.SecondRow == 0 && !t.windowFits(laneBytes, laneBytes, perLane)
	if len(t.First)*t.Channels > maxTableLanes/(t.Width+4) {
		return
	}
	for ; s.vector > 0; s = s.narrower {
		window := laneBytes
		if s.vector == 64 {
			window = s.vector
		}
		switch r := routines(s); {
		case f.dot && r.dot != nil:
			f.routine, f.table, f.overreads = r.dot, t.dotTable(), true
			return
		case f.dot:
		case r.permute != nil && t.SecondRow == 0 && t.windowFits(window, 2*window, t.Width):
			if f.routine, f.table = r.permute2, t.shuffleTable(window); t.windowFits(window, window, t.Width) {
				f.routine = r.permute
			}
			// Both halves of a fixed-point lane move on by its two pixels.
			f.steps[0] = map[int]int{1: 1, 2: 0x20002}[perLane] * t.Channels
			return
		case r.pixel != nil && t.Channels == 4 && t.Width == 4 && t.SecondRow == 0 && t.pairsAdjoin():
			f.routine, f.table, f.overreads = r.pixel, t.pixelTable(), true
			return
		case t.windowFits(window, window, perLane):
			if f.routine, f.table = r.shuffle, t.shuffleTable(window); r.cubic != nil && len(f.steps) == 4/perLane {
				f.routine = r.cubic
			}
			return
		}
	}
}

// windowFits reports whether, for every group, the source samples of the given number of taps fit in the given bytes.
// window is the shuffle's width in bytes, which sets the size of a group.
func (t *Taps[T]) windowFits(window, bytes, taps int) bool {
	pixels, reach := window/4/t.Channels, bytes/sizeOf[T]()/t.Channels-taps
	for x := 0; x < len(t.First); x += pixels {
		if int(t.First[min(x+pixels, len(t.First))-1]-t.First[x]) > reach {
			return false
		}
	}
	return true
}

// newTable makes a zeroed table, for groups of the given pixels and steps of tapsPerStep taps.
func (t *Taps[T]) newTable(pixels, tapsPerStep, indexLanes, stepLanes int) table {
	pixelBytes := t.Channels * sizeOf[T]()
	blocks := (len(t.First) + groups*pixels - 1) / (groups * pixels)
	b := table{
		block:  groups * pixels * t.Channels,
		starts: make([]int32, groups*blocks),
		steps:  make([]int, (t.Width+tapsPerStep-1)/tapsPerStep),
	}
	b.stride = indexLanes + len(b.steps)*stepLanes
	b.lanes = Scratch[uint32](nil, blocks*b.stride)
	for group := range b.starts {
		b.starts[group] = t.First[min(group*pixels, len(t.First)-1)] * int32(pixelBytes)
	}
	for step := range b.steps {
		b.steps[step] = (t.column((step+1)*tapsPerStep) - t.column(step*tapsPerStep)) * pixelBytes
	}
	return b
}

func (t *Taps[T]) shuffleTable(window int) table {
	pixels, perLane, block := window/4/t.Channels, 4/sizeOf[T](), window
	b := t.newTable(pixels, perLane, block, block)
	// A shuffle of 16 bytes takes byte indices, and a wider one takes sample indices. Either way, a lane's indices are
	// those of sample 0 plus a multiple of the sample's number.
	var base, scale uint32
	next, channelStep := uint32(t.Channels), uint32(1)
	if t.paired {
		next, channelStep = 1, 2
	}
	switch {
	case window == laneBytes && perLane == 2:
		base, scale = 0x01000100+next*0x02020000, 0x02020202
	case window == laneBytes:
		base, scale = 0x03020100, 0x04040404
	case perLane == 2:
		base, scale = next<<16, 0x00010001
	default:
		base, scale = 0, 1
	}
	packed := make([]uint32, len(b.steps))
	weights := samplesIn[T](Bytes(packed))
	for x, first := range t.First {
		at := x * t.Channels
		lanes := b.lanes[at&^(block-1)*(1+len(packed))+at&(block-1):]
		sample := uint32(int(first-t.First[x&^(pixels-1)]) * t.Channels)
		copy(weights, t.Weights[x*t.Width:][:t.Width])
		for c := range t.Channels {
			lanes[c] = base + (sample+uint32(c)*channelStep)*scale
			for step, lane := range packed {
				lanes[(1+step)*block+c] = lane
			}
		}
	}
	return b
}

// pairsAdjoin reports whether the taps of each odd output start at most one pixel after those of the one before.
func (t *Taps[T]) pairsAdjoin() bool {
	for x := 1; x < len(t.First); x += 2 {
		if t.First[x]-t.First[x-1] > 1 {
			return false
		}
	}
	return true
}

func (t *Taps[T]) pixelTable() table {
	const stepLanes = groups * laneBytes / 4
	b := t.newTable(1, 1, stepLanes, stepLanes)
	for x, first := range t.First {
		out := samplesIn[T](Bytes(b.lanes[x/groups*b.stride+int(first-t.First[x&^1])*stepLanes+x%groups*4:]))
		for k, w := range t.Weights[4*x:][:4] {
			*(*[4]T)(out[k*stepLanes:]) = [4]T{w, w, w, w}
		}
	}
	return b
}

func (t *Taps[T]) dotTable() table {
	perStep := laneBytes / sizeOf[T]()
	b := t.newTable(1, perStep, 0, groups*laneBytes/4)
	for x := range t.First {
		out := samplesIn[T](Bytes(b.lanes[x/groups*b.stride:]))[x%groups*perStep:]
		weights := t.Weights[x*t.Width:][:t.Width]
		for k := 0; k < len(weights); k += perStep {
			copy(out[k*groups:][:perStep], weights[k:])
		}
	}
	return b
}
