// Package libheif opens the system's libheif at run time, and gives it to package heif as its decoder. Importing it is all
// that a program need do. Neither the library nor its headers are needed to build or to start.
//
// decode.go has the calls, which decode.c makes. nocgo.go stands in for them without cgo.
package libheif

import "github.com/gpuresize/gpuresize/internal/file/heif"

func init() { heif.Register(decode) } //nolint:gochecknoinits // As with package image, the import is the registration.
