package main

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"math"
	"slices"
	"time"

	"github.com/gpuresize/gpuresize/internal/core/method"
)

// The chart's size and the sides of its plot, in pixels.
const (
	chartWidth, chartHeight  = 720, 480
	left, right, top, bottom = 72, 696, 48, 420
	lineHeight, letterWidth  = 15, 8
)

const textColor, gridColor, accentColor = "#1f2328", "#d8dee4", "#cf222e"

// An axis maps the values from low to high onto pixels.
type axis struct{ low, high, from, to float64 }

func (a axis) at(value float64) float64 { return a.from + (value-a.low)/(a.high-a.low)*(a.to-a.from) }

type drawing struct{ bytes.Buffer }

func (d *drawing) line(x0, y0, x1, y1 float64, colour string) {
	fmt.Fprintf(d, `<path d="M%.1f %.1fL%.1f %.1f" stroke="%s"/>`+"\n", x0, y0, x1, y1, colour)
}

// text centres the words on y.
func (d *drawing) text(x, y float64, attributes, words string) {
	fmt.Fprintf(d, `<text x="%.1f" y="%.1f" %s>%s</text>`+"\n", x, y+4, attributes, html.EscapeString(words))
}

func logTime(s score) float64 { return math.Log10(float64(max(s.time, 1)) / float64(time.Millisecond)) }

// chart draws each score's gain against its time, as SVG. The background is opaque, so that it reads on a dark page too.
func chart(title string, scores []score) []byte {
	scores = slices.SortedStableFunc(slices.Values(scores), func(a, b score) int { return cmp.Compare(b.gain, a.gain) })
	x := axis{math.Inf(1), math.Inf(-1), left, right}
	for _, s := range scores {
		x.low, x.high = min(x.low, logTime(s)-0.15), max(x.high, logTime(s)+0.35) // labels go to the right
	}
	best, worst := scores[0].gain, scores[len(scores)-1].gain
	padding := max(best-worst, 1) / 12
	y := axis{worst - padding, best + padding, bottom, top}

	var d drawing
	fmt.Fprintf(&d, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d"`+
		` font-family="sans-serif" font-size="13" fill="%s">`+"\n"+`<rect width="100%%" height="100%%" fill="white"/>`+"\n",
		chartWidth, chartHeight, textColor)
	d.text(left, top/2, `font-size="16" font-weight="bold"`, title)
	d.grid(x, y)
	d.points(x, y, scores)
	d.WriteString("</svg>\n")
	return d.Bytes()
}

func (d *drawing) grid(x, y axis) {
	const middle = `text-anchor="middle"`
	for decade := math.Floor(x.low); decade < x.high; decade++ {
		for _, digit := range []float64{1, 2, 5} {
			if at := x.at(decade + math.Log10(digit)); left <= at && at <= right {
				d.line(at, top, at, bottom, gridColor)
				d.text(at, bottom+lineHeight, middle, fmt.Sprintf("%.6g", digit*math.Pow(10, decade)))
			}
		}
	}
	step := math.Ceil((y.high-y.low)/6) / 2
	for gain := math.Floor(y.low/step+1) * step; gain < y.high; gain += step {
		d.line(left, y.at(gain), right, y.at(gain), gridColor)
		d.text(left-8, y.at(gain), `text-anchor="end"`, fmt.Sprintf("%+.1f", gain))
	}
	d.line(left, top, left, bottom, textColor)
	d.line(left, bottom, right, bottom, textColor)
	d.text((left+right)/2, bottom+40, middle, "Milliseconds per photo on one CPU thread (log scale)")
	d.text(-(top+bottom)/2, 16, middle+` transform="rotate(-90)"`, "Luma PSNR, dB over patch (higher is better)")
}

// points plots the scores from the top down, and moves each label below any earlier one in its way.
func (d *drawing) points(x, y axis, scores []score) {
	type label struct{ start, end, y float64 }
	var placed []label
	for _, s := range scores {
		name, colour := s.method.String(), textColor
		if method.Spec(s.method).Kind().HasNetwork() {
			colour = accentColor
		}
		px, py := x.at(logTime(s)), y.at(s.gain)
		l := label{px, px + float64(letterWidth*(len(name)+1)), py}
		for _, other := range placed {
			if l.start < other.end && other.start < l.end {
				l.y = max(l.y, other.y+lineHeight)
			}
		}
		placed = append(placed, l)
		fmt.Fprintf(d, `<circle cx="%.1f" cy="%.1f" r="4" fill="%s"/>`+"\n", px, py, colour)
		d.text(px+letterWidth, l.y, `fill="`+colour+`"`, name)
	}
}
