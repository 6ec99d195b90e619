package cpu

import "github.com/gpuresize/gpuresize/internal/core/plan"

const (
	// costPerThread is the least cost that is worth another thread. It takes some tens of microseconds, as does waking a
	// sleeping core.
	costPerThread = 1 << 19
	// costPerPoll is the most cost of a batch of several rows, which is about a millisecond.
	costPerPoll = 1 << 23
	// minBandRows is the least height of a band. It bounds the work that is done twice, since a band filters again the
	// source rows that it shares with the previous one.
	minBandRows = 32
	// neuralCost is the cost of the network of the method "neural", for each source pixel.
	neuralCost = 2500
)

// cost estimates the job's time, in units of one 8-bit sample read or written. Each pixel adds one unit to those of its
// samples. The factors are on the low side, since a thread too many costs more than one too few.
func (t *task) cost() float64 {
	dst, g := &t.job.Dst, &t.job.Inputs[0].Geometry
	cost := float64(dst.Width) * float64(dst.Height) * (1 + g.X.Step()*g.Y.Step()) * float64(dst.Format.Channels()+1)
	if !t.inFixedPoint {
		cost *= 2
	}
	if t.job.Store&plan.Transfer != 0 {
		cost *= 2
	}
	if !g.Separable() {
		cost *= 2
	}
	if g.X.AntiRing > 0 {
		cost *= 1.5
	}
	if runsNeural(g) {
		cost += neuralCost * float64(dst.Width) * float64(dst.Height) * g.X.Step() * g.Y.Step()
	} else if g.CorrectsNodes() {
		cost *= 4
	}
	return cost
}

// runParallel splits the destination from row top on into bands, and fills them on this goroutine and on
// one helper goroutine for each free token of the semaphore, up to threads in all.
func (t *task) runParallel(top, threads int) {
	if !t.canUseStrips() {
		t.strip = t.job.Dst.Width
	}
	dst := &t.job.Dst
	pixelCost := t.cost() / float64(dst.Width) / float64(dst.Height)
	t.batch = int(max(min(float64(t.batch), costPerPoll/(pixelCost*float64(t.strip))), 1))
	rows := int(t.endRow.Load()) - top
	threads = int(min(float64(min(threads, rows)), pixelCost*float64(dst.Width)*float64(rows)/costPerThread))
	helpers := 0
	for helpers < threads-1 && t.semaphore.tryAcquire() {
		helpers++
	}
	t.planBands(1 + helpers)
	t.nextRow.Store(int64(top))
	if helpers > 0 {
		t.startHelpers(helpers)
		defer t.waitForHelpers() // after a panic too, since the task is then reused
	}
	getWorker(t).work()
}

// startHelpers starts n helpers, whose tokens the caller has taken.
func (t *task) startHelpers(n int) {
	if t.helpFunc == nil {
		t.helpFunc = t.help
	}
	t.helpers.Add(n)
	t.vacancies.Store(int64(n))
	// Start one goroutine too many. The scheduler reserves the newest for this core, and an idle core sleeps before it
	// steals that one, whereas it takes the others immediately. Yielding would also free it, but in a busy program the
	// caller would then wait behind every other goroutine.
	for range n + 1 {
		go t.helpFunc()
	}
}

// help is the body of a helper goroutine. One that starts late finds no vacancy and ends, or fills a vacancy of the
// task's next job.
func (t *task) help() {
	for n := t.vacancies.Load(); n > 0; n = t.vacancies.Load() {
		if t.vacancies.CompareAndSwap(n, n-1) {
			t.workAsHelper()
			return
		}
	}
}

func (t *task) workAsHelper() {
	defer t.helpers.Done()
	defer t.semaphore.release()
	getWorker(t).work()
}

// waitForHelpers cancels the helpers that have not started, and waits for the others.
func (t *task) waitForHelpers() {
	for range t.vacancies.Swap(0) {
		t.semaphore.release()
		t.helpers.Add(-1)
	}
	t.helpers.Wait()
}

// planBands sets up guided scheduling: the first bands are tall, so that there are few, and the last are short, so that
// the threads end together. A band is at most what a thread at half speed can fill while the others do all the rest.
func (t *task) planBands(threads int) {
	height, g := t.job.Dst.Height, &t.job.Inputs[0].Geometry
	// Count the rows on which most of the time is spent: the source's when downscaling, and with the network.
	rows := height
	if g.Y.Step() > 1 || g.CorrectsNodes() {
		rows = int(float64(height) * g.Y.Step())
	}
	mostBands := threads * max(rows/minBandRows/threads, 1)
	t.shares, t.minBand = 2*threads-1, (height-1)/mostBands+1
}

// takeBand returns the rows of the next band. It reports false if none is left or the attempt has ended.
func (t *task) takeBand() (y0, y1 int, ok bool) {
	for {
		y0 = int(t.nextRow.Load())
		if !t.needsRow(y0) {
			return 0, 0, false
		}
		left := t.job.Dst.Height - y0
		y1 = y0 + min(max(left/t.shares, t.minBand), left)
		if t.nextRow.CompareAndSwap(int64(y0), int64(y1)) {
			return y0, y1, true
		}
	}
}
