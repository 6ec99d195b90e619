package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/file/atomicfile"
	"github.com/gpuresize/gpuresize/internal/file/formats"
)

// A batchPlan is every file of a batch, listed before any is written.
type batchPlan struct {
	*settings
	jobs []job
	// failures are the folders that could not be listed.
	failures []error
	warnings []string
}

// planBatch refuses every wrong call that can be told from names.
func planBatch(s *settings) (*batchPlan, error) {
	switch info := identify(s.folder, nil); {
	case len(s.paths) == 0:
		return nil, message.Usagef("need files or folders to resize into %s; see gpuresize --help", s.folder)
	case slices.Contains(s.paths, ""):
		return nil, message.Usagef("a file name is empty")
	case s.folder == standardStream || slices.Contains(s.paths, standardStream):
		return nil, message.Usagef(`"-" does not go with -o, which needs names; use gpuresize IN OUT`)
	case info != nil && !info.IsDir():
		return nil, message.Usagef("-o takes a folder, and %s is a file; for one output, use gpuresize IN OUT", s.folder)
	case s.Format != formats.Y4M:
		if err := s.Validate(); err != nil {
			return nil, message.UsageError{Err: err}
		}
	}
	b := &batchPlan{settings: s}
	for _, path := range s.paths {
		if info := identify(path, nil); info == nil || !info.IsDir() {
			b.add(path, filepath.Base(path))
			continue
		}
		before := len(b.jobs) + len(b.failures)
		b.walk(path, "", []string{atomicfile.Resolve(path)})
		if len(b.jobs)+len(b.failures) == before {
			b.warnings = append(b.warnings, path+": there is no image in this folder")
		}
	}
	if err := b.checkInputsAreSafe(); err != nil {
		return nil, err
	}
	return b, b.checkOutputsDiffer()
}

// add takes the output's path within the output folder, before --format has changed its extension.
func (b *batchPlan) add(input, relative string) {
	relative = formats.OutputPath(relative)
	named, unwritable := formats.FormatOfPath(relative)
	format := named
	if b.Format != nil && b.Format != named {
		if format = b.Format; named != nil || unwritable != nil {
			relative = strings.TrimSuffix(relative, filepath.Ext(relative))
		}
		relative += "." + strings.Replace(strings.ToLower(format.String()), "jpeg", "jpg", 1)
	}
	b.jobs = append(b.jobs, job{input: input, output: under(b.folder, relative), format: format})
}

// under is filepath.Join without the cleaning, since "link/.." is not "." when link is a symbolic link.
func under(folder, name string) string {
	if folder == "" || os.IsPathSeparator(folder[len(folder)-1]) {
		return folder + name
	}
	return folder + string(filepath.Separator) + name
}

func (b *batchPlan) checkInputsAreSafe() error {
	// os.SameFile gives nothing to hash, so it is asked only of files that look alike.
	type look struct{ size, modified int64 }
	type input struct {
		path string
		info fs.FileInfo
	}
	lookOf := func(info fs.FileInfo) look { return look{info.Size(), info.ModTime().UnixNano()} }
	inputs := map[look][]input{}
	for _, j := range b.jobs {
		if info := identify(j.input, nil); isRegular(info) {
			inputs[lookOf(info)] = append(inputs[lookOf(info)], input{j.input, info})
		}
	}
	for _, j := range b.jobs {
		info := identify(j.output, nil)
		if !isRegular(info) {
			continue
		}
		for _, in := range inputs[lookOf(info)] {
			if os.SameFile(in.info, info) {
				return message.Usagef("the output %s is also the input %s; give -o another folder", j.output, in.path)
			}
		}
	}
	return nil
}

func (b *batchPlan) checkOutputsDiffer() error {
	claimed := map[string]job{}
	places := make([]string, 0, len(b.jobs))
	for _, j := range b.jobs {
		if info := identify(j.output, nil); info != nil && info.Mode()&fs.ModeCharDevice != 0 {
			continue // any number of links may lead to /dev/null
		}
		place := atomicfile.Resolve(j.output)
		if runtime.GOOS == "windows" || runtime.GOOS == "darwin" { // whose file systems ignore case by default
			place = strings.ToLower(place)
		}
		if first, taken := claimed[place]; taken {
			return message.Usagef("%s and %s would both be written to %s; resize them into separate folders", first.input, j.input, j.output)
		}
		claimed[place], places = j, append(places, place)
	}
	for _, place := range places {
		for folder := place; folder != filepath.Dir(folder); {
			folder = filepath.Dir(folder)
			if file, taken := claimed[folder]; taken {
				return message.Usagef("%s would be both a file, for %s, and a folder, for %s; resize them into separate folders",
					file.output, file.input, claimed[place].input)
			}
		}
	}
	return nil
}
