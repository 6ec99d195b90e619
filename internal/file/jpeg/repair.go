package jpeg

import (
	"errors"
	"io"
)

// A file is read with a warning if it is a few bytes short, or has a damaged restart interval. One that lacks more is refused.
const (
	// maxMissingBits is how much coded data may be missing at the end.
	maxMissingBits = 32
	// A scan may lose one interval, or one in intervalsPerLoss, but at most one in minIntervals.
	intervalsPerLoss, minIntervals = 100, 4
)

var (
	errCodedData = errors.New("its compressed pixels are corrupt")
	errRestart   = errors.New("a restart marker is missing, and pixels with it")
)

// damage is the state of a scan's repairs.
type damage struct {
	// lost means that the rest of the current interval is concealed, and cutShort that the file ends in it.
	lost, cutShort bool
	losses         int
}

// readOrConceal is readUnits with repairs.
func (s *scan) readOrConceal(offset, x, end int) error {
	n, from := len(s.unit), 0
	if !s.lost {
		valid := s.readUnits(offset, x, end)
		if valid == (end-x)*n {
			return nil
		}
		from = valid + 1
		if err := s.admitFailure((s.total()-s.done)*n - from); err != nil {
			return err
		}
		s.lost, s.eobRun = true, 0
	}
	// Lost blocks are flat, in the colour of the last one that was read.
	for ; from < (end-x)*n && s.first == 0; from++ {
		if u := s.unit[from%n]; u.tables[classDC] != nil {
			s.band.block(u.index + offset + (x+from/n)*u.step)[0] = u.dcPredictor << s.shift
		}
	}
	return nil
}

// admitFailure returns an error unless the scan can go on after an invalid block, which has so many blocks after it.
func (s *scan) admitFailure(remaining int) error {
	// A code that is cut by the end of the data is invalid too.
	next, ranOut := s.in.peek(markerSize), s.window.last && s.window.at+16 > s.window.end
	switch ended := len(next) < markerSize; {
	case ranOut && ended && !errors.Is(s.in.err, io.ErrUnexpectedEOF):
		return s.in.err
	case ranOut && (ended || next[1] == markerEOI):
		if !s.decoder.complete() || s.intervalEnd < s.total() || remaining > s.mostMissingBlocks() {
			return io.ErrUnexpectedEOF
		}
		s.cutShort = true
		s.decoder.warn("its last few bytes are missing, so its last pixels may be wrong")
		return nil
	case !s.admitLoss():
		return errCodedData
	}
	return nil
}

// mostMissingBlocks returns how many blocks may be missing at the end of the file, after one that is cut. They are
// never a large part of a small picture.
func (s *scan) mostMissingBlocks() int {
	blocks := s.total() * len(s.unit)
	if s.decoder.progressive {
		// A run of blocks takes no more bits than one, and the last scan only adds detail.
		return min(max(blocks/64, maxMissingBits/2), blocks/4)
	}
	// These are the blocks that could have been coded in maxMissingBits.
	unitBits := 0
	for _, u := range s.unit {
		unitBits += u.tables[classDC].shortest() + u.tables[classAC].shortest()
	}
	return min(maxMissingBits*len(s.unit)/unitBits, blocks/16-1)
}

// shortest returns the length of the table's first code.
func (h *huffman) shortest() (length int) {
	for length = 1; length < 16 && h.end[length] == 0; {
		length++
	}
	return length
}

// admitLoss counts a damaged interval, and reports whether the scan is still within its allowance.
func (s *scan) admitLoss() bool {
	s.losses++
	if s.interval == 0 || s.total()/s.interval < minIntervals || s.losses > max(s.total()/s.interval/intervalsPerLoss, 1) {
		return false
	}
	s.decoder.warn("a part of its compressed pixels is damaged, so a strip of the picture may be wrong")
	return true
}

// seekRestartOrEnd skips whatever damaged data looks like another marker. A scan in memory ends with any other.
func (s *scan) seekRestartOrEnd() (byte, error) {
	for {
		marker, _, err := s.in.seekMarker()
		if err != nil || marker == markerEOI || isRestart(marker) || s.in.r == nil && marker != markerTEM {
			return marker, err
		}
		s.in.skip(markerSize)
	}
}

// resynchronize starts the next interval, where the marker that follows the last is not the expected one.
func (s *scan) resynchronize(expected byte) error {
	marker, err := s.seekRestartOrEnd()
	switch {
	case err != nil:
		return err
	// If the marker itself was hit, the damage is counted here.
	case (marker != expected || !s.lost) && !s.admitLoss(), !isRestart(marker):
		return errRestart
	}
	// The marker after the expected one means that an interval is missing. Any other is taken as misnumbered.
	s.lost = (marker-expected)%8 == 1
	if !s.lost {
		s.in.skip(markerSize)
		s.restart()
	} else {
		s.intervalEnd = min(s.done+s.interval, s.total())
	}
	return nil
}
