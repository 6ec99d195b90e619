// Cpu times the CPU back end beside other resizers, and beside itself, and prints the tables of docs/performance.md.
// Run it from the tools folder. On a machine with AVX-512 it runs again with everything limited to AVX2.
//
// zimg's time is that of the faster of its two ranges. The memory-bandwidth limit is the time to only read the source and fill
// the destination. The speed-up of two separate one-thread jobs is all that a machine can give: it falls to about 1.1 while a
// host runs two virtual CPUs as hyperthreads of one core.
//
// Start with job.go, which defines what is timed. The tables are in competitors.go, costs.go and frames.go; zimg.go and
// swscale.go call the C libraries, on the planes of channel.go.
package main

import (
	"flag"
	"fmt"
	"image"
	"log"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"runtime/pprof"

	"golang.org/x/sys/cpu"

	"github.com/gpuresize/gpuresize/tools/internal/photo"
	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

// A bench holds what the tables share.
type bench struct {
	photo  *image.RGBA
	rounds int
	rows   *regexp.Regexp
}

func main() {
	log.SetFlags(0)
	b := &bench{rows: regexp.MustCompile("")}
	flag.IntVar(&b.rounds, "rounds", 15, "timed rounds for each resizer")
	flag.TextVar(b.rows, "rows", b.rows, "a `pattern` for the jobs to run")
	zimgOnly := flag.Bool("zimg", false, "leave out the other competitors")
	avx2 := flag.Bool("avx2", true, "with AVX-512, run the RGBA jobs again in AVX2")
	profile := flag.String("cpuprofile", "", "write a profile to this `file`")
	flag.Parse()
	if *profile != "" {
		timing.Check(pprof.StartCPUProfile(timing.Must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	b.photo = timing.Must(photo.Load(photo.Sample))

	fmt.Printf("\n%s, %s; zimg %s, swscale %s\n", timing.Machine(), instructionSet(), zimgVersion(), swscaleVersion())
	b.competitorsTable(*zimgOnly)
	b.costsTable()
	b.antiRingTable()
	b.framesTable()
	b.threadsTable()
	if *avx2 && cpu.X86.HasAVX512F {
		again := exec.Command(timing.Must(os.Executable()), fmt.Sprint("-rounds=", b.rounds), "-zimg", "-rows=^RGBA, .* to ")
		again.Env, again.Stdout, again.Stderr = append(os.Environ(), "GODEBUG=cpu.avx512f=off"), os.Stdout, os.Stderr
		timing.Check(again.Run())
	}
}

func instructionSet() string {
	switch {
	case cpu.X86.HasAVX512F:
		return "AVX-512"
	case cpu.X86.HasAVX2:
		return "AVX2"
	}
	return runtime.GOARCH
}
