// Package formats is the table of file formats. It finds a format by name, extension or content, and reads and writes
// pictures through that format's codec.
//
// Start with table.go. format.go has the lookups by name and the writing side, reader.go the detection and the reading
// side, and unsupported.go the formats that are recognised only so that an error can name them.
package formats

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/loss"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A Format is a row of the table. All its methods are safe to call on any row: one without still images fails in Encode.
type Format struct {
	name       string
	extensions []string
	kind       kind
	codec      picture.Codec
	// output names the format that is written in place of a read-only one.
	output string
}

// A kind says what can be done with a format.
type kind int

const (
	kindStill kind = iota
	kindReadOnly
	kindVideo
	kindUnsupportedImage
	kindOtherImage
	kindUnsupportedVideo
	kindUnsupportedDocument
)

// still returns the row of an image format that is read and written.
func still(name string, codec picture.Codec, extensions ...string) *Format {
	return &Format{name: name, extensions: extensions, kind: kindStill, codec: codec}
}

// readOnly returns the row of an image format that cannot be requested as output. By default it is converted to output.
func readOnly(name string, codec picture.Codec, output string, extensions ...string) *Format {
	return &Format{name: name, extensions: extensions, kind: kindReadOnly, codec: codec, output: output}
}

// withoutStills returns the row of a format that is detected by match, but has no codec for still images.
func withoutStills(k kind, name string, match func(head string) bool, extensions ...string) *Format {
	return &Format{name: name, extensions: extensions, kind: k, codec: noCodec{name, match}}
}

// A noCodec detects a format, and fails to read or write a still image in it.
type noCodec struct {
	name  string
	match func(head string) bool
}

func (c noCodec) Match(head string) bool            { return c.match(head) }
func (noCodec) Fit(l picture.Layout) picture.Layout { return l }
func (noCodec) Capabilities() picture.Capabilities  { return picture.Capabilities{} }

func (c noCodec) Open(*picture.Source) (picture.Header, error) {
	return picture.Header{}, picture.Refusef("%s cannot be read; %s", c.name, convertHint)
}

func (c noCodec) Encode(io.Writer, *picture.Picture, picture.EncodeOptions) error {
	return fmt.Errorf("a still cannot be written as %s; name another format, such as PNG", c.name)
}

// String returns the format's name, such as "PNG".
func (f *Format) String() string { return f.name }

func (f *Format) writable() bool { return f.kind == kindStill || f.kind == kindVideo }

// DefaultOutput returns the format in which a file of format f is written when no format is requested.
// That is f itself, unless f is read-only. Then it is the format that its row names, or PNG where that would lose alpha.
func (f *Format) DefaultOutput(alpha bool) *Format {
	i := slices.IndexFunc(table, func(row *Format) bool { return row.name == f.output })
	switch {
	case i < 0:
		return f
	case alpha && !table[i].Fit(picture.Layout{Alpha: true}).Alpha:
		return find("png")
	}
	return table[i]
}

// OutputPath returns the name for a resized copy of path when no format is requested. That is path itself, unless it has
// the extension of a read-only format. Only then is hasAlpha called, which is [Reader.Alpha] of the file.
func OutputPath(path string, hasAlpha func() bool) string {
	extension := filepath.Ext(path)
	if f := find(strings.TrimPrefix(extension, ".")); f != nil && f.kind == kindReadOnly {
		return strings.TrimSuffix(path, extension) + "." + strings.Replace(f.DefaultOutput(hasAlpha()).extensions[0], "jpeg", "jpg", 1)
	}
	return path
}

// Names lists the formats that can be written, as [ParseFormat] takes them.
func Names() []string {
	var names []string
	for _, f := range table {
		if f.writable() {
			names = append(names, strings.ToLower(f.name))
		}
	}
	return names
}

// ParseFormat returns the format to write, from its name or one of its extensions, in any letter case.
func ParseFormat(name string) (*Format, error) {
	f, err := findWritable(strings.TrimPrefix(strings.TrimSpace(name), "."))
	if f == nil && err == nil {
		err = fmt.Errorf("unknown format %q; use one of %s", name, strings.Join(Names(), ", "))
	}
	return f, err
}

// FormatOfPath returns the format to write that a file name asks for, or nil when it has no image's extension.
// It fails for an image format that cannot be written.
func FormatOfPath(path string) (*Format, error) {
	return findWritable(strings.TrimPrefix(filepath.Ext(path), "."))
}

// find returns the row that has an extension, or nil.
func find(extension string) *Format {
	extension = strings.ToLower(extension)
	if i := slices.IndexFunc(table, func(f *Format) bool { return slices.Contains(f.extensions, extension) }); i >= 0 {
		return table[i]
	}
	return nil
}

// findWritable is find, with an error for a format that cannot be written.
func findWritable(extension string) (*Format, error) {
	switch f := find(extension); {
	case f == nil || f.writable():
		return f, nil
	case f.kind == kindUnsupportedVideo:
		return nil, NoImageError(f.name + ` cannot be written; write Y4M to "-", and pipe it into: ffmpeg -i - OUT`)
	case f.kind == kindUnsupportedDocument || f.kind == kindOtherImage:
		return nil, NoImageError(f.name + " cannot be written; use one of " + strings.Join(Names(), ", "))
	default:
		return nil, fmt.Errorf("%s cannot be written; use one of %s", f, strings.Join(Names(), ", "))
	}
}

// Fit returns the layout nearest to l that the format holds.
func (f *Format) Fit(l picture.Layout) picture.Layout { return f.codec.Fit(l) }

// Output returns what decides the losses of a picture with layout l in this format.
func (f *Format) Output(l picture.Layout, warn func(message string)) loss.Output {
	return loss.Output{Name: f.name, Capabilities: f.codec.Capabilities(), Layout: f.Fit(l), Warn: warn}
}

// Animates reports whether the format holds an Animation.
func (f *Format) Animates() bool { return f.codec.Capabilities().Animation }

// HoldsPalette reports whether the format holds a still with this palette and its indices.
func (f *Format) HoldsPalette(p color.Palette) bool { return f.codec.Capabilities().Palette.Holds(p) }

// Holds reports whether the format stores a kind of metadata.
func (f *Format) Holds(kind picture.Holds) bool { return f.codec.Capabilities().Holds&kind != 0 }

// CheckSize reports a size that the format cannot hold.
func (f *Format) CheckSize(size image.Point) error {
	if limit := f.codec.Capabilities().MaxSide; limit > 0 && max(size.X, size.Y) > limit {
		return picture.Limitf("%dx%d is over %s's limit of %d pixels a side; use another format", size.X, size.Y, f, limit)
	}
	return nil
}

// Encode writes p, which comes from [Format.Blank].
func (f *Format) Encode(w io.Writer, p *picture.Picture, opts picture.EncodeOptions) error {
	adjusted := *p
	if err := f.prepare(&adjusted, p.Image.Bounds().Size(), opts); err != nil {
		return err
	}
	return f.codec.Encode(w, &adjusted, opts)
}

// Streams reports whether EncodeStream holds only some rows at a time.
func (f *Format) Streams() bool {
	_, ok := f.codec.(picture.StreamEncoder)
	return ok
}

// EncodeStream is Encode for a still that comes in bands.
func (f *Format) EncodeStream(w io.Writer, s *picture.Stream, opts picture.EncodeOptions) error {
	encoder, ok := f.codec.(picture.StreamEncoder)
	if !ok {
		p, err := s.ReadAll()
		if err != nil {
			return err
		}
		return f.Encode(w, p, opts)
	}
	if err := f.prepare(&s.Picture, s.Size, opts); err != nil {
		return err
	}
	return encoder.EncodeStream(w, s, opts)
}

// prepare checks that the format holds a picture of this layout and size, and adjusts its metadata to the format.
func (f *Format) prepare(p *picture.Picture, size image.Point, opts picture.EncodeOptions) error {
	if f.codec.Fit(p.Layout) != p.Layout {
		return fmt.Errorf("%s cannot hold %s", f, p.Layout)
	}
	if err := f.CheckSize(size); err != nil {
		return err
	}
	f.Output(p.Layout, opts.Warn).Metadata(&p.Metadata)
	return nil
}

// Blank returns a picture to resize p into and then write in format f. It has as much of p's layout as f holds.
//
// Planar says that the resize can treat luma and chroma separately. JPEG to JPEG then never passes through RGB, and its
// chroma is resampled once, straight to the grid that is written.
func (f *Format) Blank(p *picture.Picture, size image.Point, planar bool) *picture.Picture {
	blank := &picture.Picture{Layout: f.codec.Fit(p.Layout), Metadata: p.Metadata}
	capabilities := f.codec.Capabilities()
	if _, ok := p.Image.(*image.YCbCr); ok && planar && capabilities.YCbCr {
		blank.Image = image.NewYCbCr(image.Rectangle{Max: size}, picture.EncodeOptions{}.ChromaRatio(p.Metadata.JPEG))
	} else {
		blank.Image = picture.NewImage(blank.Layout, size, p.Opaque())
	}
	return blank
}
