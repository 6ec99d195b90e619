package cli

import (
	"errors"
	"io"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// startLive runs the command between two pipes that hold nothing. Its outcome has no stdout.
func startLive(t *testing.T, args ...string) (source *io.PipeWriter, sink *io.PipeReader, result <-chan outcome) {
	stdin, source := io.Pipe()
	sink, stdout := io.Pipe()
	breakPipes := func() {
		stuck := errors.New("the command is stuck")
		stdin.CloseWithError(stuck)
		source.CloseWithError(stuck)
		stdout.CloseWithError(stuck)
	}
	watchdog := time.AfterFunc(time.Minute, breakPipes)
	t.Cleanup(func() {
		assert.True(t, watchdog.Stop(), "the command was stuck")
		breakPipes()
	})
	done := make(chan outcome, 1)
	go func() {
		var stderr strings.Builder
		status := (&process{stdin: stdin, stdout: stdout, stderr: &stderr}).run(append(args, "-", "-"))
		stdout.Close()
		done <- outcome{status: status, stderr: stderr.String()}
	}()
	return source, sink, done
}

// requireNoLatency sends nothing more until the answer to the last piece is back.
func requireNoLatency(t *testing.T, backendFlag string) {
	source, sink, result := startLive(t, backendFlag)
	for _, exchange := range [][2]string{
		{"YUV4MPEG2 W1 H1 Cmono\n", "YUV4MPEG2 W2 H2 Cmono\n"},
		{"FRAME\na", "FRAME\naaaa"},
		{"FRAME\nbFRAME\ncFRA", "FRAME\nbbbbFRAME\ncccc"},
		{"ME\nd", "FRAME\ndddd"},
	} {
		_, err := io.WriteString(source, exchange[0])
		require.NoError(t, err)
		got := make([]byte, len(exchange[1]))
		_, err = io.ReadFull(sink, got)
		require.NoError(t, err)
		require.Equal(t, exchange[1], string(got))
	}
	source.Close()
	assert.Equal(t, outcome{}, <-result)
}

func TestFramesLeaveAsTheyAreDone(t *testing.T) { requireNoLatency(t, "--backend=cpu") }

func TestAClosedOutputDoesNotWaitForTheInput(t *testing.T) {
	source, sink, result := startLive(t, "--backend=cpu")
	_, err := io.WriteString(source, "YUV4MPEG2 W1 H1 Cmono\nFRAME\na")
	require.NoError(t, err)
	_, err = io.ReadFull(sink, make([]byte, len("YUV4MPEG2 W2 H2 Cmono\n")))
	require.NoError(t, err)
	sink.Close()
	assert.Equal(t, outcome{status: exitFailed, stderr: "gpuresize: standard output: " + io.ErrClosedPipe.Error() + "\n"}, <-result)
}

func TestReadingGoesOnWhileAWriteWaits(t *testing.T) {
	source, sink, result := startLive(t, "--backend=cpu")
	const header = "YUV4MPEG2 W1 H1 Cmono\n"
	_, err := io.WriteString(source, header)
	require.NoError(t, err)
	_, err = io.ReadFull(sink, make([]byte, len(header)))
	require.NoError(t, err)
	for _, sample := range "abc" {
		_, err = io.WriteString(source, "FRAME\n"+string(sample))
		require.NoError(t, err)
	}
	source.Close()
	rest, err := io.ReadAll(sink)
	require.NoError(t, err)
	assert.Equal(t, "FRAME\naaaaFRAME\nbbbbFRAME\ncccc", string(rest))
	assert.Equal(t, outcome{}, <-result)
}

// requireFlatMemory compares the live heap after 100 frames with that after 2,000, and counts what was allocated between.
func requireFlatMemory(t *testing.T, backendFlag string) {
	const width, height, frames, warm = 64, 48, 2000, 100
	if testing.Short() && backendFlag != "--backend=cpu" {
		t.Skip("slow on a software rasteriser")
	}
	c := clip{"420p10", 10, 2, 2, 0, 0.5}
	header, frame, _ := strings.Cut(c.noisy(width, height, 1), "\n")
	source, sink, result := startLive(t, backendFlag)
	go func() {
		_, err := io.WriteString(source, header+"\n")
		for data, i := []byte(frame), 0; i < frames && err == nil; i++ {
			_, err = source.Write(data)
		}
	}()
	size := int64(len("FRAME\n") + c.frameBytes(2*width, 2*height))
	after := func(bytes int64) (m runtime.MemStats) {
		_, err := io.CopyN(io.Discard, sink, bytes)
		require.NoError(t, err)
		runtime.GC()
		runtime.GC() // the second empties the pools
		runtime.ReadMemStats(&m)
		return m
	}
	early, late := after(int64(len("YUV4MPEG2 W128 H96 F25:1 C420p10\n"))+warm*size), after((frames-warm)*size)
	source.Close()
	assert.Equal(t, outcome{}, <-result)
	assert.Less(t, int64(late.HeapAlloc)-int64(early.HeapAlloc), 8*size)
	if !testing.Short() { // the race detector makes pools drop what they are given
		assert.Less(t, late.TotalAlloc-early.TotalAlloc, uint64(frames*len(frame)/8), "frames are not recycled")
	}
}

func TestMemoryIsFlatOver2000Frames(t *testing.T) { requireFlatMemory(t, "--backend=cpu") }

func requireWholeFramesKept(t *testing.T, backendFlag string) {
	t.Chdir(t.TempDir())
	whole := smallClip.noisy(6, 4, 7)
	want := runWith(strings.NewReader(whole), "-", "-", backendFlag).stdout
	for tail, problem := range map[string]string{
		"FRA":        "frame 8 is cut off",
		"FRAME\nabc": "frame 8 is cut off",
		"garbage\n":  "frame 8 is damaged: it does not start with FRAME",
	} {
		writeFile(t, "in.y4m", whole+tail)
		assert.Equal(t, outcome{exitFailed, want, "gpuresize: in.y4m: " + problem + "; standard output has the 7 frames before it\n"},
			run("in.y4m -", backendFlag))
		writeFile(t, "out.y4m", "old")
		assert.Equal(t, exitFailed, run("in.y4m out.y4m", backendFlag).status)
		assert.Equal(t, want, readFile(t, "out.y4m"))
		assert.Equal(t, []string{"in.y4m", "out.y4m"}, folder(t))
	}
}

func TestACutOffVideoKeepsItsWholeFrames(t *testing.T) { requireWholeFramesKept(t, "--backend=cpu") }
