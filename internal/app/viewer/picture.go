package viewer

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/app/settings"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	filepicture "github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

// A picture is an open file. It is immutable.
type picture struct {
	path string
	// content is the file's bytes. They are kept so that what is saved is what is shown, even if the file changes.
	content []byte
	format  *formats.Format
	// layout is the file's.
	layout filepicture.Layout
	// coding is nil unless the file is a JPEG.
	coding *filepicture.JPEGCoding
	// summary gives the size and the layout.
	summary  string
	warnings []string
	// image is upright, and the first frame of an animation. display is the same in a type that a [Scene] takes.
	image, display image.Image
	// small is a copy for drafts, or nil if the picture is small itself.
	small image.Image
}

func (p *picture) name() string      { return filepath.Base(p.path) }
func (p *picture) size() image.Point { return p.image.Bounds().Size() }

// Open shows a picture once it has been read, or takes the settings from a file named *.json.
func (v *Viewer) Open(path string) {
	v.showMessage("Opening " + filepath.Base(path) + "…")
	if strings.EqualFold(filepath.Ext(path), ".json") {
		v.openSettings(path)
		return
	}
	v.openCount++
	sequence, maxPixels := v.openCount, v.config.Options.MaxPixels
	v.background(func() func() {
		p, err := load(path, maxPixels)
		return func() {
			switch {
			case err != nil:
				v.ShowError(v.report(message.WithName(filepath.Base(path), err)))
			case sequence == v.openCount:
				v.show(p)
			}
		}
	})
}

func (v *Viewer) show(p *picture) {
	v.preview.stop()
	v.picture, v.view, v.preview = p, fitView, preview{image: p.display, busy: v.preview.busy}
	v.showMessage(strings.Join(p.warnings, "; "))
	switch _, err := v.resolveOutput(v.state); {
	case errors.Is(err, sizing.ErrOutside):
		v.change(func(l *editState) { l.resampling.Crop = gpuresize.Crop{} })
		v.ShowError(fmt.Errorf("%w, so it is ignored", err))
	case err != nil:
		v.ShowError(err)
	}
}

func (v *Viewer) openSettings(path string) {
	v.background(func() func() {
		var options settings.Options
		err := settings.Load(path, &options)
		return func() {
			if err != nil {
				v.ShowError(v.report(err))
				return
			}
			v.change(func(l *editState) { *l = editStateOf(&options, l.compareMethod) })
			v.showMessage("Loaded the settings from " + filepath.Base(path))
			if _, err := v.resolveOutput(v.state); err != nil && v.picture != nil {
				v.ShowError(err)
			}
		}
	})
}

func load(path string, maxPixels int64) (*picture, error) {
	content, err := readImageFile(path, maxPixels)
	if err != nil {
		return nil, err
	}
	file, err := reader(content)
	if err != nil {
		return nil, err
	}
	options := pipeline.Options{MaxPixels: maxPixels}
	job, err := pipeline.Plan(file, options.ForDecoding())
	if err != nil {
		return nil, err
	}
	decoded, err := job.Picture()
	if err != nil {
		return nil, err
	}
	p := &picture{path: path, content: content, format: file.Format, warnings: file.Warnings(), image: decoded.Image}
	p.layout, p.coding = decoded.Layout, decoded.Metadata.JPEG
	if decoded.Metadata.Samples.NoData != nil {
		p.warnings = append(p.warnings, "the view takes missing samples for ordinary ones; a saved file keeps its holes")
	}
	p.summary = dimensions(p.size()) + " · " + decoded.Layout.String()
	if file.Frames > 1 {
		p.summary += fmt.Sprintf(" · %d frames", file.Frames)
	}
	if p.display, err = displayable(p.image); err != nil {
		return nil, err
	}
	p.small, err = draftCopy(p.image)
	return p, err
}

// readImageFile returns an image file's bytes. It checks the header first, so that a video that is dropped by mistake
// is not read whole.
func readImageFile(path string, maxPixels int64) ([]byte, error) {
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder; open a picture in it")
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a regular file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var content bytes.Buffer
	header, err := formats.NewReader(io.TeeReader(file, &content))
	if err != nil {
		return nil, err
	}
	if err := pipeline.CheckInput(header, maxPixels); err != nil {
		return nil, err
	}
	_, err = content.ReadFrom(file)
	return content.Bytes(), err
}

func reader(content []byte) (*formats.Reader, error) {
	return formats.NewFileReader(bytes.NewReader(content), io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))))
}

// report prints an error on the terminal, where it outlasts the window, and returns it. Any goroutine may call it.
func (v *Viewer) report(err error) error {
	fmt.Fprintln(v.config.Errors, "gpuresize-view: "+Sanitize(err.Error()))
	return err
}
