package cli

import (
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
	"golang.org/x/image/colornames"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/manual"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/app/settings"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

const (
	maxThreads = 1024
	maxDevice  = 1024
)

// A config is the command line, parsed and checked.
type config struct {
	paths []string
	// folder is that of -o, and empty for one file.
	folder       string
	skipExisting bool

	// Options has a nil Format unless --format is given. A video takes its size, resampling and limit from here too.
	settings.Options
	// shared are the flags that the viewer has too.
	shared *settings.Flags

	backend backend.Config

	json, verbose, quiet   bool
	help, version, devices bool
	selfTest               bool
	generate               manual.Generator
}

// cores returns how many cores the command may keep busy.
func (s *config) cores() int {
	if s.backend.Threads > 0 {
		return min(s.backend.Threads, runtime.GOMAXPROCS(0))
	}
	return runtime.GOMAXPROCS(0)
}

// A flagGroup is one section of the help.
type flagGroup struct {
	title  string
	define func(*config, *pflag.FlagSet)
}

var flagGroups = []flagGroup{
	{"Size", func(s *config, f *pflag.FlagSet) { s.shared.Size(f) }},
	{"Resampling", func(s *config, f *pflag.FlagSet) { s.shared.Resampling(f) }},
	{"Touch-ups (0 by default; not for video) and saved settings", func(s *config, f *pflag.FlagSet) { s.shared.TouchUps(f) }},
	{"Where it runs", backendFlags},
	{"Files", fileFlags},
	{"Batches", batchFlags},
	{"Messages", messageFlags},
}

func backendFlags(s *config, f *pflag.FlagSet) {
	f.Func("backend", "`NAME`: auto (default: a hardware GPU, else the CPU), gpu or cpu. "+
		"gpu also takes a software driver, and fails if there is none",
		settings.Into(&s.backend.Name, backend.ParseName))
	f.Func("device", "use the GPU that --devices lists as `N`, even a software one. "+
		"If it is unusable, --backend auto warns and takes the CPU",
		settings.Into(&s.backend.Device, between(1, maxDevice)))
	f.BoolVar(&s.devices, "devices", false, "test and list the OpenGL devices, and exit; with none, the status is 1")
	f.BoolVar(&s.selfTest, "self-test", false, "check each OpenGL device against the CPU, print its times, and exit. "+
		"It takes only --device, --threads, --json, -q, and -v to list every case")
	f.Func("threads", "work on at most `N` CPU threads, up to 1024 (default 0: one for each core). "+
		"That covers all stages and all files, but not a software OpenGL driver",
		settings.Into(&s.backend.Threads, between(0, maxThreads)))
	f.BoolVar(&s.backend.Verify, "verify", false, "run the GPU and the CPU, and print the largest difference. "+
		"It needs what --backend gpu needs, and writes the GPU's picture unless --backend is cpu")
}

func fileFlags(s *config, f *pflag.FlagSet) {
	f.Func("format", "write as `NAME`: "+strings.Join(formats.Names(), ", ")+" (default: by OUT's name, else as IN). "+
		"An extension such as jpg serves too",
		settings.Into(&s.Format, formats.ParseFormat))
	f.Func("quality", fmt.Sprintf("JPEG and WebP quality `N`, from 1 to 100 (default %d, or by a JPEG source)",
		picture.DefaultQuality),
		settings.Into(&s.Encoding.Quality, between(1, 100)))
	f.Func("subsampling", "the `RATIO` of JPEG's chroma: auto (default), 444, 422 or 420. "+
		"auto is 444 for a JPEG source that has it and for --quality 95 and over, and else 420",
		settings.Into(&s.Encoding.Subsampling, picture.ParseSubsampling))
	f.BoolVar(&s.Encoding.Lossless, "lossless", false, "write WebP without loss, and keep all 256 colours in a shrunk GIF")
	f.Func("compression", "effort `N` for lossless formats, from 1 (fastest) to 9 (smallest); by default it depends on the content",
		settings.Into(&s.Encoding.Compression, between(1, 9)))
	f.BoolVar(&s.FullDecode, "full-decode", false, "never decode a JPEG at 1/2, 1/4 or 1/8 on the way to a smaller size")
	f.BoolVar(&s.Strip, "strip", false, "drop all metadata but the colour profile. The picture is still turned upright")
	f.BoolVar(&s.SRGB, "srgb", false, "convert to sRGB through the file's profile, gamma or cICP (not for video)")
	f.Func("background", "the `COLOR` under transparency in formats without alpha, and of the bars of --fit pad. "+
		"An SVG name, #rgb or #rrggbb; the # is optional (default white; bars are clear with alpha, and black in video)",
		settings.Into(&s.Background, parseColor))
	f.Func("siting", "`WHERE` a video's chroma lies, if its header cannot say: center, left or top-left", func(text string) error {
		s.Siting = new(gpuresize.Siting)
		return message.TrimPrefix(s.Siting.UnmarshalText([]byte(text)))
	})
	f.Func("nodata", "the sample `VALUE` that means missing, or nan or none (default: what the file declares; not for video)",
		func(text string) (err error) {
			s.NoData, err = parseNoData(text)
			s.IgnoreNoData = s.NoData == gpuresize.NoData{}
			return err
		})
	f.Func("max-pixels",
		fmt.Sprintf("refuse an input or output of over `N` pixels, in all frames (default %d a frame)", pipeline.DefaultMaxPixels),
		settings.Into(&s.MaxPixels, between[int64](1, math.MaxInt64)))
}

func batchFlags(s *config, f *pflag.FlagSet) {
	f.FuncP("output-dir", "o", "resize files and folders into `DIR`, keeping the paths within each folder", func(text string) error {
		if s.folder = text; text == "" {
			return errors.New("the folder's name is empty")
		}
		return nil
	})
	f.BoolVar(&s.skipExisting, "skip-existing", false, "leave alone an output that exists, whatever its age, to resume a batch")
}

func messageFlags(s *config, f *pflag.FlagSet) {
	f.BoolVar(&s.json, "json", false, "print a line of JSON about each file on standard output, which OUT must not be")
	f.BoolVarP(&s.verbose, "verbose", "v", false, "say what was done, where, and how long it took")
	f.BoolVarP(&s.quiet, "quiet", "q", false, "print errors only")
	f.BoolVarP(&s.help, "help", "h", false, "print this help")
	f.BoolVar(&s.version, "version", false, "print the version")
	manual.DefineFlag(f, &s.generate)
}

// exclusiveFlags lists the pairs that contradict each other.
var exclusiveFlags = [][2]string{
	{"verbose", "quiet"},
	{"devices", "json"},
}

func newFlagSet(s *config, groups ...flagGroup) *pflag.FlagSet {
	f := pflag.NewFlagSet("gpuresize", pflag.ContinueOnError)
	f.SetOutput(io.Discard)
	f.SortFlags = false
	s.shared = settings.NewFlags(&s.Options)
	for _, group := range groups {
		group.define(s, f)
	}
	return f
}

func parseArgs(args []string) (*config, error) {
	s := &config{backend: backend.Config{Name: backend.Auto}}
	f := newFlagSet(s, flagGroups...)
	var invalid *pflag.InvalidValueError
	switch err := f.Parse(args); {
	case errors.As(err, &invalid):
		return nil, fmt.Errorf("--%s: %w", invalid.GetFlag().Name, invalid.Unwrap())
	case err != nil:
		return nil, fmt.Errorf("%w; see gpuresize --help", err)
	}
	s.paths, s.Encoding.Threads = f.Args(), s.backend.Threads
	if s.help || s.version || s.generate != nil {
		return s, nil
	}
	if s.selfTest {
		if err := checkSelfTestArgs(f); err != nil {
			return nil, err
		}
	}
	for _, pair := range exclusiveFlags {
		if f.Changed(pair[0]) && f.Changed(pair[1]) {
			return nil, fmt.Errorf("--%s and --%s do not go together; give one of them", pair[0], pair[1])
		}
	}
	if s.backend.Device != 0 && s.backend.Name == backend.CPU && !s.backend.Verify {
		return nil, errors.New("--device and --backend cpu do not go together; give one of them")
	}
	if err := s.shared.Finish(); err != nil {
		return nil, err
	}
	return s, nil
}

func between[T int | int64](low, high T) func(string) (T, error) {
	return func(text string) (T, error) {
		v, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
		if err != nil || v < int64(low) || v > int64(high) {
			return 0, fmt.Errorf("%q is not a whole number from %d to %d", text, low, high)
		}
		return T(v), nil
	}
}

func parseNoData(text string) (gpuresize.NoData, error) {
	name := strings.ToLower(strings.TrimSpace(text))
	if name == "none" {
		return gpuresize.NoData{}, nil
	}
	value, err := strconv.ParseFloat(name, 64)
	if err != nil {
		return gpuresize.NoData{}, fmt.Errorf("%q is not a number, nan or none", text)
	}
	return gpuresize.NoDataValue(value), nil
}

// parseColor reads an SVG colour name, or three or six hexadecimal digits. The "#" is optional, since shells take it
// for a comment.
func parseColor(text string) (color.RGBA, error) {
	name := strings.ToLower(strings.TrimSpace(text))
	if c, ok := colornames.Map[name]; ok {
		return c, nil
	}
	digits := strings.TrimPrefix(name, "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	v, err := strconv.ParseUint(digits, 16, 24)
	if err != nil || len(digits) != 6 {
		return color.RGBA{}, fmt.Errorf("unknown colour %q; use a name such as white or black, #rgb or #rrggbb", text)
	}
	return color.RGBA{R: uint8(v >> 16), G: uint8(v >> 8), B: uint8(v), A: 0xff}, nil
}
