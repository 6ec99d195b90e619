// Package cli is the gpuresize command: it parses the command line, runs one file or a batch, and prints the results.
//
// Read cli.go first. flags.go and help.go define the command line, single.go and batch.go its two forms, and report.go,
// progress.go and message.go what is printed. interrupt.go handles signals, and selftest.go is --self-test.
package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"

	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/convert"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/app/selftest"
	"github.com/gpuresize/gpuresize/internal/file/atomicfile"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

const (
	exitOK       = 0
	exitFailed   = 1
	exitUsage    = 2
	exitMismatch = 3
)

// A process is what the command touches besides its input files.
type process struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	files          atomicfile.Writer
	// ownsRuntime allows settings that hold for the whole program, such as the garbage collector's.
	ownsRuntime bool
	// printed holds the messages of printOnce.
	printed []string
}

// Main runs the command on the arguments and standard streams of the process, and exits.
func Main() {
	p := &process{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, ownsRuntime: true}
	exit := onInterrupt(p.files.Abandon)
	exit(p.run(os.Args[1:]))
}

// run runs the command, and returns the exit status.
func (p *process) run(args []string) int {
	return p.exitStatus(p.execute(args))
}

func (p *process) execute(args []string) error {
	s, err := parseArgs(args)
	if err != nil {
		return message.UsageError{Err: err}
	}
	if p.ownsRuntime && s.backend.Threads > 0 {
		// Decoders and touch-ups size themselves by this, and in a batch several files are processed at once.
		runtime.GOMAXPROCS(s.cores())
	}
	switch {
	case s.help:
		_, err := io.WriteString(p.stdout, helpText())
		return err
	case s.version:
		_, err := fmt.Fprintln(p.stdout, versionText())
		return err
	case s.generate != nil:
		_, err := io.WriteString(p.stdout, s.generate(describe()))
		return err
	case s.devices:
		return backend.ListDevices(p.stdout)
	case s.selfTest:
		return p.executeSelfTest(s, selftest.Full())
	case s.folder != "":
		return p.executeBatch(s)
	}
	j, err := p.planJob(s)
	if err != nil {
		return err
	}
	c := p.newConverter(s)
	defer c.Backends.Close()
	frames := p.newFrameProgress(s.quiet)
	c.OnFrame = frames.advance
	r, err := c.Convert(j)
	frames.hide()
	if err != nil {
		return err
	}
	return p.printReport(r, s)
}

func (p *process) newConverter(s *config) *convert.Converter {
	return &convert.Converter{
		Options: s.Options, Backends: backend.Select(s.backend),
		Memory: convert.NewBudget(convert.PixelLimit(s.cores()), p.ownsRuntime),
		Files:  &p.files, Stdin: p.stdin, Stdout: p.stdout,
		SkipExisting: s.skipExisting, MakeFolders: s.folder != "",
	}
}

// exitStatus returns the status for an error, and prints the error unless that has been done.
func (p *process) exitStatus(err error) int {
	if err == nil {
		return exitOK
	}
	// What is a usage error for one file is a failed file in a batch, where others have been written.
	reported := errors.As(err, new(reportedError))
	if !reported {
		p.printError(err)
	}
	switch {
	case errors.Is(err, backend.ErrMismatch):
		return exitMismatch
	case !reported && (errors.As(err, new(message.UsageError)) || errors.As(err, new(pipeline.ConflictError))):
		return exitUsage
	}
	return exitFailed
}
