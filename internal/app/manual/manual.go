// Package manual writes what a command says about itself: its version, its man page and its shell completions. The page
// and the completions come from the flags' definitions.
//
// Read manual.go first. man.go writes the page, and completion.go the scripts for bash, zsh and fish.
package manual

import (
	"fmt"
	"maps"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/pflag"
)

// stamp is the version of a package, which scripts/dist.sh gives the linker.
var stamp string

// version returns the stamp, or else what the go command records from the module's tag or the commit.
func version() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// VersionLine returns what --version prints.
func VersionLine(program string) string {
	return fmt.Sprintf("%s %s %s %s/%s", program, version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// A Command describes a program.
type Command struct {
	Name, Summary, SeeAlso string
	// Text is the help without the flags. A paragraph may start with "Usage:", "Examples:" or "Exit status:".
	Text string
	// Groups hold flags whose values are thrown away, since they are set to find out which words they take.
	Groups []Group
}

// A Group is a section of flags.
type Group struct {
	Title string
	Flags *pflag.FlagSet
}

// A Generator writes a file about a command.
type Generator func(*Command) string

var generators = map[string]Generator{"man": manPage, "bash": bashCompletion, "zsh": zshCompletion, "fish": fishCompletion}

// DefineFlag defines --generate, which sets target.
func DefineFlag(f *pflag.FlagSet, target *Generator) {
	f.Func("generate", "print `WHAT`: the man page, or completions for bash, zsh or fish", func(text string) error {
		if *target = generators[strings.ToLower(text)]; *target == nil {
			return fmt.Errorf("%q is not one of %s", text, strings.Join(slices.Sorted(maps.Keys(generators)), ", "))
		}
		return nil
	})
}

// A flag is a flag as the page and the completions need it.
type flag struct {
	long, short, help string
	// value is the placeholder in the help, and is empty for a switch.
	value   string
	choices []string
}

// Flags with these placeholders take paths.
const fileValue, folderValue = "FILE", "DIR"

func describe(f *pflag.Flag) flag {
	value, help := pflag.UnquoteUsage(f)
	if f.NoOptDefVal != "" {
		value = ""
	}
	return flag{long: f.Name, short: f.Shorthand, help: help, value: value}
}

// names returns the flag as it is typed, short form first.
func (f flag) names() []string {
	if f.short == "" {
		return []string{"--" + f.long}
	}
	return []string{"-" + f.short, "--" + f.long}
}

// flags returns every flag, with its choices.
func (c *Command) flags() (flags []flag) {
	var defined []*pflag.Flag
	helps := map[string]string{}
	for _, group := range c.Groups {
		group.Flags.VisitAll(func(f *pflag.Flag) { defined, helps[f.Name] = append(defined, f), f.Usage })
	}
	for _, definition := range defined {
		f := describe(definition)
		if f.value != "" && f.value != fileValue && f.value != folderValue {
			// A flag that takes a METHOD has the choices of --method too.
			f.choices = acceptedWords(definition.Value, helps[strings.ToLower(f.value)]+" "+f.help)
		}
		flags = append(flags, f)
	}
	return flags
}

// plainWord matches the words that no shell needs quoted.
var plainWord = regexp.MustCompile(`^[a-z0-9][a-z0-9-]*$`)

// acceptedWords returns the words of a help text that a flag takes, so that no second list of them has to be kept.
// Numbers are only examples or bounds if the flag also takes 1 or 2.
func acceptedWords(value pflag.Value, help string) (words []string) {
	takes := func(word string) bool { return value.Set(word) == nil }
	if takes("no-such-word") {
		return nil
	}
	takesNumbers := takes("1") || takes("2")
	for word := range strings.FieldsFuncSeq(help, func(r rune) bool { return strings.ContainsRune(" ,;:()", r) }) {
		isNumber := !unicode.IsLetter(rune(word[0]))
		if (!isNumber || !takesNumbers) && plainWord.MatchString(word) && !slices.Contains(words, word) && takes(word) {
			words = append(words, word)
		}
	}
	return words
}
