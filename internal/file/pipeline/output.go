package pipeline

import (
	"image"
	"io"
	"io/fs"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// An output is the writer that an encoder gets. It fails once the job is cancelled.
type output struct {
	w   io.Writer
	job *Job
}

func (o *output) Write(p []byte) (int, error) {
	if err := o.job.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := o.w.Write(p)
	o.job.wrote = o.job.wrote || n > 0
	return n, err
}

// Wrote reports whether Encode has written anything.
func (j *Job) Wrote() bool { return j.wrote }

// RewriterOf returns a way to replace what is written to w from now on, or nil unless w is a file that allows that.
func RewriterOf(w io.Writer) io.WriterAt {
	if file, ok := w.(interface{ Stat() (fs.FileInfo, error) }); ok {
		if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
			return nil
		}
	}
	file, ok := w.(interface {
		io.WriterAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	// Even an empty write is refused by a file that is open for appending.
	if _, err := file.WriteAt(nil, start); err != nil {
		return nil
	}
	return io.NewOffsetWriter(file, start)
}

// watch returns the stream for the encoder. It records a failure as the input's, and keeps the time of the earlier stages
// out of the encoder's.
func (j *Job) watch(s *picture.Stream) *picture.Stream {
	if s.InMemory() && !j.options.Format.Streams() {
		return s // which saves a copy
	}
	return s.WithRead(func(band image.Image) error {
		defer j.encoding.pause()()
		if err := j.ctx.Err(); err != nil {
			return err
		}
		j.inputErr = s.Read(band)
		return j.inputErr
	})
}

// watchFrames is watch for an animation.
func (j *Job) watchFrames(a *picture.Animation) *picture.Animation {
	watched := *a
	watched.Frames = func(yield func(picture.Frame, error) bool) {
		resume := j.encoding.pause()
		for frame, err := range a.Frames {
			resume()
			if j.inputErr = err; !yield(frame, err) {
				return
			}
			resume = j.encoding.pause()
		}
		resume()
	}
	return &watched
}
