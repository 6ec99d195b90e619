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
	"github.com/gpuresize/gpuresize/internal/file/imagefile"
)

// A picture is an open file. Nothing in it changes.
type picture struct {
	path string
	// content is kept so that what is saved is what is shown, whatever becomes of the file.
	content []byte
	format  *imagefile.Format
	// summary gives the size and the layout.
	summary  string
	warnings []string
	// image is upright, and the first frame of an animation. Plain is the same as a [Scene] wants it.
	image, plain image.Image
	// small is a copy for drafts, or nil if the picture is small itself.
	small image.Image
}

func (p *picture) name() string      { return filepath.Base(p.path) }
func (p *picture) size() image.Point { return p.image.Bounds().Size() }

// Open shows a picture once it has been read, or takes the settings from a file named *.json.
func (v *Viewer) Open(path string) {
	v.say("Opening " + filepath.Base(path) + "…")
	if strings.EqualFold(filepath.Ext(path), ".json") {
		v.openSettings(path)
		return
	}
	v.opening++
	turn, maxPixels := v.opening, v.maxPixels()
	v.background(func() func() {
		p, err := load(path, maxPixels)
		return func() {
			switch {
			case err != nil:
				v.Complain(v.report(message.WithName(filepath.Base(path), err)))
			case turn == v.opening:
				v.show(p)
			}
		}
	})
}

func (v *Viewer) show(p *picture) {
	v.preview.stop()
	v.picture, v.view, v.preview = p, wholeView, preview{image: p.plain, busy: v.preview.busy}
	v.say(strings.Join(p.warnings, "; "))
	switch _, _, err := v.aim(v.look); {
	case errors.Is(err, sizing.ErrOutside):
		v.change(func(l *look) { l.resampling.Crop = gpuresize.Crop{} })
		v.Complain(fmt.Errorf("%w, so it is left out", err))
	case err != nil:
		v.Complain(err)
	}
}

func (v *Viewer) openSettings(path string) {
	v.background(func() func() {
		var options settings.Options
		err := settings.Load(path, &options)
		return func() {
			if err != nil {
				v.Complain(v.report(err))
				return
			}
			v.change(func(l *look) { *l = lookOf(&options, l.other) })
			v.say("Took the settings of " + filepath.Base(path))
			if _, _, err := v.aim(v.look); err != nil && v.picture != nil {
				v.Complain(err)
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
	decoded, err := file.Decode()
	if err != nil {
		return nil, err
	}
	decoded.Upright()
	p := &picture{path: path, content: content, format: file.Format, warnings: file.Warnings(), image: decoded.Image}
	p.summary = dimensions(p.size()) + " · " + decoded.Layout.String()
	if file.Frames > 1 {
		p.summary += fmt.Sprintf(" · %d frames", file.Frames)
	}
	if p.plain, err = displayable(p.image); err != nil {
		return nil, err
	}
	p.small, err = shrunk(p.image)
	return p, err
}

// readImageFile looks at the header first, so that a film that is dropped by mistake is not read whole.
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
	header, err := imagefile.NewReader(io.TeeReader(file, &content))
	if err != nil {
		return nil, err
	}
	if err := sizing.CheckFrames(header.Size, header.Frames, maxPixels); err != nil {
		return nil, err
	}
	_, err = content.ReadFrom(file)
	return content.Bytes(), err
}

func reader(content []byte) (*imagefile.Reader, error) {
	return imagefile.NewFileReader(bytes.NewReader(content), io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))))
}

// report also puts an error on the terminal, where it outlasts the window. It is for any goroutine.
func (v *Viewer) report(err error) error {
	fmt.Fprintln(v.config.Problems, "gpuresize-view: "+Plain(err.Error()))
	return err
}
