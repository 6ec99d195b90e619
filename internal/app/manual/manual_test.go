//go:build linux

package manual

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

const awkwardHelp = `.it's [a:b] \fB $(exit) "x"`

func sample() *Command {
	oneOf := func(words ...string) func(string) error {
		return func(text string) error {
			if !slices.Contains(words, text) {
				return errors.New("unknown")
			}
			return nil
		}
	}
	f := pflag.NewFlagSet("", pflag.ContinueOnError)
	f.FuncP("method", "m", "`NAME`: patch (default), top-left or 420", oneOf("patch", "top-left", "420"))
	f.Func("compare", "the other `METHOD`", oneOf("patch", "top-left", "420"))
	f.Int("width", 0, "`N` from 1 to 100")
	f.String("title", "", "any `TEXT` at all")
	f.String("settings", "", "a `FILE`")
	f.StringP("output-dir", "o", "", "a `DIR`")
	f.Bool("strip", false, awkwardHelp)
	return &Command{
		Name: "my-tool", Summary: "do things", SeeAlso: "ls", Groups: []Group{{"All", f}},
		Text: "Examples:\n  my-tool a   the first\n\nUsage: my-tool IN\n\nIt works.\n\n  cat a | my-tool -\n\nExit status: 0 done.\n",
	}
}

func output(t *testing.T, dir, program string, args ...string) string {
	_, err := exec.LookPath(program)
	gputest.Need(t, err)
	command := exec.CommandContext(t.Context(), program, args...)
	var stderr strings.Builder
	command.Dir, command.Stderr, command.Env = dir, &stderr, append(os.Environ(), "LC_ALL=C.UTF-8", "TERM=dumb")
	out, err := command.Output()
	require.NoError(t, err, stderr.String())
	require.Empty(t, stderr.String())
	return string(out)
}

func TestTheManPageRendersWithoutWarnings(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "page"), []byte(manPage(sample())), 0o600))
	page := strings.Join(strings.Fields(output(t, dir, "groff", "-man", "-ww", "-Tutf8", "-P-cbou", "page")), " ")
	for _, want := range []string{
		"SYNOPSIS my-tool IN DESCRIPTION It works. cat a | my-tool - OPTIONS All", "-m, --method NAME NAME: patch",
		"--strip " + awkwardHelp, "EXIT STATUS 0 done. EXAMPLES my-tool a the first SEE ALSO ls(1)",
	} {
		assert.Contains(t, page, want)
	}
}

// typeInShell starts an interactive shell on a terminal, gives it its set-up, and then types each line with a tab at its
// end. The command my-tool prints the words that it gets.
const typeInShell = `
zmodload zsh/zpty
zpty shell ${=1}
zpty -w shell "PS1=; my-tool() { echo \"<<\$*\"'>>'; }; $2; echo read''y"
zpty -r shell seen '*ready*'
for line in "${@:3}"; do
  zpty -w shell "my-tool $line"$'\t'
  zpty -r shell seen '*<<*>>*'
  print -r -- "${${seen##*<<}%%>>*}"
done
zpty -d shell
`

func TestCompletionInRealShells(t *testing.T) {
	cases := [][2]string{
		{"--met", "--method"},
		{"--method p", "--method patch"},
		{"-m t", "-m top-left"},
		{"--method=4", "--method=420"},
		{"--compare t", "--compare top-left"},
		{"--width 1", "--width 1"},
		{"--title a", "--title a"},
		{"--width pi", "--width pi"},
		{"--strip pi", "--strip picture.png"},
		{"--settings pi", "--settings picture.png"},
		{"-o p", "-o photos"},
		{"-- --met", "-- --met"},
	}
	scripts, dir := t.TempDir(), t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(dir, "photos"), 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "picture.png"), nil, 0o600))
	for name, generate := range map[string]Generator{"bash": bashCompletion, "_my-tool": zshCompletion, "fish": fishCompletion} {
		require.NoError(t, os.WriteFile(filepath.Join(scripts, name), []byte(generate(sample())), 0o600))
	}
	var typed, want []string
	for _, c := range cases {
		typed, want = append(typed, c[0]), append(want, c[1])
	}
	// Fish tells its completions without a terminal.
	const fish = `source $argv[1]; for line in $argv[2..]
		set found (complete -C "my-tool $line" | string split -f 1 \t)
		if test (count $found) = 1; echo (string replace -r -- '\S+$' '' $line)$found; else; printf '%s\n' $line; end
	end`
	for shell, command := range map[string][]string{
		"bash": {"zsh", "-fc", typeInShell, "-", "env HISTFILE= INPUTRC=/dev/null bash --norc", "source " + scripts + "/bash"},
		"zsh":  {"zsh", "-fc", typeInShell, "-", "zsh -f", "fpath+=" + scripts + "; autoload compinit; compinit -uD"},
		"fish": {"fish", "--no-config", "-c", fish, "--", scripts + "/fish"},
	} {
		t.Run(shell, func(t *testing.T) {
			t.Parallel()
			_, err := exec.LookPath(command[0])
			gputest.Need(t, err)
			// The time limit ends a shell that waits for more input.
			out := output(t, dir, "timeout", slices.Concat([]string{"120"}, command, typed)...)
			assert.Equal(t, want, strings.Split(strings.TrimSpace(strings.ReplaceAll(out, "/", "")), "\n"))
		})
	}
}
