// Package heif lets package imagefile read HEIC and AVIF. Import it for that effect alone:
//
//	import _ "github.com/gpuresize/gpuresize/imagefile/heif"
//
// It needs cgo, and opens the system's libheif when the first such file is read. Without either, the program still builds
// and starts, and the error for such a file says what to install.
//
// It is a package of its own because libheif's decoders are C code. The limits on size and work are checked before they
// see a file, but a fault in them can end the process. A cancelled call returns at once, and they finish in the background.
package heif

import _ "github.com/gpuresize/gpuresize/internal/file/heif/libheif" // registers the library
