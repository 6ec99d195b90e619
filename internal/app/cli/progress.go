package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/gpuresize/gpuresize/internal/app/batch"
	"github.com/gpuresize/gpuresize/internal/app/message"
)

// A tally counts a batch's files.
type tally struct{ total, resized, skipped, failed int }

func (t *tally) count(r batch.Result) {
	switch {
	case r.Fatal: // the file is not at fault, and is left for another run
	case r.Err != nil:
		t.failed++
	case r.Report.Skipped:
		t.skipped++
	default:
		t.resized++
	}
}

func (t *tally) left() int { return t.total - t.resized - t.skipped - t.failed }

func (t *tally) String() string {
	parts := []string{message.Plural(t.resized, "file") + " resized"}
	if t.skipped > 0 {
		parts = append(parts, fmt.Sprintf("%d skipped", t.skipped))
	}
	if t.failed > 0 {
		parts = append(parts, fmt.Sprintf("%d failed", t.failed))
	}
	return strings.Join(parts, ", ")
}

// A progress is a bar on the terminal's last line, and then the closing count. A nil one shows nothing.
// Drawing it may fail unnoticed, as any message may.
type progress struct {
	*process
	bar   *progressbar.ProgressBar
	began time.Time
}

func (p *process) newProgress(files int, quiet bool) *progress {
	if quiet || files == 0 || !isTerminal(p.stderr) {
		return nil
	}
	return &progress{process: p, began: time.Now(), bar: progressbar.NewOptions(files,
		progressbar.OptionSetWriter(p.stderr), progressbar.OptionFullWidth(), progressbar.OptionShowCount(),
		progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())}
}

// hide frees the line for messages, until the next advance.
func (p *progress) hide() {
	if p != nil {
		_ = p.bar.Clear()
	}
}

func (p *progress) advance() {
	if p != nil {
		_ = p.bar.Add(1)
	}
}

func (p *progress) set(done int) {
	if p != nil {
		_ = p.bar.Set(done)
	}
}

func (p *progress) close(t tally) {
	if p != nil {
		p.hide()
		p.printMessage(fmt.Sprintf("%s in %.1f s", &t, time.Since(p.began).Seconds()))
	}
}

// frameProgressDelay keeps the bar away from a short video.
const frameProgressDelay = time.Second

// A frameProgress is a bar of a video's frames, or a count of them where their total is not known.
type frameProgress struct {
	// terminal is nil if nothing is shown.
	terminal io.Writer
	bar      *progressbar.ProgressBar
	began    time.Time
}

func (p *process) newFrameProgress(quiet bool) *frameProgress {
	if quiet || !isTerminal(p.stderr) {
		return &frameProgress{}
	}
	return &frameProgress{terminal: p.stderr, began: time.Now()}
}

func (p *frameProgress) advance(done, total int) {
	if p.terminal == nil || time.Since(p.began) < frameProgressDelay {
		return
	}
	if p.bar == nil {
		// A total of -1 gives a spinner. With no interval it turns with the frames, and needs no goroutine.
		p.bar = progressbar.NewOptions(cmp.Or(total, -1),
			progressbar.OptionSetWriter(p.terminal), progressbar.OptionFullWidth(), progressbar.OptionShowCount(),
			progressbar.OptionSetDescription("frames"), progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set(done)
}

// hide frees the line for messages.
func (p *frameProgress) hide() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
