package cpu

import (
	"context"
	"sync/atomic"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A task is the state of one running job. Its workers take bands of destination rows until none is left.
type task struct {
	job *plan.Job
	set *simd.Set
	ctx context.Context //nolint:containedctx // a task lasts for one call
	// canceled means that a worker has seen that ctx is done, and so has left its rows unfinished.
	canceled atomic.Bool
	// semaphore is that of the job's class.
	semaphore semaphore

	// inFixedPoint says which array holds the inputs' filters: fixed, or else float.
	inFixedPoint bool
	fixed        [maxInputs]*fixedFilter
	float        [maxInputs]*floatFilter
	// spans has the filter for the ranges of each input with anti-ringing, and nil for any other.
	spans [maxInputs]*simd.SpanFilter
	// accumulators have done the first vertical pass of a band with a long kernel. Otherwise they are nil.
	accumulators [maxInputs]*accumulator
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
	// endRow is the row above which the attempt ends. A worker lowers it to the first row that needs the fallback: one
	// that depends on a pixel which is not opaque, or which the fixed-point network cannot hold.
	endRow atomic.Int64
	// assumeOpaque means that the job skips its alpha steps, and checks the source within reach of each row.
	assumeOpaque bool
	reach        *reach
	// inFallback means that the job has left fixed point, and assumes nothing, for the rest of the picture.
	inFallback bool

	// vacancies is the number of helpers that have a token and a count in helpers, but have not started.
	vacancies atomic.Int64
	helpers   panics.Group
	// helpFunc is the method help. It is bound once, since starting a goroutine on a method allocates.
	helpFunc func()
}

const maxInputs = 3

func (t *task) release() {
	t.job, t.ctx, t.reach, t.fixed, t.float = nil, nil, nil, [maxInputs]*fixedFilter{}, [maxInputs]*floatFilter{}
	clear(t.spans[:])
}

// run does the job, or returns the context's error.
//
// It first assumes that the source is opaque, as most images are, because fixed point cannot weight colour by alpha and
// doing so in linear light is slow. From the first row that depends on a translucent pixel, the rest is done without that
// assumption. So the result depends neither on which worker finds that pixel, nor on any row further down.
func (t *task) run(ctx context.Context, job *plan.Job, set *simd.Set, filters *filterCache, threads int) error {
	t.start(ctx, job, set)
	if t.pollCancel() {
		return ctx.Err()
	}
	if callsUserCode(job) {
		// Run on one goroutine and take no token: the user's At or Set may itself resize, and must not wait for a token
		// that this call holds.
		threads = 1
	} else {
		// Only a job that has to wait calls Done, which may allocate.
		if t.semaphore = semaphoreFor(t.cost()); !t.semaphore.tryAcquire() && !t.semaphore.acquire(ctx.Done()) {
			return ctx.Err()
		}
		defer t.semaphore.release()
	}
	t.plan(filters)
	t.checkWrappedOpaque()
	t.runParallel(0, threads)
	if y := int(t.endRow.Load()); y < job.Dst.Height && !t.canceled.Load() {
		t.inFallback = true
		t.plan(filters)
		t.runParallel(y, threads)
	}
	if t.canceled.Load() {
		return ctx.Err()
	}
	return nil
}

func (t *task) start(ctx context.Context, job *plan.Job, set *simd.Set) {
	t.ctx, t.job, t.set, t.inFixedPoint = ctx, job, set, mayUseFixedPoint(job)
	t.canceled.Store(false)
	if len(job.Inputs) > 1 {
		t.fixedMatrix, t.floatMatrix = simd.NewFixedMatrix(&job.Matrix), simd.NewFloatMatrix(&job.Matrix)
	}
}

// plan chooses the filters for an attempt.
func (t *task) plan(filters *filterCache) {
	if t.inFixedPoint = !t.inFallback && t.planFixed(filters); !t.inFixedPoint {
		t.planFloat(filters)
	}
	t.assumeOpaque = !t.inFallback && !t.job.LongKernel && weighsByAlpha(t.job) && (t.inFixedPoint || t.job.Store&plan.Transfer != 0)
	if t.job.Inputs[0].Geometry.X.AntiRing > 0 {
		t.batch = min(t.batch, limitedBatchRows)
	}
	t.endRow.Store(int64(t.job.Dst.Height))
}

// pollCancel reports whether the call has been canceled. The caller must then stop. It takes a few nanoseconds, and every
// loop calls it at least once for each costPerPoll of work.
func (t *task) pollCancel() bool {
	if t.ctx.Err() == nil {
		return false
	}
	t.canceled.Store(true)
	return true
}

// needsRow reports whether the attempt should go on with row y of the destination.
func (t *task) needsRow(y int) bool { return int64(y) < t.endRow.Load() && !t.pollCancel() }

func callsUserCode(job *plan.Job) bool { return job.Dst.Serial || job.Inputs[0].Plane.Serial }
