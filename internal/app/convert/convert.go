// Package convert resizes one file for the command: it opens the input, tells a still from a video, waits for memory,
// writes the output atomically, and reports what happened.
//
// Read convert.go first, then still.go or video.go. job.go has what goes in and comes out, and memory.go the budget.
package convert

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/app/settings"
	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/file/atomicfile"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/y4m"
)

// A Converter takes files through decoding, resizing and encoding, any number at once, with one pair of back ends.
type Converter struct {
	Options  settings.Options
	Backends backend.Pair
	Memory   *Budget
	Files    *atomicfile.Writer
	// Stdin and Stdout stand behind the path "-".
	Stdin  io.Reader
	Stdout io.Writer
	// SkipExisting leaves alone an output that exists. MakeFolders makes the folders that an output needs.
	SkipExisting, MakeFolders bool
	// OnFrame, if set, is called after each frame of a video is written. The total is 0 if it is not known, as for a pipe.
	OnFrame func(done, total int)

	// folders is held from making a folder until it has a file, and while empty ones are removed.
	folders sync.Mutex
}

// Convert resizes one file. An error names the input or the output. A panic becomes an error too, so that a bug which one
// file triggers does not end a batch.
func (c *Converter) Convert(j Job) (r *Report, err error) {
	err = panics.Catch(func() (err error) {
		r, err = c.convert(j)
		return err
	})
	if panicked, ok := errors.AsType[*panics.Error](err); ok && !strings.HasPrefix(err.Error(), j.InputName()+": ") {
		return nil, message.WithName(j.InputName(), panicked)
	}
	return r, err
}

func (c *Converter) convert(j Job) (*Report, error) {
	if j.Output != StandardStream {
		if c.SkipExisting && IsRegular(Stat(j.Output, nil)) {
			return &Report{Job: j, Skipped: true}, nil
		}
		if err := atomicfile.Check(j.Output); err != nil && (!c.MakeFolders || !errors.Is(err, atomicfile.ErrNoFolder)) {
			return nil, message.WithName(j.OutputName(), err)
		}
	}
	source := c.Stdin
	if j.Input != StandardStream {
		file, err := os.Open(j.Input)
		if err != nil {
			return nil, message.WithName(j.InputName(), err)
		}
		defer file.Close()
		source = file
	}
	whole := formats.UnreadPart(source)
	in := bufio.NewReader(source)
	switch head, err := in.Peek(len(y4m.Signature)); {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, message.WithName(j.InputName(), err)
	case string(head) == y4m.Signature:
		return c.convertVideo(j, in, whole)
	}
	return c.convertStill(j, in, whole)
}

// write writes an output. It makes the folders only now, and removes them if the input turns out to be bad after all, so
// that a bad file leaves no empty one.
func (c *Converter) write(path string, fill func(io.Writer) error) error {
	if path == StandardStream {
		return fill(c.Stdout)
	}
	if !c.MakeFolders {
		return c.Files.Write(path, fill)
	}
	folder, _ := filepath.Split(path)
	c.folders.Lock()
	unlock := sync.OnceFunc(c.folders.Unlock)
	defer unlock()
	missing := missingFolders(folder)
	if err := os.MkdirAll(cmp.Or(folder, "."), 0o777); err != nil {
		return err
	}
	if !atomicfile.Replaces(path) {
		unlock() // opening a named pipe waits for its reader
	}
	err := c.Files.Write(path, func(w io.Writer) error {
		unlock()
		return fill(w)
	})
	if unlock(); err != nil {
		c.folders.Lock()
		defer c.folders.Unlock()
		for _, made := range missing {
			_ = os.Remove(made) // which fails, as it should, if another file has gone into it
		}
	}
	return err
}

// missingFolders returns a folder and its parents, as far as they do not exist.
func missingFolders(folder string) (missing []string) {
	for folder = filepath.Clean(folder); filepath.Dir(folder) != folder; folder = filepath.Dir(folder) {
		if _, err := os.Lstat(folder); !errors.Is(err, os.ErrNotExist) {
			break
		}
		missing = append(missing, folder)
	}
	return missing
}

// stopwatch returns a function that gives the time since it was last called.
func stopwatch() func() time.Duration {
	last := time.Now()
	return func() time.Duration {
		lap := time.Since(last)
		last = last.Add(lap)
		return lap
	}
}
