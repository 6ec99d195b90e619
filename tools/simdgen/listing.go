package main

import (
	"errors"
	"slices"
	"strconv"
	"strings"
)

// A listing is a function's instructions with virtual registers, and a register allocator for them. It is for arm64,
// which avo does not support.
type listing struct {
	lines []listingLine
	// liveRanges has an entry for each virtual register.
	liveRanges []liveRange
	// marks has the line of each label that is placed, and loops the span of each jump back to one.
	marks  map[label]int
	loops  []span
	labels int
}

type listingLine struct {
	registers []int
	text      func(actual []int) string
}

type registerKind int

const (
	scalarKind registerKind = iota
	vectorKind
)

type span struct{ first, last int }

type liveRange struct {
	kind registerKind
	span
}

func (l *listing) newRegister(kind registerKind) int {
	l.liveRanges = append(l.liveRanges, liveRange{kind, span{-1, -1}})
	return len(l.liveRanges) - 1
}

func (l *listing) append(registers []int, text func(actual []int) string) {
	for _, r := range registers {
		if l.liveRanges[r].last = len(l.lines); l.liveRanges[r].first < 0 {
			l.liveRanges[r].first = len(l.lines)
		}
	}
	l.lines = append(l.lines, listingLine{registers, text})
}

// line adds an instruction with a %d for each register.
func (l *listing) line(format string, registers ...int) {
	l.append(registers, func(actual []int) string {
		text := "\t" + format
		for _, r := range actual {
			text = strings.Replace(text, "%d", strconv.Itoa(r), 1)
		}
		return text
	})
}

func (l *listing) newLabel() label {
	l.labels++
	return label(l.labels)
}

func (l *listing) mark(name label) {
	if l.marks == nil {
		l.marks = map[label]int{}
	}
	l.marks[name] = len(l.lines)
	l.append(nil, func([]int) string { return "\n" + name.String() + ":" })
}

func (l *listing) jump(instruction string, to label) {
	if top, back := l.marks[to]; back {
		l.loops = append(l.loops, span{top, len(l.lines)})
	}
	l.line(instruction + " " + to.String())
}

// render returns the assembly text. It gives each virtual register the lowest real one of its kind that is free for its
// live range. counts has the number of real registers of each kind.
func (l *listing) render(counts [2]int) (string, error) {
	// Extend live ranges over loops, since a value from before a loop is needed in every iteration. Loops are listed by
	// their ends, so inner ones come first.
	for _, loop := range l.loops {
		for i := range l.liveRanges {
			if v := &l.liveRanges[i]; v.first < loop.first && v.last >= loop.first {
				v.last = max(v.last, loop.last)
			}
		}
	}
	busyUntil := [...][]int{slices.Repeat([]int{-1}, counts[0]), slices.Repeat([]int{-1}, counts[1])}
	chosen := make([]int, len(l.liveRanges))
	var text strings.Builder
	for at, line := range l.lines {
		actual := make([]int, len(line.registers))
		for i, r := range line.registers {
			if v := l.liveRanges[r]; v.first == at && slices.Index(line.registers, r) == i {
				if chosen[r] = slices.IndexFunc(busyUntil[v.kind], func(last int) bool { return last < at }); chosen[r] < 0 {
					return "", errors.New("out of registers")
				}
				busyUntil[v.kind][chosen[r]] = v.last
			}
			actual[i] = chosen[r]
		}
		text.WriteString(line.text(actual) + "\n")
	}
	return text.String(), nil
}
