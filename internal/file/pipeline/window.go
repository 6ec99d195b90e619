package pipeline

import (
	"image"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A window holds the rows of a stream that a band of the output depends on, and slides down as they change.
type window struct {
	source *picture.Stream
	// most is the height of buffer, which has the rows from top up to bottom. The source has been read up to bottom.
	most        int
	buffer      image.Image
	top, bottom int
}

// newWindow returns a window that is asked for at most so many rows at once.
func newWindow(s *picture.Stream, rows int) *window {
	// Either end is moved out to a whole Step.
	return &window{source: s, most: min(s.RoundUp(rows)+s.RoundUp(1), s.Size.Y)}
}

// rows is a banded.Source.
func (w *window) rows(first, end int) (image.Image, error) {
	s := w.source
	if s.InMemory() {
		p, err := s.ReadAll()
		return p.Image, err
	}
	if w.buffer == nil {
		w.buffer = s.NewBand(0, w.most)
	}
	first, end = first-first%s.RoundUp(1), max(min(s.RoundUp(end), s.Size.Y), w.bottom)
	for w.bottom < first {
		skipped := picture.MoveBand(w.buffer, w.bottom, min(w.bottom+w.most, first))
		if err := s.Read(skipped); err != nil {
			return nil, err
		}
		w.top, w.bottom = skipped.Bounds().Max.Y, skipped.Bounds().Max.Y
	}
	band := picture.MoveBand(w.buffer, first, end)
	if first > w.top {
		picture.Copy(band, picture.MoveBand(w.buffer, w.top, w.bottom))
	}
	fresh := image.Rect(0, w.bottom, s.Size.X, end)
	if w.top, w.bottom = first, end; fresh.Empty() {
		return band, nil
	}
	return band, s.Read(picture.SubImage(band, fresh))
}

// finish reads the rest of the source. A file is refused for damage, and its warnings are given, whatever the crop.
func (w *window) finish() error {
	_, err := w.rows(w.source.Size.Y, w.source.Size.Y)
	return err
}
