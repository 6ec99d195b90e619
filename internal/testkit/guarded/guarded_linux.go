// Package guarded gives tests memory between guard pages, so that any access outside it faults.
package guarded

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// A Region is whole pages between two that cannot be read or written.
type Region []byte

// New maps a region of at least the given size, until the test ends.
func New(t *testing.T, bytes int) Region {
	page := os.Getpagesize()
	size := (bytes + page - 1) / page * page
	all, err := unix.Mmap(-1, 0, size+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, unix.Munmap(all)) })
	require.NoError(t, unix.Mprotect(all[page:page+size], unix.PROT_READ|unix.PROT_WRITE))
	return all[page : page+size : page+size]
}

// Place returns a copy of data that touches the guard after it, or if not atEnd, the one before it.
func (r Region) Place(data []byte, atEnd bool) []byte {
	placed := r[:len(data):len(data)]
	if atEnd {
		placed = r[len(r)-len(data):]
	}
	copy(placed, data)
	return placed
}
