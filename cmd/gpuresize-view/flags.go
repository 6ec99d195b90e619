package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/manual"
	"github.com/gpuresize/gpuresize/internal/app/settings"
	"github.com/gpuresize/gpuresize/internal/app/viewer/window"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

const helpHeader = `Usage: gpuresize-view [flags] [PICTURE]

Shows two resampling methods side by side, touches the picture up, and saves it or its settings.
The flags say how it starts. Press ? in the window for the keys, and drop a file on it to open that.
Each touch-up, from --equalize to --colors, is off at 0, its default.
The name of each saved file is printed on standard output. On a Mac, Command serves as Ctrl.
Exit status: 0 done; 1 there is no display or the forced GPU is missing; 2 a usage error.

`

// newFlagSet returns the flags that fill in c, and those of them that the command has too.
func newFlagSet(c *window.Config, generate *manual.Generator) (*pflag.FlagSet, *settings.Flags) {
	v := &c.Viewer
	f := pflag.NewFlagSet("gpuresize-view", pflag.ContinueOnError)
	f.SetOutput(io.Discard)
	f.SortFlags = false
	f.Func("compare", "the `METHOD` on the right (default lanczos, or patch beside lanczos)", func(text string) error {
		return v.CompareMethod.UnmarshalText([]byte(text))
	})
	f.StringVarP(&v.Folder, "output-dir", "o", "", "save into `DIR` (default: beside the picture)")
	f.Func("backend", "`NAME`: auto (default: a hardware GPU, else the CPU), gpu or cpu", func(text string) error {
		return c.Backend.UnmarshalText([]byte(text))
	})
	f.Func("max-pixels", fmt.Sprintf("refuse an input or output of over `N` pixels (default %d)", pipeline.DefaultMaxPixels),
		func(text string) (err error) {
			if v.Options.MaxPixels, err = strconv.ParseInt(text, 10, 64); err != nil || v.Options.MaxPixels < 1 {
				return fmt.Errorf("%q is not a whole number above 0", text)
			}
			return nil
		})
	shared := settings.NewFlags(&v.Options)
	shared.Size(f)
	shared.Resampling(f)
	shared.TouchUps(f)
	f.BoolP("help", "h", false, "print this help")
	f.Bool("version", false, "print the version")
	manual.DefineFlag(f, generate)
	return f, shared
}

// describe returns what the man page and the completions are made from.
func describe() *manual.Command {
	f, _ := newFlagSet(new(window.Config), new(manual.Generator))
	return &manual.Command{
		Name: f.Name(), Summary: "compare resampling methods, and touch a picture up", SeeAlso: "gpuresize",
		Text: helpHeader, Groups: []manual.Group{{Flags: f}},
	}
}

// parseArgs turns the command line into the window's configuration. It returns [pflag.ErrHelp] once it has written the
// help, the version or the like.
func parseArgs(args []string, help io.Writer) (window.Config, error) {
	c := window.Config{Backend: window.Auto}
	v := &c.Viewer
	var generate manual.Generator
	f, shared := newFlagSet(&c, &generate)
	isOn := func(name string) bool { return f.Lookup(name).Value.String() == "true" }

	var invalid *pflag.InvalidValueError
	switch err := f.Parse(args); {
	case errors.As(err, &invalid):
		return c, fmt.Errorf("--%s: %w", invalid.GetFlag().Name, invalid.Unwrap())
	case err != nil:
		return c, fmt.Errorf("%w; see gpuresize-view --help", err)
	case isOn("help"):
		const suffix = "[=true|false]" // pflag puts it after every switch
		fmt.Fprint(help, helpHeader, strings.ReplaceAll(f.FlagUsagesWrapped(100), suffix, strings.Repeat(" ", len(suffix))))
		return c, pflag.ErrHelp
	case isOn("version"):
		fmt.Fprintln(help, manual.VersionLine(f.Name()))
		return c, pflag.ErrHelp
	case generate != nil:
		fmt.Fprint(help, generate(describe()))
		return c, pflag.ErrHelp
	case f.NArg() > 1:
		return c, fmt.Errorf("it shows one picture at a time, and %d were given", f.NArg())
	}
	if err := shared.Finish(); err != nil {
		return c, err
	}
	if info, err := os.Stat(v.Folder); f.Changed("output-dir") && (err != nil || !info.IsDir()) {
		return c, fmt.Errorf("--output-dir: there is no folder %q; make it first", v.Folder)
	}
	if !f.Changed("compare") {
		if v.CompareMethod = gpuresize.Lanczos(3); v.CompareMethod == v.Options.Resampling.Method {
			v.CompareMethod = gpuresize.Patch(1)
		}
	}
	c.Path = f.Arg(0)
	return c, nil
}
