// Train trains the small neural network of the method "adaptive" on a folder of PNG photos, and on generated text and line art.
// This command, in the tools folder, made the weights in use, in five minutes on two cores. KODAK holds the 24 Kodak photos.
//
//	go run ./train -steps 80000 -skip 'kodim(04|08|12|16|20|24)' \
//	  -credit 'Eastman Kodak Company, PhotoCD PCD0992, released for unrestricted use.' KODAK
//
// The shape rests on short runs, scored at 2x on four training photos that they left out. At 1,600 multiply-adds, gates gain
// 0.04 dB over plain ReLU layers, and a reach of 3 gains 0.1 dB over one of 2. A model of 1,200 loses 0.05 dB. Training on
// dither and hard edges costs 0.1 dB on photos; without it, the model magnifies a one-pixel checkerboard five times.
//
// The model undoes the blur of a cubic. Its gain at 2x of 1.75 dB becomes 1.67 on photos that were halved with bilinear, 1.42
// with lanczos, 1.09 with area and -1.01 with nearest.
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
