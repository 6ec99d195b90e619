// Package viewer is gpuresize-view without its window: the state, what input does to it, and the overlay's pixels.
// Package window feeds it events, and shows its [Scene] and its layers.
//
// The source is resampled straight to the screen, and zoom counts the screen's own pixels for each of the output's. Undo
// covers methods, size and touch-ups. A dropped picture opens with the current settings; one that cannot be read gives a
// message, and the current picture stays. Quitting waits for a save that is under way.
//
// Start with viewer.go, which holds the state and runs the background jobs. The other files are:
//
//   - input: keys.go and pointer.go
//   - the settings and their undo history: state.go
//   - files: picture.go opens them, and save.go writes them
//   - the picture on screen: preview.go applies the touch-ups, and view.go zooms and pans
//   - the user interface: layout.go places the widgets, and overlay.go and panel.go draw them with painter.go and text.go
//   - characters that the built-in fonts lack: fallback.go and fontfile.go
package viewer

import (
	"context"
	"image"
	"io"
	"sync"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/settings"
	"github.com/gpuresize/gpuresize/internal/file/atomicfile"
)

// Config is what a Viewer starts with.
type Config struct {
	Options settings.Options
	// CompareMethod is the method on the right of the divider.
	CompareMethod gpuresize.Method
	// Folder is where files are saved, or empty for beside the picture.
	Folder string
	// Resizer makes the saved pictures.
	Resizer gpuresize.Resizer
	// Wake is called from any goroutine when [Viewer.Poll] has something to do.
	Wake func()
	// Saved gets a line with the name of each file that is written, and Errors a line for each that fails.
	Saved, Errors io.Writer
}

// A Viewer holds the state of the application. Only one goroutine may use it; slow work runs on others, and takes
// effect in Poll.
type Viewer struct {
	config Config
	history
	screen    Screen
	view      view
	comparing bool
	// divider is a fraction of the canvas's width.
	divider float64

	picture *picture
	// openCount counts the calls of Open, so that a slow file never replaces a later one.
	openCount int
	preview   preview

	// focus is the index of the widget that the arrow keys change, and hover that under the pointer, or -1.
	focus, hover int
	pointer      point
	drag         func()
	// typed is the output size so far, while typing.
	typed       string
	typing      bool
	helpVisible bool
	notice      notice
	fonts       fonts

	changed, done bool

	files atomicfile.Writer
	// saved is closed when the latest save has ended.
	saved chan struct{}
	// pending counts the jobs that have yet to take effect.
	pending   int
	completed struct {
		sync.Mutex
		results []func()
		closed  bool
	}
}

// A notice is a message over the picture. It stays until the next key or click.
type notice struct {
	text    string
	isError bool
}

// New returns a viewer with no picture.
func New(config Config) *Viewer {
	v := &Viewer{config: config, comparing: true, divider: 0.5, hover: -1, view: fitView, changed: true}
	v.saved = make(chan struct{})
	close(v.saved)
	v.state = editStateOf(&config.Options, config.CompareMethod)
	v.screen = Screen{Pixels: image.Pt(1, 1), Window: image.Pt(1, 1), Scale: 1}
	return v
}

// background runs work on a goroutine of its own, and the function that it returns in Poll.
func (v *Viewer) background(work func() (result func())) {
	v.pending++
	go func() {
		result := work()
		v.completed.Lock()
		defer v.completed.Unlock()
		if !v.completed.closed {
			v.completed.results = append(v.completed.results, result)
			v.config.Wake()
		}
	}()
}

// Poll applies the results of finished jobs, and reports whether the window has changed since the last call.
func (v *Viewer) Poll() bool {
	v.collect()
	v.refresh()
	changed := v.changed
	v.changed = false
	return changed
}

func (v *Viewer) collect() {
	v.completed.Lock()
	results := v.completed.results
	v.completed.results = nil
	v.completed.Unlock()
	for _, result := range results {
		v.pending--
		v.changed = true
		result()
	}
}

// Done reports whether the user has asked to quit.
func (v *Viewer) Done() bool { return v.done }

// Close drops all work but the saves that are under way. It waits for those, or removes their files once ctx has ended.
// Wake is not called after it.
func (v *Viewer) Close(ctx context.Context) {
	v.preview.stop()
	select {
	case <-v.saved:
	case <-ctx.Done():
		v.files.Abandon()
	}
	v.completed.Lock()
	v.completed.closed = true
	v.completed.Unlock()
}

func (v *Viewer) showMessage(text string) { v.notice, v.changed = notice{text: text}, true }

// ShowError shows an error in the window.
func (v *Viewer) ShowError(err error) {
	v.notice, v.changed = notice{text: err.Error(), isError: true}, true
}

// Title returns the window's title.
func (v *Viewer) Title() string {
	if v.picture == nil {
		return "gpuresize-view"
	}
	return Sanitize(v.picture.name()) + " - gpuresize-view"
}
