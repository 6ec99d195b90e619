//go:build linux

// Command times the whole command beside vips, measures its memory, and prints the tables of docs/performance.md.
// Run it from the tools folder, after make build.
//
// Start with main.go. The tables are in speed.go and memory.go; measure.go runs a program, and pictures.go makes the inputs.
package main

import (
	"flag"
	"fmt"
	"image"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

// A bench holds what the tables share. Its files are in the current folder.
type bench struct {
	binary string
	photos []*image.RGBA
	rounds int
}

func main() {
	log.SetFlags(0)
	if len(os.Args) > 1 && os.Args[1] == wrapperArgument {
		runAsWrapper(os.Args[2:])
		return
	}
	b := &bench{}
	tables := regexp.MustCompile("")
	flag.StringVar(&b.binary, "binary", "../bin/gpuresize", "the command's `path`")
	flag.IntVar(&b.rounds, "rounds", 5, "timed rounds for each program")
	flag.TextVar(tables, "tables", tables, "a `pattern` for the tables to print: speed, thumbnails, batch, memory, refusals")
	folder := flag.String("photos", "", "make the inputs from the PNG and JPEG photos in this `folder`, not from the sample")
	flag.Parse()
	b.binary, b.photos = timing.Must(filepath.Abs(b.binary)), loadPhotos(*folder)
	vips := strings.TrimSpace(string(timing.Must(exec.Command("vips", "--version").Output())))

	scratch := timing.Must(os.MkdirTemp("", "gpuresize-bench-"))
	defer os.RemoveAll(scratch)
	timing.Check(os.Chdir(scratch))
	fmt.Printf("\n%s; %s\n", timing.Machine(), vips)
	for _, table := range []struct {
		name  string
		print func()
	}{
		{"speed", b.speedTable},
		{"thumbnails", b.thumbnailTable},
		{"batch", b.batchTable},
		{"memory", b.memoryTable},
		{"refusals", b.rejectionsTable},
	} {
		if tables.MatchString(table.name) {
			table.print()
		}
	}
}
