package viewer

import (
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomedium"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
)

// Sanitize replaces control characters, which a terminal or a title bar might act on, and bytes that are not UTF-8.
func Sanitize(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// fonts holds the interface's font faces, rasterised at the screen's own density.
type fonts struct {
	density                    float64
	small, body, strong, title font.Face
}

var typefaces = sync.OnceValues(func() (regular, medium *opentype.Font) {
	// The fonts are compiled in, and known to parse.
	regular, _ = opentype.Parse(goregular.TTF)
	medium, _ = opentype.Parse(gomedium.TTF)
	return regular, medium
})

func newFonts(unit float64) fonts {
	regular, medium := typefaces()
	face := func(f *opentype.Font, size float64) font.Face { return systemFonts.newFace(f, size*unit) }
	return fonts{density: unit, small: face(medium, 11), body: face(regular, 13), strong: face(medium, 13), title: face(medium, 16)}
}

func textWidth(face font.Face, text string) int {
	return font.MeasureString(face, systemFonts.legible(text)).Ceil()
}

// shorten fits a text to a width with an ellipsis in the middle, since both ends of a file's name matter.
func shorten(face font.Face, text string, width int) string {
	runes := []rune(text)
	for keep := min(len(runes), width); keep > 0 && textWidth(face, text) > width; keep-- {
		text = string(runes[:keep/2]) + "…" + string(runes[len(runes)-(keep-1)/2:])
	}
	return text
}

// wrap breaks a text at spaces, and inside words that are longer than a line.
func wrap(face font.Face, text string, width int) (lines []string) {
	for rest := []rune(text); len(rest) > 0; {
		end, space := 1, 0
		for ; end < len(rest) && textWidth(face, string(rest[:end+1])) <= width; end++ {
			if rest[end] == ' ' {
				space = end + 1
			}
		}
		if end < len(rest) && space > 0 {
			end = space
		}
		lines, rest = append(lines, strings.TrimSpace(string(rest[:end]))), rest[end:]
	}
	return lines
}
