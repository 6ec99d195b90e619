// Train trains the small neural network of the method "adaptive" on a folder of PNG photos, and on generated text and line art.
// Run it from the tools folder; docs/super-resolution.md has the command that made the weights in use.
//
//	go run ./train [flags] FOLDER
//
// The same photos and flags give the same weights, on any number of cores.
//
// Start with main.go. The training data comes from pairs.go and aliased.go. The network is in network.go and
// layer.go, the loss in tile.go and the optimiser in optimize.go; source.go writes the weights as Go.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/tools/internal/drawing"
	"github.com/gpuresize/gpuresize/tools/internal/photo"
)

// A config holds the flags of a training run.
type config struct {
	shape
	steps  int
	seed   uint64
	skip   *regexp.Regexp
	credit string
}

func main() {
	log.SetFlags(0)
	r := config{skip: regexp.MustCompile("^$")}
	flag.IntVar(&r.filters, "filters", 12, "quads in the first and third layers, a multiple of 12 for the CPU back end")
	flag.IntVar(&r.hidden, "hidden", 8, "quads in the second layer, a multiple of 8 for the CPU back end")
	flag.IntVar(&r.steps, "steps", 100_000, "steps of 4096 source pixels each")
	flag.Uint64Var(&r.seed, "seed", 1, "the seed of every random choice")
	flag.TextVar(r.skip, "skip", r.skip, "a `pattern` for the names of photos to leave out")
	flag.StringVar(&r.credit, "credit", "", "who made the photos")
	out := flag.String("o", "../internal/core/adaptive/weights.go", "the `file` to write")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: train [flags] FOLDER")
	}
	source, err := r.train(flag.Arg(0), func(step int, loss float64) { log.Printf("step %d: loss %.4f", step, loss) })
	if err == nil {
		err = os.WriteFile(*out, source, 0o644)
	}
	if err != nil {
		log.Fatal("train: ", err)
	}
}

func (r config) train(folder string, report func(step int, loss float64)) ([]byte, error) {
	if min(r.filters, r.hidden, r.steps) < 1 || r.filters%4 != 0 || r.hidden%4 != 0 {
		return nil, errors.New("-filters and -hidden must be multiples of 4, and they and -steps above 0")
	}
	photos, err := photo.LoadFolder(folder, photo.Filter{Keep: func(name string) bool { return !r.skip.MatchString(name) }})
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(r.seed, 0))
	var pairs []*pair
	for _, p := range photos {
		m := p.Image
		if min(m.Rect.Dx(), m.Rect.Dy()) < minSide {
			return nil, fmt.Errorf("%s has under %d pixels a side", p.Path, minSide)
		}
		gray, err := drawing.New(random)
		if err != nil {
			return nil, err
		}
		drawn := resized(gray, gray.Rect.Size(), nil)
		pairs = slices.Concat(pairs, photoPairs(m, random), pairsOf(drawn, random), aliasedPairs(drawn, random))
	}
	if len(photos) == 0 {
		return nil, fmt.Errorf("-skip leaves no photo in %s", folder)
	}
	origin := fmt.Sprintf("// Trained on %d photos and as many drawings, by\n//\n"+
		"//\tgo run ./train -filters %d -hidden %d -steps %d -seed %d -skip %q FOLDER\n//\n// The photos: %s\n",
		len(photos), r.filters, r.hidden, r.steps, r.seed, r.skip, strings.Join(strings.Fields(r.credit), " "))
	return optimize(r.shape, pairs, r.steps, random, report).source(origin)
}
