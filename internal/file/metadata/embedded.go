package metadata

import (
	"bytes"
	"encoding/base64"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// pictureSignatures are long enough not to occur by chance. Each starts with two fixed bytes, and "?" is any byte.
var pictureSignatures = []string{
	"\xff\xd8\xff\xe0??JFIF", "\xff\xd8\xff\xe1??Exif", "\xff\xd8\xff\xdb\x00\x43", "\xff\xd8\xff\xdb\x00\x84",
	"\x89PNG\r\n", "GIF87a", "GIF89a", "RIFF????WEBP", "BM????\x00\x00\x00\x00??\x00\x00?\x00\x00\x00",
	"ftyphei", "ftypmif1", "ftypavif", "ftypmp4", "ftypisom", "jP  \r\n\x87\n", "JXL \r\n\x87\n",
}

// holdsPicture reports whether an image file starts anywhere in data.
func holdsPicture(data []byte) bool {
	// Minolta and Sony overwrite the first byte of a preview, so any JPEG is also known by the bytes after that.
	return occurs(data, "\xd8\xff", startsWithSegment) || slices.ContainsFunc(pictureSignatures, func(signature string) bool {
		return occurs(data, signature[:2], func(rest []byte) bool {
			return picture.HasSignature(string(rest[:min(len(rest), len(signature))]), signature[2:])
		})
	})
}

// occurs reports whether data has the prefix anywhere, followed by bytes that match.
func occurs(data []byte, prefix string, match func(rest []byte) bool) bool {
	for {
		var found bool
		if _, data, found = bytes.Cut(data, []byte(prefix)); !found || match(data) {
			return found
		}
	}
}

// startsWithSegment reports whether data has a JPEG marker's code and its segment, and then two more markers in turn.
func startsWithSegment(data []byte) bool {
	const firstMarker = 0xc0
	for range 2 {
		if len(data) < 3 || data[0] < firstMarker {
			return false
		}
		end := 1 + int(data[1])<<8 + int(data[2])
		if end+1 >= len(data) || data[end] != 0xff {
			return false
		}
		data = data[end+1:]
	}
	return data[0] >= firstMarker
}

// holdsEncodedPicture reports whether text has an image file in base64, which may be broken into lines.
func holdsEncodedPicture(text string) bool {
	const shortest = 12
	var run, decoded []byte
	for i := 0; i <= len(text); i++ {
		if i < len(text) && text[i] <= ' ' {
			continue
		}
		if i < len(text) && isBase64(text[i]) {
			run = append(run, text[i])
			continue
		}
		// Words before the data are part of the run, so it may start at any phase.
		for phase := 0; phase < 4 && len(run) >= shortest; phase++ {
			decoded, _ = base64.RawStdEncoding.AppendDecode(decoded[:0], run[phase:][:(len(run)-phase)&^3])
			// A maker note may have a TIFF header within it, so that counts only at the start.
			if holdsPicture(decoded) || picture.HasSignature(string(decoded[:4]), "II*\x00", "MM\x00*") {
				return true
			}
		}
		run = run[:0]
	}
	return false
}

func isBase64(c byte) bool {
	return c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9' || strings.IndexByte("+/", c) >= 0
}
