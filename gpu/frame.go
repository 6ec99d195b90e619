package gpu

import (
	"cmp"
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A Frame is a frame of video as YCbCr planes, each in a texture. It gives the pixels that the CPU gives for the same
// image.YCbCr; the options' Matrix, LimitedRange and Siting say how to read it.
// Name the fields in a literal, since more may be added.
//
// With [gpuresize.Options.Linear], and where [gpuresize.Nearest] or [gpuresize.Area] enlarges chroma, the frame is first
// converted to RGB at its own size.
type Frame struct {
	// Y is the luma, in R8 or R16.
	Y Texture
	// CbCr is the chroma of NV12 or P010, in RG8 or RG16. For I420, leave it zero and give Cb and Cr, in R8 or R16.
	// Along each axis the chroma has the luma's size divided by 1, 2 or 4, and rounded up.
	CbCr, Cb, Cr Texture
	// Bits is the depth of the samples, from 8 to 16; 0 means that of the textures' format. In R16 and RG16 they lie in
	// the low bits, as in yuv420p10le, or with HighBits in the high ones, as in P010. The other bits must be 0.
	Bits     int
	HighBits bool
	// TopDown is as for a [Texture], and is true of a decoded frame. It is enough to set it on Y.
	TopDown bool

	_ struct{} // forces named fields
}

// ResizeFrame is [Resizer.ResizeTexture] from a frame of video to a texture of four channels.
func (r *Resizer) ResizeFrame(dst Texture, frame Frame, opts *gpuresize.Options) error {
	if err := r.enter(); err != nil {
		return err
	}
	defer r.leave()
	to, err := r.textureDestination(dst)
	if err != nil {
		return err
	}
	if to.Format.Channels() != 4 {
		return fmt.Errorf("%w: the destination is %v, and a frame needs four channels", gpuresize.ErrInvalidImage, dst.Format)
	}
	return r.run(r.prepareFrame(to, frame, opts))
}

// chroma checks the frame's description, and returns its Cb and Cr textures, which may be one, and their subsampling.
func (f *Frame) chroma() (planes [2]Texture, factor image.Point, err error) {
	invalid := func(format string, args ...any) ([2]Texture, image.Point, error) {
		return planes, factor, fmt.Errorf("%w: the frame %s", gpuresize.ErrInvalidImage, fmt.Sprintf(format, args...))
	}
	want := f.Y.Format
	switch none := (Texture{}); {
	case want != R8 && want != R16:
		return invalid("has luma in %v; use R8 or R16", want)
	case f.Bits != 0 && (f.Bits < 8 || f.Bits > 8*formats[want].samples.SampleSize()):
		return invalid("has %d bits in %v", f.Bits, want)
	case f.CbCr == none && f.Cb != none && f.Cr != none:
		planes = [2]Texture{f.Cb, f.Cr}
	case f.CbCr == none || f.Cb != none || f.Cr != none:
		return invalid("needs either CbCr, or both Cb and Cr")
	case want == R8:
		planes, want = [2]Texture{f.CbCr, f.CbCr}, RG8
	default:
		planes, want = [2]Texture{f.CbCr, f.CbCr}, RG16
	}
	for _, p := range planes {
		factor = image.Pt(subsampling(f.Y.Width, p.Width), subsampling(f.Y.Height, p.Height))
		switch {
		case p.Format != want:
			return invalid("has luma in %v and chroma in %v, which must be %v", f.Y.Format, p.Format, want)
		case factor.X == 0 || factor.Y == 0:
			return invalid("has %dx%d luma and %dx%d chroma, whose sides must be the luma's divided by 1, 2 or 4, rounded up",
				f.Y.Width, f.Y.Height, p.Width, p.Height)
		case p.Width != planes[0].Width || p.Height != planes[0].Height:
			return invalid("has Cb and Cr of different sizes")
		}
	}
	return planes, factor, nil
}

// subsampling returns how many luma samples share a chroma sample along an axis, or 0 if no usual number does.
func subsampling(luma, chroma int) int {
	for _, factor := range [...]int{1, 2, 4} {
		if (luma+factor-1)/factor == chroma {
			return factor
		}
	}
	return 0
}

// lumaScale returns the factor from a texel of luma to the sample of an image, which is a byte or the high bits of 16.
func (f Frame) lumaScale(bits int) float32 {
	if f.Y.Format != R16 {
		return 1
	}
	spare := float32(int(1) << (16 - bits))
	scale := spare
	if bits == 8 {
		scale = 0xffff / 0xff
	}
	if f.HighBits {
		scale /= spare
	}
	return scale
}

// prepareFrame is prepareJob for a frame.
func (r *Resizer) prepareFrame(to destination, f Frame, opts *gpuresize.Options) error {
	opts, f.Y.TopDown = cmp.Or(opts, &defaultOptions), f.TopDown || f.Y.TopDown
	if err := r.prepareJob(to, f.Y, "luma", opts); err != nil {
		return err
	}
	planes, factor, err := f.chroma()
	if err != nil {
		return err
	}
	job := &r.job
	job.ChromaX, job.ChromaY = pixel.PlaceChroma(job.Src.Window, factor, opts.Siting)
	bits := cmp.Or(f.Bits, 8*job.Src.Format.SampleSize())
	if job.Matrix = pixel.NewMatrix(opts, job.Src.Format, bits); f.HighBits && f.Y.Format == R16 {
		job.Matrix = pixel.NewHighBitsMatrix(opts, bits)
	}
	job.LumaScale = f.lumaScale(bits)
	corner := image.Pt(job.Src.Window.Min.X/factor.X, job.Src.Window.Min.Y/factor.Y)
	for i, p := range planes {
		if job.Chroma[i], err = r.source(p, "chroma", to); err != nil {
			return err
		}
		job.Chroma[i].Window = image.Rect(0, 0, job.ChromaX.Count, job.ChromaY.Count).Add(corner)
	}
	if f.CbCr.ID != 0 {
		job.Chroma[1].Channel = 1
	}
	return nil
}
