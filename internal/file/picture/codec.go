// Package picture holds the types that all image formats share. Pixels are in the image types that the back ends run
// fastest on, and a Layout records the file's channels and depth, so that they can be written again.
//
// Start with codec.go, the interface that each format implements, then picture.go, and stream.go for a picture that comes
// in bands, which band.go allocates and copies, and reduced.go repairs at the border. source.go and lookahead.go are a
// decoder's input, and errors.go has its failures. convert.go makes a Picture of any image.
// rows.go, frames.go and indexed.go convert pixels for codecs, and metadata.go, orient.go and alpha.go modify a picture.
package picture

import (
	"context"
	"fmt"
	"image"
	"io"
	"slices"
)

// A Codec reads and writes one image format. Each format's package has one, in format.go.
type Codec interface {
	// Match reports whether a file that starts with head, of up to HeadSize bytes, has this format.
	Match(head string) bool
	// Fit returns the nearest layout that the format holds.
	Fit(l Layout) Layout
	// Capabilities returns what the format holds besides its layouts.
	Capabilities() Capabilities
	// Open reads the header, and allocates no memory for pixels.
	Open(in *Source) (Header, error)
	// Encode writes p, whose layout is a result of Fit and whose size is within the Capabilities.
	Encode(w io.Writer, p *Picture, opts EncodeOptions) error
}

// A StreamEncoder is a Codec that can write a still without holding all of it. Its Encode passes a still to
// EncodeStream, through [StreamOf].
type StreamEncoder interface {
	// EncodeStream is Encode for a stream. It chooses the height of the bands, and returns an error of Read as it is.
	EncodeStream(w io.Writer, s *Stream, opts EncodeOptions) error
}

// Capabilities describe what a Codec can write.
type Capabilities struct {
	// MaxSide is the most pixels a side, or 0 when the library's own limit comes first.
	MaxSide int
	// Holds is the metadata that Encode writes. MaxEXIF, MaxXMP and MaxICC are the most bytes of each, or 0 for no limit.
	// Longer XMP is continued in ExtendedXMP.
	Holds                   Holds
	MaxEXIF, MaxXMP, MaxICC int
	// Animation means that Encode writes a Picture's Animation.
	Animation bool
	// Palette says which stills Encode takes as an image.Paletted.
	Palette PaletteSupport
	// YCbCr means that Encode takes an image.YCbCr without conversion. See [EncodeOptions.ChromaRatio].
	YCbCr bool
}

// A Header is what is known of a file before its pixels are read, and the way to read them.
type Header struct {
	Size image.Point
	// Frames is the length of an animation, and 0 for a still.
	Frames int
	// Alpha means that the file has an alpha channel. Only a format whose default output depends on that need set it.
	Alpha bool
	// Sparse means that a few bytes of such a file can stand for pixels that take much memory or time.
	Sparse bool
	// MinBytes, if positive, is a file size below which the codec takes the file for a decompression bomb.
	MinBytes int64
	// PixelBytes is the memory of a pixel that Decode returns, where that is more than 4.
	PixelBytes int
	// A codec sets one of Stream and Decode, which is then called once. Stream is for a still that can be read in bands.
	// It allocates no memory for pixels, which is left to the first Read. Decode reads all the pixels.
	Stream func() (*Stream, error)
	Decode func() (*Picture, error)
}

// EncodeOptions say how to write a file. Each format ignores those that it has no use for.
type EncodeOptions struct {
	// Quality is from 1 to 100, for lossy formats. Zero means DefaultQuality.
	Quality int
	// Subsampling is for JPEG.
	Subsampling Subsampling
	// Compression is from 1, the fastest, to 9, the smallest, for lossless formats. Zero chooses by the content.
	Compression int
	// Lossless asks for exact pixels from a format that has both kinds.
	Lossless bool
	// PixelRatio is the output's area over that of the source's crop, or 0 if it is not known. For an enlarged crop it is
	// over that of the whole source. Where it is up to 1 and Quality is zero, a JPEG from a JPEG takes its quality from the source.
	PixelRatio float64
	// Copied means that each pixel is a copy of one in the source.
	Copied bool
	// Threads is the most goroutines to use. Zero means one for each core.
	Threads int
	// Warn, unless nil, is told of what the file cannot keep.
	Warn func(message string)
	// Rewrite, unless nil, replaces bytes that have been written, at an offset from the file's start. It is nil for a pipe.
	Rewrite io.WriterAt
	// Context may be nil. Once it is done, the writer and a stream's Read fail.
	Context context.Context
}

// Canceled returns the error of the Context. An encoder calls it in any loop that may run for 10 ms without a write or a Read.
func (o EncodeOptions) Canceled() error { return contextErr(o.Context) }

func contextErr(ctx context.Context) error {
	if ctx == nil {
		return nil
	}
	return ctx.Err()
}

// Warnf passes a message to Warn, if that is set.
func (o EncodeOptions) Warnf(format string, args ...any) {
	if o.Warn != nil {
		o.Warn(fmt.Sprintf(format, args...))
	}
}

// DefaultQuality is above the customary 75, whose ringing would undo what a careful resize gained.
const DefaultQuality = 90

// HasSignature reports whether head starts with any of the signatures, in which "?" stands for any byte.
func HasSignature(head string, signatures ...string) bool {
	return slices.ContainsFunc(signatures, func(signature string) bool {
		for i := range len(signature) {
			if i >= len(head) || signature[i] != '?' && signature[i] != head[i] {
				return false
			}
		}
		return true
	})
}
