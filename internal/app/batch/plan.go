// Package batch lists the files of a batch, checks that their outputs are safe to write, and converts them in parallel.
//
// Read plan.go first. walk.go finds the images in folders, readonly.go names the outputs of formats that cannot be written,
// and run.go has the worker pool.
package batch

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/app/convert"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/app/settings"
	"github.com/gpuresize/gpuresize/internal/file/atomicfile"
	"github.com/gpuresize/gpuresize/internal/file/formats"
)

// A Plan is every file of a batch, listed before any is written.
type Plan struct {
	Jobs []convert.Job
	// Failures are the folders that could not be listed.
	Failures []error
	Warnings []string

	// folder is the output folder, and format is nil unless --format is given.
	folder string
	format *formats.Format
}

// NewPlan lists the jobs that resize the files and folders in paths into folder. It returns any usage error that can be
// found from names alone.
func NewPlan(paths []string, folder string, o *settings.Options) (*Plan, error) {
	switch info := convert.Stat(folder, nil); {
	case len(paths) == 0:
		return nil, message.Usagef("need files or folders to resize into %s; see gpuresize --help", folder)
	case slices.Contains(paths, ""):
		return nil, message.Usagef("a file name is empty")
	case folder == convert.StandardStream || slices.Contains(paths, convert.StandardStream):
		return nil, message.Usagef(`"-" does not go with -o, which needs names; use gpuresize IN OUT`)
	case info != nil && !info.IsDir():
		return nil, message.Usagef("-o takes a folder, and %s is a file; for one output, use gpuresize IN OUT", folder)
	case o.Format != formats.Y4M:
		if err := o.Validate(); err != nil {
			return nil, message.UsageError{Err: err}
		}
	}
	b := &Plan{folder: folder, format: o.Format}
	for _, path := range paths {
		if info := convert.Stat(path, nil); info == nil || !info.IsDir() {
			b.add(path, filepath.Base(path))
			continue
		}
		before := len(b.Jobs) + len(b.Failures)
		b.walk(path, "", []string{atomicfile.Resolve(path)})
		if len(b.Jobs)+len(b.Failures) == before {
			b.Warnings = append(b.Warnings, path+": there is no image in this folder")
		}
	}
	b.separateConversions()
	if err := b.checkNoInputIsOverwritten(); err != nil {
		return nil, err
	}
	return b, b.checkOutputsDiffer()
}

// add adds a job. relative is the output's path within the output folder, before --format changes its extension.
func (b *Plan) add(input, relative string) {
	relative = formats.OutputPath(relative, func() bool { return b.format == nil && hasAlpha(input) })
	named, unwritable := formats.FormatOfPath(relative)
	format := named
	if b.format != nil && b.format != named {
		if format = b.format; named != nil || unwritable != nil {
			relative = strings.TrimSuffix(relative, filepath.Ext(relative))
		}
		relative += "." + strings.Replace(strings.ToLower(format.String()), "jpeg", "jpg", 1)
	}
	b.Jobs = append(b.Jobs, convert.Job{Input: input, Output: join(b.folder, relative), Format: format})
}

// join is filepath.Join without the cleaning, since "link/.." is not "." when link is a symbolic link.
func join(folder, name string) string {
	if folder == "" || os.IsPathSeparator(folder[len(folder)-1]) {
		return folder + name
	}
	return folder + string(filepath.Separator) + name
}

func (b *Plan) checkNoInputIsOverwritten() error {
	// os.SameFile gives nothing to hash, so it is asked only of files of the same size and time.
	type key struct{ size, modified int64 }
	type input struct {
		path string
		info fs.FileInfo
	}
	keyOf := func(info fs.FileInfo) key { return key{info.Size(), info.ModTime().UnixNano()} }
	inputs := map[key][]input{}
	for _, j := range b.Jobs {
		if info := convert.Stat(j.Input, nil); convert.IsRegular(info) {
			inputs[keyOf(info)] = append(inputs[keyOf(info)], input{j.Input, info})
		}
	}
	for _, j := range b.Jobs {
		info := convert.Stat(j.Output, nil)
		if !convert.IsRegular(info) {
			continue
		}
		for _, in := range inputs[keyOf(info)] {
			if os.SameFile(in.info, info) {
				return message.Usagef("the output %s is also the input %s; give -o another folder", j.Output, in.path)
			}
		}
	}
	return nil
}

func (b *Plan) checkOutputsDiffer() error {
	claimed := map[string]convert.Job{}
	outputs := make([]string, 0, len(b.Jobs))
	for _, j := range b.Jobs {
		if info := convert.Stat(j.Output, nil); info != nil && info.Mode()&fs.ModeCharDevice != 0 {
			continue // any number of links may lead to /dev/null
		}
		resolved := atomicfile.Resolve(j.Output)
		if runtime.GOOS == "windows" || runtime.GOOS == "darwin" { // whose file systems ignore case by default
			resolved = strings.ToLower(resolved)
		}
		if first, taken := claimed[resolved]; taken {
			return message.Usagef("%s and %s would both be written to %s; resize them into separate folders",
				first.Input, j.Input, j.Output)
		}
		claimed[resolved], outputs = j, append(outputs, resolved)
	}
	for _, resolved := range outputs {
		for folder := resolved; folder != filepath.Dir(folder); {
			folder = filepath.Dir(folder)
			if file, taken := claimed[folder]; taken {
				return message.Usagef("%s would be both a file, for %s, and a folder, for %s; resize them into separate folders",
					file.Output, file.Input, claimed[resolved].Input)
			}
		}
	}
	return nil
}
