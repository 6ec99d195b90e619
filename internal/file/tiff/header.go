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
	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// maxSamples bounds the samples in a pixel.
const maxSamples = 64

// A decoder is a file whose tags have been read.
type decoder struct {
	size   image.Point
	layout picture.Layout
	stored picture.Samples
	tags   *exif.File

	in                                  *picture.Source
	file                                *io.SectionReader
	compression, photometric, predictor int
	// samples counts those in a pixel, of which the first colors are colour.
	samples, colors int
	// channels lists the samples that are kept: the colours, then any alpha.
	channels      []int
	premultiplied bool
	bits          int
	// planes is 1, or samples if each is stored in its own plane.
	planes int
	// subsampling is the pixels that share their chroma. It is 1 by 1 where the JPEG decoder deals with that.
	subsampling           image.Point
	lowBitFirst, mixedFax bool
	jpegTables            []byte

	// One of these may be set, according to the photometric interpretation.
	palette [][4]uint16
	yCbCr   *yCbCrModel
	lab     *labModel
	inks    *colorspace.Transform

	badFaxLines    int
	roundsIntegers bool
	// sparseSample is the bits of each sample in a block that the file leaves out.
	sparseSample uint64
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

// newDecoder reads the tags. It does not check the size, which the caller must before it asks for the stream.
func newDecoder(in *picture.Source) (*decoder, error) {
	file, err := in.ReaderAt()
	if err != nil {
		return nil, err
	}
	const watched = 1 << 20
	watcher := &truncationDetector{file: file}
	tags, err := exif.Read(io.NewSectionReader(watcher, 0, file.Size()+watched), picture.MaxMetadata)
	if errors.Is(err, exif.ErrTooLarge) {
		return nil, picture.Limitf("its tags are over the limit of %d MiB; save it without layers or metadata", picture.MaxMetadata>>20)
	} else if err != nil {
		return nil, err
	}
	d := &decoder{tags: tags, in: in, file: file, subsampling: image.Pt(1, 1)}
	switch {
	case d.isCameraRaw():
		return nil, picture.Refusef("camera raw cannot be read; develop it to TIFF, PNG or JPEG")
	case watcher.cut:
		return nil, io.ErrUnexpectedEOF
	case tags.Skipped > 0 || watcher.wild:
		in.Warnf("some of its tags are damaged, and are skipped")
	}
	d.warnOfOtherImages()
	d.size, d.compression = image.Pt(d.number(tagWidth, 0), d.number(tagHeight, 0)), d.number(tagCompression, uncompressed)
	for _, step := range []func() error{d.parseSamples, d.parseColors, d.parseExtras, d.parseCompression} {
		if err := step(); err != nil {
			return nil, d.explain(err)
		}
	}
	return d, nil
}

// explain replaces the remedy for a map that cannot be read, since a PNG would lose its place and its values.
func (d *decoder) explain(err error) error {
	if feature, ok := errors.AsType[canvas.UnsupportedError](err); ok && (d.has(tagTiePoints) || d.has(tagMatrix)) {
		return picture.Refusef("a GeoTIFF with %w; convert it with: gdal_translate -ot Float32 -co COMPRESS=DEFLATE IN OUT", feature)
	}
	return err
}

// warnOfOtherImages names the images after the first. Smaller copies of it, such as a GeoTIFF's overviews, are no loss.
func (d *decoder) warnOfOtherImages() {
	pages := 1
	for i, kind := range d.tags.Subfiles {
		switch {
		case i == 0 || kind&reducedSubfile != 0:
		case kind&maskSubfile != 0:
			d.in.Warnf("its transparency mask is dropped; make it an alpha channel first, as with: gdalwarp -dstalpha IN OUT")
		default:
			pages++
		}
	}
	if pages > 1 {
		d.in.Warnf("it has %d pages, and all but the first are dropped; split them with: tiffsplit IN", pages)
	}
	d.countFollowing().Warn(d.in.Warnf)
	if d.isPreview() {
		d.in.Warnf("its first page, which is the one read, is marked as a preview")
	}
}

func unsupported(format string, args ...any) error {
	return canvas.ExplainUnsupported("TIFF", canvas.UnsupportedError(fmt.Sprintf(format, args...)))
}

func (d *decoder) has(tag exif.Tag) bool { return d.tags.Get(tag) != nil }

// numbers returns a field's first unsigned integers. It does not expand the rest, which could take eight times their size.
func (d *decoder) numbers(tag exif.Tag, most int) []uint64 {
	f := d.tags.Get(tag)
	if f == nil {
		return nil
	}
	start := exif.Directory{Order: d.tags.Order}
	start.Set(tag, f.Type, f.Data[:min(len(f.Data), 8*most)])
	values := start.Numbers(tag)
	return values[:min(len(values), most)]
}

// number returns a field's first value, capped so that it fits any int.
func (d *decoder) number(tag exif.Tag, fallback int) int {
	if first := d.numbers(tag, 1); len(first) > 0 {
		return int(min(first[0], math.MaxInt32))
	}
	return fallback
}

// ratios returns as many of a field's rationals or integers as the fallback has, or else the fallback.
func (d *decoder) ratios(tag exif.Tag, fallback ...float64) []float64 {
	var values []float64
	for _, n := range d.numbers(tag, len(fallback)) {
		values = append(values, float64(n))
	}
	if f := d.tags.Get(tag); f != nil && f.Type == exif.Rational && len(f.Data) >= 8*len(fallback) {
		for pair := range slices.Chunk(f.Data[:8*len(fallback)], 8) {
			if denominator := d.tags.Order.Uint32(pair[4:]); denominator != 0 {
				values = append(values, float64(d.tags.Order.Uint32(pair))/float64(denominator))
			}
		}
	}
	if len(values) < len(fallback) {
		return fallback
	}
	return values
}

func (d *decoder) isPreview() bool { return d.number(tagSubfileType, 0)&reducedSubfile != 0 }

func (d *decoder) isCameraRaw() bool {
	var mark [3]byte
	_, err := d.file.ReadAt(mark[:], 8)
	photometric := d.number(tagPhotometric, 0)
	return err == nil && string(mark[:]) == "CR\x02" || d.has(tagDNGVersion) ||
		photometric == sensorGrid || photometric == linearRaw ||
		d.has(tagMake) && d.has(tagSubIFDs) && (d.isPreview() || !d.has(tagWidth))
}

func (d *decoder) parseSamples() error {
	d.samples, d.bits, d.planes = d.number(tagSamplesPerPixel, 1), d.number(tagBitsPerSample, 1), 1
	if d.number(tagPlanar, 1) == 2 {
		d.planes = d.samples
	}
	varies := func(tag exif.Tag) bool { return len(slices.Compact(d.numbers(tag, d.samples))) > 1 }
	format := d.number(tagSampleFormat, unsignedSamples)
	// libvips marks CIELAB's integers as signed, which a* and b* are in any such file.
	isLab := d.number(tagPhotometric, 0) == cieLab
	if format == untypedSamples || isLab && format == signedSamples && d.bits <= 16 {
		format = unsignedSamples
	}
	known := slices.IndexFunc(numberTypes[:], func(t numberType) bool { return t.format == format && t.bits == d.bits })
	switch {
	case d.samples == 0 || d.bits == 0 || d.samples > 1 && !d.has(tagBitsPerSample):
		return errors.New("it does not say what a pixel holds")
	case d.samples > maxSamples:
		return unsupported("%d channels", d.samples)
	case varies(tagBitsPerSample) || varies(tagSampleFormat):
		return unsupported("channels of different depths")
	case isLab && format == floatSamples && d.bits == 32 && d.samples <= 3 && !d.has(tagExtraSamples):
		d.layout.Depth = picture.Depth16
	case format == floatSamples && d.bits == 64:
		d.layout.Depth = picture.DepthFloat
		d.in.Warnf("its 64-bit floats are rounded to 32 bits")
	case known >= 0:
		d.layout.Depth, d.stored.Type = picture.DepthFloat, picture.SampleType(known)
	case format == floatSamples:
		return unsupported("%d-bit float samples", d.bits)
	case format != unsignedSamples && format != signedSamples:
		return unsupported("complex samples")
	case format == signedSamples:
		return unsupported("%d-bit signed samples", d.bits)
	case d.bits > 16:
		return unsupported("%d-bit integer samples", d.bits)
	case d.bits > 8:
		d.layout.Depth = picture.Depth16
	}
	return nil
}

// isFloat reports whether the picture holds the samples as floats, which the file may not.
func (d *decoder) isFloat() bool { return d.layout.Depth == picture.DepthFloat }

func (d *decoder) isFax() bool { return d.compression >= faxRuns && d.compression <= faxGroup4 }

func (d *decoder) parseColors() error {
	likeliest := blackIsZero
	if d.isFax() {
		likeliest = whiteIsZero
	} else if d.samples >= 3 {
		likeliest = rgb
	}
	switch d.photometric = d.number(tagPhotometric, likeliest); {
	case d.isFloat() && d.photometric != blackIsZero && d.photometric != rgb:
		return unsupported("float, signed or 32-bit samples that are neither plain grey nor RGB")
	case d.photometric == whiteIsZero || d.photometric == blackIsZero || d.photometric == paletted:
		d.colors = 1
	case d.photometric == rgb:
		d.colors = 3
	case d.photometric == yCbCr || d.photometric == cieLab || d.photometric == iccLab:
		if d.colors = 3; d.samples < 3 { // luma or lightness alone
			d.colors = 1
		}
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
	d.layout.Color = d.colors > 1 || d.photometric == paletted
	switch d.photometric {
	case paletted:
		return d.parsePalette()
	case yCbCr:
		return cmp.Or(d.parseCompression(), d.parseYCbCr())
	case cieLab, iccLab:
		return d.parseLab()
	}
	return nil
}

func (d *decoder) parsePalette() error {
	levels, count := d.numbers(tagColorMap, 3<<16), 1<<d.bits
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

func (d *decoder) parseExtras() error {
	d.channels = []int{0, 1, 2, 3}[:d.colors]
	count, kinds := d.samples-d.colors, d.numbers(tagExtraSamples, maxSamples)
	if len(kinds) == 0 && count == 1 {
		kinds = []uint64{straightAlpha} // as programs that leave the tag out mean it
	}
	isAlpha := func(kind uint64) bool { return kind == premultipliedAlpha || kind == straightAlpha }
	if i := slices.IndexFunc(kinds, isAlpha); i >= 0 && i < count {
		d.layout.Alpha, d.channels, d.premultiplied = true, append(d.channels, d.colors+i), kinds[i] == premultipliedAlpha
		d.stored.StraightAlpha = d.isFloat() && !d.premultiplied
		count--
	}
	if count > 0 {
		d.in.Warnf("of its %d channels, the %d marked as neither colour nor alpha will be dropped", d.samples, count)
	}
	return nil
}

// planesRead lists the planes that have a channel to keep.
func (d *decoder) planesRead() []int {
	if d.planes == 1 {
		return []int{0}
	}
	return d.channels
}

func (d *decoder) parseCompression() error {
	d.predictor = noPredictor
	d.lowBitFirst, d.mixedFax = d.number(tagFillOrder, 1) == 2, d.number(tagT4Options, 0)&1 != 0
	switch d.compression {
	case uncompressed, packBits:
	case faxRuns, faxGroup3, faxGroup4:
		if d.bits != 1 || d.samples != d.planes {
			return errors.New("it has fax compression, and more than one bit a pixel")
		}
	case jpegCompressed:
		if n := d.samples / d.planes; d.bits != 8 || d.isFloat() || n == 2 || n > 4 {
			return unsupported("JPEG compression of %d channels of %d bits", d.samples, d.bits)
		}
		if tables := d.tags.Get(tagJPEGTables); tables != nil {
			d.jpegTables = tables.Data
		}
	case lzwCompressed, deflated, oldDeflated, zstandard:
		d.predictor = d.number(tagPredictor, noPredictor)
		if d.predictor > floatPredictor || d.predictor == floatPredictor && d.number(tagSampleFormat, 0) != floatSamples ||
			d.predictor == leftPredictor && d.bits%8 != 0 {
			return unsupported("predictor %d on samples of %d bits", d.predictor, d.bits)
		}
	default:
		return unsupported("%s compression", cmp.Or(unsupportedCompression(d.compression), fmt.Sprintf("type %d", d.compression)))
	}
	return nil
}
