package selftest

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// A Status is the outcome of a check, a device or the whole test.
type Status string

// The outcomes.
const (
	Unusable Status = "unusable" // the device does not start, or no device does
	Passed   Status = "passed"
	Failed   Status = "failed" // the driver reported an error
	Mismatch Status = "mismatch"
)

// combine returns the status of a whole from those of two parts. An unusable device does not spoil another's pass.
func combine(a, b Status) Status {
	order := []Status{Unusable, Passed, Failed, Mismatch}
	return order[max(slices.Index(order, a), slices.Index(order, b))]
}

// A Report is the result of Run, and what --json prints. Other programs read it, so its keys are never changed.
// Each device and each check has a status of its own, and an error that is empty if it passed. Times are in milliseconds.
type Report struct {
	// Program is the command's version, which the caller fills in.
	Program string `json:"program"`
	Status  Status `json:"status"`
	// Error says what went wrong first, unless the test passed.
	Error   string `json:"error"`
	Threads int    `json:"cpu_threads"`
	// LoadMS is the time to load the drivers and list their devices.
	LoadMS  float64  `json:"load_ms"`
	Devices []Device `json:"devices"`
}

// A Device is the results of one device.
type Device struct {
	Number   int    `json:"number"`
	Name     string `json:"name"`
	Version  string `json:"version"`
	Software bool   `json:"software"`
	Status   Status `json:"status"`
	// Error describes the first problem of the kind that Status names.
	Error string `json:"error"`
	// StartMS is the time to make a context and run the known-answer test.
	StartMS float64  `json:"start_ms"`
	Checks  []Check  `json:"checks"`
	Timings []Timing `json:"timings"`
}

// A Check is one case's comparison with the CPU.
type Check struct {
	Name   string `json:"name"`
	Method string `json:"method"`
	Group  string `json:"group"`
	Status Status `json:"status"`
	Error  string `json:"error"`
	// Difference is nil if the case did not run, or gave a sample that is not finite, for which JSON has no number.
	Difference *float64 `json:"difference"`
	Tolerance  float64  `json:"tolerance"`
	Unit       string   `json:"unit"`
}

// A Timing holds one case's medians. GPUMS and CPUMS are whole calls, from memory to memory.
type Timing struct {
	Name       string       `json:"name"`
	Method     string       `json:"method"`
	UploadMS   float64      `json:"upload_ms"`
	Passes     []Pass       `json:"passes"`
	ReadbackMS float64      `json:"readback_ms"`
	GPUMS      float64      `json:"gpu_ms"`
	CPUMS      float64      `json:"cpu_ms"`
	Faster     backend.Name `json:"faster"`
}

// A Pass is the time of all dispatches of one shader.
type Pass struct {
	Shader string  `json:"shader"`
	MS     float64 `json:"ms"`
}

func newCheck(c Case, d backend.Difference, err error) Check {
	check := Check{Name: c.String(), Method: c.Options.Method.String(), Group: c.group(), Status: Passed}
	switch {
	case errors.Is(err, engine.ErrWrongPixels):
		check.Status, check.Error = Mismatch, err.Error()
		return check
	case err != nil:
		check.Status, check.Error = Failed, err.Error()
		return check
	case !d.OK():
		check.Status, check.Error = Mismatch, d.String()
	}
	check.Tolerance, check.Unit = d.Allowed, d.Unit
	if !math.IsInf(d.Largest, 0) {
		check.Difference = &d.Largest
	}
	return check
}

func (d *Device) add(c Check) {
	d.Checks = append(d.Checks, c)
	if status := combine(d.Status, c.Status); status != d.Status {
		d.Status, d.Error = status, c.Name+": "+c.Error
	}
}

func (d *Device) notStarted(status Status, err error) {
	d.Status, d.Error = status, strings.TrimPrefix(message.TrimPrefix(err).Error(), d.Name+": ")
}

// conclude sets the status from the devices', or from the error of finding them.
func (r *Report) conclude(err error) {
	r.Status = Unusable
	if err != nil {
		r.Error = message.TrimPrefix(err).Error()
		return
	}
	for _, d := range r.Devices {
		r.Status = combine(r.Status, d.Status)
	}
	var reasons []string
	for _, d := range r.Devices {
		if d.Status == r.Status && d.Error != "" {
			reasons = append(reasons, fmt.Sprintf("device %d, %s: %s", d.Number, d.Name, d.Error))
		}
	}
	r.Error = strings.Join(reasons, "; ")
}

// Err returns nil if the test passed. For a mismatch, the error wraps [backend.ErrMismatch].
func (r *Report) Err() error {
	switch r.Status {
	case Passed:
		return nil
	case Mismatch:
		return fmt.Errorf("%w: %s", backend.ErrMismatch, r.Error)
	case Unusable:
		return fmt.Errorf("no usable OpenGL device: %s", r.Error)
	default:
		return fmt.Errorf("the self-test failed: %s", r.Error)
	}
}
