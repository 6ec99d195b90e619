package cli

import (
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// requireErrors runs each line beside an input and an old output, and demands one line of explanation and no change.
func requireErrors(t *testing.T, status int, messages map[string]string) {
	t.Chdir(t.TempDir())
	writePNG(t, "in.png", noisyNRGBA(20, 10))
	whole := readFile(t, "in.png")
	files := map[string]string{
		"in.png": whole, "out.png": "precious", "cut.png": whole[:len(whole)/2], "empty.png": "", "page.png": "<html>",
		"huge.ppm": "P6 60000 60000 255\n", "large.ppm": "P6 20000 20000 255\n",
		"in.y4m": "YUV4MPEG2 W1 H1 Cmono\nFRAME\nx", "cut.y4m": "YUV4MPEG2 W2 H1 Cmono\nFRAME\nx", "out.y4m": "precious",
		"fields.y4m": "YUV4MPEG2 W720 H576 It\n", "large.y4m": "YUV4MPEG2 W20000 H20000\nFRAME\n",
		"in.mp4": "\x00\x00\x00\x20ftypisom",
	}
	for name, data := range files {
		writeFile(t, name, data)
	}
	require.NoError(t, os.Link("in.png", "twin.png"))
	names := folder(t)

	for line, text := range messages {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		o := run(line)
		runtime.ReadMemStats(&after)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(4<<20), line)
		assert.Equal(t, status, o.status, line)
		assert.Empty(t, o.stdout, line)
		assert.Contains(t, o.stderr, text, line)
		assert.Regexp(t, `^gpuresize: [^\n]+\n$`, o.stderr)
		assert.Equal(t, 1, strings.Count(o.stderr, "gpuresize: "), o.stderr)
		require.Equal(t, names, folder(t), line)
		for name, data := range files {
			require.Equal(t, data, readFile(t, name), line)
		}
	}
}

func TestUsageErrors(t *testing.T) {
	messages := map[string]string{
		"":                                       "need two files, IN and OUT, and got 0",
		"in.png":                                 "and got 1",
		"in.png in.png out.png":                  "and got 3",
		"in.png ./in.png":                        "./in.png is also the input",
		"in.png twin.png":                        "twin.png is also the input",
		". out.png":                              ". is a folder; to resize the images in it, use -o DIR",
		"-o out":                                 "need files or folders",
		"- -o out":                               "does not go with -o",
		"in.png -o -":                            "does not go with -o",
		"in.png -o out.png":                      "out.png is a file",
		"in.png -o .":                            "the output ./in.png is also the input in.png",
		"in.png -o out --format pfm --normalize": "--normalize is for integer output",
		"in.png ./in.png -o out":                 "in.png and ./in.png would both be written to out",
		"in.png in.y4m -o out --format jpeg":     "would both be written to out",
		"in.png out.heic":                        "out.heic: HEIC cannot be written; use one of png, jpeg",
		"in.png - --json":                        "cannot share standard output",
		"in.png out.pfm --normalize":             "--normalize is for integer output",
		"in.png out.y4m":                         "a still cannot be written as Y4M",
		"in.y4m out.png":                         "a video cannot be written as PNG",
		"in.y4m - --format jpeg":                 "a video cannot be written as JPEG",
		"in.y4m out.mp4":                         "out.mp4: MP4 cannot be written; write Y4M",
		"in.y4m - --blur 1":                      "in.y4m: touch-ups are for stills, and this is a video; leave out blur",
		"in.y4m - --linear":                      "--linear is for stills",
		"in.y4m - --normalize":                   "--normalize is for stills",
		"in.y4m - --nodata 0":                    "--nodata is for stills",
		"in.png out.png --nodata void":           `--nodata: "void" is not a number, nan or none`,
		"in.png out.png --nodata 0 --blur 1":     "touch-ups and --nodata do not go together",
		"in.y4m - --srgb":                        "--srgb is for stills",
	}
	for flags, text := range map[string]string{
		"--sharpen":             "unknown flag: --sharpen; see gpuresize --help",
		"--width":               "needs an argument",
		"--scale=0":             `--scale: "0" is not a scale`,
		"-s nan":                `--scale: "nan" is not a scale`,
		"--width 1.5":           `--width: "1.5" is not a number of pixels`,
		"--height -3":           `--height: "-3" is not a number of pixels`,
		"--size 30":             "WIDTHxHEIGHT",
		"--fit fill":            "stretch, contain, cover",
		"--crop 0,0,0,0":        "X,Y,W,H",
		"-m kees":               `--method: unknown method "kees"; use one of patch, sobel, spline, monotone, adaptive, neural, keys`,
		"-m keys:a=1":           "from -2 to 0",
		"--edge repeat":         "reflect, mirror, clamp, wrap, extrapolate, trim",
		"--edge trim":           "edge trim is for kernels",
		"--grid middle":         "centers, corners",
		"--backend vulkan":      "auto, gpu, cpu",
		"--device 0":            "from 1 to 1024",
		"--device 1":            "--device and --backend cpu do not go together",
		"--threads -1":          "from 0 to 1024",
		"--format doc":          "use one of png, jpeg, ",
		"--compression 0":       "from 1 to 9",
		"--output-dir=":         "the folder's name is empty",
		"--subsampling 411":     "auto, 444, 422 or 420",
		"--quality 101":         "from 1 to 100",
		"--background #12345":   "#rrggbb",
		"--max-pixels 0":        "from 1 to",
		"--blur 51":             "--blur: must be from 0 to 50, not 51",
		"--contrast nan":        `--contrast: "nan" is not a number from -1 to 1`,
		"--colors 1":            "--colors: must be 0 or a whole number from 2 to 256",
		"--settings=":           "--settings: the file's name is empty",
		"--settings none.json":  "none.json: the settings cannot be read",
		"--settings in.png":     "in.png: the settings are not text",
		"--settings page.png":   "page.png: line 1: the settings are not valid JSON",
		"--linear=maybe":        "--linear",
		"-s 2 --width 9":        "--scale and --width do not go together",
		"--size 9x9 --height 9": "--size and --height do not go together",
		"-vq":                   "--verbose and --quiet do not go together",
	} {
		messages["in.png out.png "+flags] = text
	}
	requireErrors(t, exitUsage, messages)
}

func TestFailedFiles(t *testing.T) {
	requireErrors(t, exitFailed, map[string]string{
		"nothing.png out.png":              "gpuresize: nothing.png: ",
		"- out.png":                        "standard input: the file is empty",
		"empty.png out.png":                "empty.png: the file is empty",
		"page.png out.png":                 "page.png: unknown format",
		"cut.png out.png":                  "cut.png: the PNG is truncated",
		"huge.ppm out.png --width 9":       "huge.ppm: 60000x60000 is over the limit of 500 million pixels; raise it with --max-pixels",
		"large.ppm out.png":                "the output of 40000x40000 is over the limit",
		"large.ppm out.jpg --size 70000x1": "JPEG's limit of 65500 pixels a side",
		"in.png out.png -s 1e30":           "over the limit of 16777216 pixels a side",
		"in.png out.png --max-pixels 799":  "40x20 is over the limit of 799 pixels",
		"in.png out.png --crop 15,0,6,6":   "must lie inside the 20x10 image",
		"large.ppm -s 1 missing/out.png":   "the folder missing/ does not exist",
		"in.png .":                         "is a folder",
		"in.mp4 out.y4m":                   "in.mp4: MP4 cannot be read; pipe it in as Y4M",
		"cut.y4m out.y4m":                  "cut.y4m: frame 1 is cut off\n",
		"fields.y4m -":                     "fields.y4m: the video is interlaced (It, top field first)",
		"large.y4m -":                      "the output of 40000x40000 is over the limit",
		"large.y4m - --max-pixels 9999":    "large.y4m: 20000x20000 is over the limit of 9999 pixels",
		"in.y4m - --crop 0,0,2,1":          "must lie inside the 1x1 image",
	})
}

func TestARedirectedInputIsNotOverwritten(t *testing.T) {
	t.Chdir(t.TempDir())
	writePNG(t, "in.png", noisyNRGBA(3, 3))
	in, err := os.Open("in.png")
	require.NoError(t, err)
	defer in.Close()
	o := runWith(in, "-", "in.png")
	assert.Equal(t, exitUsage, o.status)
	assert.Contains(t, o.stderr, "in.png is also the input")
}
