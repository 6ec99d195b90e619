package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/gpuresize/gpuresize/internal/app/message"
)

// A reportedError is a failure that the user has been told of.
type reportedError struct{ error }

func (e reportedError) Unwrap() error { return e.error }

// A result is the end of one job: a report or an error.
type result struct {
	report *report
	err    error
	// last means that the jobs not yet started would fail in the same way.
	last bool
}

func (p *process) executeBatch(s *settings) error {
	plan, err := planBatch(s)
	if err != nil {
		return err
	}
	c := newConverter(p, s)
	defer c.close()
	return c.runBatch(plan)
}

func (c *converter) runBatch(plan *batchPlan) error {
	// Dying of a closed pipe would leave the temporary files of the other workers. This makes it an error instead.
	closedPipes := make(chan os.Signal, 1)
	signal.Notify(closedPipes, syscall.SIGPIPE)
	defer signal.Stop(closedPipes)

	if len(plan.jobs) > 0 {
		if err := os.MkdirAll(c.folder, 0o777); err != nil {
			return message.WithName(c.folder, err)
		}
	}
	if !c.quiet {
		for _, warning := range plan.warnings {
			c.say("warning: " + warning)
		}
	}
	var failure error
	for _, failure = range plan.failures {
		c.say(failure.Error())
	}

	t := tally{total: len(plan.jobs) + len(plan.failures), failed: len(plan.failures)}
	bar := c.newProgress(len(plan.jobs))
	var stoppedBy error
	for r := range c.convertAll(plan.jobs) {
		bar.hide()
		t.count(r)
		if r.err == nil {
			r.err = c.announce(r.report, c.settings)
			r.last = r.err != nil
		}
		if r.err != nil && (stoppedBy == nil || !r.last) {
			c.complain(r.err)
		}
		if r.last {
			stoppedBy = r.err
			c.stopped.Store(true)
		}
		if r.err != nil && !errors.Is(failure, errMismatch) {
			failure = r.err
		}
		bar.advance()
	}
	bar.close(t)
	if left := t.left(); left > 0 && !errors.Is(stoppedBy, errNoGPU) {
		c.say(fmt.Sprintf("stopped with %s left; --skip-existing resumes", message.Plural(left, "file")))
	}
	if failure != nil {
		return reportedError{failure}
	}
	return nil
}

// convertAll gives results as they come, and starts no job once c.stopped is set. Each worker takes a file through all its
// stages, so one file's decoding overlaps the next one's resizing and encoding.
func (c *converter) convertAll(jobs []job) <-chan result {
	results := make(chan result)
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(c.cores()+1, len(jobs)) { // one more than the cores, for whoever waits on the disk or the GPU
		workers.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(jobs)) && !c.stopped.Load(); i = next.Add(1) - 1 {
				r, err := c.convert(jobs[i])
				last := endsBatch(err)
				if last {
					c.stopped.Store(true)
				}
				results <- result{r, err, last}
			}
		})
	}
	go func() {
		workers.Wait()
		close(results)
	}()
	return results
}

func endsBatch(err error) bool {
	return errors.Is(err, errNoGPU) || errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
}
