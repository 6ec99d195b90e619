package formats

import (
	"bufio"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// unsupported lists formats that are neither read nor written. Recognising them lets an error name the format, and keeps
// PNG bytes out of a file called photo.jxl.
var unsupported = []*Format{
	withoutStills(kindUnsupportedImage, "JPEG XL", startsWith("\xff\x0a", "\x00\x00\x00\x0cJXL "), "jxl"),
	withoutStills(kindUnsupportedImage, "JPEG 2000", startsWith("\xff\x4f\xff\x51", "\x00\x00\x00\x0cjP  "), "jp2", "j2k", "jpx"),
	withoutStills(kindUnsupportedImage, "JPEG XR", startsWith("II\xbc\x01"), "jxr"),
	withoutStills(kindUnsupportedImage, "OpenEXR", startsWith("\x76\x2f\x31\x01"), "exr"),
	withoutStills(kindUnsupportedImage, "Photoshop's PSD", startsWith("8BPS\x00"), "psd", "psb"),
	withoutStills(kindUnsupportedImage, "SVG", func(head string) bool { return rootElement(head) == "svg" }, "svg"),
	withoutStills(kindUnsupportedDocument, "PDF", startsWith("%PDF-"), "pdf"),
	// Other raw formats look like TIFF until their tags are read.
	withoutStills(kindUnsupportedImage, "camera raw",
		startsWith("????ftypcrx ", "FUJIFILMCCD-RAW", "IIRO\x08", "IIRS\x08", "MMOR\x00", "IIU\x00"),
		"arw", "cr2", "cr3", "dng", "nef", "orf", "pef", "raf", "rw2"),
	withoutStills(kindUnsupportedVideo, "MP4", startsWith("????ftypiso", "????ftypmp4", "????ftypM4V"), "mp4", "m4v"),
	withoutStills(kindUnsupportedVideo, "QuickTime", startsWith("????ftypqt"), "mov"),
	withoutStills(kindUnsupportedVideo, "Matroska or WebM", startsWith("\x1a\x45\xdf\xa3"), "mkv", "webm"),
	withoutStills(kindUnsupportedVideo, "AVI", startsWith("RIFF????AVI "), "avi"),
	withoutStills(kindUnsupportedImage, "ICO", startsWith("\x00\x00\x01\x00?\x00???\x00"), "ico"),

	// A format that has no signature, or one that is too short to trust, is known by its extension alone.
	otherImage("TGA", startsWith(), "tga", "targa", "tpic"),
	otherImage("DDS", startsWith("DDS \x7c\x00\x00\x00"), "dds"),
	otherImage("KTX", startsWith("\xabKTX "), "ktx", "ktx2"),
	otherImage("GPU texture", startsWith("\x13\xab\xa1\x5c", "PVR\x03", "VTF\x00"), "astc", "pvr", "vtf", "basis"),
	otherImage("QOI", startsWith("qoif\x00"), "qoi"),
	otherImage("Radiance HDR", startsWith("#?RADIANCE", "#?RGBE"), "hdr", "rgbe"),
	otherImage("PCX", startsWith(), "pcx", "dcx"),
	otherImage("SGI", startsWith("\x01\xda?\x01\x00", "\x01\xda?\x02\x00"), "sgi"),
	otherImage("Sun raster", startsWith("\x59\xa6\x6a\x95"), "ras"),
	otherImage("DPX or Cineon", startsWith("SDPX\x00", "XPDS??\x00", "\x80\x2a\x5f\xd7"), "dpx", "cin"),
	otherImage("FITS", startsWith("SIMPLE  = "), "fits", "fts"),
	otherImage("DICOM", startsWith(), "dcm", "dicom"),
	otherImage("Apple's ICNS", startsWith("icns\x00"), "icns"),
	otherImage("Windows cursor", startsWith("RIFF????ACON"), "cur", "ani"),
	otherImage("Windows metafile", startsWith("\xd7\xcd\xc6\x9a"), "wmf", "emf"),
	otherImage("XBM or XPM", startsWith("/* XPM */"), "xbm", "xpm"),
	otherImage("XWD", startsWith(), "xwd"),
	otherImage("WBMP", startsWith(), "wbmp"),
	otherImage("PICT", startsWith(), "pict", "pct"),
	otherImage("Amiga IFF", startsWith("FORM????ILBM", "FORM????PBM "), "iff", "ilbm", "lbm"),
	otherImage("MNG or JNG", startsWith("\x8aMNG", "\x8bJNG"), "mng", "jng"),
	otherImage("JPEG-LS or JBIG", startsWith("\x97JB2"), "jls", "jbg", "jbig", "jb2"),
	otherImage("BPG", startsWith("BPG\xfb"), "bpg"),
	otherImage("FLIF", startsWith(), "flif"),
	otherImage("farbfeld", startsWith("farbfeld\x00"), "ff"),
	otherImage("GIMP's XCF", startsWith("gimp xcf "), "xcf"),
	otherImage("Krita or OpenRaster", startsWith(), "kra", "ora"),
	otherImage("Aseprite", startsWith(), "aseprite"),
	otherImage("ImageMagick's MIFF", startsWith("id=ImageMagick"), "miff"),
	otherImage("DjVu", startsWith("AT&TFORM"), "djvu", "djv"),
	otherImage("EPS", startsWith("%!PS-Adobe-?.? EPSF", "\xc5\xd0\xd3\xc6"), "eps"),
	otherImage("compressed SVG", startsWith(), "svgz"),
	otherImage("JPEG 2000", startsWith(), "j2c", "jpc", "jpf", "jph"),
	otherImage("JPEG XR", startsWith(), "wdp", "hdp"),
	otherImage("camera raw", startsWith("FOVb", "II????HEAPCCDR", "\x00MRM"),
		"3fr", "crw", "erf", "iiq", "mrw", "nrw", "srw", "x3f"),
}

// otherImage returns the row of an image format that a batch skips with a warning, where those above make it fail.
func otherImage(name string, match func(head string) bool, extensions ...string) *Format {
	return withoutStills(kindOtherImage, name, match, extensions...)
}

// OtherImage returns the name of the image format that a file has by its first bytes or its extension, if that is one which
// a batch skips. Otherwise it returns "".
func OtherImage(path, head string) string {
	i := slices.IndexFunc(unsupported, func(f *Format) bool { return f.kind == kindOtherImage && f.codec.Match(head) })
	if i >= 0 {
		return unsupported[i].name
	}
	if f := find(strings.TrimPrefix(filepath.Ext(path), ".")); f != nil && f.kind == kindOtherImage {
		return f.name
	}
	return ""
}

// convertHint is the remedy for an image that cannot be read.
const convertHint = "convert it to PNG or JPEG"

// startsWith matches any of the signatures, as [picture.HasSignature] does.
func startsWith(signatures ...string) func(string) bool {
	return func(head string) bool { return picture.HasSignature(head, signatures...) }
}

// rootElement returns, in lower case, the name that the document type or the first element of XML or HTML gives.
func rootElement(text string) string {
	text = strings.TrimPrefix(text, "\ufeff")
	for {
		switch text = strings.TrimSpace(text); {
		case strings.HasPrefix(text, "<?"):
			_, text, _ = strings.Cut(text, "?>")
		case strings.HasPrefix(text, "<!--"):
			_, text, _ = strings.Cut(text, "-->")
		case strings.HasPrefix(text, "<"):
			name := strings.TrimPrefix(strings.ToLower(text[1:]), "!doctype ")
			return name[:max(strings.IndexAny(name, " \t\r\n/>"), 0)]
		default:
			return ""
		}
	}
}

// describeUnknown describes a file that matches no row of the table. It looks further than a signature, since markup may
// open with comments.
func describeUnknown(r *bufio.Reader) error {
	peeked, _ := r.Peek(4 << 10) // What could be read is enough for a hint.
	head := string(peeked)
	if i := slices.IndexFunc(unsupported, func(f *Format) bool { return f.codec.Match(head) }); i >= 0 {
		return unsupportedError(unsupported[i].name, convertHint)
	}
	if slices.Contains([]string{"html", "head", "body", "meta", "title", "script"}, rootElement(head)) {
		return unknownError("it is a web page, so download the image itself")
	}
	return unknownError("if it is an image, " + convertHint)
}
