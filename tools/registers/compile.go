package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
	"github.com/gpuresize/gpuresize/internal/gpu/opengl"
)

const (
	childFlag = "compile-for"
	// separator goes before each shader's part of the driver's output, and after the last.
	separator = "\n=== next shader\n"
)

// compile returns the statistics of each source. It takes a new process, because the no-op device is a preloaded
// library that reads its chip from the environment once.
func compile(c chip, sources []string) ([]stats, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	input, err := json.Marshal(sources)
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(context.Background(), "../scripts/with-driver.sh", "radeonsi", self, "-"+childFlag, c.id)
	cmd.Stdin = bytes.NewReader(input)
	// A shader that comes from the cache is not compiled, and prints nothing.
	cmd.Env = append(os.Environ(), "AMDGPU_GPU_ID="+c.id, "AMD_DEBUG=useaco,cs,stats,asm", "MESA_SHADER_CACHE_DISABLE=true")
	output, err := cmd.CombinedOutput()
	parts := strings.Split(string(output), separator)
	if err != nil {
		return nil, fmt.Errorf("compiling for %s: %w\n%s", c.name, err, parts[len(parts)-1])
	}
	if len(parts) != len(sources)+2 {
		return nil, fmt.Errorf("compiling for %s: %d shaders gave %d reports", c.name, len(sources), len(parts)-2)
	}
	all := make([]stats, len(sources))
	for i := range all {
		if all[i], err = parseStats(parts[i+1]); err != nil {
			return nil, fmt.Errorf("compiling for %s, shader %d: %w", c.name, i+1, err)
		}
	}
	return all, nil
}

// compileInput is the other process. While radeonsi prints statistics, it finishes each shader before the link returns.
func compileInput(id string) error {
	var sources []string
	if err := json.NewDecoder(os.Stdin).Decode(&sources); err != nil {
		return err
	}
	// The fake render node does not exist for Go's system calls, so its EGL device is refused. Allowing software lets the
	// search go on to Mesa's surfaceless platform, which opens the node from C.
	thread, err := glcontext.Start(true, func(d engine.Device) error {
		renderer, _ := opengl.Identify()
		if !strings.Contains(renderer, "radeonsi, "+id+", ACO") {
			return errors.New("not radeonsi with ACO on " + id)
		}
		for _, source := range sources {
			fmt.Fprint(os.Stderr, separator)
			if _, err := d.NewProgram(source); err != nil {
				return err
			}
		}
		fmt.Fprint(os.Stderr, separator)
		return nil
	})
	if err == nil {
		thread.Close()
	}
	return err
}
