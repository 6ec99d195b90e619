package main

import (
	"encoding/json"
	"fmt"
	"image"
	"time"

	"github.com/gpuresize/gpuresize/internal/app/message"
)

// A report is what happened to one file.
type report struct {
	job
	// skipped means that --skip-existing found the output, and that nothing below is set.
	skipped                bool
	from, to               image.Point
	placement              placement
	decode, resize, encode time.Duration
	// Each warning is printed after the name of the file that it is about.
	inputWarnings, outputWarnings []string
	// difference is nil without --verify.
	difference *difference
	// For a video, each duration is the sum over its frames.
	video  bool
	frames int
}

// compared keeps the largest difference of all frames.
func (r *report) compared(d difference) {
	if r.difference == nil || d.largest > r.difference.largest {
		r.difference = &d
	}
}

// A record is the line that --json prints. Other programs read it, so its keys are kept for good.
type record struct {
	Input    string      `json:"input"`
	Output   string      `json:"output"`
	Width    int         `json:"width"`
	Height   int         `json:"height"`
	Method   string      `json:"method"`
	Backend  backendName `json:"backend"`
	Device   string      `json:"device"`
	Fallback string      `json:"fallback"`
	MS       timings     `json:"ms"`
}

type timings struct {
	Decode float64 `json:"decode"`
	Resize float64 `json:"resize"`
	Encode float64 `json:"encode"`
}

func (r *report) record(s *settings) record {
	ms := func(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }
	line := record{
		Input: r.input, Output: r.output, Width: r.to.X, Height: r.to.Y, Method: s.Resampling.Method.String(),
		Backend: backendCPU, MS: timings{ms(r.decode), ms(r.resize), ms(r.encode)},
	}
	if r.placement.GPU {
		line.Backend, line.Device = backendGPU, r.placement.Device
	}
	if r.placement.Reason != nil {
		line.Fallback = message.TrimPrefix(r.placement.Reason).Error()
	}
	return line
}

// announce tells of a finished file as much as the flags ask for.
func (p *process) announce(r *report, s *settings) error {
	if r.skipped {
		if s.verbose {
			p.say(r.outputName() + " exists, so " + r.inputName() + " is skipped")
		}
		return nil
	}
	line := r.record(s)
	if !s.quiet {
		for _, warning := range r.inputWarnings {
			p.say("warning: " + r.inputName() + ": " + warning)
		}
		for _, warning := range r.outputWarnings {
			p.say("warning: " + r.outputName() + ": " + warning)
		}
		if s.device != 0 && line.Fallback != "" && !s.verbose {
			p.sayOnce("warning: not on a GPU: " + line.Fallback)
		}
		if r.difference != nil {
			p.say(r.inputName() + ": the GPU and the CPU agree: " + r.difference.String())
		}
	}
	if s.verbose {
		where := "the CPU"
		if r.placement.GPU {
			where = "the GPU, " + line.Device
		}
		p.say(fmt.Sprintf("%s (%dx%d) -> %s (%s), %s on %s; decode %.1f ms, resize %.1f ms, encode %.1f ms",
			r.inputName(), r.from.X, r.from.Y, r.outputName(), r.shape(r.to), line.Method, where,
			line.MS.Decode, line.MS.Resize, line.MS.Encode))
		if line.Fallback != "" {
			p.sayOnce("not on a GPU: " + line.Fallback)
		}
	}
	if !s.json {
		return nil
	}
	encoder := json.NewEncoder(p.stdout)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(line); err != nil {
		return message.WithName("standard output", err)
	}
	return nil
}
