package viewer

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/app/settings"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

// maxStem is the most bytes of a picture's name that a saved file's name keeps. It leaves room, in 255 bytes, for a
// size, a number and an extension.
const maxStem = 200

// stem returns the start of the path of a file to save, which ends in suffix.
func (v *Viewer) stem(suffix string) string {
	var folder, name string
	if v.picture != nil {
		folder, name = filepath.Split(v.picture.path)
		if name = strings.TrimSuffix(name, filepath.Ext(name)); len(name) > maxStem {
			name = strings.ToValidUTF8(name[:maxStem], "")
		}
		name += "-"
	}
	if v.config.Folder != "" {
		folder = strings.TrimSuffix(v.config.Folder, string(filepath.Separator)) + string(filepath.Separator)
	}
	return folder + name + suffix
}

// output returns the format to save in, and its extension. They are the picture's own, as far as they agree.
func (p *picture) output() (*formats.Format, string) {
	if named, _ := formats.FormatOfPath(p.path); named == p.format {
		return named, filepath.Ext(p.path)
	}
	name := strings.ToLower(p.format.String())
	format, err := formats.ParseFormat(name)
	if err != nil {
		name = "png"
		format, _ = formats.ParseFormat(name)
	}
	return format, "." + name
}

func (v *Viewer) savePicture() {
	out, err := v.resolveOutput(v.state)
	if err != nil {
		v.ShowError(err)
		return
	}
	options, content, resizer := v.options(), v.picture.content, v.config.Resizer
	var extension string
	options.Format, extension = v.picture.output()
	v.save(v.stem(fmt.Sprintf("%dx%d", out.Size.X, out.Size.Y)), extension, func(w io.Writer) ([]string, error) {
		file, err := reader(content)
		if err != nil {
			return nil, err
		}
		job, err := pipeline.Plan(file, options.Pipeline())
		if err != nil {
			return nil, err
		}
		err = job.Run(w, resizer)
		_, warnings := job.Warnings()
		return warnings, err
	})
}

func (v *Viewer) saveSettings() {
	options := v.options()
	v.save(v.stem("settings"), ".json", func(w io.Writer) ([]string, error) {
		text, err := settings.Encode(&options)
		if err == nil {
			_, err = w.Write(text)
		}
		return nil, err
	})
}

// save writes a new file in the background. Saves run one at a time, so that several large pictures are never in memory
// together.
func (v *Viewer) save(stem, extension string, fill func(io.Writer) (warnings []string, err error)) {
	v.showMessage("Saving…")
	before, finished := v.saved, make(chan struct{})
	v.saved = finished
	v.background(func() func() {
		defer close(finished)
		<-before
		var warnings []string
		path, err := v.files.WriteNew(stem, extension, func(w io.Writer) (err error) {
			warnings, err = fill(w)
			return err
		})
		if err != nil {
			err = v.report(message.WithName("cannot save "+stem+extension, err))
			return func() { v.ShowError(err) }
		}
		fmt.Fprintln(v.config.Saved, Sanitize(path))
		return func() { v.showMessage(strings.Join(append([]string{"Saved " + path}, warnings...), "; ")) }
	})
}
