package cpu

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A task is a job on its way through the workers, which take bands of its rows until none is left.
type task struct {
	job *plan.Job
	set *simd.Set
	// Each input has a filter of one kind: the fixed-point ones if inFixedPoint.
	inFixedPoint bool
	fixed        [maxInputs]*fixedFilter
	float        [maxInputs]*floatFilter
	// strip and batch are the columns and rows of the destination that are made at a time, so that the rows in use
	// stay in the cache.
	strip, batch int

	bands    int
	nextBand atomic.Int64
	// hopesOpaque makes a worker that finds alpha set translucent.
	hopesOpaque bool
	translucent atomic.Bool
	helpers     sync.WaitGroup
}

const maxInputs = 3

// seats holds a token for each goroutine at work. Without it, a thousand calls that the scheduler interleaves
// would each hold scratch.
var seats = make(chan struct{}, runtime.NumCPU())

func (t *task) release() {
	t.job, t.fixed, t.float = nil, [maxInputs]*fixedFilter{}, [maxInputs]*floatFilter{}
}

// run does the job. Fixed point cannot weigh colour by alpha, and in linear light that is slow, but most pictures are
// opaque, so it starts in hope. The first translucent pixel starts the job again: the bytes do not depend on who finds it.
func (t *task) run(job *plan.Job, set *simd.Set, filters *filterCache, threads int) {
	t.job, t.set = job, set
	if callsUser(job) {
		// The user's At or Set may itself resize, and must not wait for a seat that this call holds.
		threads = 1
	} else {
		seats <- struct{}{}
		defer func() { <-seats }()
	}
	if t.inFixedPoint = t.planFixed(filters); !t.inFixedPoint {
		t.planFloat(filters)
	}
	t.hopesOpaque = weighsByAlpha(job) && (t.inFixedPoint || job.Store&plan.Transfer != 0)
	if t.share(threads); t.translucent.Load() {
		t.inFixedPoint, t.hopesOpaque = false, false
		t.planFloat(filters)
		t.share(threads)
	}
}

// weighsByAlpha reports whether the job weighs colour by an alpha that is quick to check.
func weighsByAlpha(job *plan.Job) bool {
	source := &job.Inputs[0].Plane
	return (job.Load|job.Store)&alphaSteps != 0 && source.Format == pixel.RGBA8 && source.Direct()
}

const alphaSteps = plan.Divide | plan.Multiply

// checkOpaque ends an attempt that hopes for an opaque source, if this row of it is not.
func (t *task) checkOpaque(row []byte) {
	if t.hopesOpaque && !t.set.Opaque(row) {
		t.translucent.Store(true)
	}
}

// steps returns what is left of a job's steps in this attempt.
func (t *task) steps(all plan.Steps) plan.Steps {
	if t.hopesOpaque {
		return all &^ alphaSteps
	}
	return all
}

func callsUser(job *plan.Job) bool { return job.Dst.Serial || job.Inputs[0].Plane.Serial }

const (
	// samplesPerThread takes some tens of microseconds, which is what it costs to wake a sleeping core.
	samplesPerThread = 1 << 19
	// bandsPerThread lets the others make up for a thread that starts late or is interrupted.
	bandsPerThread = 8
	// minBandRows bounds the work that is done twice: a band filters again the source rows that it shares with the last.
	minBandRows = 32
)

// share splits the destination into bands, and works on them with a helper for each seat that is free.
func (t *task) share(threads int) {
	dst, x, y := &t.job.Dst, t.job.Inputs[0].Geometry.X, t.job.Inputs[0].Geometry.Y
	samples := float64(dst.Width) * float64(dst.Height) * float64(dst.Format.Channels()) * (1 + x.Step()*y.Step())
	threads = int(max(min(float64(min(threads, dst.Height)), samples/samplesPerThread), 1))
	t.bands = 1
	if threads > 1 {
		rows := int(float64(dst.Height) * max(y.Step(), 1))
		t.bands = min(threads*min(max(rows/minBandRows/threads, 1), bandsPerThread), dst.Height)
	}
	if !t.strips() {
		t.strip = dst.Width
	}
	t.nextBand.Store(0)
	t.translucent.Store(false)
	helpers := 0
	for ; helpers < threads-1 && takeFreeSeat(); helpers++ {
		t.helpers.Add(1)
		w := getWorker(t)
		go w.help()
	}
	if helpers > 0 {
		// The scheduler keeps the newest goroutine for this core, and an idle one sleeps before it steals that.
		// This goroutine it takes at once.
		runtime.Gosched()
	}
	getWorker(t).work()
	t.helpers.Wait()
}

func takeFreeSeat() bool {
	select {
	case seats <- struct{}{}:
		return true
	default:
		return false
	}
}

// takeBand returns rows that no worker has had yet, if there are any and the result is still wanted.
func (t *task) takeBand() (y0, y1 int, ok bool) {
	band, height, bands := t.nextBand.Add(1)-1, int64(t.job.Dst.Height), int64(t.bands)
	return int(band * height / bands), int((band + 1) * height / bands), band < bands && !t.translucent.Load()
}
