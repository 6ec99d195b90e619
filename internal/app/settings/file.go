package settings

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

const (
	// version is the newest that is read. Every older one stays readable, and testdata has a file of each.
	version    = 2
	versionKey = "version"

	maxFileSize = 64 << 10
)

// Encode returns the file for o's size, resampling and touch-ups. It spells out defaults too, as a start for editing.
func Encode(o *Options) ([]byte, error) {
	if err := validate(o); err != nil {
		return nil, err
	}
	data := fmt.Appendf(nil, "{\n  %q: %d", versionKey, versionFor(o))
	for _, opt := range allOptions(o) {
		value, err := opt.get()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", opt.name, err)
		}
		if value != nil {
			data = fmt.Appendf(data, ",\n  %q: %s", opt.name, value)
		}
	}
	data = append(data, "\n}\n"...)
	if err := decode(data, new(Options)); err != nil {
		return nil, fmt.Errorf("the settings would not load again: %w", err)
	}
	return data, nil
}

// versionFor returns the oldest version that holds o. An older release then opens every file that it can honour, and
// asks for an update for the rest.
func versionFor(o *Options) int {
	r := &o.Resampling
	if o.Size.Fit == gpuresize.FitPad || r.IsolateCrop || r.AntiRing != 0 || method.Spec(r.Method).Kind() == method.Neural {
		return 2
	}
	return 1
}

// Load replaces o's size, resampling and touch-ups with the file's. A key that is left out takes the command's default,
// so a file means the same to every program. After an error, which names the file, o is unchanged.
func Load(path string, o *Options) error {
	loaded := *o
	err := read(path, &loaded)
	if err == nil {
		err = validate(&loaded)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	*o = loaded
	return nil
}

func read(path string, o *Options) error {
	data, err := readLimited(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	switch {
	case err != nil:
		return fmt.Errorf("the settings cannot be read: %w", err)
	case len(data) > maxFileSize:
		return fmt.Errorf("the file is over the limit of %d KiB for settings; name a JSON file, such as the viewer saves",
			maxFileSize>>10)
	}
	return decode(data, o)
}

func readLimited(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxFileSize+1))
}

// decode checks each value, and leaves how they go together to validate.
func decode(data []byte, o *Options) error {
	members, err := parse(data)
	if err != nil {
		return err
	}
	// The version comes first, since it explains whatever else a newer file holds.
	if err := checkVersion(members); err != nil {
		return err
	}
	reset(o)
	options := allOptions(o)
	for i, m := range members {
		if err := m.apply(options, members[:i]); err != nil {
			return fmt.Errorf("line %d: %w", m.line, err)
		}
	}
	return nil
}

func checkVersion(members []member) error {
	i := slices.IndexFunc(members, func(m member) bool { return m.name == versionKey })
	if i < 0 {
		return fmt.Errorf("the settings have no version; add %q: %d", versionKey, version)
	}
	text, _ := members[i].text()
	switch v, err := strconv.ParseFloat(strings.TrimSpace(text), 64); {
	case err != nil || v < 1 || v != math.Trunc(v) || math.IsInf(v, 0):
		return fmt.Errorf("line %d: the version is not a whole number from 1; write %q: %d", members[i].line, versionKey, version)
	case v > version:
		return fmt.Errorf("the settings have version %g, and this release reads up to version %d; update gpuresize", v, version)
	}
	return nil
}

func (m member) apply(options []option, earlier []member) error {
	for _, other := range earlier {
		switch {
		case other.name == m.name:
			return fmt.Errorf("the key %q is already on line %d; keep one", m.key, other.line)
		case contradict(other.name, m.name):
			return fmt.Errorf("the keys %q and %q do not go together; keep one", other.key, m.key)
		}
	}
	if m.name == versionKey {
		return nil
	}
	i := slices.IndexFunc(options, func(opt option) bool { return opt.name == m.name })
	if i < 0 {
		names := []string{versionKey}
		for _, opt := range options {
			names = append(names, opt.name)
		}
		return fmt.Errorf("unknown key %q; use one of %s", m.key, strings.Join(names, ", "))
	}
	text, err := m.text()
	if err == nil {
		err = options[i].set(text)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", m.name, err)
	}
	return nil
}
