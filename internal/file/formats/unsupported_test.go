package formats

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestUnsupportedFilesAreNamed(t *testing.T) {
	comment := "<!-- " + strings.Repeat("<html> ", 200) + "-->\n"
	for data, want := range map[string]string{
		"\x00\x00\x00\x0cJXL \r\n\x87\n":           "JPEG XL cannot be read",
		"\x00\x00\x00\x0cjP  \r\n\x87\n":           "JPEG 2000 cannot be read",
		"\xff\x4f\xff\x51\x00\x2f":                 "JPEG 2000 cannot be read",
		"8BPS\x00\x01":                             "PSD cannot be read",
		"%PDF-1.7\n":                               "PDF cannot be read",
		"\x00\x00\x01\x00\x01\x00\x10\x10\x00\x00": "ICO cannot be read",
		"\x00\x00\x00\x18ftypcrx \x00\x00\x00\x01": "camera raw cannot be read",
		"<svg/>": "SVG cannot be read",
		"\ufeff<?xml version='1.0'?>" + comment + "<svg x": "SVG cannot be read",
		"\r\n<!DOCTYPE HTML PUBLIC><svg>":                  "unknown format; it is a web page",
		comment + "<html lang=en>":                         "unknown format; it is a web page",
		"<?xml version='1.0'?><svgish>":                    "unknown format; if it is an image",
		"<!-- no end":                                      "unknown format; if it is an image",
		"BMW makes cars and motorcycles":                   "unknown format; if it is an image",
	} {
		_, err := decode([]byte(data))
		assert.ErrorContains(t, err, want, "%.40q", data)
	}
}
