package cli

import (
	"image"
	"io"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/batch"
	"github.com/gpuresize/gpuresize/internal/app/convert"
)

// An idleBackend leaves its output black, as a broken driver does.
type idleBackend struct{ started atomic.Bool }

func (b *idleBackend) Start() { b.started.Store(true) }

func (b *idleBackend) Stream() (backend.Stream, error) {
	return backend.Unbuffered(b, backend.Placement{}), nil
}

func (*idleBackend) Close() {}

func (*idleBackend) Resize(_, _ image.Image, _ *gpuresize.Options) (backend.Placement, error) {
	return backend.Placement{}, nil
}

// A rig is the command taken apart, so that a test can replace its back end.
type rig struct {
	*process
	*convert.Converter
	config *config
}

func newRig(t *testing.T, p *process, args ...string) rig {
	s, err := parseArgs(args)
	require.NoError(t, err)
	return rig{p, p.newConverter(s), s}
}

func (r rig) runPlan(plan *batch.Plan) error { return r.runBatch(plan, r.Converter, r.config) }

func converterFor(t *testing.T, p *process, args ...string) (rig, convert.Job) {
	r := newRig(t, p, args...)
	j, err := p.planJob(r.config)
	require.NoError(t, err)
	return r, j
}

func TestReleasedStatusOfAMismatch(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "in.pgm", "P2 1 1 255 77")
	var stderr strings.Builder
	c, j := converterFor(t, &process{stderr: &stderr}, "in.pgm", "out.pgm", "--verify")
	c.Backends.Primary = &idleBackend{}
	_, err := c.Convert(j)
	assert.Equal(t, 3, c.exitStatus(err))
	assert.Contains(t, stderr.String(), "the largest difference is 77, and 2 is allowed")
	assert.Equal(t, []string{"in.pgm"}, folder(t))
}

// A readerFunc is an empty stream that reports when it is reached.
type readerFunc func()

func (f readerFunc) Read([]byte) (int, error) {
	f()
	return 0, io.EOF
}

func TestTheBackEndStartsBetweenTheHeaderAndThePixels(t *testing.T) {
	for limit, want := range map[string][]bool{"9999": {false, true}, "99": {false}} {
		b := &idleBackend{}
		var seen []bool
		probe := readerFunc(func() { seen = append(seen, b.started.Load()) })
		half := strings.Repeat("x", 50)
		stdin := io.MultiReader(probe, strings.NewReader("P5 10 10 255\n"+half), probe, strings.NewReader(half))
		c, j := converterFor(t, &process{stdin: iotest.OneByteReader(stdin), stdout: io.Discard}, "-", "-", "--max-pixels", limit)
		c.Backends.Primary = b
		_, err := c.Convert(j)
		assert.Equal(t, want, seen)
		assert.Equal(t, err == nil, b.started.Load())
	}
}
