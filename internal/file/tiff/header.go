package tiff

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/canvas"
	"github.com/gpuresize/gpuresize/internal/file/exif"
)

// ErrCameraRaw means a file whose first page is a preview, or a sensor's readings.
var ErrCameraRaw = errors.New("it is a camera raw file")

// maxSamples bounds the samples in a pixel, each of which may need a decompressor of its own.
const maxSamples = 64

// A Layout is the channels of an image, and the bytes in a sample: 1, 2, or 4 for a float.
type Layout struct {
	Color, Alpha bool
	SampleSize   int
}

// A Decoder is a file whose tags have been read.
type Decoder struct {
	Size     image.Point
	Layout   Layout
	Tags     *exif.File
	Warnings []string

	file                                *io.SectionReader
	compression, photometric, predictor uint64
	// samples counts those in a pixel, of which the first colors are colour, and the one at alphaAt, unless 0, is alpha.
	samples, colors, alphaAt int
	premultiplied            bool
	bits                     int
	// planes is 1, or samples if each is stored in its own plane.
	planes                int
	palette               [][4]uint16
	lowBitFirst, mixedFax bool
}

// A truncationDetector distinguishes a file that is truncated within its tags, where a value reaches the end, from one with an
// invalid offset, which viewers ignore.
type truncationDetector struct {
	file      *io.SectionReader
	cut, wild bool
}

func (w *truncationDetector) ReadAt(p []byte, at int64) (int, error) {
	if at+int64(len(p)) <= w.file.Size() {
		return w.file.ReadAt(p, at)
	}
	// Values start at even offsets.
	w.cut, w.wild = w.cut || at <= w.file.Size()+1, true
	return 0, io.ErrUnexpectedEOF
}

// NewDecoder reads at most limit bytes of tags. It does not check the size, which the caller must before Decode.
func NewDecoder(file *io.SectionReader, limit int) (*Decoder, error) {
	const watched = 1 << 20
	watcher := &truncationDetector{file: file}
	tags, err := exif.Read(io.NewSectionReader(watcher, 0, file.Size()+watched), limit)
	if err != nil {
		return nil, err
	}
	d := &Decoder{Tags: tags, file: file, compression: tags.Number(tagCompression, uncompressed)}
	switch {
	case d.isCameraRaw():
		return nil, ErrCameraRaw
	case watcher.cut:
		return nil, io.ErrUnexpectedEOF
	case tags.Skipped > 0 || watcher.wild:
		d.warn("some of its tags are damaged, and are skipped")
	}
	if tags.Pages > 1 {
		d.warn("it has %d pages, and all but the first are dropped; split them with: tiffsplit IN", tags.Pages)
	}
	if d.isPreview() {
		d.warn("its first page, which is the one read, is marked as a preview")
	}
	d.Size = image.Pt(d.number(tagWidth, 0), d.number(tagHeight, 0))
	for _, step := range []func() error{d.parseSamples, d.parseColors, d.parseExtras, d.parseCompression} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func (d *Decoder) warn(format string, args ...any) {
	d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...))
}

func unsupported(format string, args ...any) error {
	return canvas.UnsupportedError(fmt.Sprintf(format, args...))
}

func (d *Decoder) has(tag exif.Tag) bool { return d.Tags.Get(tag) != nil }

// number returns a field's first value, capped so that it fits any int.
func (d *Decoder) number(tag exif.Tag, fallback int) int {
	return int(min(d.Tags.Number(tag, uint64(fallback)), math.MaxInt32))
}

func (d *Decoder) isPreview() bool { return d.number(tagSubfileType, 0)&1 != 0 }

func (d *Decoder) isCameraRaw() bool {
	var mark [3]byte
	_, err := d.file.ReadAt(mark[:], 8)
	photometric := d.number(tagPhotometric, 0)
	return err == nil && string(mark[:]) == "CR\x02" || d.has(tagDNGVersion) ||
		photometric == sensorGrid || photometric == linearRaw ||
		d.has(tagMake) && d.has(tagSubIFDs) && (d.isPreview() || !d.has(tagWidth))
}

func (d *Decoder) parseSamples() error {
	d.samples, d.bits, d.planes = d.number(tagSamplesPerPixel, 1), d.number(tagBitsPerSample, 1), 1
	if d.number(tagPlanar, 1) == 2 {
		d.planes = d.samples
	}
	varies := func(tag exif.Tag) bool {
		values := d.Tags.Numbers(tag)
		return len(slices.Compact(values[:min(len(values), d.samples)])) > 1
	}
	format := d.number(tagSampleFormat, unsignedSamples)
	switch {
	case d.samples == 0 || d.bits == 0 || d.samples > 1 && !d.has(tagBitsPerSample):
		return errors.New("it does not say what a pixel holds")
	case d.samples > maxSamples:
		return unsupported("%d channels", d.samples)
	case varies(tagBitsPerSample) || varies(tagSampleFormat):
		return unsupported("channels of different depths")
	case format == floatSamples && (d.bits == 32 || d.bits == 64):
		d.Layout.SampleSize = 4
		if d.bits == 64 {
			d.warn("its 64-bit floats are rounded to 32 bits")
		}
	case format == floatSamples:
		return unsupported("%d-bit float samples", d.bits)
	case format == signedSamples:
		return unsupported("signed samples")
	case format != unsignedSamples && format != untypedSamples:
		return unsupported("complex samples")
	case d.bits > 16:
		return unsupported("%d-bit integer samples", d.bits)
	default:
		d.Layout.SampleSize = (d.bits + 7) / 8
	}
	return nil
}

func (d *Decoder) isFloat() bool { return d.Layout.SampleSize == 4 }

func (d *Decoder) isFax() bool { return d.compression >= faxRuns && d.compression <= faxGroup4 }

func (d *Decoder) parseColors() error {
	likeliest := uint64(blackIsZero)
	if d.isFax() {
		likeliest = whiteIsZero
	} else if d.samples >= 3 {
		likeliest = rgb
	}
	switch d.photometric = d.Tags.Number(tagPhotometric, likeliest); {
	case d.isFloat() && d.photometric != blackIsZero && d.photometric != rgb:
		return unsupported("float samples that are neither plain grey nor RGB")
	case d.photometric == whiteIsZero || d.photometric == blackIsZero || d.photometric == paletted:
		d.colors = 1
	case d.photometric == rgb || d.photometric == yCbCr && d.compression == jpegCompressed && d.planes == 1:
		d.colors = 3
	case d.photometric == separated && d.number(tagInkSet, 1) == 1:
		d.colors = 4
	case d.photometric == separated:
		return unsupported("inks other than CMYK")
	default:
		// A rare compression brings its own colours, and is the better name for the file.
		return cmp.Or(d.parseCompression(), unsupported("%s colours", cmp.Or(unsupportedColors(d.photometric), "unknown")))
	}
	if d.samples < d.colors {
		return fmt.Errorf("its colours need %d channels, and it has %d", d.colors, d.samples)
	}
	d.Layout.Color = d.photometric > blackIsZero
	if d.photometric == paletted {
		return d.parsePalette()
	}
	return nil
}

func (d *Decoder) parsePalette() error {
	levels, count := d.Tags.Numbers(tagColorMap), 1<<d.bits
	if len(levels) < 3*count {
		return errors.New("its palette is missing or too short")
	}
	// Some programs write levels of 8 bits. libtiff detects them in the same way.
	scale := uint64(1)
	if slices.Max(levels) < 256 {
		scale = 257
	}
	d.palette = make([][4]uint16, count)
	for i := range d.palette {
		for c := range 3 {
			d.palette[i][c] = uint16(levels[c*(len(levels)/3)+i] * scale)
		}
	}
	return nil
}

func (d *Decoder) parseExtras() error {
	count, kinds := d.samples-d.colors, d.Tags.Numbers(tagExtraSamples)
	if len(kinds) == 0 && count == 1 {
		kinds = []uint64{straightAlpha} // as programs that leave the tag out mean it
	}
	isAlpha := func(kind uint64) bool { return kind == premultipliedAlpha || kind == straightAlpha }
	if i := slices.IndexFunc(kinds, isAlpha); i >= 0 && i < count {
		if d.isFloat() {
			return unsupported("float samples and alpha")
		}
		d.Layout.Alpha, d.alphaAt, d.premultiplied = true, d.colors+i, kinds[i] == premultipliedAlpha
		count--
	}
	if count > 0 {
		d.warn("of its %d channels, the %d marked as neither colour nor alpha will be dropped", d.samples, count)
	}
	return nil
}

func (d *Decoder) parseCompression() error {
	d.predictor = noPredictor
	d.lowBitFirst, d.mixedFax = d.number(tagFillOrder, 1) == 2, d.number(tagT4Options, 0)&1 != 0
	switch d.compression {
	case uncompressed, packBits:
	case faxRuns, faxGroup3, faxGroup4:
		if d.bits != 1 || d.samples != d.planes {
			return errors.New("it has fax compression, and more than one bit a pixel")
		}
	case jpegCompressed:
		if n := d.samples / d.planes; d.bits != 8 || n != 1 && n != 3 {
			return unsupported("JPEG compression of %d channels of %d bits", d.samples, d.bits)
		}
	case lzwCompressed, deflated, oldDeflated:
		d.predictor = d.Tags.Number(tagPredictor, noPredictor)
		if d.predictor > floatPredictor || d.predictor == floatPredictor && !d.isFloat() ||
			d.predictor == leftPredictor && d.bits%8 != 0 {
			return unsupported("predictor %d on samples of %d bits", d.predictor, d.bits)
		}
	default:
		return unsupported("%s compression", cmp.Or(unsupportedCompression(d.compression), fmt.Sprintf("type %d", d.compression)))
	}
	return nil
}
