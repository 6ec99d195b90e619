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

// wrapperArgument makes this program a small wrapper that runs another and prints its usage. The wrapper is needed
// because Linux counts a parent's memory in its child's peak.
const wrapperArgument = "wrapper"

// A usage is the time and memory that one run of a program took, and its result.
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

func runAsWrapper(args []string) { timing.Check(json.NewEncoder(os.Stdout).Encode(execute(args))) }

// measure runs a program through the wrapper, with the words of line as its arguments, and requires an exit status.
func measure(status int, program, line string) (u usage) {
	args := append([]string{wrapperArgument, program}, strings.Fields(line)...)
	timing.Check(json.Unmarshal(timing.Must(exec.Command(timing.Must(os.Executable()), args...).Output()), &u))
	return u.requireStatus(status, line)
}

// runner returns a function that runs a program for timing.Medians. It skips the wrapper, which would add to the time.
func runner(program, line string) func() {
	return func() { execute(append([]string{program}, strings.Fields(line)...)).requireStatus(0, line) }
}

func (u usage) requireStatus(status int, line string) usage {
	if u.Status != status {
		log.Fatalf("bench: %s: exit status %d: %s", line, u.Status, u.Output)
	}
	return u
}

func megabytes(bytes int64) string { return fmt.Sprintf("%.0f", float64(bytes)/1e6) }
