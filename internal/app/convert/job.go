package convert

import (
	"image"
	"io/fs"
	"os"
	"time"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/file/formats"
)

// StandardStream is the path of standard input or output.
const StandardStream = "-"

// A Job is one file to resize.
type Job struct {
	Input, Output string
	// Format is nil when the output takes the input's.
	Format *formats.Format
}

// InputName returns the input's name for messages.
func (j Job) InputName() string { return displayName(j.Input, "standard input") }

// OutputName returns the output's name for messages.
func (j Job) OutputName() string { return displayName(j.Output, "standard output") }

func displayName(path, stream string) string {
	if path == StandardStream {
		return stream
	}
	return path
}

// Stat describes the file at path, or behind the standard stream if path is "-". It returns nil if there is none.
func Stat(path string, standard any) fs.FileInfo {
	var info fs.FileInfo
	if path != StandardStream {
		info, _ = os.Stat(path)
	} else if file, ok := standard.(*os.File); ok {
		info, _ = file.Stat()
	}
	return info
}

// IsRegular reports whether info, which may be nil, is that of a regular file.
func IsRegular(info fs.FileInfo) bool { return info != nil && info.Mode().IsRegular() }

// A Report is what happened to one file.
type Report struct {
	Job
	// Skipped means that --skip-existing found the output, and that nothing below is set.
	Skipped  bool
	From, To image.Point
	// Method is the one that was asked for, with an automatic parameter set where the input allows.
	Method                 gpuresize.Method
	Placement              backend.Placement
	Decode, Resize, Encode time.Duration
	// Each warning is printed after the name of the file that it concerns.
	InputWarnings, OutputWarnings []string
	// Difference is nil without --verify.
	Difference *backend.Difference
	// For a video, each duration is the sum over its frames.
	Video  bool
	Frames int
}
