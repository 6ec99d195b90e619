package webp

import (
	"bufio"
	"bytes"
	"fmt"
	"image"
	"io"

	xwebp "golang.org/x/image/webp"

	"github.com/gpuresize/gpuresize/internal/file/animation"
)

// Frames composites each frame in turn on one canvas. As in browsers, that starts transparent, whatever background
// colour the file names.
func (f *File) Frames(yield func(animation.Frame, error) bool) {
	if !f.animated {
		m, err := f.still.decode()
		yield(animation.Frame{Image: m}, err)
		return
	}
	canvas := image.NewNRGBA(image.Rectangle{Max: f.Size})
	var disposed image.Rectangle
	left := f.Count
	for c, err := range f.body.children {
		if err == nil && c.name != "ANMF" {
			continue
		}
		var fr frame
		if err == nil {
			fr, err = f.readFrame(c)
		}
		if err == nil {
			animation.Clear(canvas, disposed)
			err = fr.draw(canvas)
		}
		if err != nil {
			yield(animation.Frame{}, fmt.Errorf("frame %d: %w", f.Count-left+1, err))
			return
		}
		if left--; !yield(animation.Frame{Image: canvas, Delay: fr.delay}, nil) || left == 0 {
			return
		}
		if disposed = (image.Rectangle{}); fr.flags&disposeBackground != 0 {
			disposed = fr.rect
		}
	}
}

func (fr frame) draw(canvas *image.NRGBA) error {
	m, err := fr.decode()
	if err != nil {
		return err
	}
	if m.Rect = fr.rect; fr.flags&noBlend != 0 {
		animation.Copy(canvas, m, fr.rect)
		return nil
	}
	for y := fr.rect.Min.Y; y < fr.rect.Max.Y; y++ {
		blend(animation.Row(canvas, fr.rect, y), animation.Row(m, fr.rect, y))
	}
	return nil
}

// blend composites src over dst. Both have straight alpha.
func blend(dst, src []byte) {
	for ; len(src) > 0; dst, src = dst[4:], src[4:] {
		switch src[3] {
		case 0:
		case 255:
			copy(dst[:4], src)
		default:
			over, under := 255*int(src[3]), int(dst[3])*(255-int(src[3]))
			total := over + under
			for c := range 3 {
				dst[c] = uint8((int(src[c])*over + int(dst[c])*under + total/2) / total)
			}
			dst[3] = uint8((total + 127) / 255)
		}
	}
}

// decode decodes the frame with x/image/webp. It wraps the frame in a WebP file of its own, whose flags agree with its
// chunks.
func (fr frame) decode() (out *image.NRGBA, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("its pixels are not valid: %v", cause)
		}
	}()
	if err := fr.checkGroups(); err != nil {
		return nil, err
	}
	start := buffers{[]byte("WEBP")}
	chunks := []chunk{fr.color}
	if fr.alpha.file != nil {
		start, chunks = append(start, extendedHeader(hasAlpha, fr.rect.Size())...), []chunk{fr.alpha, fr.color}
	}
	size, parts := start.size(), []io.Reader{nil, bytes.NewReader(bytes.Join(start, nil))}
	for _, c := range chunks {
		size, parts = size+chunkHeaderSize+(c.size()+1)&^1, append(parts, c.withHeader())
	}
	parts[0] = bytes.NewReader(chunkHeader("RIFF", size))
	m, err := xwebp.Decode(bufio.NewReaderSize(io.MultiReader(parts...), int(min(size, 64<<10))))
	switch m := m.(type) {
	case *image.NRGBA:
		return m, nil
	case *image.YCbCr:
		return toRGB(m), nil
	case *image.NYCbCrA:
		out = toRGB(&m.YCbCr)
		for y := range m.Rect.Dy() {
			for x, alpha := range m.A[y*m.AStride:][:m.Rect.Dx()] {
				out.Pix[y*out.Stride+4*x+3] = alpha
			}
		}
		return out, nil
	}
	// The chunks are complete, so running out of data means corruption, and must not be reported as truncation.
	return nil, fmt.Errorf("its pixels are not valid: %v", err) //nolint:errorlint // see above
}

// toRGB converts from limited-range BT.601. Chroma is sited at the centre of each 2x2 pixels, and is interpolated
// linearly.
func toRGB(m *image.YCbCr) *image.NRGBA {
	out := image.NewNRGBA(m.Rect)
	width, height := m.Rect.Dx(), m.Rect.Dy()
	// around returns the nearest sample of chroma, which weighs 3, and the next nearest, which weighs 1.
	chromaTaps := func(i, length int) (near, far int) { return i / 2, min(max(i/2+i&1*2-1, 0), (length-1)/2) }
	level := func(v int32) uint8 { return uint8(min(max((v+1<<17)>>18, 0), 255)) }
	chroma := make([][2]int32, (width+1)/2)
	for y := range height {
		near, far := chromaTaps(y, height)
		for x := range chroma {
			i, j := near*m.CStride+x, far*m.CStride+x
			chroma[x] = [2]int32{3*int32(m.Cb[i]) + int32(m.Cb[j]) - 4*128, 3*int32(m.Cr[i]) + int32(m.Cr[j]) - 4*128}
		}
		row := out.Pix[y*out.Stride:]
		for x, luma := range m.Y[y*m.YStride:][:width] {
			near, far := chromaTaps(x, width)
			// Samples have 4 fraction bits here, and factors 14.
			l, cb, cr := (int32(luma)-16)*16*19077, 3*chroma[near][0]+chroma[far][0], 3*chroma[near][1]+chroma[far][1]
			*(*[4]byte)(row[4*x:]) = [4]byte{level(l + 26149*cr), level(l - 6419*cb - 13320*cr), level(l + 33050*cb), 255}
		}
	}
	return out
}
