// Package y4m reads and writes YUV4MPEG2, the raw video that ffmpeg, mpv and encoders pipe to each other: a line of
// tags, then for each frame a line that starts with FRAME and the planes of its samples.
//
// Odd sizes work, and their chroma planes round up. A line of tags may have 4096 bytes. Every tag is kept, each frame's too,
// except that W, H and A follow the new size, and XYSCSS, which repeats C, is dropped from a header longer than the 96 bytes
// that ffmpeg 5 reads. A is exact if both terms fit 16 bits, and an unknown aspect stays unknown. Ip and I? are accepted, and
// the interlaced It, Ib and Im are refused.
//
// Start with header.go, then reader.go and writer.go. samples.go converts samples of over 8 bits, and
// pad.go draws bars. format.go identifies Y4M in the table of formats.
package y4m

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/limit"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// Signature starts every stream.
const Signature = "YUV4MPEG2"

const (
	// legacySampling is the tag that gave the sampling before the C tag existed. ffmpeg writes both.
	legacySampling = "XYSCSS="
	// ffmpegHeaderSize is the longest first line that ffmpeg 5 reads, with its newline.
	ffmpegHeaderSize = 96
)

// A Header describes a progressive stream.
type Header struct {
	// Size is within the library's limits.
	Size image.Point

	sampling sampling
	// aspect is the pixel aspect ratio. It has a term of 0 when that is unknown.
	aspect ratio
	// tags are as they were read, and in that order. Size and aspect override W, H and A.
	tags []string
}

// A sampling is the meaning of a C tag.
type sampling struct {
	pixel.Layout
	bits int
}

// samplings holds the values of the C tag. The sitings of 8-bit 4:2:0 are those that ffmpeg gives them. The other tags
// name none, and get that of MPEG-2, H.264 and HEVC, which such streams are decoded from.
var samplings = func() map[string]sampling {
	left := func(x, y int) pixel.Layout { return pixel.Layout{Subsampling: image.Pt(x, y), Left: true} }
	all := map[string]sampling{
		"420":      {pixel.Layout{Subsampling: image.Pt(2, 2)}, 8},
		"420jpeg":  {pixel.Layout{Subsampling: image.Pt(2, 2)}, 8},
		"420paldv": {pixel.Layout{Subsampling: image.Pt(2, 2), Left: true, Top: true}, 8},
		"420mpeg2": {left(2, 2), 8},
		"411":      {left(4, 1), 8},
		"422":      {left(2, 1), 8},
		"444":      {left(1, 1), 8},
		"mono":     {pixel.Layout{}, 8},
	}
	for prefix, layout := range map[string]pixel.Layout{"420p": left(2, 2), "422p": left(2, 1), "444p": left(1, 1), "mono": {}} {
		layout.Is16Bit = true
		for _, bits := range []int{9, 10, 12, 14, 16} {
			all[prefix+strconv.Itoa(bits)] = sampling{layout, bits}
		}
	}
	return all
}()

// parseHeader takes what follows the signature on the first line.
func parseHeader(line string) (Header, error) {
	h := Header{tags: strings.FieldsFunc(line, func(r rune) bool { return r == ' ' })}
	var name, legacyName string
	for _, tag := range h.tags {
		ok := true
		switch value := tag[1:]; tag[0] {
		case 'W':
			h.Size.X, ok = parseNumber(value)
		case 'H':
			h.Size.Y, ok = parseNumber(value)
		case 'A':
			h.aspect, ok = parseRatio(value)
		case 'F':
			_, ok = parseRatio(value)
		case 'C':
			name, ok = value, value != ""
		case 'I':
			if order, interlaced := fieldOrders[value]; interlaced {
				return Header{}, fmt.Errorf("the video is interlaced (%s, %s), and resizing would blend its fields; "+
					"deinterlace it first, as with ffmpeg's -vf bwdif", tag, order)
			}
			ok = value == "p" || value == "?"
		case 'X':
			if value, found := strings.CutPrefix(tag, legacySampling); found {
				legacyName = strings.ToLower(value)
			}
		}
		if !ok {
			return Header{}, fmt.Errorf("the Y4M header is damaged at the tag %.40q", tag)
		}
	}
	if !h.has('W') || !h.has('H') {
		return Header{}, errors.New("the Y4M header is damaged: it lacks the width or the height")
	}
	name = cmp.Or(name, legacyName, "420jpeg")
	var known bool
	if h.sampling, known = samplings[name]; !known {
		return Header{}, fmt.Errorf("the Y4M pixel format %.40q cannot be read; convert it, as with ffmpeg's -pix_fmt yuv444p", name)
	}
	return h, limit.Check(h.Size.X, h.Size.Y)
}

var fieldOrders = map[string]string{"t": "top field first", "b": "bottom field first", "m": "mixed"}

func parseNumber(text string) (int, bool) {
	n, err := strconv.ParseUint(text, 10, 31)
	return int(n), err == nil
}

func (h Header) has(letter byte) bool {
	return slices.ContainsFunc(h.tags, func(tag string) bool { return tag[0] == letter })
}

// Resized returns the header for frames of the given size that show a part of h's, width by height pixels.
// The pixel aspect ratio changes so that the display aspect ratio does not.
func (h Header) Resized(size image.Point, width, height float64) Header {
	h.Size = size
	h.aspect = h.aspect.times(width * float64(size.Y) / (height * float64(size.X)))
	return h
}

// PixelAspect returns a pixel's width on screen over its height, which is taken to be 1 when it is unknown.
func (h Header) PixelAspect() float64 {
	if h.aspect.num == 0 || h.aspect.den == 0 {
		return 1
	}
	return float64(h.aspect.num) / float64(h.aspect.den)
}

// Subsampling returns how many luma samples share a chroma sample, across and down. It is 1 by 1 without chroma.
func (h Header) Subsampling() image.Point { return cmp.Or(h.sampling.Subsampling, image.Pt(1, 1)) }

// sitingTags holds the C tag for each siting of 8-bit 4:2:0, the only format that has a choice of them.
var sitingTags = [...]string{
	gpuresize.SitingCenter: "420jpeg", gpuresize.SitingLeft: "420mpeg2", gpuresize.SitingTopLeft: "420paldv",
}

// SetSiting says where the chroma lies, and changes the tags to match where the format has one for that. It returns the
// C tag that named another siting, if there was one.
func (h *Header) SetSiting(siting gpuresize.Siting) (overruled string) {
	before := h.sampling
	h.sampling.Left, h.sampling.Top = siting != gpuresize.SitingCenter, siting == gpuresize.SitingTopLeft
	name := sitingTags[siting]
	if h.sampling == before || h.sampling != samplings[name] {
		return ""
	}
	if !h.has('C') {
		h.tags = append(h.tags, "C")
	}
	for i, tag := range h.tags {
		switch {
		case tag[0] == 'C':
			if slices.Contains(sitingTags[:], tag[1:]) {
				overruled = tag
			}
			h.tags[i] = "C" + name
		case strings.HasPrefix(tag, legacySampling):
			h.tags[i] = legacySampling + strings.ToUpper(name)
		}
	}
	return overruled
}

// NewFrame returns a blank frame for the stream.
func (h Header) NewFrame() *Frame { return &Frame{Image: pixel.NewPlanar(h.sampling.Layout, h.Size)} }

// FramesIn returns how many frames a stream of so many bytes has, or more if its frames have tags.
func (h Header) FramesIn(size int64) int {
	return int((size - int64(len(h.line()))) / int64(len(frameMarker)+1+h.sampling.Bytes(h.Size)))
}

// line returns the stream's first line.
func (h Header) line() string {
	tags := slices.Clone(h.tags)
	for i, tag := range tags {
		switch tag[0] {
		case 'W':
			tags[i] = fmt.Sprintf("W%d", h.Size.X)
		case 'H':
			tags[i] = fmt.Sprintf("H%d", h.Size.Y)
		case 'A':
			tags[i] = fmt.Sprintf("A%d:%d", h.aspect.num, h.aspect.den)
		}
	}
	join := func() string { return Signature + " " + strings.Join(tags, " ") + "\n" }
	if len(join()) > ffmpegHeaderSize && h.has('C') {
		// Longer numbers must not make the stream unreadable, and this tag only repeats C.
		tags = slices.DeleteFunc(tags, func(tag string) bool { return strings.HasPrefix(tag, legacySampling) })
	}
	return join()
}
