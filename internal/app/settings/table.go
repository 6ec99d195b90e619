package settings

import (
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/app/touchup"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
)

// An option is a flag and a key, bound to a field. Users' files hold its name and its values, so it may gain values, but
// never loses one or changes its default.
type option struct {
	name, short, help string
	isSwitch          bool
	set               func(text string) error
	// get returns the value as JSON, or nil to leave the key out.
	get func() ([]byte, error)
}

// allOptions returns the options in the order that a file has them.
func allOptions(o *Options) []option {
	return slices.Concat(sizeOptions(o), resamplingOptions(o), touchUpOptions(o))
}

func sizeOptions(o *Options) []option {
	size := &o.Size
	return []option{
		{
			name: "scale", short: "s",
			help: "multiply both sides by `FACTOR`, such as 1.5 or 150% (default 2). A decimal comma works too. " +
				"Give only one of --scale, --size, and --width with --height",
			set: Into(&size.Scale, sizing.ParseScale),
			get: func() ([]byte, error) {
				if size.Width != 0 || size.Height != 0 {
					return nil, nil // sides take precedence
				}
				return unlessZero(size.Scale)
			},
		},
		side("width", "make it `N` pixels wide; alone, keeps the aspect ratio", &size.Width),
		side("height", "make it `N` pixels high; alone, keeps the aspect ratio", &size.Height),
		{
			name: "size", help: "both sides, as `WxH` or WXH. 800x and x600 give one side",
			set: func(text string) (err error) {
				size.Width, size.Height, err = sizing.ParseSize(text)
				return err
			},
			get: func() ([]byte, error) { return nil, nil }, // written as width and height
		},
		choice("fit", "", "`HOW` both sides apply: stretch (default), contain, cover or pad", &size.Fit),
		toggle("no-enlarge", "never make a side longer than it is", &size.NoEnlarge),
		{
			name: "crop",
			help: "resize only the part `X,Y,W,H`, or none (default). It must lie inside the picture; fractions are allowed",
			set:  Into(&o.Resampling.Crop, parseCrop),
			get:  func() ([]byte, error) { return formatCrop(o.Resampling.Crop), nil },
		},
		{
			name: "isolate-crop", isSwitch: true,
			help: "read nothing outside the crop, as a sprite in an atlas needs. --edge and touch-ups see only the whole pixels " +
				"that the crop or --fit cover keeps; a chroma sample across their border is still read",
			set: Into(&o.Resampling.IsolateCrop, parseSwitch),
			get: func() ([]byte, error) { return unlessZero(o.Resampling.IsolateCrop) }, // version 1 lacks the key
		},
	}
}

func resamplingOptions(o *Options) []option {
	r := &o.Resampling
	return []option{
		choice("method", "m", "`NAME`[:key=value,...]: "+methodNames(), &r.Method),
		choice("edge", "",
			"the `RULE` for what lies past the borders: reflect (default), mirror, clamp, wrap, extrapolate or trim", &r.Edge),
		choice("grid", "", "`WHAT` lines up: pixel centers (default) for pictures, or the corners for grids of data", &r.Grid),
		toggle("no-antialias", "do not widen the kernel when shrinking", &r.NoAntialias),
		{
			name: "anti-ring", help: "remove halos and overshoot, by `N` from 0 (default) to 1",
			set: Into(&r.AntiRing, parseFraction),
			get: func() ([]byte, error) { return unlessZero(r.AntiRing) }, // version 1 lacks the key
		},
		toggle("linear", "filter in linear light (not for video). Integer samples are taken as sRGB unless the file says "+
			"that they are linear, and PFM's as linear, in and out", &r.Linear),
		toggle("independent-alpha", "treat alpha as plain data, and do not weight colour by it", &r.IndependentAlpha),
		toggle("normalize", "scale overshoot into range instead of clamping it (for integer output; not for video). "+
			"A picture that stays in range is unchanged", &o.Normalize),
	}
}

func touchUpOptions(o *Options) []option {
	var options []option
	for _, c := range touchup.Controls() {
		options = append(options, option{
			name: c.Name, help: c.Help,
			set: func(text string) error {
				v, ok := sizing.ParseNumber(text)
				if !ok {
					return fmt.Errorf("%q is not a number from %g to %g", text, c.Min, c.Max)
				}
				if err := c.Set(&o.TouchUps, v); err != nil {
					return errors.New(strings.TrimPrefix(err.Error(), c.Name+" ")) // the caller names the flag or the key
				}
				return nil
			},
			get: func() ([]byte, error) { return json.Marshal(c.Get(o.TouchUps)) },
		})
	}
	return options
}

// sizeNames are the options that say how large the output is.
var sizeNames = []string{"scale", "size", "width", "height"}

// contradict reports whether two options exclude each other. Of those for the size, only width and height go together.
func contradict(a, b string) bool {
	isSide := func(name string) bool { return name == "width" || name == "height" }
	return a != b && slices.Contains(sizeNames, a) && slices.Contains(sizeNames, b) && (!isSide(a) || !isSide(b))
}

// reset gives every option its default, and keeps the rest of o.
func reset(o *Options) {
	o.Size, o.Resampling = gpuresize.Size{}, gpuresize.Options{Siting: o.Resampling.Siting}
	o.Normalize, o.TouchUps = false, touchup.Settings{}
}

func validate(o *Options) error {
	if err := o.Resampling.Validate(); err != nil {
		return message.TrimPrefix(err)
	}
	return o.TouchUps.Validate()
}

// Into returns the function of a flag that parses its text into target.
func Into[T any](target *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
}

func unlessZero[T comparable](v T) ([]byte, error) {
	if v == *new(T) {
		return nil, nil
	}
	return json.Marshal(v)
}

func side(name, help string, target *int) option {
	return option{
		name: name, help: help, set: Into(target, sizing.ParseSide),
		get: func() ([]byte, error) { return unlessZero(*target) },
	}
}

type textValue interface {
	encoding.TextMarshaler
	encoding.TextUnmarshaler
}

func choice(name, short, help string, target textValue) option {
	return option{
		name: name, short: short, help: help,
		set: func(text string) error { return message.TrimPrefix(target.UnmarshalText([]byte(text))) },
		get: func() ([]byte, error) {
			text, err := target.MarshalText()
			return strconv.AppendQuote(nil, string(text)), message.TrimPrefix(err)
		},
	}
}

func toggle(name, help string, target *bool) option {
	return option{
		name: name, help: help, isSwitch: true, set: Into(target, parseSwitch),
		get: func() ([]byte, error) { return json.Marshal(*target) },
	}
}

func parseSwitch(text string) (bool, error) {
	on, err := strconv.ParseBool(fold(text))
	if err != nil {
		return false, fmt.Errorf("%q is neither true nor false", text)
	}
	return on, nil
}

func parseFraction(text string) (float64, error) {
	v, ok := sizing.ParseNumber(text)
	if !ok || v < 0 || v > 1 {
		return 0, fmt.Errorf("%q is not a number from 0 to 1", text)
	}
	return v, nil
}

// parseCrop also takes "none", so that a flag can undo a file's crop.
func parseCrop(text string) (gpuresize.Crop, error) {
	if fold(text) == "none" {
		return gpuresize.Crop{}, nil
	}
	return sizing.ParseCrop(text)
}

func formatCrop(c gpuresize.Crop) []byte {
	if c == (gpuresize.Crop{}) {
		return nil
	}
	// A valid crop may start at -0, and ParseCrop takes no sign.
	return fmt.Appendf(nil, `"%g,%g,%g,%g"`, math.Abs(c.X), math.Abs(c.Y), c.Width, c.Height)
}

func fold(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

func methodNames() string {
	var names []string
	for _, spec := range method.Named() {
		name := spec.String()
		if spec == (method.Spec{}) {
			name += " (default)"
		}
		names = append(names, name)
	}
	return strings.Join(names, ", ")
}
