package cli

import (
	"io"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestASettingsFileEqualsItsFlags(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "--width 60", coffee, "small.png")
	writeTree(t, readFile(t, "small.png"), "photos/a.png", "photos/2024/b.png")
	writeFile(t, "look.json", `{"version": 1, "width": 45, "method": "lanczos:lobes=2", "linear": true,
		"equalize": 0.5, "blur": 0.8, "contrast": -0.2, "saturation": 0.4, "paint": 2, "colors": 32}`)
	succeed(t, "--settings look.json photos/ -o out/")
	succeed(t, "photos/ -o flags/ --width 45 -m lanczos:lobes=2 --linear "+
		"--equalize 0.5 --blur 0.8 --contrast -0.2 --saturation 0.4 --paint 2 --colors 32")
	for _, name := range []string{"a.png", "2024/b.png"} {
		assert.Equal(t, readFile(t, "flags/"+name), readFile(t, "out/"+name), name)
	}

	// Each key has had its effect, so the two cannot agree by both being ignored.
	for _, flag := range []string{
		"-s2", "-mpatch", "--linear=false", "--equalize=0", "--blur=0", "--contrast=0", "--saturation=0", "--paint=0", "--colors=0",
	} {
		succeed(t, flag+" small.png other.png --settings look.json")
		assert.NotEqual(t, loadImage(t, "out/a.png"), loadImage(t, "other.png"), flag)
	}
}

func TestAVideoTakesSettingsOnceTheirTouchUpsAreOff(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "in.y4m", "YUV4MPEG2 W1 H1 Cmono\nFRAME\nx")
	writeFile(t, "look.json", `{"version": 1, "scale": 3, "paint": 2}`)
	o := run("in.y4m out.y4m --settings look.json")
	assert.Equal(t, exitUsage, o.status)
	assert.Contains(t, o.stderr, "--paint 0")
	assert.NoFileExists(t, "out.y4m")
	succeed(t, "in.y4m out.y4m --settings look.json --paint 0")
	assert.Contains(t, readFile(t, "out.y4m"), "FRAME\nxxxxxxxxx")
}

// A probingReader notes how many threads a decoder would find.
type probingReader struct{ threads int }

func (r *probingReader) Read([]byte) (int, error) {
	r.threads = runtime.GOMAXPROCS(0)
	return 0, io.EOF
}

func TestThreadsHoldFromTheFirstByteRead(t *testing.T) {
	t.Setenv("GOGC", "100") // so the command leaves the collector alone
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for flag, want := range map[string]int{"--threads=0": 4, "--threads=1": 1, "--threads=9": 4} {
		runtime.GOMAXPROCS(4)
		var in probingReader
		p := &process{stdin: &in, stdout: io.Discard, stderr: io.Discard, ownsRuntime: true}
		require.Equal(t, exitFailed, p.run([]string{"-", "-", "--backend=cpu", flag}))
		assert.Equal(t, want, in.threads, flag)
	}
}
