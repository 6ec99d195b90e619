package settings

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/pflag"
)

// Flags fill in a [Options] from a command line. Define them in a flag set, parse it, and call [Flags.Finish].
type Flags struct {
	options *Options
	// path is that of --settings.
	path string
	// given are the flags in their order, to be set again on top of the file.
	given []assignment
}

type assignment struct {
	option
	text string
}

// NewFlags returns flags that write to o.
func NewFlags(o *Options) *Flags { return &Flags{options: o} }

// Size defines the flags for the output's size and the crop.
func (f *Flags) Size(set *pflag.FlagSet) { f.define(set, sizeOptions(f.options)) }

// Resampling defines the flags for the method and its options.
func (f *Flags) Resampling(set *pflag.FlagSet) { f.define(set, resamplingOptions(f.options)) }

// TouchUps defines a flag for each touch-up, and --settings.
func (f *Flags) TouchUps(set *pflag.FlagSet) {
	f.define(set, touchUpOptions(f.options))
	const help = "take the size, resampling and touch-ups from a JSON `FILE`, such as the viewer saves; flags override it"
	set.Func("settings", help, func(path string) error {
		switch {
		case path == "":
			return errors.New("the file's name is empty")
		case f.path != "":
			return errors.New("it is given twice; name one file")
		}
		f.path = path
		return nil
	})
}

func (f *Flags) define(set *pflag.FlagSet, options []option) {
	for _, opt := range options {
		define := set.FuncP
		if opt.isSwitch {
			define = set.BoolFuncP
		}
		define(opt.name, opt.short, opt.help, func(text string) error {
			f.given = append(f.given, assignment{opt, text})
			return opt.set(text)
		})
	}
}

func (f *Flags) has(name string) bool {
	return slices.ContainsFunc(f.given, func(a assignment) bool { return a.name == name })
}

// Finish loads the file of --settings, lets the flags that were given override it, and checks the result. Any error is
// a usage error.
func (f *Flags) Finish() error {
	for _, a := range sizeNames {
		for _, b := range sizeNames {
			if contradict(a, b) && f.has(a) && f.has(b) {
				return fmt.Errorf("--%s and --%s do not go together; give one of them", a, b)
			}
		}
	}
	if f.path == "" {
		return validate(f.options)
	}
	if err := f.merge(); err != nil {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	return nil
}

// merge applies the flags on top of the file. Only the result must be valid, since
// a file's edge may suit a flag's method and not the default one.
func (f *Flags) merge() error {
	if err := read(f.path, f.options); err != nil {
		return err
	}
	if size := &f.options.Size; slices.ContainsFunc(sizeNames, f.has) {
		size.Scale, size.Width, size.Height = 0, 0, 0
	}
	alone := validate(f.options)
	for _, a := range f.given {
		if err := a.set(a.text); err != nil {
			return err
		}
	}
	err := validate(f.options)
	if err != nil && alone == nil {
		return fmt.Errorf("with these flags, %w", err)
	}
	return err
}
