// Command gpuresize resizes images and Y4M video, on a GPU where there is one and else on the CPU's vector units.
//
//	gpuresize [flags] IN OUT
//	gpuresize [flags] IN... -o DIR
//
// Run "gpuresize --help" for examples and flags.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"

	"github.com/gpuresize/gpuresize/internal/app/message"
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
	// ownsRuntime allows settings that hold for the whole program, such as the collector's pace.
	ownsRuntime bool
	said        []string
}

func main() {
	p := &process{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, ownsRuntime: true}
	exit := onInterrupt(p.files.Abandon)
	exit(p.run(os.Args[1:]))
}

// run returns the exit status.
func (p *process) run(args []string) int {
	return p.exitStatus(p.execute(args))
}

func (p *process) execute(args []string) error {
	s, err := parseArgs(args)
	if err != nil {
		return message.UsageError{Err: err}
	}
	if p.ownsRuntime && s.threads > 0 {
		// Decoders and touch-ups size themselves by this, and in a batch several files are at work at once.
		runtime.GOMAXPROCS(s.cores())
	}
	switch {
	case s.help:
		_, err := io.WriteString(p.stdout, helpText())
		return err
	case s.version:
		_, err := fmt.Fprintln(p.stdout, versionText())
		return err
	case s.devices:
		return p.listDevices()
	case s.folder != "":
		return p.executeBatch(s)
	}
	j, err := p.planJob(s)
	if err != nil {
		return err
	}
	c := newConverter(p, s)
	defer c.close()
	r, err := c.convert(j)
	if err != nil {
		return err
	}
	return p.announce(r, s)
}

// exitStatus also reports the error.
func (p *process) exitStatus(err error) int {
	if err == nil {
		return exitOK
	}
	// What is a wrong call for one file is a failed file in a batch, where others have been written.
	reported := errors.As(err, new(reportedError))
	if !reported {
		p.complain(err)
	}
	switch {
	case errors.Is(err, errMismatch):
		return exitMismatch
	case !reported && (errors.As(err, new(message.UsageError)) || errors.As(err, new(pipeline.ConflictError))):
		return exitUsage
	}
	return exitFailed
}

func (p *process) complain(err error) {
	if !errors.Is(err, atomicfile.ErrAbandoned) { // whoever sent the signal knows why
		p.say(err.Error())
	}
}
