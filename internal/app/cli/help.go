package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/gpuresize/gpuresize/internal/app/manual"
)

const (
	helpWidth  = 100
	helpIndent = 27
)

const helpOpening = `Examples:
  gpuresize in.png out.png                             twice the size
  gpuresize photo.jpg small.jpg --width 800            800 wide, the same shape
  gpuresize in.png icon.png --size 64x64 --fit cover   a square from the middle
  gpuresize sprite.png big.png -s 8 -m area            crisp pixel art
  gpuresize scan.png out.png -s 150% -m monotone       no halos
  gpuresize dull.jpg vivid.jpg -s 1 --saturation 0.4   touched up, the same size
  gpuresize photos -o web --width 800 --format jpg     a folder, and those in it
  gpuresize - - --format jpeg <in.png >out.jpg         in a pipe

Usage: gpuresize [flags] IN OUT
       gpuresize [flags] IN... -o DIR

Resizes PNG, JPEG, GIF, BMP, TIFF, WebP, HEIC, AVIF, Netpbm and PFM images, and Y4M video, on a GPU
where there is one and else on the CPU. "-" is standard input or output. Flags may stand anywhere,
and "--" ends them. Other video goes through ffmpeg:

  ffmpeg -i in.mp4 -f yuv4mpegpipe - | gpuresize - - --height 2160 | ffplay -
`

const helpClosing = `
Exit status: 0 done; 1 a file failed or the forced GPU is missing; 2 a usage error;
3 --verify or --self-test found a difference past the tolerance.
`

func helpText() string {
	var text strings.Builder
	text.WriteString(helpOpening)
	for _, group := range flagGroups {
		fmt.Fprintf(&text, "\n%s:\n", group.title)
		newFlagSet(&config{}, group).VisitAll(func(f *pflag.Flag) { text.WriteString(flagHelp(f)) })
	}
	return text.String() + helpClosing
}

// flagHelp formats one flag. pflag's own layout aligns each group alone, and puts "[=true|false]" after every switch.
func flagHelp(f *pflag.Flag) string {
	line := "      --" + f.Name
	if f.Shorthand != "" {
		line = "  -" + f.Shorthand + ", --" + f.Name
	}
	value, usage := pflag.UnquoteUsage(f)
	if f.NoOptDefVal == "" {
		line += " " + value
	}
	var done string
	line = fmt.Sprintf("%-*s", helpIndent, line)
	for word := range strings.FieldsSeq(usage) {
		if len(line)+len(word) >= helpWidth {
			done, line = done+line+"\n", strings.Repeat(" ", helpIndent)
		}
		line += " " + word
	}
	return done + line + "\n"
}

// describe returns what the man page and the completions are made from.
func describe() *manual.Command {
	c := &manual.Command{
		Name: "gpuresize", Summary: "resize images and video", SeeAlso: "gpuresize-view", Text: helpOpening + helpClosing,
	}
	for _, group := range flagGroups {
		c.Groups = append(c.Groups, manual.Group{Title: group.title, Flags: newFlagSet(&config{}, group)})
	}
	return c
}

func versionText() string { return manual.VersionLine("gpuresize") }
