//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package cli

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

// needGPU returns the device's name.
func needGPU(t *testing.T) string {
	r, err := offscreen.New(offscreen.Config{AllowSoftware: true})
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip(err)
	}
	require.NoError(t, err)
	defer r.Close()
	return r.Device()
}

func TestAForcedGPU(t *testing.T) {
	device := needGPU(t)
	t.Chdir(t.TempDir())
	writePNG(t, "in.png", noisyNRGBA(30, 20))
	r := run("in.png out.png --backend gpu --json").record(t)
	assert.Equal(t, backend.GPU, r.Backend)
	assert.Equal(t, device, r.Device)
	assert.Empty(t, r.Fallback)
	requireResized(t, "out.png", "in.png", nil)
}

func TestVideoOnTheGPU(t *testing.T) {
	device := needGPU(t)
	t.Run("samples", func(t *testing.T) { requireEverySampling(t, "--backend=gpu") })
	t.Run("live", func(t *testing.T) { requireNoLatency(t, "--backend=gpu") })
	t.Run("memory", func(t *testing.T) { requireFlatMemory(t, "--backend=gpu") })
	t.Run("cut off", func(t *testing.T) { requireWholeFramesKept(t, "--backend=gpu") })

	t.Chdir(t.TempDir())
	writeFile(t, "in.y4m", clip{"420p10", 10, 2, 2, 0, 0.5}.noisy(9, 7, 8))
	o := run("in.y4m out.y4m --backend auto --verify --json")
	assert.Equal(t, device, o.record(t).Device)
	assert.Contains(t, o.stderr, "the GPU and the CPU agree")
}

func TestLosingTheGPUHalfwayThroughAVideo(t *testing.T) {
	needGPU(t)
	t.Chdir(t.TempDir())
	writeFile(t, "in.y4m", smallClip.noisy(8, 6, 20))
	through := func(p *probe.Probe, line string) outcome {
		p.Install(t)
		return run("in.y4m --device 1 " + line)
	}
	var sound probe.Probe
	require.Equal(t, outcome{}, through(&sound, "whole.y4m --backend auto"))
	assert.GreaterOrEqual(t, sound.Streamed, 20*smallClip.frameBytes(8, 6), "the frames went through pixel buffers")

	r := through(&probe.Probe{LoseAt: sound.Checks * 3 / 4}, "rescued.y4m --backend auto --json").record(t)
	assert.Equal(t, backend.CPU, r.Backend)
	assert.Contains(t, r.Fallback, "lost")
	want, got := smallClip.samples(t, readFile(t, "whole.y4m"), 16, 12), smallClip.samples(t, readFile(t, "rescued.y4m"), 16, 12)
	require.Len(t, got, len(want))
	assert.InDeltaSlice(t, want, got, 2)

	o := through(&probe.Probe{LoseAt: sound.Checks * 3 / 4}, "forced.y4m --backend gpu")
	assert.Equal(t, exitFailed, o.status)
	assert.Regexp(t, "^gpuresize: in.y4m: .*lost", o.stderr)
	assert.Equal(t, []string{"in.y4m", "rescued.y4m", "whole.y4m"}, folder(t))
}

func TestListingAndPickingADevice(t *testing.T) {
	device := needGPU(t)
	o := run("--devices")
	require.Equal(t, outcome{stdout: o.stdout}, o)
	match := regexp.MustCompile(`(?m)^(\d+): ` + regexp.QuoteMeta(device) + `; OpenGL 4\.`).FindStringSubmatch(o.stdout)
	require.NotNil(t, match, o.stdout)

	t.Chdir(t.TempDir())
	writePNG(t, "in.png", noisyNRGBA(30, 20))
	writeFile(t, "in.y4m", smallClip.noisy(8, 6, 9))
	for _, in := range []string{"in.png", "in.y4m"} {
		for _, backendFlag := range []string{"auto", "gpu"} {
			assert.Equal(t, device, run(in+" "+backendFlag+" --json --device", match[1], "--backend", backendFlag).record(t).Device)
		}
		assert.Equal(t, readFile(t, "gpu"), readFile(t, "auto"))

		o = run(in + " out --device 999 --backend gpu")
		assert.Equal(t, exitFailed, o.status)
		assert.Contains(t, o.stderr, "there is no device 999; use 1 for ")
		o = run(in + " out --device 999 --backend auto --json")
		assert.Equal(t, backend.CPU, o.record(t).Backend)
		assert.Contains(t, o.stderr, "warning: not on a GPU: there is no device 999")
	}
}

func TestVerifyAgreesOnEveryKindOfOutput(t *testing.T) {
	needGPU(t)
	t.Chdir(t.TempDir())
	writeInputs(t)
	succeed(t, "8.ppm rgb.jpg")
	for line, want := range map[string]backend.Name{
		"rgba8.png --backend auto":        backend.GPU,
		"rgba16.png --backend gpu":        backend.GPU,
		"16.pgm --backend cpu":            backend.CPU,
		"rgb.pfm --backend gpu":           backend.GPU,
		"rgb.jpg --backend gpu":           backend.GPU,
		"8.ppm --backend gpu --normalize": backend.GPU,
	} {
		o := run(line + " out --verify --json -s 1.37")
		assert.Equal(t, want, o.record(t).Backend, line)
		assert.Contains(t, o.stderr, "the GPU and the CPU agree: the largest difference is ", line)
		assert.Equal(t, 1, strings.Count(o.stderr, "\n"), o.stderr)
	}
}

func TestABatchOfStillsAndVideosOnTheGPU(t *testing.T) {
	device := needGPU(t)
	t.Chdir(t.TempDir())
	writeDots(t, 6)
	writeTree(t, smallClip.noisy(8, 6, 5), "in/002.y4m", "in/003.y4m")
	var stdout strings.Builder
	c, plan := batchFor(t, &process{stdout: &stdout, stderr: t.Output()}, "in", "-o", "out", "--verify", "--json", "-q")
	defer c.Backends.Close()
	require.NoError(t, c.runPlan(plan))
	assert.Equal(t, 8, strings.Count(stdout.String(), device))
	assert.Equal(t, tree(t, "in"), tree(t, "out"))
}

// --verify resizes the whole picture on the GPU, from a full decode.
func TestBandsOnTheGPUGiveTheVerifiedFile(t *testing.T) {
	needGPU(t)
	t.Chdir(t.TempDir())
	writePNG(t, "small.png", noisyNRGBA(40, 30))
	succeed(t, "-q small.png in.jpg --size 2000x1500")
	output := func(flags string) string {
		o := run("-q in.jpg - --format ppm --width 200 --backend gpu " + flags)
		require.Equal(t, exitOK, o.status, o.stderr)
		return o.stdout
	}
	verified := output("--verify")
	assert.Zero(t, strings.Compare(verified, output("--full-decode")))
	assert.NotZero(t, strings.Compare(verified, output("")))
}
