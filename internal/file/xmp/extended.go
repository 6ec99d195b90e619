// Package xmp edits XMP packets.
package xmp

import (
	"crypto/md5"
	"fmt"
)

// GUID returns the name by which a main packet refers to its extension.
func GUID(extension []byte) string { return fmt.Sprintf("%X", md5.Sum(extension)) }
