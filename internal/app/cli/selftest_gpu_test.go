//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package cli

import (
	"encoding/json"
	"errors"
	"image"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/app/selftest"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
)

const (
	patchCase  = "patch, RGBA, 151x71 to 347x157"
	keysCase   = "keys, RGBA, 151x71 to 347x157"
	tiledCase  = "keys, RGBA, 701x523 to 1303x997, tiled"
	streamCase = tiledCase + ", streamed"
)

// suiteOf returns the named cases of the full suite.
func suiteOf(t *testing.T, names ...string) selftest.Suite {
	cases := slices.DeleteFunc(selftest.Full().Checked, func(c selftest.Case) bool { return !slices.Contains(names, c.String()) })
	require.Len(t, cases, len(names))
	return selftest.Suite{Checked: cases}
}

func runSelfTest(t *testing.T, suite selftest.Suite, args ...string) outcome {
	s, err := parseArgs(append(args, "--self-test", "--device=1"))
	require.NoError(t, err)
	var stdout, stderr strings.Builder
	p := &process{stdout: &stdout, stderr: &stderr}
	status := p.exitStatus(p.executeSelfTest(s, suite))
	return outcome{status, stdout.String(), stderr.String()}
}

// A faultyDevice drops the dispatches that its function picks, and refuses to compile once refuse is set.
type faultyDevice struct {
	engine.StreamDevice
	drop   func(*engine.Dispatch) bool
	refuse bool
}

func (d *faultyDevice) install(t *testing.T) {
	needGPU(t)
	glcontext.Intercept = func(device engine.StreamDevice) engine.StreamDevice {
		d.StreamDevice = device
		return d
	}
	t.Cleanup(func() { glcontext.Intercept = nil })
}

func (d *faultyDevice) Dispatch(dispatch *engine.Dispatch) {
	if !d.drop(dispatch) {
		d.StreamDevice.Dispatch(dispatch)
	}
}

func (d *faultyDevice) NewProgram(source string) (engine.Program, error) {
	if d.refuse {
		return 0, errors.New("out of registers")
	}
	return d.StreamDevice.NewProgram(source)
}

func TestSelfTestPasses(t *testing.T) {
	needGPU(t)
	suite := suiteOf(t, keysCase)
	suite.Timed = suiteOf(t, patchCase).Checked
	o := runSelfTest(t, suite, "-v")
	require.Equal(t, outcome{stdout: o.stdout}, o)
	for _, want := range []string{
		`Device 1: \S`, `OpenGL 4\.`, `Start-up took \d+ ms`, `RGBA +2 +[012] +2 `, `passed +` + keysCase,
		`(?s)upload +\d.*patch\.comp +\d.*readback +\d.*this device +\d.*CPU back end +\d`,
		`Device 1 passed: it agrees with the CPU in 2 cases`, `For images in memory, .* is faster with patch`,
	} {
		assert.Regexp(t, want, o.stdout)
	}
	assert.Equal(t, outcome{}, runSelfTest(t, suiteOf(t, keysCase), "-q"))
}

func TestSelfTestJSONKeys(t *testing.T) {
	needGPU(t)
	o := runSelfTest(t, selftest.Suite{Timed: suiteOf(t, patchCase).Checked}, "--json")
	require.Equal(t, exitOK, o.status, o.stderr)
	var report map[string]any
	require.NoError(t, json.Unmarshal([]byte(o.stdout), &report))
	first := func(parent map[string]any, key string) map[string]any {
		list, _ := parent[key].([]any)
		require.NotEmpty(t, list, key)
		object, _ := list[0].(map[string]any)
		return object
	}
	device := first(report, "devices")
	timing := first(device, "timings")
	for keys, object := range map[string]map[string]any{
		"program status error cpu_threads load_ms devices":                  report,
		"number name version software status error start_ms checks timings": device,
		"name method group status error difference tolerance unit":          first(device, "checks"),
		"name method upload_ms passes readback_ms gpu_ms cpu_ms faster":     timing,
		"shader ms": first(timing, "passes"),
	} {
		assert.ElementsMatch(t, strings.Fields(keys), slices.Collect(maps.Keys(object)))
		for key, value := range object {
			if strings.HasSuffix(key, "ms") {
				assert.Positive(t, value, key)
			}
		}
	}
	assert.Equal(t, "passed", report["status"])
}

func TestSelfTestNamesTheCaseThatIsWrong(t *testing.T) {
	(&faultyDevice{drop: func(d *engine.Dispatch) bool { return d.Shader == "kernel.comp" }}).install(t)
	o := runSelfTest(t, suiteOf(t, patchCase, keysCase))
	assert.Equal(t, exitMismatch, o.status)
	assert.Contains(t, o.stderr, keysCase+": the largest difference is ")
	assert.Regexp(t, "mismatch +"+keysCase, o.stdout)
	assert.Contains(t, o.stdout, "Device 1 FAILED 1 of 2 cases")
	assert.NotContains(t, o.stdout, "faster")
}

func TestSelfTestFindsOneWrongTile(t *testing.T) {
	var tiles, target int
	var largest image.Point
	(&faultyDevice{drop: func(d *engine.Dispatch) bool {
		if d.Shader != "kernel.comp" {
			return false
		}
		tiles++
		largest = image.Pt(max(largest.X, d.Target.Size.X), max(largest.Y, d.Target.Size.Y))
		return tiles == target
	}}).install(t)
	for _, name := range []string{tiledCase, streamCase} {
		tiles, target = 0, 0
		require.Equal(t, outcome{}, runSelfTest(t, suiteOf(t, name), "-q"))
		require.GreaterOrEqual(t, tiles, 3*3*3, "three frames of at least 3x3 tiles")
		assert.LessOrEqual(t, max(largest.X, largest.Y), 480)

		tiles, target = 0, tiles-2
		o := runSelfTest(t, suiteOf(t, name), "-q")
		assert.Equal(t, exitMismatch, o.status)
		assert.Contains(t, o.stderr, name+": ")
	}
}

func TestSelfTestTakesAWrongKnownAnswerForAMismatch(t *testing.T) {
	(&faultyDevice{drop: func(*engine.Dispatch) bool { return true }}).install(t)
	o := runSelfTest(t, suiteOf(t, keysCase))
	assert.Equal(t, exitMismatch, o.status)
	assert.Contains(t, o.stdout, "Device 1 FAILED: the known-answer test failed")
}

func TestSelfTestReportsADriversErrors(t *testing.T) {
	device := new(faultyDevice)
	device.drop = func(d *engine.Dispatch) bool {
		device.refuse = device.refuse || d.Shader == "patch.comp" // the last pass of the known-answer test
		return false
	}
	device.install(t)
	o := runSelfTest(t, suiteOf(t, keysCase))
	assert.Equal(t, exitFailed, o.status)
	assert.Regexp(t, "the self-test failed: .*"+keysCase+": .*out of registers", o.stderr)

	o = runSelfTest(t, suiteOf(t, keysCase))
	assert.Equal(t, exitFailed, o.status)
	assert.Regexp(t, "no usable OpenGL device: .*out of registers", o.stderr)
	assert.Contains(t, o.stdout, "Device 1 cannot be used: ")
}

func TestTheWholeSelfTest(t *testing.T) {
	if testing.Short() {
		t.Skip("it compiles most variants of every shader")
	}
	needGPU(t)
	o := runWith(nil, "--self-test")
	assert.Equal(t, outcome{stdout: o.stdout}, o)
	assert.Contains(t, o.stdout, "patch, RGBA, 1920x1080 to 3840x2160")
	assert.Contains(t, o.stdout, " passed: it agrees with the CPU")
}
