package selftest

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/message"
)

// listedProblems is how many of a device's bad cases are listed unless every case is asked for.
const listedProblems = 10

// A printer writes lines whose cells line up.
type printer struct{ table *tabwriter.Writer }

// row writes a line. Every cell is escaped here, since any may quote the driver.
func (p printer) row(cells ...string) {
	for i, cell := range cells {
		cells[i] = message.Printable(cell)
	}
	fmt.Fprintln(p.table, strings.Join(cells, "\t"))
}

func (p printer) linef(format string, args ...any) { p.row(fmt.Sprintf(format, args...)) }

// Text returns the report for a person to read. With everyCase, it also has a line for each case.
func (r *Report) Text(everyCase bool) string {
	if len(r.Devices) == 0 {
		return ""
	}
	var text strings.Builder
	p := printer{tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)}
	p.row(r.Program)
	p.linef("Loading the drivers took %.0f ms. The CPU back end runs on %s.", r.LoadMS, message.Plural(r.Threads, "thread"))
	for i := range r.Devices {
		d := &r.Devices[i]
		p.row()
		p.linef("Device %d: %s", d.Number, d.Name)
		if d.Version != "" {
			p.linef("  OpenGL %s", d.Version)
		}
		if d.Software {
			p.row("  This is a software rasteriser. It runs on the CPU, so its times are not a GPU's.")
		}
		if len(d.Checks) > 0 {
			p.linef("  Start-up took %.0f ms, for a context and the known-answer test.", d.StartMS)
			p.differences(d.Checks)
			p.cases(d.Checks, everyCase)
			p.timings(d.Timings)
		}
	}
	p.row()
	for i := range r.Devices {
		p.verdict(&r.Devices[i])
	}
	_ = p.table.Flush() // a strings.Builder takes every write
	return text.String()
}

// share returns the part of its tolerance that a check used.
func (c *Check) share() float64 {
	if c.Difference == nil {
		return math.Inf(1)
	}
	return *c.Difference / c.Tolerance
}

// differences prints, for each group, the check that came nearest to its tolerance or went furthest past it.
func (p printer) differences(checks []Check) {
	var worst []Check
	counts := map[string]int{}
	for _, c := range checks {
		if c.Unit == "" { // it did not run
			continue
		}
		counts[c.Group]++
		if i := slices.IndexFunc(worst, func(w Check) bool { return w.Group == c.Group }); i < 0 {
			worst = append(worst, c)
		} else if c.share() > worst[i].share() {
			worst[i] = c
		}
	}
	p.row()
	p.row("  Against the CPU", "Cases", "Largest difference", "Allowed", "Method", "Unit")
	for _, c := range worst {
		p.row("  "+c.Group, fmt.Sprint(counts[c.Group]), c.differenceText(), fmt.Sprintf("%.3g", c.Tolerance), c.Method, c.Unit)
	}
}

func (c *Check) differenceText() string {
	if c.Difference == nil {
		return "not finite"
	}
	return fmt.Sprintf("%.3g", *c.Difference)
}

// cases lists the checks that did not pass, or all of them.
func (p printer) cases(checks []Check, everyCase bool) {
	listed, more := checks, 0
	if !everyCase {
		listed = problems(checks)
		more = max(len(listed)-listedProblems, 0)
	}
	if len(listed) > 0 {
		p.row()
	}
	for _, c := range listed[:len(listed)-more] {
		detail := c.Error
		if c.Status == Passed {
			detail = fmt.Sprintf("%s, of %.3g allowed", c.differenceText(), c.Tolerance)
		}
		p.row("  "+string(c.Status), c.Name+": "+detail)
	}
	if more > 0 {
		p.linef("  and %d more, which -v lists", more)
	}
}

func problems(checks []Check) []Check {
	return slices.DeleteFunc(slices.Clone(checks), func(c Check) bool { return c.Status == Passed })
}

func (p printer) timings(timings []Timing) {
	for _, t := range timings {
		p.row()
		p.linef("  %s (warm, medians)", t.Name)
		step := func(name string, ms float64) { p.row("    "+name, fmt.Sprintf("%8.2f ms", ms)) }
		step(upload, t.UploadMS)
		for _, pass := range t.Passes {
			step(pass.Shader, pass.MS)
		}
		step(readback, t.ReadbackMS)
		step("whole call, this device", t.GPUMS)
		step("whole call, CPU back end", t.CPUMS)
	}
}

func (p printer) verdict(d *Device) {
	bad := fmt.Sprintf("%d of %s", len(problems(d.Checks)), message.Plural(len(d.Checks), "case"))
	switch {
	case d.Status == Unusable:
		p.linef("Device %d cannot be used: %s", d.Number, d.Error)
	case len(d.Checks) == 0:
		p.linef("Device %d FAILED: %s. Use --backend cpu, or another device.", d.Number, d.Error)
	case d.Status == Mismatch:
		p.linef("Device %d FAILED %s, and gives wrong pictures. Use --backend cpu, or another device.", d.Number, bad)
	case d.Status == Failed:
		p.linef("Device %d FAILED %s with errors from the driver. Use --backend cpu, or another device.", d.Number, bad)
	default:
		p.linef("Device %d passed: it agrees with the CPU in %s.", d.Number, message.Plural(len(d.Checks), "case"))
		for _, t := range d.Timings {
			faster := "the CPU back end"
			if t.Faster == backend.GPU {
				faster = "this device"
			}
			p.linef("  For images in memory, %s is faster with %s: %.1f ms against %.1f.",
				faster, t.Method, min(t.GPUMS, t.CPUMS), max(t.GPUMS, t.CPUMS))
		}
	}
}
