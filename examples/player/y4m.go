package main

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/gpuresize/gpuresize"
)

const (
	usage   = "ffmpeg -i in.mp4 -f yuv4mpegpipe - | player"
	maxSide = 16384
)

// A video is a Y4M stream: a line of tags, then for each frame a line that starts with FRAME, and its planes.
type video struct {
	input  *bufio.Reader
	planes [3]plane
	bits   int
	// shape has the proportions of the picture on screen, where its pixels need not be square.
	shape image.Point
	// period is the seconds that a frame lasts.
	period  float64
	options gpuresize.Options
	frames  int
}

// A plane holds Y, Cb or Cr. A sample of over 8 bits is in the low bits of a little-endian word.
type plane struct {
	size    image.Point
	samples []byte
}

var (
	pixelFormat  = regexp.MustCompile(`^(?:(420)(?:jpeg|mpeg2|paldv)|(411|420|422|444)(?:p(9|10|12|14|16))?)$`)
	subsamplings = map[string]image.Point{"411": {4, 1}, "420": {2, 2}, "422": {2, 1}, "444": {1, 1}}
)

// openVideo reads the stream's header.
func openVideo(input io.Reader) (*video, error) {
	v := &video{input: bufio.NewReader(input), bits: 8}
	line, err := v.input.ReadSlice('\n')
	tags, isY4M := strings.CutPrefix(string(line), "YUV4MPEG2 ")
	if !isY4M {
		return nil, errors.New("standard input has no Y4M video; try " + usage)
	} else if err != nil {
		return nil, fmt.Errorf("the Y4M header has no end: %w", err)
	}
	var size, rate, aspect image.Point
	format := "420jpeg"
	v.options.LimitedRange = true
	for tag := range strings.FieldsSeq(tags) {
		switch value := tag[1:]; {
		case tag[0] == 'W':
			size.X, err = number(value)
		case tag[0] == 'H':
			size.Y, err = number(value)
		case tag[0] == 'F':
			rate, err = ratio(value)
		case tag[0] == 'A':
			aspect, err = ratio(value)
		case tag[0] == 'C':
			format = value
		case tag == "XCOLORRANGE=FULL":
			v.options.LimitedRange = false
		case tag == "It" || tag == "Ib" || tag == "Im":
			return nil, errors.New("the video is interlaced; give ffmpeg -vf bwdif")
		}
		if err != nil {
			return nil, fmt.Errorf("the Y4M header is damaged at the tag %.40q", tag)
		}
	}
	if min(size.X, size.Y) < 1 || max(size.X, size.Y) > maxSide {
		return nil, fmt.Errorf("the video is %dx%d, and each side must be from 1 to %d", size.X, size.Y, maxSide)
	}
	// A ratio of 0:0 means that it is unknown.
	rate, aspect = cmp.Or(rate, image.Pt(25, 1)), cmp.Or(aspect, image.Pt(1, 1))
	v.period = float64(rate.Y) / float64(rate.X)
	v.shape = image.Pt(size.X*aspect.X, size.Y*aspect.Y)
	if size.Y > 576 || size.X >= 1280 { // the second is HD that was cropped to a film's shape
		v.options.Matrix = gpuresize.MatrixBT709
	}
	return v, v.setFormat(format, size)
}

// setFormat applies the C tag. Where that names no siting, the chroma is where H.264 and HEVC have it by default.
func (v *video) setFormat(format string, size image.Point) error {
	parts := pixelFormat.FindStringSubmatch(format)
	if parts == nil {
		return fmt.Errorf("the pixel format %.40q cannot be shown; give ffmpeg -pix_fmt yuv420p", format)
	}
	v.bits, _ = number(cmp.Or(parts[3], "8"))
	by := subsamplings[parts[1]+parts[2]]
	chroma := plane{size: image.Pt((size.X+by.X-1)/by.X, (size.Y+by.Y-1)/by.Y)}
	v.planes = [3]plane{{size: size}, chroma, chroma}
	switch format {
	case "420", "420jpeg":
		v.options.Siting = gpuresize.SitingCenter
	case "420paldv":
		v.options.Siting = gpuresize.SitingTopLeft
	default:
		v.options.Siting = gpuresize.SitingLeft
	}
	return nil
}

func number(text string) (int, error) {
	n, err := strconv.ParseUint(text, 10, 31)
	return int(n), err
}

// ratio reads two numbers around a colon. If either is 0, both are.
func ratio(text string) (image.Point, error) {
	first, second, _ := strings.Cut(text, ":")
	x, errX := number(first)
	y, errY := number(second)
	if x == 0 || y == 0 {
		x, y = 0, 0
	}
	return image.Pt(x, y), cmp.Or(errX, errY)
}

// next returns the planes of the next frame, which last until the next call, or io.EOF after the last frame.
func (v *video) next() ([]plane, error) {
	line, err := v.input.ReadSlice('\n')
	if v.frames++; len(line) == 0 {
		return nil, err
	} else if err != nil || !bytes.HasPrefix(line, []byte("FRAME")) {
		return nil, fmt.Errorf("frame %d does not start with a FRAME line", v.frames)
	}
	for i := range v.planes {
		p := &v.planes[i]
		if p.samples == nil {
			p.samples = make([]byte, p.size.X*p.size.Y*((v.bits+7)/8))
		}
		if _, err := io.ReadFull(v.input, p.samples); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, fmt.Errorf("the video ends in the middle of frame %d", v.frames)
		} else if err != nil {
			return nil, err
		}
	}
	return v.planes[:], nil
}
