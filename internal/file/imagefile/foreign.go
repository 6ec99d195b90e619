package imagefile

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
)

// foreignFormats are neither read nor written. Knowing them lets an error name the format, and keeps PNG bytes out of
// a file called photo.avif.
var foreignFormats = []*Format{
	{name: "AVIF", extensions: []string{"avif"}, matches: hasBrand("avif", "avis")},
	{name: "HEIC", extensions: []string{"heic", "heif", "hif"}, matches: hasBrand("hei", "hev")},
	{name: "JPEG XL", extensions: []string{"jxl"}, matches: startsWith("\xff\x0a", "\x00\x00\x00\x0cJXL ")},
	{name: "JPEG 2000", extensions: []string{"jp2", "j2k", "jpx"}, matches: startsWith("\xff\x4f\xff\x51", "\x00\x00\x00\x0cjP  ")},
	{name: "JPEG XR", extensions: []string{"jxr"}, matches: startsWith("II\xbc\x01")},
	{name: "OpenEXR", extensions: []string{"exr"}, matches: startsWith("\x76\x2f\x31\x01")},
	{name: "Photoshop's PSD", extensions: []string{"psd", "psb"}, matches: startsWith("8BPS\x00")},
	{name: "SVG", extensions: []string{"svg"}, matches: func(head string) bool { return rootElement(head) == "svg" }},
	{name: "PDF", extensions: []string{"pdf"}, matches: startsWith("%PDF-"), document: true},
	{
		// Others look like TIFF until their tags are read.
		name: "camera raw", extensions: []string{"arw", "cr2", "cr3", "dng", "nef", "orf", "pef", "raf", "rw2"},
		matches: startsWith("????ftypcrx ", "FUJIFILMCCD-RAW", "IIRO\x08", "IIRS\x08", "MMOR\x00", "IIU\x00"),
	},
	{name: "MP4", extensions: []string{"mp4", "m4v"}, matches: startsWith("????ftypiso", "????ftypmp4", "????ftypM4V"), video: true},
	{name: "QuickTime", extensions: []string{"mov"}, matches: startsWith("????ftypqt"), video: true},
	{name: "Matroska or WebM", extensions: []string{"mkv", "webm"}, matches: startsWith("\x1a\x45\xdf\xa3"), video: true},
	{name: "AVI", extensions: []string{"avi"}, matches: startsWith("RIFF????AVI "), video: true},
	{name: "ICO", extensions: []string{"ico"}, matches: startsWith("\x00\x00\x01\x00?\x00???\x00")},
}

// hasBrand matches an ISO media file whose major brand, or a compatible one, starts with one of the prefixes.
func hasBrand(prefixes ...string) func(string) bool {
	return func(head string) bool {
		if !startsWith("????ftyp")(head) {
			return false
		}
		box := head[:min(uint32(len(head)), binary.BigEndian.Uint32([]byte(head[:4])))]
		for at := 8; at+4 <= len(box); at += 4 {
			if startsWith(prefixes...)(box[at:]) {
				return true
			}
		}
		return false
	}
}

// rootElement returns, in lower case, the name that the document type or the first element of XML or HTML gives.
func rootElement(text string) string {
	text = strings.TrimPrefix(text, "\ufeff")
	for {
		switch text = strings.TrimSpace(text); {
		case strings.HasPrefix(text, "<?"):
			_, text, _ = strings.Cut(text, "?>")
		case strings.HasPrefix(text, "<!--"):
			_, text, _ = strings.Cut(text, "-->")
		case strings.HasPrefix(text, "<"):
			name := strings.TrimPrefix(strings.ToLower(text[1:]), "!doctype ")
			return name[:max(strings.IndexAny(name, " \t\r\n/>"), 0)]
		default:
			return ""
		}
	}
}

// describeUnknown says what a file is that no format has claimed. It looks further than a signature, since markup may
// open with comments, and a list of brands may be long.
func describeUnknown(r *bufio.Reader, wayOut string) string {
	peeked, _ := r.Peek(4 << 10) // What could be read is enough for a hint.
	head := string(peeked)
	if i := slices.IndexFunc(foreignFormats, func(f *Format) bool { return f.matches(head) }); i >= 0 {
		return fmt.Sprintf("%s cannot be read; %s", foreignFormats[i], wayOut)
	}
	switch {
	case hasBrand("mif1", "msf1")(head):
		return "HEIF cannot be read; " + wayOut
	case slices.Contains([]string{"html", "head", "body", "meta", "title", "script"}, rootElement(head)):
		return "unknown format; it is a web page, so download the image itself"
	}
	return "unknown format; if it is an image, " + wayOut
}
