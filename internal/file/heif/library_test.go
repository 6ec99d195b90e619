package heif_test

import _ "github.com/gpuresize/gpuresize/internal/file/heif/libheif" // The package's own tests cannot import it.
