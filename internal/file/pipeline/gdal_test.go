package pipeline

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

// A gdalFolder runs GDAL's programs on the files in it.
type gdalFolder struct {
	*testing.T
	dir string
}

func newGDALFolder(t *testing.T) gdalFolder {
	_, err := exec.LookPath("gdalwarp")
	gputest.Need(t, err)
	return gdalFolder{t, t.TempDir()}
}

func (g gdalFolder) run(line string) []byte {
	words := strings.Fields(line)
	command := exec.CommandContext(g.Context(), words[0], words[1:]...)
	command.Dir = g.dir
	out, err := command.Output()
	require.NoError(g, err, line)
	return out
}

func (g gdalFolder) read(name string) []byte {
	data, err := os.ReadFile(filepath.Join(g.dir, name))
	require.NoError(g, err)
	return data
}

func (g gdalFolder) write(name string, data []byte) {
	require.NoError(g, os.WriteFile(filepath.Join(g.dir, name), data, 0o600))
}

// Each map is flat but for its left half, which is a hole, and so a tile that GDAL leaves out.
func TestGDALsMapsKeepTheirValuesAndHoles(t *testing.T) {
	g := newGDALFolder(t)
	g.write("land.asc", []byte("ncols 1\nnrows 1\nxllcorner 16\nyllcorner 0\ncellsize 16\n9\n"))
	for _, kind := range []string{
		"-ot Int16 -dstnodata -32768", "-ot Float32 -dstnodata nan -co COMPRESS=LZW -co PREDICTOR=3",
		"-ot Float64 -dstnodata -1.7976931348623157e308", "-ot UInt16 -dstnodata 4000 -co NBITS=12",
		"-ot Byte -dstnodata 5 -co NBITS=4",
	} {
		g.run("gdalwarp -overwrite -te 0 0 32 16 -ts 32 16 " + kind + " -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 " +
			"-co SPARSE_OK=YES land.asc in.tif")
		g.write("out.tif", resizeTo(t, "tiff", g.read("in.tif"), Options{Size: gpuresize.Size{Scale: 1.5}}))
		statistics := string(g.run("gdalinfo -stats --config GDAL_PAM_ENABLED NO out.tif"))
		assert.Contains(t, statistics, "Minimum=9.000, Maximum=9.000", kind)
		assert.Contains(t, statistics, "VALID_PERCENT=50", kind)
	}
}

func TestAMapThatCannotBeReadIsNotSentThroughPNG(t *testing.T) {
	g := newGDALFolder(t)
	g.run("gdal_create -ot CFloat32 -outsize 2 2 -a_ullr 0 2 2 0 complex.tif")
	_, err := formats.NewReader(bytes.NewReader(g.read("complex.tif")))
	require.ErrorContains(t, err, "gdal_translate")
}
