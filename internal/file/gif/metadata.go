package gif

import (
	"bytes"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// holds is the metadata that GIF can store.
const holds = picture.HoldsICC | picture.HoldsXMP | picture.HoldsComments

const (
	commentLabel   = 0xfe
	xmpApplication = "XMP DataXMP"
)

// xmpTrailer follows an XMP packet, which is stored as it is and not in sub-blocks. A reader that takes the packet's
// bytes for lengths lands somewhere in this countdown, and from there reaches the block terminator.
var xmpTrailer = func() []byte {
	countdown := []byte{1}
	for i := 255; i >= 0; i-- {
		countdown = append(countdown, byte(i))
	}
	return countdown
}()

// readText returns the rest of the current block, starting with the sub-block b. If raw is set, each sub-block's length is
// part of the text. All of a file's text shares the limit, and it returns nil beyond that.
func (f *File) readText(p *parser, b []byte, raw bool, limit int) (text []byte) {
	for ; len(b) > 0; b = p.subBlock() {
		if f.textSize += 1 + len(b); f.textSize > limit {
			f.Drop(picture.TextOverLimit)
			return nil
		}
		if raw {
			text = append(text, byte(len(b)))
		}
		text = append(text, b...)
	}
	return text
}

func (f *File) readXMP(p *parser, limit int) {
	text := f.readText(p, p.subBlock(), true, limit)
	if packet, _, _ := bytes.Cut(text, xmpTrailer[:3]); f.XMP == nil {
		f.XMP = packet
	}
}

func (w *writer) writeText() {
	if packet := w.opts.XMP; len(packet) > 0 {
		w.put(extensionIntroducer, applicationLabel, byte(len(xmpApplication)))
		w.put([]byte(xmpApplication)...)
		w.put(packet...)
		w.put(xmpTrailer...)
		w.put(0)
	}
	for _, comment := range w.opts.Text {
		w.put(extensionIntroducer, commentLabel)
		_, _ = w.Write([]byte(comment.Value))
		w.endBlock()
	}
}
