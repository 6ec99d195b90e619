// Package imagefile reads and writes image files. It hands pixels over in the types that the back ends run fastest on,
// and remembers which channels and depth the file had, so that they can be written again.
package imagefile

import (
	"fmt"
	"image"
	"io"
	"path/filepath"
	"slices"
	"strings"
)

// A Format is a kind of image file.
type Format struct {
	name       string
	extensions []string
	// matches reports whether a file that starts with head, of up to headSize bytes, has this format.
	matches func(head string) bool
	// open reads the header and no pixel. It is nil for a format that is only recognised.
	open func(in *source) (header, error)
	// fit returns the nearest layout that the format holds.
	fit func(Layout) Layout
	// encode is nil for a format that is only recognised.
	encode func(w io.Writer, p *Picture, opts EncodeOptions) error
	// maxSide is the most pixels a side, or 0 when the library's own limit comes first.
	maxSide int
	// animates means that encode writes a Picture's Animation.
	animates        bool
	video, document bool
}

// A header is what is known of a file before its pixels are read, and the way to read them.
type header struct {
	size image.Point
	// frames is the length of an animation, and 0 for a still.
	frames int
	decode func() (*Picture, error)
}

// EncodeOptions say how to write a file. Each format ignores those that it has no use for.
type EncodeOptions struct {
	// Quality is from 1 to 100, for lossy formats. Zero means DefaultQuality.
	Quality int
	// Compression is from 1, the fastest, to 9, the smallest, for lossless formats. Zero chooses by the content.
	Compression int
	// Lossless asks for exact pixels from a format that has both kinds.
	Lossless bool
	// Threads is the most goroutines to use. Zero means one for each core.
	Threads int
	// Warn, unless nil, is told of what the file cannot keep.
	Warn func(message string)
}

func (o EncodeOptions) warn(format string, args ...any) {
	if o.Warn != nil {
		o.Warn(fmt.Sprintf(format, args...))
	}
}

// DefaultQuality is above the customary 75, whose ringing would undo what a careful resize gained.
const DefaultQuality = 90

// Y4M is here to be asked for by name. Package y4m reads and writes it, and no method that takes a Layout or a Picture
// serves it.
var Y4M = &Format{name: "Y4M", extensions: []string{"y4m"}, matches: startsWith("YUV4MPEG2"), video: true}

// formats lists the supported formats, then those that are recognised so that an error can name them.
var formats = slices.Concat(
	[]*Format{pngFormat, jpegFormat, gifFormat, bmpFormat, tiffFormat, webpFormat}, netpbmFormats, []*Format{Y4M}, foreignFormats)

// String returns the format's name, such as "PNG".
func (f *Format) String() string { return f.name }

func (f *Format) writable() bool { return f.encode != nil || f == Y4M }

// Names lists the formats that can be written, as [ParseFormat] takes them.
func Names() []string {
	var names []string
	for _, f := range formats {
		if f.writable() {
			names = append(names, strings.ToLower(f.name))
		}
	}
	return names
}

// ParseFormat returns the format to write, from its name or one of its extensions, in any letter case.
func ParseFormat(name string) (*Format, error) {
	f, err := byExtension(strings.TrimPrefix(strings.TrimSpace(name), "."))
	if f == nil && err == nil {
		err = fmt.Errorf("unknown format %q; use one of %s", name, strings.Join(Names(), ", "))
	}
	return f, err
}

// FormatOfPath returns the format to write that a file name asks for, or nil when it has no image's extension.
// It fails for an image format that cannot be written.
func FormatOfPath(path string) (*Format, error) {
	return byExtension(strings.TrimPrefix(filepath.Ext(path), "."))
}

func byExtension(extension string) (*Format, error) {
	i := slices.IndexFunc(formats, func(f *Format) bool { return slices.Contains(f.extensions, strings.ToLower(extension)) })
	switch {
	case i < 0:
		return nil, nil
	case formats[i].writable():
		return formats[i], nil
	case formats[i].video:
		return nil, NoImageError(formats[i].name + ` cannot be written; write Y4M to "-", and pipe it into: ffmpeg -i - OUT`)
	case formats[i].document:
		return nil, NoImageError(formats[i].name + " cannot be written; use one of " + strings.Join(Names(), ", "))
	default:
		return nil, fmt.Errorf("%s cannot be written; use one of %s", formats[i], strings.Join(Names(), ", "))
	}
}

// Fit returns the layout nearest to l that the format holds.
func (f *Format) Fit(l Layout) Layout { return f.fit(l) }

// Animates reports whether the format holds an Animation.
func (f *Format) Animates() bool { return f.animates }

// CheckSize reports a size that the format cannot hold.
func (f *Format) CheckSize(size image.Point) error {
	if f.maxSide > 0 && max(size.X, size.Y) > f.maxSide {
		return fmt.Errorf("%dx%d is over %s's limit of %d pixels a side; use another format", size.X, size.Y, f, f.maxSide)
	}
	return nil
}

// Encode writes p, which comes from [Picture.Blank] for this format.
func (f *Format) Encode(w io.Writer, p *Picture, opts EncodeOptions) error {
	if f.fit(p.Layout) != p.Layout {
		return fmt.Errorf("%s cannot hold %s", f, p.Layout)
	}
	if err := f.CheckSize(p.Image.Bounds().Size()); err != nil {
		return err
	}
	suited := *p
	suited.Metadata.suit(p.Layout, opts)
	return f.encode(w, &suited, opts)
}

// startsWith matches any of the signatures, in which "?" stands for any byte.
func startsWith(signatures ...string) func(string) bool {
	return func(head string) bool {
		return slices.ContainsFunc(signatures, func(signature string) bool {
			for i := range len(signature) {
				if i >= len(head) || signature[i] != '?' && signature[i] != head[i] {
					return false
				}
			}
			return true
		})
	}
}
