package jpeg

import "io"

// A scan is one pass over the blocks of some components.
type scan struct {
	decoder *Decoder
	band    *band
	parts   []*part
	// It holds the coefficients from first to last in zigzag order, which are the bits of spectrum, without their lowest
	// shift bits.
	first, last int
	spectrum    uint64
	shift       uint8
	read        func(s *scan, p *part, block int) bool

	layout
	// interval is the units between restart markers, or 0.
	interval int
	// done counts the units that have been read, and the current interval ends at intervalEnd.
	done, intervalEnd int
	// eobRun is how many more blocks gain no new coefficient.
	eobRun int
	damage

	in     *input
	window window
	// zeros is where refineAC lists the coefficients that are still zero.
	zeros [64 + 8]uint8
}

// A part is a component as one scan codes it.
type part struct {
	*component
	tables [2]*huffman
	// dcPredictor is the DC coefficient of the last block, from which the next is predicted.
	dcPredictor int16
}

func (s *scan) total() int { return s.units.X * s.units.Y }

// restart begins an interval.
func (s *scan) restart() {
	s.window.reset()
	s.eobRun, s.intervalEnd = 0, s.total()
	if s.interval > 0 {
		s.intervalEnd = min(s.done+s.interval, s.total())
	}
	for _, p := range s.parts {
		p.dcPredictor = 0
	}
}

// readBand adds what the scan holds of the next band.
func (s *scan) readBand() error {
	for row := 0; row < s.bandRows && s.done < s.total(); row++ {
		offset := row * s.parts[0].stride
		for x := 0; x < s.units.X; {
			if s.done == s.intervalEnd {
				if err := s.readRestart(); err != nil {
					return err
				}
			}
			end := min(s.units.X, x+s.intervalEnd-s.done)
			if err := s.readOrConceal(offset, x, end); err != nil {
				return err
			}
			s.done, x = s.done+end-x, end
		}
	}
	return nil
}

// readUnits reads the units from x up to end, in the row at the given offset. It returns how many blocks were valid.
func (s *scan) readUnits(offset, x, end int) (valid int) {
	w := &s.window
	for ; x < end; x++ {
		for _, u := range s.unit {
			i := u.index + offset + x*u.step
			if s.eobRun > 0 && s.band.nonzero[i]&s.spectrum == 0 {
				s.eobRun--
			} else {
				if w.at > w.limit {
					w.refill(s.in)
				}
				if !s.read(s, u.part, i) || w.at > w.end {
					return valid
				}
			}
			valid++
		}
	}
	return valid
}

// endInterval returns the marker that follows the coded data, and leaves it unread.
func (s *scan) endInterval() (byte, error) {
	marker, extraBytes, err := s.in.seekMarker()
	if err == nil && (extraBytes || s.hasSpareBytes()) && !s.lost {
		s.decoder.warn(extraBytesWarning)
	}
	return marker, err
}

func (s *scan) hasSpareBytes() bool { return s.window.end-s.window.at >= 8 }

func (s *scan) readRestart() error {
	marker, err := s.endInterval()
	expected := markerRST0 + byte((s.done/s.interval-1)%8)
	switch {
	case err != nil:
		return err
	case marker == markerEOI:
		return io.ErrUnexpectedEOF
	case marker != expected:
		return s.resynchronize(expected)
	}
	s.in.skip(markerSize)
	s.lost = false
	s.restart()
	return nil
}

// finish checks what follows the last block.
func (s *scan) finish() error {
	if s.lost && !s.cutShort {
		_, err := s.seekRestartOrEnd()
		return err
	}
	// An interrupted download may be padded with zeros, which decode as blocks, but do not end where the blocks do.
	if _, err := s.endInterval(); err != nil && s.hasSpareBytes() && !s.cutShort {
		return err
	}
	return nil
}
