// Package tiff reads the first page of a TIFF or BigTIFF file, and writes TIFF.
//
// golang.org/x/image/tiff does not look at how samples are arranged in planes, reads neither CMYK, floats nor JPEG, and
// keeps no metadata. Its LZW decoder is used here.
//
// Start with header.go, which interprets the tags, then decode.go, which makes a stream of the pixels. grid.go locates the
// strips or tiles and limits their work, and rows.go reads across them. block.go, zstd.go, jpeg.go and fax.go decompress
// them, and samples.go, floats.go, ycbcr.go and lab.go convert their samples. encode.go writes files.
// metadata.go and geo.go have the other tags.
// format.go is the adapter that presents this codec to the table of image formats.
//
// # Limits
//
// These bound the work that a picture's size does not show, and are checked before decoding. The constants are in grid.go.
//
//   - A file may have 2,097,152 strips or tiles.
//   - Padding and unused channels may decompress to 32 MiB, plus the picture's bytes, plus 64 times the file's.
//     A progressive JPEG block counts three times.
//   - Strips or tiles may share their data: 16,384 more than the file could store apart, and 8 MiB read again, plus a quarter
//     of the picture's bytes.
//
// A bad fax line repeats the line above: up to 8 in a row, and 8 plus 5% in all. In Group 4 one spoils the rest of its strip.
// CIELAB has 8 or 16 bits, or floats without alpha. It is converted from D50, unless the file names its white.
package tiff

import "github.com/gpuresize/gpuresize/internal/file/exif"

const (
	tagSubfileType     exif.Tag = 254
	tagWidth           exif.Tag = 256
	tagHeight          exif.Tag = 257
	tagBitsPerSample   exif.Tag = 258
	tagCompression     exif.Tag = 259
	tagPhotometric     exif.Tag = 262
	tagFillOrder       exif.Tag = 266
	tagMake            exif.Tag = 271
	tagStripOffsets    exif.Tag = 273
	tagSamplesPerPixel exif.Tag = 277
	tagRowsPerStrip    exif.Tag = 278
	tagStripByteCounts exif.Tag = 279
	tagPlanar          exif.Tag = 284
	tagT4Options       exif.Tag = 292
	tagPredictor       exif.Tag = 317
	tagWhitePoint      exif.Tag = 318
	tagColorMap        exif.Tag = 320
	tagTileWidth       exif.Tag = 322
	tagTileHeight      exif.Tag = 323
	tagTileOffsets     exif.Tag = 324
	tagTileByteCounts  exif.Tag = 325
	tagSubIFDs         exif.Tag = 330
	tagInkSet          exif.Tag = 332
	tagExtraSamples    exif.Tag = 338
	tagSampleFormat    exif.Tag = 339
	tagJPEGTables      exif.Tag = 347
	tagLumaWeights     exif.Tag = 529
	tagSubsampling     exif.Tag = 530
	tagChromaSiting    exif.Tag = 531
	tagBlackAndWhite   exif.Tag = 532
	tagDNGVersion      exif.Tag = 50706

	// TagProfile holds the ICC profile.
	TagProfile exif.Tag = 34675
)

// The bits of a subfile's type.
const (
	reducedSubfile = 1
	maskSubfile    = 4
)

// The compressions.
const (
	uncompressed   = 1
	faxRuns        = 2
	faxGroup3      = 3
	faxGroup4      = 4
	lzwCompressed  = 5
	jpegCompressed = 7
	deflated       = 8
	packBits       = 32773
	oldDeflated    = 32946
	zstandard      = 50000
)

// The photometric interpretations.
const (
	whiteIsZero = 0
	blackIsZero = 1
	rgb         = 2
	paletted    = 3
	separated   = 5
	yCbCr       = 6
	cieLab      = 8
	iccLab      = 9
	sensorGrid  = 32803
	linearRaw   = 34892
)

// The predictors.
const (
	noPredictor    = 1
	leftPredictor  = 2
	floatPredictor = 3
)

// The sample formats.
const (
	unsignedSamples = 1
	signedSamples   = 2
	floatSamples    = 3
	untypedSamples  = 4
)

// The kinds of extra sample.
const (
	premultipliedAlpha = 1
	straightAlpha      = 2
)

func unsupportedCompression(code int) string {
	return map[int]string{
		6: "old-style JPEG", 32766: "NeXT", 32771: "word-aligned CCITT", 32809: "ThunderScan", 32909: "PixarLog",
		34661: "JBIG", 34676: "SGI LogLuv", 34677: "SGI LogLuv", 33003: "JPEG 2000", 33004: "JPEG 2000", 33005: "JPEG 2000",
		34712: "JPEG 2000", 34887: "LERC", 34925: "LZMA", 50001: "WebP", 50002: "JPEG XL",
		52546: "JPEG XL",
	}[code]
}

func unsupportedColors(code int) string {
	return map[int]string{4: "mask", 10: "ITU Lab", 32844: "LogL", 32845: "LogLuv"}[code]
}
