package cli

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"

	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/batch"
	"github.com/gpuresize/gpuresize/internal/app/convert"
	"github.com/gpuresize/gpuresize/internal/app/message"
)

// A reportedError is a failure that has been printed.
type reportedError struct{ error }

func (e reportedError) Unwrap() error { return e.error }

func (p *process) executeBatch(s *config) error {
	plan, err := batch.NewPlan(s.paths, s.folder, &s.Options)
	if err != nil {
		return err
	}
	c := p.newConverter(s)
	defer c.Backends.Close()
	return p.runBatch(plan, c, s)
}

// runBatch converts the files, and prints each result as it comes.
func (p *process) runBatch(plan *batch.Plan, c *convert.Converter, s *config) error {
	// Dying of a closed pipe would leave the temporary files of the other workers. This makes it an error instead.
	closedPipes := make(chan os.Signal, 1)
	signal.Notify(closedPipes, syscall.SIGPIPE)
	defer signal.Stop(closedPipes)

	if len(plan.Jobs) > 0 {
		if err := os.MkdirAll(s.folder, 0o777); err != nil {
			return message.WithName(s.folder, err)
		}
	}
	if !s.quiet {
		for _, warning := range plan.Warnings {
			p.printMessage("warning: " + warning)
		}
	}
	var failure error
	for _, failure = range plan.Failures {
		p.printMessage(failure.Error())
	}

	t := tally{total: len(plan.Jobs) + len(plan.Failures), failed: len(plan.Failures)}
	bar := p.newProgress(len(plan.Jobs), s.quiet)
	var stoppedBy error
	var stop atomic.Bool
	for r := range plan.Run(c, s.cores(), &stop) {
		bar.hide()
		t.count(r)
		if r.Err == nil {
			r.Err = p.printReport(r.Report, s)
			r.Fatal = r.Err != nil
		}
		if r.Err != nil && (stoppedBy == nil || !r.Fatal) {
			p.printError(r.Err)
		}
		if r.Fatal {
			stoppedBy = r.Err
			stop.Store(true)
		}
		if r.Err != nil && !errors.Is(failure, backend.ErrMismatch) {
			failure = r.Err
		}
		bar.advance()
	}
	bar.close(t)
	if left := t.left(); left > 0 && !errors.Is(stoppedBy, backend.ErrNoGPU) {
		p.printMessage(fmt.Sprintf("stopped with %s left; --skip-existing resumes", message.Plural(left, "file")))
	}
	if failure != nil {
		return reportedError{failure}
	}
	return nil
}
