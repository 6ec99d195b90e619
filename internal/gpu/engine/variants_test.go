package engine

import (
	"fmt"
	"image"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
	"github.com/gpuresize/gpuresize/shaders"
)

// allVariants returns each pass with every combination of the macros that it takes.
func allVariants() []variant { return append(sharedVariants(), neuralVariants()...) }

// neuralVariants returns those of the passes of method.Neural, which have no fragment shaders.
func neuralVariants() (all []variant) {
	for _, channels := range []int{1, 4} {
		samples := variant{pass: extendPass, format: floatFormats[channels], channels: channels, columns: 1}
		for _, samples.extrapolate = range []bool{true, false} {
			all = append(all, shadings(samples)...)
		}
		samples.pass = denoisePass
		all = append(all, samples,
			variant{pass: stagePasses[0], format: stateLayout.Format, channels: channels, columns: 1},
			variant{pass: neuralPass, format: pixel.Float4, channels: channels, columns: 1, storesF: true})
	}
	for _, p := range stagePasses[1:] {
		all = append(all, variant{pass: p, format: stateLayout.Format, channels: 4, columns: 1})
	}
	all[len(all)-1].format = outputsLayout.Format
	return all
}

// sharedVariants returns those of all other passes.
func sharedVariants() (all []variant) {
	for _, v := range passShapes() {
		writesNodes := slices.Contains(slices.Collect(maps.Values(estimators)), v.pass)
		for format := range imageFormats {
			v.format = pixel.Format(format)
			for _, v.channels = range []int{1, 2, 4} {
				if !canWrite(v, writesNodes) {
					continue
				}
				all = append(all, shadings(v)...)
				if clamped := v; !writesNodes && (v.format == pixel.RGBA8 || v.format == pixel.RGBA16) {
					clamped.toAlpha = true
					all = append(all, slices.DeleteFunc(shadings(clamped), func(v variant) bool { return v.linear })...)
				}
			}
		}
	}
	return all
}

// passShapes returns each pass with the macros that do not depend on the pixel type.
func passShapes() []variant {
	shapes := []variant{{pass: horizontalPass, columns: 1}, {pass: verticalPass, columns: 1}, {pass: ycbcrPass, columns: 1}}
	shapes = append(shapes, variant{pass: limitPass, columns: 1})
	for _, columns := range []int{1, 2} {
		for taps := 2; taps <= []int{1: maxKernelTaps, 2: maxPairedTaps}[columns]; taps += 2 {
			shapes = append(shapes, variant{pass: kernelPass, taps: taps, columns: columns})
		}
		for _, storesF := range []bool{false, true} {
			v := variant{pass: patchPass, columns: columns, storesF: storesF}
			shapes = append(shapes, v)
			v.corrected = true
			shapes = append(shapes, v)
		}
	}
	for kind, p := range estimators {
		windows, ok := map[method.Kind][]int{method.Spline: {13, 25}, method.Adaptive: {7}}[kind]
		if !ok {
			windows = []int{3}
		}
		for _, taps := range windows {
			shapes = append(shapes, variant{pass: p, taps: taps, columns: 1}, variant{pass: p, taps: taps, columns: 1, storesF: true},
				variant{pass: p, taps: taps, columns: 1, storesF: true, extrapolate: true})
		}
	}
	return shapes
}

// canWrite reports whether a pass ever has that format with so many channels.
func canWrite(v variant, writesNodes bool) bool {
	switch {
	case v.channels == 1 && !v.storesF && (writesNodes || v.pass == patchPass),
		v.channels == 2 && (v.corrected || v.pass == adaptivePass),
		v.channels != 4 && v.pass == ycbcrPass,
		writesNodes && (v.format == pixel.Half4 || v.extrapolate && !v.format.IsFloat()):
		return false
	case writesNodes && v.channels == 1:
		return v.format.Channels() == 4
	}
	return v.format.Channels() == v.channels
}

// shadings returns v with every way to load and store.
func shadings(v variant) (all []variant) {
	for _, v.floats = range []bool{false, true} {
		if v.floats && v.columns == 2 {
			continue
		}
		for _, v.linear = range []bool{false, true} {
			if v.straight = v.linear && v.channels == 4; v.channels == 4 && !v.linear {
				all = append(all, v)
				v.straight = true
			}
			all = append(all, v)
		}
	}
	return all
}

// fragmentVariants returns each fragment pass with every combination of the macros that change its text.
func fragmentVariants() []variant {
	set := map[variant]bool{}
	for _, v := range sharedVariants() {
		// The text knows a format only by its largest code, and one fixed number of taps serves to check all.
		v.fragment, v.columns = true, 1
		v.format = map[int]pixel.Format{0: pixel.Float4, 255: pixel.RGBA8, 65535: pixel.RGBA8}[maxCode(v.format)]
		switch v.pass {
		case estimators[method.Spline]:
			continue
		case horizontalPass, verticalPass, kernelPass:
			v.pass, v.taps = kernelPass, min(v.taps, 2)
		case adaptivePass:
			v.corrected = true
		case ycbcrPass:
			v.channels, v.storesF, v.straight = 1, true, false
			for i := range 8 {
				v.lumaPatch, v.chromaPatch, v.corrected = i&1 != 0, i&2 != 0, i&4 != 0
				set[v] = true
			}
		}
		set[v] = true
	}
	set[variant{pass: kernelPass, fragment: true, channels: 4, format: pixel.RGBA8, encodes: true}] = true
	return slices.Collect(maps.Keys(set))
}

func TestEveryVariantPassesTheReferenceCompiler(t *testing.T) {
	t.Parallel()
	validator, err := exec.LookPath("glslangValidator")
	gputest.Need(t, err)
	folder := t.TempDir()
	var names []string
	for limits, variants := range map[Limits][]variant{
		{}: allVariants(), {NoCompute: true}: fragmentVariants(), {NoCompute: true, ES: true}: fragmentVariants(),
	} {
		for _, v := range variants {
			source, err := v.source(limits)
			require.NoError(t, err)
			name := fmt.Sprintf("%d-%s", len(names), v.file())
			require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(source), 0o600))
			names = append(names, name)
		}
	}
	command := exec.CommandContext(t.Context(), validator, names...)
	command.Dir = folder
	output, err := command.CombinedOutput()
	require.NoError(t, err, "%s", output)
	assert.NotContains(t, string(output), "WARNING")
	t.Log(len(names), "variants")
}

func TestJobsUseOnlyListedVariantsAndEveryShader(t *testing.T) {
	var options []gpuresize.Options
	for _, spec := range append(method.Named(), method.New(method.Neural, 0.5, 0)) {
		for _, linear := range []bool{false, true} {
			options = append(options, gpuresize.Options{Method: gpuresize.Method(spec), Linear: linear},
				gpuresize.Options{Method: gpuresize.Method(spec), Linear: linear, Edge: gpuresize.EdgeExtrapolate})
		}
	}
	options = append(options, gpuresize.Options{AntiRing: 1}, gpuresize.Options{AntiRing: 0.5, Linear: true})
	e, call := &Engine{side: minSide, tables: cache[tableKey, *table]{budget: hostTableBytes}}, new(plan.Call)
	used := map[variant]bool{}
	for _, size := range []image.Point{{31, 29}, {13, 12}, {3, 29}, {2, 2}} {
		for _, to := range conformance.Destinations() {
			for _, from := range conformance.Sources() {
				dst, src := to.New(image.Rectangle{Max: size}), from.New(image.Rect(0, 0, 20, 20))
				for _, opts := range options {
					require.NoError(t, call.Prepare(dst, src, &opts))
					e.collectVariants(call, used)
				}
			}
		}
	}
	listed, files := allVariants(), map[string]bool{}
	for v := range used {
		assert.True(t, slices.Contains(listed, v), "%s is not validated as %+v", v.pass.file, v)
		files[v.pass.file] = true
	}
	passes, err := fs.Glob(shaders.FS(), "*.comp")
	require.NoError(t, err)
	assert.Equal(t, passes, slices.Sorted(maps.Keys(files)))
}

func (e *Engine) collectVariants(call *plan.Call, used map[variant]bool) {
	for i := range call.Jobs {
		e.chain(&call.Jobs[i])
		for _, s := range e.stages[:e.used] {
			if s.pass != nil {
				used[s.variant()] = true
			}
		}
		e.releaseStages()
	}
}
