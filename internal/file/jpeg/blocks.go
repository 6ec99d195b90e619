package jpeg

// Each method here reads what one kind of scan holds of one block, and reports false for invalid data.

// sequential reads a whole block (section F.2.2).
func (s *scan) sequential(c *component, b *block) bool {
	if !s.firstDC(c, b) {
		return false
	}
	w, table := s.window, c.tables[classAC]
	at := w.at
	for k := 1; k < 64; k++ {
		word := w.peek(at)
		t := table.decode(word)
		at += int(t.total)
		k += int(t.run)
		if t.size != 0 && k < 64 {
			b[zigzag[k]&63] = t.value(word)
		} else if t.size != 0 || t.run != 15 {
			w.at = at
			return t.size == 0 && t.length != 0
		}
	}
	w.at = at
	return true
}

// firstDC reads the high bits of the DC coefficient (section G.1.2.1).
func (s *scan) firstDC(c *component, b *block) bool {
	word := s.window.peek(s.window.at)
	t := c.tables[classDC].decode(word)
	s.window.at += int(t.total)
	if t.size != 0 {
		c.dcPredictor += t.value(word)
	}
	b[0] = c.dcPredictor << s.shift
	return t.length != 0 && t.run == 0
}

func (s *scan) refineDC(_ *component, b *block) bool {
	b[0] |= int16(s.window.take(1)) << s.shift
	return true
}

// firstAC reads the high bits of a range of coefficients (section G.1.2.2).
func (s *scan) firstAC(c *component, b *block) bool {
	if s.eobRun > 0 {
		s.eobRun--
		return true
	}
	w, table := s.window, c.tables[classAC]
	for k := s.first; k <= s.last; k++ {
		word := w.peek(w.at)
		t := table.decode(word)
		w.at += int(t.total)
		k += int(t.run)
		switch {
		case t.size != 0 && k > s.last:
			return false
		case t.size != 0:
			b[zigzag[k]&63] = t.value(word) << (s.shift & 15)
		case t.run != 15:
			s.eobRun = 1<<t.run + w.take(t.run) - 1
			return t.length != 0
		}
	}
	return true
}

// refineAC reads one more bit of a range of coefficients (section G.1.2.3).
func (s *scan) refineAC(c *component, b *block) bool {
	w, table, k := s.window, c.tables[classAC], s.first
	for s.eobRun == 0 {
		word := w.peek(w.at)
		t := table.decode(word)
		w.at += int(t.total)
		if t.length == 0 || t.size > 1 {
			return false
		}
		if t.size == 0 && t.run != 15 {
			s.eobRun = 1<<t.run + w.take(t.run)
			break
		}
		k = s.correct(b, k, int(t.run))
		if t.size != 0 {
			if k > s.last {
				return false
			}
			b[zigzag[k]&63] = t.value(word) << (s.shift & 15)
		}
		if k++; k > s.last {
			return true
		}
	}
	s.correct(b, k, len(b))
	s.eobRun--
	return true
}

// correct skips the given number of zeros from coefficient k on, and returns where the next zero is. Every other
// coefficient on the way has a correction bit that adds to its magnitude.
func (s *scan) correct(b *block, k, zeros int) int {
	w, at, last, one := s.window, s.window.at, s.last, int16(1)<<s.shift
	for ; k <= last; k++ {
		c := &b[zigzag[k&63]&63]
		if *c != 0 {
			bit := int16(w.data[at>>3]>>(7-at&7)) & 1
			*c += (*c>>15 | 1) * one * bit
			at++
		} else if zeros--; zeros < 0 {
			break
		}
	}
	w.at = at
	return k
}
