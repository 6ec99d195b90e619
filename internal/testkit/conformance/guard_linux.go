package conformance

import (
	"image"
	"os"
	"runtime/debug"
	"syscall"

	"github.com/gpuresize/gpuresize"
)

var systemChecks = []check{{"PageEnds", pageEnds}}

// pageEnds puts the last byte of each image just before a page that cannot be touched. A stray access on another
// goroutine, or inside a driver, ends the process.
func pageEnds(s *suite) {
	page := os.Getpagesize()
	memory, err := syscall.Mmap(-1, 0, 4*page, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		s.failf("%v", err)
		return
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if fault := recover(); fault != nil {
			s.failf("%v", fault)
		}
		if err := syscall.Munmap(memory); err != nil {
			s.failf("%v", err)
		}
	}()
	from, to := memory[:page:page], memory[2*page:3*page:3*page]
	for _, usable := range [][]byte{from, to} {
		if err := syscall.Mprotect(usable, syscall.PROT_READ|syscall.PROT_WRITE); err != nil {
			s.failf("%v", err)
			return
		}
	}
	for width := 1; width <= 70; width++ {
		for _, t := range []Type{Gray, Gray16, NRGBA, YCbCr420} {
			if !s.skipCase(8) {
				dst, src := t.New(box(71-width, 5)), t.Noise(box(width, 3), 29)
				s.matchesReference(movedToEnd(dst, to), movedToEnd(src, from), gpuresize.Options{})
			}
		}
	}
}

// movedToEnd moves the samples of m, or one chroma plane of them, to the end of page, and returns m.
func movedToEnd(m image.Image, page []byte) image.Image {
	move := func(pix *[]byte) {
		end := page[len(page)-len(*pix):]
		copy(end, *pix)
		*pix = end
	}
	switch m := m.(type) {
	case *image.Gray:
		move(&m.Pix)
	case *image.Gray16:
		move(&m.Pix)
	case *image.NRGBA:
		move(&m.Pix)
	case *image.YCbCr:
		move(&m.Cr)
	}
	return m
}
