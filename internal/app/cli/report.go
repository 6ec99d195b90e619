package cli

import (
	"encoding/json"
	"fmt"
	"image"
	"time"

	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/convert"
	"github.com/gpuresize/gpuresize/internal/app/message"
)

// A record is the line that --json prints. Other programs read it, so its keys are never changed.
type record struct {
	Input    string       `json:"input"`
	Output   string       `json:"output"`
	Width    int          `json:"width"`
	Height   int          `json:"height"`
	Method   string       `json:"method"`
	Backend  backend.Name `json:"backend"`
	Device   string       `json:"device"`
	Fallback string       `json:"fallback"`
	MS       timings      `json:"ms"`
}

type timings struct {
	Decode float64 `json:"decode"`
	Resize float64 `json:"resize"`
	Encode float64 `json:"encode"`
}

func newRecord(r *convert.Report) record {
	ms := func(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }
	line := record{
		Input: r.Input, Output: r.Output, Width: r.To.X, Height: r.To.Y, Method: r.Method.String(),
		Backend: backend.CPU, MS: timings{ms(r.Decode), ms(r.Resize), ms(r.Encode)},
	}
	if r.Placement.GPU {
		line.Backend, line.Device = backend.GPU, r.Placement.Device
	}
	if r.Placement.Reason != nil {
		line.Fallback = message.TrimPrefix(r.Placement.Reason).Error()
	}
	return line
}

// printReport prints as much about a finished file as the flags ask for.
func (p *process) printReport(r *convert.Report, s *config) error {
	if r.Skipped {
		if s.verbose {
			p.printMessage(r.OutputName() + " exists, so " + r.InputName() + " is skipped")
		}
		return nil
	}
	line := newRecord(r)
	if !s.quiet {
		for _, warning := range r.InputWarnings {
			p.printMessage("warning: " + r.InputName() + ": " + warning)
		}
		for _, warning := range r.OutputWarnings {
			p.printMessage("warning: " + r.OutputName() + ": " + warning)
		}
		if s.backend.Device != 0 && line.Fallback != "" && !s.verbose {
			p.printOnce("warning: not on a GPU: " + line.Fallback)
		}
		if r.Difference != nil {
			p.printMessage(r.InputName() + ": the GPU and the CPU agree: " + r.Difference.String())
		}
	}
	if s.verbose {
		where := "the CPU"
		if r.Placement.GPU {
			where = "the GPU, " + line.Device
		}
		p.printMessage(fmt.Sprintf("%s (%dx%d) -> %s (%s), %s on %s; decode %.1f ms, resize %.1f ms, encode %.1f ms",
			r.InputName(), r.From.X, r.From.Y, r.OutputName(), describeSize(r, r.To), line.Method, where,
			line.MS.Decode, line.MS.Resize, line.MS.Encode))
		if r.Method != s.Resampling.Method {
			p.printMessage(r.InputName() + ": denoise is set from the JPEG's quantisation tables; give denoise=0 to turn it off")
		}
		if line.Fallback != "" {
			p.printOnce("not on a GPU: " + line.Fallback)
		}
	}
	if !s.json {
		return nil
	}
	return p.printJSON(line)
}

// printJSON prints a value as one line on standard output.
func (p *process) printJSON(line any) error {
	encoder := json.NewEncoder(p.stdout)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(line); err != nil {
		return message.WithName("standard output", err)
	}
	return nil
}

// describeSize describes the input or the output for -v.
func describeSize(r *convert.Report, size image.Point) string {
	if r.Video || r.Frames > 1 {
		return fmt.Sprintf("%dx%d, %s", size.X, size.Y, message.Plural(r.Frames, "frame"))
	}
	return fmt.Sprintf("%dx%d", size.X, size.Y)
}
