package main

import (
	"io/fs"
	"os"

	"golang.org/x/term"

	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/file/formats"
)

// standardStream is the path of standard input or output.
const standardStream = "-"

// A job is one file to resize.
type job struct {
	input, output string
	// format is nil when the output takes the input's.
	format *formats.Format
}

func (j job) inputName() string { return displayName(j.input, "standard input") }

func (j job) outputName() string { return displayName(j.output, "standard output") }

func displayName(path, stream string) string {
	if path == standardStream {
		return stream
	}
	return path
}

// planJob refuses every wrong call that can be told without reading the input.
func (p *process) planJob(s *settings) (job, error) {
	if len(s.paths) != 2 {
		return job{}, message.Usagef("need two files, IN and OUT, and got %d; for a batch, add -o DIR; see gpuresize --help", len(s.paths))
	}
	j := job{input: s.paths[0], output: s.paths[1], format: s.Format}
	switch {
	case j.input == "" || j.output == "":
		return job{}, message.Usagef("a file name is empty")
	case j.output == standardStream && s.json:
		return job{}, message.Usagef("--json and the image cannot share standard output; name an output file")
	case j.input == standardStream && isTerminal(p.stdin):
		return job{}, message.Usagef("standard input is a terminal; pipe an image or a video in, or name a file")
	case j.output == standardStream && isTerminal(p.stdout):
		return job{}, message.Usagef("standard output is a terminal; redirect it, or name a file")
	}
	in, out := identify(j.input, p.stdin), identify(j.output, p.stdout)
	if in != nil && in.IsDir() {
		return job{}, message.Usagef("%s is a folder; to resize the images in it, use -o DIR", j.inputName())
	}
	if isRegular(in) && out != nil && os.SameFile(in, out) {
		return job{}, message.Usagef("%s is also the input; give the output another name", j.outputName())
	}
	if j.format == nil {
		var err error
		if j.format, err = formats.FormatOfPath(j.output); err != nil {
			return job{}, message.Usagef("%s: %w", j.output, err)
		}
	}
	return j, nil
}

// A stream is an io.Reader or an io.Writer, which may be a file.
type stream any

func isTerminal(s stream) bool {
	file, ok := s.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// identify returns nil when there is no file behind the path.
func identify(path string, standard stream) fs.FileInfo {
	var info fs.FileInfo
	if path != standardStream {
		info, _ = os.Stat(path)
	} else if file, ok := standard.(*os.File); ok {
		info, _ = file.Stat()
	}
	return info
}

func isRegular(info fs.FileInfo) bool { return info != nil && info.Mode().IsRegular() }
