package pipeline

import (
	"errors"
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// checkNoData reports the options that do not go with a no-data value of the caller's.
func (o *Options) checkNoData() error {
	if o.Filter != nil && o.NoData != (gpuresize.NoData{}) {
		return ConflictError{errors.New("touch-ups and --nodata do not go together, since touch-ups would change the missing samples")}
	}
	return nil
}

// planNoData decides which value is missing, for the resize and for the output's metadata. Where it cannot be honoured,
// the caller's value is an error, and the file's is dropped with a warning.
func (j *Job) planNoData(s *picture.Stream) error {
	o, stored := &j.options, &s.Metadata.Samples
	defer func() { j.file.SetNoData(stored.NoData) }()
	value, given := o.NoData.Value()
	switch value = picture.WithinFloat32(value); {
	case given && !stored.Holds(value, s.Layout.Depth):
		j.warn(fmt.Sprintf("--nodata %v is ignored, since the input's samples cannot have that value", o.NoData))
		stored.NoData = nil
	case given:
		_, indexed := s.Image.(*image.Paletted)
		stored.NoData, stored.NoDataIsIndex = new(stored.Stretched(value, s.Layout.Depth)), indexed || stored.NoDataIsIndex
	case o.IgnoreNoData:
		stored.NoData = nil
	}
	if stored.NoData == nil {
		return nil
	}
	obstacle := j.noDataObstacle(s)
	switch {
	case obstacle != "" && given:
		return picture.Refusef("--nodata cannot be honoured, since %s", obstacle)
	case obstacle != "":
		j.warn("the no-data value is dropped, and missing samples count as ordinary ones, since " + obstacle)
		stored.NoData = nil
	case !stored.NoDataIsIndex:
		j.resampling.NoData, j.noDataDepth = stored.NoDataInImage(s.Layout.Depth), s.Layout.Depth
	}
	return nil
}

// noDataObstacle returns what changes the source's samples before the resize could recognise the missing ones, if anything.
func (j *Job) noDataObstacle(s *picture.Stream) string {
	_, inks := s.Image.(*image.CMYK)
	switch {
	case j.options.Filter != nil:
		return "touch-ups change every sample"
	case j.toSRGB != nil:
		return "--srgb changes every sample"
	case inks:
		return "CMYK is converted to RGB"
	case s.Metadata.Samples.NoDataIsIndex && !j.copies:
		return "it is an entry of a palette; use --method nearest"
	}
	return ""
}

func (j *Job) hasNoData() bool { return j.resampling.NoData != gpuresize.NoData{} }

// exposeSamples is the stage that turns YCbCr into RGB, whose samples a no-data value refers to.
func (j *Job) exposeSamples(s *picture.Stream) (*picture.Stream, error) {
	if !j.hasNoData() {
		return s, nil
	}
	return s.AsRGB(j.options.Encoding.Threads), nil
}

// noDataAsFloat returns the value as a resize to floats converts it.
func (j *Job) noDataAsFloat() (value float32, ok bool) {
	v, ok := j.resampling.NoData.Value()
	if j.noDataDepth != picture.DepthFloat {
		v /= float64(j.noDataDepth.Max())
	}
	return float32(v), ok
}

// markBars makes the bars' pixel missing, unless they have a colour of the caller's, or are clear.
func (j *Job) markBars(bar image.Image, output picture.Layout) error {
	value, ok := j.noDataAsFloat()
	if !ok || j.options.Background.A != 0 || output.Alpha {
		return nil
	}
	one := picture.NewFloatImage(picture.Layout{}, image.Pt(1, 1))
	one.Pix[0] = value
	return cpu.Resize(bar, one, &gpuresize.Options{Method: gpuresize.Nearest()})
}

// avoidNoData is the stage that keeps valid samples off the value in a file with a lower maximum, where many samples of
// the picture round to each of the file's.
func (j *Job) avoidNoData(s *picture.Stream) (*picture.Stream, error) {
	stored, depth := s.Metadata.Samples, s.Layout.Depth
	if !j.hasNoData() || stored.Maximum == 0 || depth != j.noDataDepth {
		return s, nil
	}
	value, halfStep := *stored.NoData, float64(depth.Max())/float64(stored.Maximum)/2
	code := stored.Unstretched(value)
	low, high := (2*code-1)*halfStep, (2*code+1)*halfStep
	if code++; code > float64(stored.Maximum) {
		code -= 2
	}
	next := uint32(stored.Stretched(code, depth))
	return s.Map(func(band image.Image) error {
		rows, err := picture.RowsOf(&picture.Picture{Image: band, Layout: s.Layout})
		for y := 0; err == nil && y < rows.Height; y++ {
			row := rows.Row(y)
			for i := range len(row) / depth.Size() {
				isAlpha := s.Layout.Channels() > 1 && i%4 == 3
				if v := float64(depth.Sample(row, i)); v != value && v >= low && v <= high && !isAlpha {
					depth.SetSample(row, i, next)
				}
			}
		}
		return err
	}), nil
}

// noDataRows returns how many source rows a band holds for the sake of missing samples. Without them, a strong shrink adds
// its rows up as they come.
func (j *Job) noDataRows(s *picture.Stream) int {
	if !j.hasNoData() {
		return 0
	}
	g, err := plan.NewGeometry(j.resized, s.Size, &j.resampling, false)
	if err != nil {
		return 0
	}
	_, near := g.Neighborhoods()
	first, end := near.Of(j.resized.Y/2, min(j.resized.Y/2+2, j.resized.Y))
	return end - first
}
