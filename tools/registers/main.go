// Registers compiles the main shader variants with AMD's compiler, ACO, and prints the table of registers of
// README.md. It fails if a shader spills, uses scratch memory or passes its limit. Run it from the tools folder, on
// Debian 12; it needs no GPU.
//
// Start with main.go. record.go runs jobs through the engine to collect their shaders, compile.go hands those to
// radeonsi in a process for each chip, and stats.go reads what the driver prints.
package main

import (
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// A chip is a GPU that Mesa's no-op device can stand for.
type chip struct {
	name string
	// id is the value of AMDGPU_GPU_ID, which GL_RENDERER repeats.
	id string
	// limited means that the jobs' limits on VGPRs apply.
	limited bool
}

var chips = []chip{{"Navi 21", "navi21", false}, {"Polaris", "polaris10", true}}

var (
	//go:embed spill.comp
	spillingCompute string
	//go:embed spill.frag
	spillingFragment string
)

// controls are compiled in every run, to show that the driver's statistics still reveal a spill.
var controls = []program{
	{Source: spillingCompute},
	{Source: spillingFragment, Fragment: true, Target: engine.Layout{Format: pixel.RGBA8}},
}

func main() {
	log.SetFlags(0)
	update := flag.String("update", "", "also replace the table in this Markdown `file`")
	child := flag.String(childFlag, "", "used by the tool itself: compile the shaders on standard input for this `chip`")
	flag.Parse()
	var err error
	if *child != "" {
		err = compileInput(*child)
	} else {
		err = run(*update)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// run prints the table even if a shader is over a limit.
func run(markdownPath string) error {
	shaders, err := record()
	if err != nil {
		return err
	}
	var faults []error
	for _, c := range chips {
		all, err := compile(c, append(programs(shaders), controls...))
		if err != nil {
			return err
		}
		for _, control := range all[len(shaders):] {
			if control.spilled == 0 || control.check(0) == nil {
				return fmt.Errorf("%s: the statistics miss a shader's known spill, so they cannot be trusted: %+v", c.name, control)
			}
		}
		for i, s := range shaders {
			s.stats = append(s.stats, all[i])
			limit := 0
			if c.limited {
				limit = s.maxVGPRs
			}
			if err := all[i].check(limit); err != nil {
				faults = append(faults, fmt.Errorf("%s, for %s, on %s: %w", s.file, s.job, c.name, err))
			}
		}
	}
	text := table(shaders)
	fmt.Printf("%s\n%d variants were checked on each chip.\n", text, len(shaders))
	if markdownPath != "" {
		faults = append(faults, replaceTable(markdownPath, text))
	}
	return errors.Join(faults...)
}

func programs(shaders []*shader) (list []program) {
	for _, s := range shaders {
		list = append(list, s.program)
	}
	return list
}

const tableStart = "| First used by | Pass |"

// table returns Markdown with a row for each listed shader.
func table(shaders []*shader) string {
	var text strings.Builder
	text.WriteString(tableStart)
	for _, c := range chips {
		fmt.Fprintf(&text, " %s: VGPRs | waves | instructions |", c.name)
	}
	fmt.Fprintf(&text, "\n|---|---|%s\n", strings.Repeat("--:|", 3*len(chips)))
	for _, s := range shaders {
		if !s.listed {
			continue
		}
		fmt.Fprintf(&text, "| %s | %s |", s.job, passName(s, shaders))
		for _, st := range s.stats {
			fmt.Fprintf(&text, " %d | %d | %d |", st.vgprs, st.waves, st.instructions)
		}
		text.WriteByte('\n')
	}
	return text.String()
}

// passName names a shader's file. If its job has several variants of that file, as a network has for its stages, they are
// numbered in the order that they run.
func passName(s *shader, all []*shader) string {
	variants := slices.DeleteFunc(slices.Clone(all), func(o *shader) bool { return o.job != s.job || o.file != s.file })
	if len(variants) == 1 {
		return "`" + s.file + "`"
	}
	return fmt.Sprintf("`%s`, %d of %d", s.file, slices.Index(variants, s)+1, len(variants))
}

func replaceTable(path, table string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	old := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(tableStart) + `.*\n(\|.*\n)*`)
	if !old.Match(text) {
		return fmt.Errorf("%s has no table that starts with %q", path, tableStart)
	}
	return os.WriteFile(path, old.ReplaceAllLiteral(text, []byte(table)), 0o600)
}
