package cli

import (
	"os"

	"golang.org/x/term"

	"github.com/gpuresize/gpuresize/internal/app/convert"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/file/formats"
)

// planJob returns the job for IN and OUT, or any usage error that can be found without reading the input.
func (p *process) planJob(s *config) (convert.Job, error) {
	if len(s.paths) != 2 {
		return convert.Job{}, message.Usagef(
			"need two files, IN and OUT, and got %d; for a batch, add -o DIR; see gpuresize --help", len(s.paths))
	}
	j := convert.Job{Input: s.paths[0], Output: s.paths[1], Format: s.Format}
	switch {
	case j.Input == "" || j.Output == "":
		return convert.Job{}, message.Usagef("a file name is empty")
	case j.Output == convert.StandardStream && s.json:
		return convert.Job{}, message.Usagef("--json and the image cannot share standard output; name an output file")
	case j.Input == convert.StandardStream && isTerminal(p.stdin):
		return convert.Job{}, message.Usagef("standard input is a terminal; pipe an image or a video in, or name a file")
	case j.Output == convert.StandardStream && isTerminal(p.stdout):
		return convert.Job{}, message.Usagef("standard output is a terminal; redirect it, or name a file")
	}
	in, out := convert.Stat(j.Input, p.stdin), convert.Stat(j.Output, p.stdout)
	if in != nil && in.IsDir() {
		return convert.Job{}, message.Usagef("%s is a folder; to resize the images in it, use -o DIR", j.InputName())
	}
	if convert.IsRegular(in) && out != nil && os.SameFile(in, out) {
		return convert.Job{}, message.Usagef("%s is also the input; give the output another name", j.OutputName())
	}
	if j.Format == nil {
		var err error
		if j.Format, err = formats.FormatOfPath(j.Output); err != nil {
			return convert.Job{}, message.Usagef("%s: %w", j.Output, err)
		}
	}
	return j, nil
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
