// Package trailer finds out what follows the end of an image file: padding, the further images of a pipe, or the video of a
// motion photo.
//
// Start with trailer.go. skip.go finds where an image of each format ends, without decoding it.
package trailer

import (
	"bufio"
	"bytes"
	"io"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Contents is what follows an image, apart from padding.
type Contents struct {
	Images int
	// Video means an MP4 or QuickTime file, and Unknown any other data.
	Video, Unknown bool
	// More means that the reading stopped at a limit.
	More bool
}

// The limits end the reading of a pipe that has no end.
const (
	MaxImages = 1000
	maxBytes  = 256 << 20
)

// Read consumes r, which starts just after an image. An error of r counts as its end.
func Read(r io.Reader) (c Contents) {
	bounded := &io.LimitedReader{R: r, N: maxBytes}
	in := &reader{bufio.NewReader(bounded)}
	for in.skipPadding() {
		switch skip := skipperFor(string(in.peek(headSize))); {
		case c.Images == MaxImages:
			c.More = true
			return c
		case skip != nil:
			c.Images++
			skip(in)
		default:
			c.Video = in.findVideo()
			c.Unknown = !c.Video
			return c
		}
	}
	c.More = bounded.N == 0
	return c
}

// Warn names the images and the video, which are lost. Unknown data is left to the caller.
func (c Contents) Warn(warnf func(format string, args ...any)) {
	const remedy = "split them into files, or pipe a video as Y4M"
	switch {
	case c.Images > 0 && c.More:
		warnf("at least %d more images follow it, and are dropped; %s", c.Images, remedy)
	case c.Images > 1:
		warnf("%d more images follow it, and are dropped; %s", c.Images, remedy)
	case c.Images == 1:
		warnf("1 more image follows it, and is dropped; %s", remedy)
	}
	if c.Video {
		warnf("it is a motion photo, and its video is dropped")
	}
}

// A reader gives zeros, or nothing, once its input has ended.
type reader struct{ *bufio.Reader }

func (r *reader) peek(n int) []byte {
	data, _ := r.Peek(n)
	return data
}

// buffered returns at least n bytes, unless the input ends, and as many more as are at hand.
func (r *reader) buffered(n int) []byte {
	r.peek(n)
	return r.peek(r.Buffered())
}

func (r *reader) skip(n int64) { _, _ = r.Discard(int(min(max(n, 0), maxBytes))) }

func (r *reader) byte() byte {
	b, _ := r.ReadByte()
	return b
}

func (r *reader) ended() bool { return len(r.peek(1)) == 0 }

// skipPadding passes over the bytes with which cameras fill a block, and white space. It reports whether anything follows.
func (r *reader) skipPadding() bool {
	isPadding := func(b byte) bool { return b == 0 || b == 0xff || b == ' ' || b >= '\t' && b <= '\r' }
	for {
		// A byte is judged with the next one in view, since 0xff may start a JPEG.
		data := r.buffered(2)
		if len(data) < 2 {
			return len(data) == 1 && !isPadding(data[0])
		}
		for i, b := range data[:len(data)-1] {
			if !isPadding(b) || b == 0xff && data[i+1] == startOfImage {
				r.skip(int64(i))
				return true
			}
		}
		r.skip(int64(len(data) - 1))
	}
}

// findVideo looks for the file type box of a video. Makers put it after headers of their own.
func (r *reader) findVideo() bool {
	const box, brandSize = "ftyp", 4
	for {
		data := r.buffered(len(box) + brandSize)
		if len(data) < len(box)+brandSize {
			return false
		}
		switch at := bytes.Index(data, []byte(box)); {
		case at < 0:
			r.skip(int64(len(data) - len(box) + 1))
		case at > 0:
			r.skip(int64(at))
		case picture.HasSignature(string(data[len(box):][:brandSize]), "mp4?", "iso?", "qt  ", "3gp?", "avc1", "M4V "):
			return true
		default:
			r.skip(1)
		}
	}
}
