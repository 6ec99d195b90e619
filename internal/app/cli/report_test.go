package cli

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/app/convert"
	"github.com/gpuresize/gpuresize/internal/app/message"
)

func TestJSON(t *testing.T) {
	t.Chdir(t.TempDir())
	o := run("--json -m catmull-rom:a=-0.75 --width 90", coffee, "a & b.png")
	r := o.record(t)
	assert.Positive(t, r.MS.Decode)
	assert.Equal(t, record{
		Input: coffee, Output: "a & b.png", Width: 90, Height: 60, Method: "keys:a=-0.75", Backend: "cpu", MS: r.MS,
	}, r)
	assert.Empty(t, o.stderr)
	assert.Equal(t, 1, strings.Count(o.stdout, "\n"))

	var keys map[string]json.RawMessage
	require.NoError(t, json.Unmarshal([]byte(o.stdout), &keys))
	assert.ElementsMatch(t, strings.Fields("input output width height method backend device fallback ms"),
		slices.Collect(maps.Keys(keys)))
	assert.Regexp(t, `^\{"decode":[\d.]+,"resize":[\d.]+,"encode":[\d.]+\}$`, string(keys["ms"]))
}

func TestVerbose(t *testing.T) {
	t.Chdir(t.TempDir())
	writePNG(t, "in.png", noisyNRGBA(3, 2))
	o := run("-v in.png out.png")
	assert.Empty(t, o.stdout)
	assert.Regexp(t, `^gpuresize: in.png \(3x2\) -> out.png \(6x4\), patch on the CPU; decode .* ms\n$`, o.stderr)
}

func TestNamesCannotDriveTheTerminal(t *testing.T) {
	o := run("", "\x1b[2Jé\n\u202e\xff.png", filepath.Join(t.TempDir(), "out.png"))
	assert.Contains(t, o.stderr, `gpuresize: \x1b[2Jé\n\u202e\xff.png: `)

	rapid.Check(t, func(t *rapid.T) {
		shown := message.Printable(string(rapid.SliceOf(rapid.Byte()).Draw(t, "text")))
		require.True(t, utf8.ValidString(shown))
		require.False(t, strings.ContainsFunc(shown, unicode.IsControl), "%q", shown)
		require.Equal(t, shown, message.Printable(shown))
	})
}

func TestHelpAndTheReferenceHaveEveryFlag(t *testing.T) {
	o := run("--help")
	require.Equal(t, outcome{stdout: o.stdout}, o)
	assert.True(t, strings.HasPrefix(o.stdout, "Examples:\n"))
	page := readFile(t, filepath.Join(root, "docs", "command.md"))
	newFlagSet(&config{}, flagGroups...).VisitAll(func(f *pflag.Flag) {
		require.Regexp(t, `(?m)^ +(-., )?--`+f.Name+` `, o.stdout)
		require.Contains(t, page, "`--"+f.Name)
	})
}

func TestTheManPageAndTheCompletionsHaveEveryFlag(t *testing.T) {
	for what, prefix := range map[string]string{"man": "--", "bash": "--", "zsh": "'--", "fish": "-l "} {
		text := strings.ReplaceAll(run("--generate "+what).stdout, `\-`, "-")
		newFlagSet(&config{}, flagGroups...).VisitAll(func(f *pflag.Flag) { require.Contains(t, text, prefix+f.Name, what) })
	}
	bash := run("--generate bash").stdout
	assert.Contains(t, bash, "--fit) choices='stretch contain cover pad'")
	assert.Contains(t, bash, "--subsampling) choices='auto 444 422 420'")
	assert.Contains(t, bash, "--quality) choices=''")
	assert.Equal(t, exitUsage, run("--generate csh").status)
}

func TestTheHelpsExamplesRun(t *testing.T) {
	t.Chdir(t.TempDir())
	writePNG(t, "input", noisyNRGBA(8, 6))
	input := readFile(t, "input")
	examples, _, _ := strings.Cut(strings.TrimPrefix(helpOpening, "Examples:\n"), "\n\n")
	for line := range strings.Lines(examples) {
		command, _, _ := strings.Cut(strings.TrimSpace(line), "   ")
		command, _, _ = strings.Cut(command, "<")
		args := strings.Fields(command)[1:]
		if slices.Contains(args, "-o") {
			writeTree(t, input, args[0]+"/a.png")
		} else if args[0] != convert.StandardStream {
			writeFile(t, args[0], input)
		}
		o := runWith(strings.NewReader(input), args...)
		assert.Equal(t, exitOK, o.status, "%s: %s", command, o.stderr)
	}
}

func TestVersion(t *testing.T) {
	o := run("--version")
	assert.Equal(t, exitOK, o.status)
	assert.Regexp(t, `^gpuresize \S+ go\S+ \w+/\w+\n$`, o.stdout)
}
