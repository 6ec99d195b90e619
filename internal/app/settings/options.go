// Package settings holds the options that both commands take: the flags for size, resampling and touch-ups, and the JSON
// file that saves them. One table serves both, so a key has the name, the values and the messages of its flag.
//
// Read options.go first, then table.go. flags.go binds the table to a command line, and file.go and parse.go to a file.
package settings

import (
	"context"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/touchup"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

// Options are the pipeline's options, and the touch-ups that become its filter.
type Options struct {
	pipeline.Options
	TouchUps touchup.Settings
	// Siting, unless nil, says where a video's chroma lies. It describes the input, so no settings file holds it.
	Siting *gpuresize.Siting
}

// Pipeline returns the options for [pipeline.Plan], with the touch-ups as their Filter.
func (o *Options) Pipeline() pipeline.Options {
	p := o.Options
	if o.TouchUps != (touchup.Settings{}) {
		config := touchup.Config{Threads: p.Encoding.Threads, IndependentAlpha: p.Resampling.IndependentAlpha}
		p.Filter = touchUpFilter{o.TouchUps, config}
	}
	return p
}

// Validate is [pipeline.Options.Validate], with the touch-ups included.
func (o *Options) Validate() error {
	p := o.Pipeline()
	return p.Validate()
}

// A touchUpFilter is a [pipeline.Filter] that applies touch-ups.
type touchUpFilter struct {
	touchup.Settings
	config touchup.Config
}

// Pixels counts the result, and up to seven planes of floats.
func (touchUpFilter) Pixels(size image.Point) int64 { return 8 * int64(size.X) * int64(size.Y) }

func (f touchUpFilter) Apply(m image.Image) (image.Image, error) {
	return f.config.Apply(context.Background(), m, f.Settings)
}
