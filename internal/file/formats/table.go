package formats

import (
	"github.com/gpuresize/gpuresize/internal/file/bmp"
	"github.com/gpuresize/gpuresize/internal/file/gif"
	"github.com/gpuresize/gpuresize/internal/file/heif"
	"github.com/gpuresize/gpuresize/internal/file/jpeg"
	"github.com/gpuresize/gpuresize/internal/file/netpbm"
	"github.com/gpuresize/gpuresize/internal/file/png"
	"github.com/gpuresize/gpuresize/internal/file/tiff"
	"github.com/gpuresize/gpuresize/internal/file/webp"
	"github.com/gpuresize/gpuresize/internal/file/y4m"
)

// table lists every format, in the order of detection and of [Names].
// To add a format, write a package with a picture.Codec in its format.go, and add a row here.
var table = append([]*Format{
	still("PNG", png.Codec{}, "png", "apng"),
	still("JPEG", jpeg.Codec{}, "jpeg", "jpg", "jpe", "jfif"),
	still("GIF", gif.Codec{}, "gif"),
	still("BMP", bmp.Codec{}, "bmp", "dib"),
	still("TIFF", tiff.Codec{}, "tif", "tiff"),
	still("WebP", webp.Codec{}, "webp"),
	readOnly("PBM", netpbm.PBM, "PGM", "pbm"),
	still("PGM", netpbm.PGM, "pgm"),
	still("PPM", netpbm.PPM, "ppm"),
	still("PNM", netpbm.PNM, "pnm"),
	still("PAM", netpbm.PAM, "pam"),
	still("PFM", netpbm.PFM, "pfm"),
	readOnly("AVIF", heif.AVIF, "JPEG", "avif"),
	readOnly("HEIC", heif.HEIC, "JPEG", "heic", "hif"),
	readOnly("HEIF", heif.HEIF, "JPEG", "heif"),
	withoutStills(kindVideo, "Y4M", y4m.Codec{}.Match, "y4m"),
}, unsupported...)

// TIFF is the row of the format that holds every layout.
var TIFF = find("tiff")

// Y4M is the row of the one video format. Package y4m reads and writes its frames.
var Y4M = find("y4m")
