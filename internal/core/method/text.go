package method

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Named returns every method that has a name, with its default parameters, patches first.
func Named() []Spec {
	specs := make([]Spec, Custom)
	for kind := range Custom {
		specs[kind] = New(kind)
	}
	return specs
}

// Parse reads NAME[:key=value,...], in any letter case and with spaces around each part.
func Parse(text string) (Spec, error) {
	name, settings, hasSettings := strings.Cut(strings.ToLower(text), ":")
	kind, err := parseKind(strings.TrimSpace(name))
	if err != nil || !hasSettings {
		return New(kind), err
	}
	params := table[kind].params
	if len(params) == 0 {
		return Spec{}, fmt.Errorf("method %s takes no parameters", kind)
	}
	names, values := make([]string, len(params)), make([]float64, len(params))
	for i, p := range params {
		names[i], values[i] = p.name, p.defaultValue
	}
	var seen [maxParams]bool
	for setting := range strings.SplitSeq(settings, ",") {
		key, number, _ := strings.Cut(setting, "=")
		key, number = strings.TrimSpace(key), strings.TrimSpace(number)
		i := slices.Index(names, key)
		if i < 0 {
			return Spec{}, fmt.Errorf("method %s has no parameter %q; it takes %s, as in %s:%s=%.3g",
				kind, key, strings.Join(names, " and "), kind, names[0], params[0].example())
		}
		if seen[i] {
			return Spec{}, fmt.Errorf("%s of %s is given twice", key, kind)
		}
		seen[i] = true
		if values[i], err = params[i].parse(number); err != nil {
			return Spec{}, fmt.Errorf("%s of %s is %q; it must be %s", key, kind, number, params[i].rule)
		}
	}
	spec := New(kind, values...)
	if err := spec.Validate(); err != nil {
		return Spec{}, err
	}
	return spec, nil
}

func parseKind(name string) (Kind, error) {
	names := make([]string, Custom)
	for kind := range Custom {
		e := table[kind]
		if name == e.name || name != "" && name == e.alias {
			return kind, nil
		}
		names[kind] = e.name
	}
	return 0, fmt.Errorf("unknown method %q; use one of %s", name, strings.Join(names, ", "))
}

func (p param) example() float64 {
	if p.defaultValue == Auto {
		return 0.5
	}
	return p.defaultValue
}

func (p param) parse(text string) (float64, error) {
	value, err := parseNumber(text)
	switch {
	case p.defaultValue != Auto:
	case text == "auto":
		return Auto, nil
	case value == Auto:
		return 0, strconv.ErrRange
	}
	return value, err
}

// parseNumber reads a decimal number or a fraction. Fractions are accepted because Mitchell's parameters are always
// quoted as 1/3.
func parseNumber(text string) (float64, error) {
	numerator, denominator, isFraction := strings.Cut(text, "/")
	value, err := strconv.ParseFloat(numerator, 64)
	if err != nil || !isFraction {
		return value, err
	}
	divisor, err := strconv.ParseFloat(denominator, 64)
	return value / divisor, err
}

// String returns the text that Parse reads back as s, without parameters that have their defaults.
func (s Spec) String() string {
	var settings []string
	for i, p := range table[s.kind].params {
		if v := s.Param(i); v != p.defaultValue {
			settings = append(settings, p.name+"="+strconv.FormatFloat(v, 'g', -1, 64))
		}
	}
	if settings == nil {
		return s.kind.String()
	}
	return s.kind.String() + ":" + strings.Join(settings, ",")
}
