//go:build !cgo

package libheif

import "github.com/gpuresize/gpuresize/internal/file/heif"

func decode([]byte, int, func(*heif.Planes) error) error {
	return heif.MissingError("libheif, which a build without cgo cannot open; install it and a C compiler " +
		"(on Debian: apt-get install libheif1 gcc), and build again with CGO_ENABLED=1")
}
