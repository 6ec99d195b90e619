package cpu

import (
	"runtime"
	"sync/atomic"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A task is the state of one running job. Its workers take bands of destination rows until none is left.
type task struct {
	job *plan.Job
	set *simd.Set
	// inFixedPoint says which array holds the inputs' filters: fixed, or else float.
	inFixedPoint bool
	fixed        [maxInputs]*fixedFilter
	float        [maxInputs]*floatFilter
	// These are for a job with three inputs. fixedMatrix is valid only for 8-bit samples.
	fixedMatrix simd.FixedMatrix
	floatMatrix simd.FloatMatrix
	// strip and batch are the columns and rows of the destination that are made at a time, so that the rows in use
	// stay in the cache.
	strip, batch int

	bands    int
	nextBand atomic.Int64
	// assumeOpaque means that the job skips its alpha steps. A worker that finds a pixel that is not opaque sets
	// translucent.
	assumeOpaque bool
	translucent  atomic.Bool
	helpers      panics.Group
}

const maxInputs = 3

// semaphore limits the goroutines that resize at once to the number of cores. Each holds one token. Without it, a
// thousand calls that the scheduler interleaves would each hold scratch memory.
var semaphore = make(chan struct{}, runtime.NumCPU())

func (t *task) release() {
	t.job, t.fixed, t.float = nil, [maxInputs]*fixedFilter{}, [maxInputs]*floatFilter{}
}

// run does the job. It first assumes that the source is opaque, as most images are, because fixed point cannot weight
// colour by alpha and doing so in linear light is slow. The first translucent pixel restarts the job without that
// assumption, so the result does not depend on which worker finds it.
func (t *task) run(job *plan.Job, set *simd.Set, filters *filterCache, threads int) {
	t.job, t.set = job, set
	if len(job.Inputs) > 1 {
		t.fixedMatrix, t.floatMatrix = simd.NewFixedMatrix(&job.Matrix), simd.NewFloatMatrix(&job.Matrix)
	}
	if callsUserCode(job) {
		// Run on one goroutine and take no token: the user's At or Set may itself resize, and must not wait for a token
		// that this call holds.
		threads = 1
	} else {
		semaphore <- struct{}{}
		defer func() { <-semaphore }()
	}
	if t.inFixedPoint = t.planFixed(filters); !t.inFixedPoint {
		t.planFloat(filters)
	}
	t.assumeOpaque = weighsByAlpha(job) && (t.inFixedPoint || job.Store&plan.Transfer != 0)
	if t.runParallel(threads); t.translucent.Load() {
		t.inFixedPoint, t.assumeOpaque = false, false
		t.planFloat(filters)
		t.runParallel(threads)
	}
}

// weighsByAlpha reports whether the job weighs colour by an alpha that is quick to check.
func weighsByAlpha(job *plan.Job) bool {
	source := &job.Inputs[0].Plane
	return (job.Load|job.Store)&alphaSteps != 0 && source.Format == pixel.RGBA8 && source.Direct()
}

const alphaSteps = plan.Divide | plan.Multiply

// checkOpaque ends an attempt that assumes an opaque source, if this source row is not opaque.
func (t *task) checkOpaque(row []byte) {
	if t.assumeOpaque && !t.set.Opaque(row) {
		t.translucent.Store(true)
	}
}

// steps returns a job's steps, without the alpha steps while the source is assumed to be opaque.
func (t *task) steps(all plan.Steps) plan.Steps {
	if t.assumeOpaque {
		return all &^ alphaSteps
	}
	return all
}

func callsUserCode(job *plan.Job) bool { return job.Dst.Serial || job.Inputs[0].Plane.Serial }

const (
	// samplesPerThread is the least work that is worth another thread. It takes some tens of microseconds, which is
	// what it costs to wake a sleeping core.
	samplesPerThread = 1 << 19
	// bandsPerThread is the most bands for each thread. With several, the other threads make up for one that starts
	// late or is interrupted.
	bandsPerThread = 8
	// minBandRows is the least height of a band. It bounds the work that is done twice, since a band filters again the
	// source rows that it shares with the previous one.
	minBandRows = 32
)

// runParallel splits the destination into bands, and fills them on this goroutine and on one helper goroutine for each
// free token of the semaphore, up to threads in all.
func (t *task) runParallel(threads int) {
	dst, x, y := &t.job.Dst, t.job.Inputs[0].Geometry.X, t.job.Inputs[0].Geometry.Y
	samples := float64(dst.Width) * float64(dst.Height) * float64(dst.Format.Channels()) * (1 + x.Step()*y.Step())
	threads = int(max(min(float64(min(threads, dst.Height)), samples/samplesPerThread), 1))
	t.bands = 1
	if threads > 1 {
		rows := int(float64(dst.Height) * max(y.Step(), 1))
		t.bands = min(threads*min(max(rows/minBandRows/threads, 1), bandsPerThread), dst.Height)
	}
	if !t.canUseStrips() {
		t.strip = dst.Width
	}
	t.nextBand.Store(0)
	t.translucent.Store(false)
	helpers := 0
	for ; helpers < threads-1 && tryAcquire(); helpers++ {
		t.helpers.Add(1)
		w := getWorker(t)
		go w.help()
	}
	if helpers > 0 {
		// Yield, so that the helpers start sooner. The scheduler reserves the newest goroutine for this core, and an
		// idle core sleeps before it steals that one, whereas it takes a goroutine that has yielded immediately.
		runtime.Gosched()
	}
	defer t.helpers.Wait() // after a panic too, since the task is then reused
	getWorker(t).work()
}

// tryAcquire takes a token from the semaphore if one is free, and reports whether it did.
func tryAcquire() bool {
	select {
	case semaphore <- struct{}{}:
		return true
	default:
		return false
	}
}

// takeBand returns the rows of the next band. It reports false if none is left or the attempt has been abandoned.
func (t *task) takeBand() (y0, y1 int, ok bool) {
	band, height, bands := t.nextBand.Add(1)-1, int64(t.job.Dst.Height), int64(t.bands)
	return int(band * height / bands), int((band + 1) * height / bands), band < bands && !t.translucent.Load()
}
