package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"image"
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

// A program is what the other process needs to compile a shader.
type program struct {
	Source   string
	Fragment bool
	// Target is what a fragment shader draws into, which decides the code for its outputs.
	Target engine.Layout
}

// compile returns the statistics of each program. It takes a new process, because the no-op device is a preloaded
// library that reads its chip from the environment once.
func compile(c chip, programs []program) ([]stats, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	input, err := json.Marshal(programs)
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(context.Background(), "../scripts/with-driver.sh", "radeonsi", self, "-"+childFlag, c.id)
	cmd.Stdin = bytes.NewReader(input)
	// A shader that comes from the cache is not compiled, and prints nothing. With mono, a fragment shader is compiled once
	// and whole, and not first in parts.
	cmd.Env = append(os.Environ(), "AMDGPU_GPU_ID="+c.id, "AMD_DEBUG=useaco,mono,cs,ps,stats,asm",
		"MESA_SHADER_CACHE_DISABLE=true")
	output, err := cmd.CombinedOutput()
	parts := strings.Split(string(output), separator)
	if err != nil {
		return nil, fmt.Errorf("compiling for %s: %w\n%s", c.name, err, parts[len(parts)-1])
	}
	if len(parts) != len(programs)+2 {
		return nil, fmt.Errorf("compiling for %s: %d shaders gave %d reports", c.name, len(programs), len(parts)-2)
	}
	all := make([]stats, len(programs))
	for i := range all {
		report := parts[i+1]
		if programs[i].Fragment { // the driver may first compile a compute shader of its own, to clear the target
			_, report, _ = strings.Cut(report, "\nPixel Shader:")
		}
		if all[i], err = parseStats(report); err != nil {
			return nil, fmt.Errorf("compiling for %s, shader %d: %w", c.name, i+1, err)
		}
	}
	return all, nil
}

// compileInput is the other process.
func compileInput(id string) error {
	var programs []program
	if err := json.NewDecoder(os.Stdin).Decode(&programs); err != nil {
		return err
	}
	// The fake render node does not exist for Go's system calls, so its EGL device is refused. Allowing software lets the
	// search go on to Mesa's surfaceless platform, which opens the node from C.
	thread, err := glcontext.Start(true, func(d engine.Device) error {
		renderer, _ := opengl.Identify()
		if !strings.Contains(renderer, "radeonsi, "+id+", ACO") {
			return errors.New("not radeonsi with ACO on " + id)
		}
		for _, p := range programs {
			if err := p.compile(d); err != nil {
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

// compile has the driver print a separator and one report. While radeonsi prints statistics, it finishes a compute shader
// before the link returns, but a fragment shader only at its first draw.
func (p program) compile(d engine.Device) (err error) {
	draw := engine.Dispatch{Viewport: image.Rect(0, 0, 1, 1)}
	if p.Fragment {
		if draw.Target, err = d.NewTexture(p.Target, draw.Viewport.Size()); err != nil {
			return err
		}
		defer d.DeleteTexture(draw.Target)
	}
	fmt.Fprint(os.Stderr, separator)
	if draw.Program, err = d.NewProgram(p.Source); err != nil || !p.Fragment {
		return err
	}
	d.Dispatch(&draw)
	return d.Err() // which waits for the driver's own thread
}
