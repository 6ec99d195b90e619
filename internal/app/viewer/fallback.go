package viewer

import (
	"cmp"
	"fmt"
	"image"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

// A fontFinder finds a system font for each character that the built-in fonts lack, as in a Chinese file name. It reads
// nothing until it meets one, and then only as many files as it must.
type fontFinder struct {
	folders []string

	mu sync.Mutex
	// unread are the font files that have not been parsed, the likeliest first. It is nil until the folders are listed.
	unread []string
	fonts  []systemFont
	// found is nil for a character that no font has.
	found map[rune]*sfnt.Font
}

type systemFont struct {
	*sfnt.Font
	file *fontFile
}

var systemFonts = &fontFinder{folders: fontFolders()}

func fontFolders() []string {
	home, _ := os.UserHomeDir()
	switch runtime.GOOS {
	case "windows":
		return []string{filepath.Join(os.Getenv("SystemRoot"), "Fonts"), filepath.Join(home, `AppData\Local\Microsoft\Windows\Fonts`)}
	case "darwin":
		return []string{"/System/Library/Fonts", "/Library/Fonts", filepath.Join(home, "Library/Fonts")}
	}
	data := filepath.SplitList(cmp.Or(os.Getenv("XDG_DATA_DIRS"), "/usr/local/share:/usr/share"))
	folders := []string{filepath.Join(home, ".fonts")}
	for _, folder := range append(data, cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local/share"))) {
		folders = append(folders, filepath.Join(folder, "fonts"))
	}
	return folders
}

var (
	fontFileName = regexp.MustCompile(`(?i)\.[ot]t[fc]$`)
	// preferredFonts match the names of files, best last: upright, sans serif, and then wide in coverage.
	preferredFonts = []*regexp.Regexp{
		regexp.MustCompile(`(?i)regular|sans\.`),
		regexp.MustCompile(`(?i)sans|gothic|segoeui\.`),
		regexp.MustCompile(`(?i)sans.*(cjk|fallback)|sourcehansans|wqy|msyh\.|malgun\.|hiragino sans|arial unicode`),
	}
)

func (f *fontFinder) list() []string {
	paths, rank := []string{}, map[string]int{}
	for _, folder := range f.folders {
		// The separator makes the walk follow a folder that is a link. macOS's LastResort has a box for every character.
		_ = filepath.WalkDir(folder+string(filepath.Separator), func(path string, _ fs.DirEntry, _ error) error {
			if name := filepath.Base(path); fontFileName.MatchString(name) && !strings.HasPrefix(name, "LastResort") {
				paths = append(paths, path)
				for i, preferred := range preferredFonts {
					if preferred.MatchString(name) {
						rank[path] += 1 << i
					}
				}
			}
			return nil
		})
	}
	slices.SortStableFunc(paths, func(a, b string) int { return rank[b] - rank[a] })
	return paths
}

// find returns a font that can draw r, or nil.
func (f *fontFinder) find(r rune) *sfnt.Font {
	f.mu.Lock()
	defer f.mu.Unlock()
	if found, known := f.found[r]; known {
		return found
	}
	if f.unread == nil {
		f.unread, f.found = f.list(), map[rune]*sfnt.Font{}
	}
	f.found[r] = nil
	for i := 0; f.found[r] == nil && (i < len(f.fonts) || f.readNext()); i++ {
		candidate := f.fonts[i]
		if canDraw(candidate.Font, r) {
			f.found[r], candidate.file.inUse = candidate.Font, true
		}
		candidate.file.closeUnlessInUse()
	}
	return f.found[r]
}

// readNext adds the font of the next file that parses.
func (f *fontFinder) readNext() bool {
	for len(f.unread) > 0 {
		file := &fontFile{path: f.unread[0]}
		f.unread = f.unread[1:]
		if first, err := file.parse(); err == nil {
			f.fonts = append(f.fonts, systemFont{first, file})
			return true
		}
		file.closeUnlessInUse()
	}
	return false
}

// canDraw reports whether a font has an outline for r. A colour emoji has none.
func canDraw(f *sfnt.Font, r rune) bool {
	index, err := f.GlyphIndex(nil, r)
	if err != nil || index == 0 {
		return false
	}
	outline, err := f.LoadGlyph(nil, index, fixed.I(16), nil)
	return err == nil && (len(outline) > 0 || unicode.IsSpace(r))
}

// isBuiltIn reports whether the built-in fonts, which all have the same characters, have r.
func isBuiltIn(r rune) bool {
	if r <= unicode.MaxASCII {
		return true
	}
	regular, _ := typefaces()
	index, err := regular.GlyphIndex(nil, r)
	return err == nil && index != 0
}

// legible returns a text as it is drawn: sanitised, with accents composed, and with a character that no font has as its
// escape in Go, where a box would make all names look alike.
func (f *fontFinder) legible(text string) string {
	var out strings.Builder
	for _, r := range norm.NFC.String(Sanitize(text)) {
		switch {
		case unicode.Is(unicode.Variation_Selector, r):
		case isBuiltIn(r) || f.find(r) != nil:
			out.WriteRune(r)
		default:
			out.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		}
	}
	return out.String()
}

// A fallbackFace is a built-in face that takes the characters it lacks from system fonts.
type fallbackFace struct {
	font.Face
	options opentype.FaceOptions
	finder  *fontFinder
	others  map[*sfnt.Font]font.Face
}

func (f *fontFinder) newFace(builtIn *sfnt.Font, size float64) font.Face {
	face := &fallbackFace{options: opentype.FaceOptions{Size: size, DPI: 72}, finder: f, others: map[*sfnt.Font]font.Face{}}
	face.Face, _ = opentype.NewFace(builtIn, &face.options) // it cannot fail
	return face
}

func (f *fallbackFace) faceFor(r rune) font.Face {
	if isBuiltIn(r) {
		return f.Face
	}
	other := f.finder.find(r)
	if other == nil {
		return f.Face
	}
	if f.others[other] == nil {
		f.others[other], _ = opentype.NewFace(other, &f.options)
	}
	return f.others[other]
}

func (f *fallbackFace) Glyph(dot fixed.Point26_6, r rune) (image.Rectangle, image.Image, image.Point, fixed.Int26_6, bool) {
	return f.faceFor(r).Glyph(dot, r)
}

func (f *fallbackFace) GlyphBounds(r rune) (fixed.Rectangle26_6, fixed.Int26_6, bool) {
	return f.faceFor(r).GlyphBounds(r)
}

func (f *fallbackFace) GlyphAdvance(r rune) (fixed.Int26_6, bool) {
	return f.faceFor(r).GlyphAdvance(r)
}
