// Neural trains the network of the method "neural" on folders of PNG photos, and on text and line art that it draws.
// These commands, in the tools folder, made the weights in use, in an hour on one Zen 3 core. PHOTOS holds the 44 photos of GB82
// and Budgie that docs/super-resolution.md credits, and KODAK holds kodim01.png to kodim24.png.
//
//	go run ./train/neural -steps 70000 -seed 1 -skip 'kodim(04|08|12|16|20|24)' -o first.bin PHOTOS KODAK
//	go run ./train/neural -steps 2000 -seed 2 -skip 'kodim(04|08|12|16|20|24)' -from first.bin PHOTOS KODAK
//
// On amd64 it needs AVX2. The same photos, flags, compiler and instruction set give the same weights. It has its own inner
// loops, since a general framework would compute all four mirror images of each unit, for four times the work.
//
// The shape rests on runs of 1,500 steps, scored on their last training tiles. Seventeen shapes of 10,000 to 14,000
// multiply-adds lay within 0.08 dB of each other, so this is one that takes a single pass for each stage.
//
// Start with main.go and optimize.go. The data comes from corpus.go and example.go, the network is in model.go and
// layer.go, and the loss in loss.go and sensitivity.go. tensor.go has the operations and their gradients, on the inner
// loops of kernels.c, soap.go the optimiser, and file.go the weights' file.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"regexp"

	"github.com/gpuresize/gpuresize/tools/internal/drawing"
	"github.com/gpuresize/gpuresize/tools/internal/photo"
)

// A config holds the flags of a training run.
type config struct {
	steps     int
	seed      uint64
	skip      *regexp.Regexp
	from, out string
}

const (
	checkpointSteps  = 1000
	drawingsPerPhoto = 8
)

func main() {
	log.SetFlags(0)
	c := config{skip: regexp.MustCompile("^$")}
	flag.IntVar(&c.steps, "steps", 70_000, fmt.Sprintf("steps of %d source pixels each", batch*tilePixels))
	flag.Uint64Var(&c.seed, "seed", 1, "the seed of every random choice")
	flag.TextVar(c.skip, "skip", c.skip, "a `pattern` for the names of photos to leave out")
	flag.StringVar(&c.from, "from", "", "a `file` of weights to fine-tune, with a stronger penalty on sensitivity")
	flag.StringVar(&c.out, "o", "../internal/core/neural/weights.bin", "the `file` to write, at each checkpoint and at the end")
	flag.Parse()
	if flag.NArg() == 0 || c.steps < 1 {
		log.Fatal("usage: neural [flags] FOLDER..., with -steps above 0")
	}
	err := c.train(flag.Args(), func(step int, p progress) {
		log.Printf("step %d: gain %.3f dB, sensitivity %.1f", step, p.gain/float64(p.tiles), p.sensitivity)
	})
	if err != nil {
		log.Fatal("neural: ", err)
	}
}

func (c config) load(folders []string, random *rand.Rand) (*corpus, error) {
	var pictures corpus
	for _, folder := range folders {
		photos, err := photo.LoadFolder(folder, photo.Filter{Keep: func(name string) bool { return !c.skip.MatchString(name) }})
		if err != nil {
			return nil, err
		}
		for _, p := range photos {
			if min(p.Image.Rect.Dx(), p.Image.Rect.Dy()) < minSide {
				return nil, fmt.Errorf("%s has under %d pixels a side", p.Path, minSide)
			}
			pictures.photos = append(pictures.photos, p.Image)
		}
	}
	if len(pictures.photos) == 0 {
		return nil, errors.New("-skip leaves no photo")
	}
	for range drawingsPerPhoto * len(pictures.photos) {
		drawn, err := drawing.New(random)
		if err != nil {
			return nil, err
		}
		pictures.drawings = append(pictures.drawings, drawn)
	}
	return &pictures, nil
}

func (c config) train(folders []string, report func(step int, p progress)) error {
	random := rand.New(rand.NewPCG(c.seed, 0))
	pictures, err := c.load(folders, random)
	if err != nil {
		return err
	}
	t := newTrainer(pictures, random)
	if t.fineTuning = c.from != ""; t.fineTuning {
		file, err := os.ReadFile(c.from)
		if err == nil {
			err = t.model.decode(file)
		}
		if err != nil {
			return fmt.Errorf("-from: %w", err)
		}
	}
	for step := range c.steps {
		t.step(step, c.steps)
		if done := step + 1; done%checkpointSteps == 0 || done == c.steps {
			if err := os.WriteFile(c.out, t.model.encode(), 0o644); err != nil {
				return err
			}
			report(done, t.progress)
			t.progress = progress{}
		}
	}
	return nil
}
