package sizing

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/gpuresize/gpuresize"
)

// ParseScale reads a factor above 0: "2", "1.5", "1,5" or "150%".
func ParseScale(text string) (float64, error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	scale, ok := parseDecimal(strings.Replace(number, ",", ".", 1))
	if percent {
		scale /= 100
	}
	if !ok || scale <= 0 {
		return 0, fmt.Errorf("%q is not a scale; use a number above 0, such as 2, 1.5 or 150%%", text)
	}
	return scale, nil
}

// ParseSide reads a width or a height.
func ParseSide(text string) (int, error) {
	side, err := strconv.ParseUint(strings.TrimSpace(text), 10, 31)
	if err != nil || side == 0 {
		return 0, fmt.Errorf("%q is not a number of pixels; use a whole number from 1 to %d", text, math.MaxInt32)
	}
	return int(side), nil
}

// ParseSize reads WxH, in either letter case. One side may be left out, and is then 0.
func ParseSize(text string) (width, height int, err error) {
	side := func(text string) (int, error) {
		if text == "" {
			return 0, nil
		}
		return ParseSide(text)
	}
	across, down, found := strings.Cut(strings.ToLower(strings.TrimSpace(text)), "x")
	width, widthErr := side(across)
	height, heightErr := side(down)
	if !found || errors.Join(widthErr, heightErr) != nil || width == 0 && height == 0 {
		return 0, 0, fmt.Errorf("%q is not a size; use WIDTHxHEIGHT in whole pixels above 0, such as 1920x1080", text)
	}
	return width, height, nil
}

// ParseCrop reads X,Y,W,H. It never returns the zero Crop, which would mean the whole image.
func ParseCrop(text string) (gpuresize.Crop, error) {
	var v [4]float64
	parts := strings.Split(text, ",")
	ok := len(parts) == len(v)
	for i := 0; ok && i < len(v); i++ {
		v[i], ok = parseDecimal(parts[i])
	}
	if !ok || v[2] == 0 || v[3] == 0 {
		return gpuresize.Crop{}, fmt.Errorf(
			"%q is not a crop; use X,Y,W,H with X and Y from 0 and W and H above 0, such as 10,20,300.5,200", text)
	}
	return gpuresize.Crop{X: v[0], Y: v[1], Width: v[2], Height: v[3]}, nil
}

// ParseNumber reads a finite number with or without a sign, and with a decimal point or comma.
func ParseNumber(text string) (float64, bool) {
	text = strings.Replace(strings.TrimSpace(text), ",", ".", 1)
	if digits, negative := strings.CutPrefix(text, "-"); negative {
		v, ok := parseDecimal(digits)
		return -v, ok
	}
	return parseDecimal(strings.TrimPrefix(text, "+"))
}

// decimal matches a plain number, without the signs, NaN, infinities and hexadecimals that strconv would take.
var decimal = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

func parseDecimal(text string) (float64, bool) {
	text = strings.TrimSpace(text)
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil && decimal.MatchString(text)
}
