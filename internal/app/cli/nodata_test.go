package cli

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNoDataIsTheFlagsOrElseTheFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "in.pgm", "P2 4 1 255 10 200 30 50\n")
	succeed(t, "in.pgm declared.tif -s 1 --nodata 200")
	for flags, want := range map[string]string{"": "\x0a\x28", "--nodata 30": "\x69\x32", "--nodata None": "\x69\x28"} {
		succeed(t, "declared.tif out.pgm -q --size 2x1 -m area "+flags)
		assert.Equal(t, "P5\n2 1\n255\n"+want, readFile(t, "out.pgm"), flags)
	}
	assert.Contains(t, run("declared.tif out.tif --nodata nan").stderr, "--nodata NaN is ignored")
}
