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
	// gain bounds the magnitude of the float sums. It is infinite for a float source.
	gain float32
	// strip and batch are the columns and rows of the destination that are made at a time, so that the rows in use
	// stay in the cache.
	strip, batch int

	// A band has one of shares equal parts of the rows that are left from nextRow on, or minBand rows if that is more.
	shares, minBand int
	nextRow         atomic.Int64
	// assumeOpaque means that the job skips its alpha steps. A worker that finds a pixel that is not opaque sets
	// translucent. So does one that finds a pixel which the fixed-point network cannot hold.
	assumeOpaque bool
	translucent  atomic.Bool

	// vacancies is the number of helpers that have a token and a count in helpers, but have not started.
	vacancies atomic.Int64
	helpers   panics.Group
	// helpFunc is the method help. It is bound once, since starting a goroutine on a method allocates.
	helpFunc func()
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
