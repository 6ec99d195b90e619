//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

// meterArgument makes this program a small go-between, since Linux counts a parent's memory in its child's peak.
const meterArgument = "meter"

// A usage is what one run of a program took.
type usage struct {
	Wall, CPU time.Duration
	// Peak is resident memory, in bytes.
	Peak   int64
	Status int
	Output string
}

func execute(args []string) usage {
	cmd := exec.Command(args[0], args[1:]...)
	began := time.Now()
	output, err := cmd.CombinedOutput()
	wall, state := time.Since(began), cmd.ProcessState
	if state == nil {
		timing.Check(err)
	}
	return usage{
		wall, state.UserTime() + state.SystemTime(), state.SysUsage().(*syscall.Rusage).Maxrss << 10,
		state.ExitCode(), string(output),
	}
}

func meter(args []string) { timing.Check(json.NewEncoder(os.Stdout).Encode(execute(args))) }

// measure runs a program, with the words of line as its arguments, and demands an exit status.
func measure(status int, program, line string) (u usage) {
	args := append([]string{meterArgument, program}, strings.Fields(line)...)
	timing.Check(json.Unmarshal(timing.Must(exec.Command(timing.Must(os.Executable()), args...).Output()), &u))
	return u.demand(status, line)
}

// runner is measure for a race, which the go-between would slow.
func runner(program, line string) func() {
	return func() { execute(append([]string{program}, strings.Fields(line)...)).demand(0, line) }
}

func (u usage) demand(status int, line string) usage {
	if u.Status != status {
		log.Fatalf("bench: %s: exit status %d: %s", line, u.Status, u.Output)
	}
	return u
}

func megabytes(bytes int64) string { return fmt.Sprintf("%.0f", float64(bytes)/1e6) }
