//go:build cgo && !nogpu

package glcontext

import (
	"os"
	"slices"
	"sync"
	"testing"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/windows"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

var (
	findWindowEx       = user32.NewProc("FindWindowExW")
	sendMessageTimeout = user32.NewProc("SendMessageTimeoutW")
)

func startWGL(t *testing.T) *Thread {
	thread, err := StartDevice(1, func(engine.Device) error { return nil })
	gputest.Need(t, err)
	return thread
}

// hiddenWindows returns this process's top-level windows of the hidden class, which are those that a broadcast reaches.
func hiddenWindows(t *testing.T) (found []uintptr) {
	class, err := hiddenClass()
	require.NoError(t, err)
	for window := uintptr(0); ; {
		if window, _, _ = findWindowEx.Call(0, window, uintptr(unsafe.Pointer(class.className)), 0); window == 0 {
			return found
		}
		var process uint32
		if _, err := windows.GetWindowThreadProcessId(windows.HWND(window), &process); err == nil && int(process) == os.Getpid() {
			found = append(found, window)
		}
	}
}

// send waits for the window to handle a message, for long enough that only one that never will is an error.
func send(window, id uintptr) error {
	const milliseconds = 20_000
	_, err := call(sendMessageTimeout, window, id, 0, 0, 0, milliseconds, 0)
	return err
}

func TestTheContextIsCore(t *testing.T) {
	thread := startWGL(t)
	defer thread.Close()
	var profile int32
	thread.Do(func() { gl.GetIntegerv(gl.CONTEXT_PROFILE_MASK, &profile) })
	assert.EqualValues(t, gl.CONTEXT_CORE_PROFILE_BIT, profile)
}

// The driver is a fake, because Wine drops the request for reset notification and never refuses it.
func TestResetNotificationIsAskedForAndThenDoneWithout(t *testing.T) {
	core := []int32{0x2091, 4, 0x2092, 3, 0x9126, gl.CONTEXT_CORE_PROFILE_BIT}
	robust := append(slices.Clone(core), gl.RESET_NOTIFICATION_STRATEGY, gl.LOSE_CONTEXT_ON_RESET)
	for _, c := range []struct {
		answers  []uintptr
		requests [][]int32
	}{
		{[]uintptr{7}, [][]int32{robust}},
		{[]uintptr{0, 7}, [][]int32{robust, core}},
		{[]uintptr{0, 0}, [][]int32{robust, core}},
	} {
		var requests [][]int32
		create := windows.NewCallback(func(_, _ uintptr, attributes *[9]int32) uintptr {
			requests = append(requests, slices.Clone(attributes[:slices.Index(attributes[:], 0)]))
			return c.answers[len(requests)-1]
		})
		assert.Equal(t, c.answers[len(c.answers)-1], createCoreContext(create, 0))
		assert.Equal(t, c.requests, requests)
	}
	assert.Zero(t, createCoreContext(0, 0))
}

// A broadcast is a message sent to each top-level window in turn. This sends only to ours, because a real one does not
// say which window timed out, and would disturb the desktop's other programs.
func TestABroadcastIsAnsweredWhileTheContextIsIdleOrBusy(t *testing.T) {
	const wmSettingChange = 0x001a
	thread := startWGL(t)
	defer thread.Close()
	list := hiddenWindows(t)
	require.Len(t, list, 1)
	assert.False(t, windows.IsWindowVisible(windows.HWND(list[0])))
	require.NoError(t, send(list[0], wmSettingChange))

	answer := make(chan error)
	var err error
	thread.Do(func() {
		go func() { answer <- send(list[0], wmSettingChange) }()
		err = <-answer
	})
	assert.NoError(t, err)
}

func TestTheWindowOutlivesARequestToClose(t *testing.T) {
	thread := startWGL(t)
	defer thread.Close()
	list := hiddenWindows(t)
	require.Len(t, list, 1)
	require.NoError(t, send(list[0], wmClose))
	assert.Equal(t, list, hiddenWindows(t))
}

func TestContextsOpenedAtOnceEachHaveAWindowUntilClosed(t *testing.T) {
	startWGL(t).Close()
	var threads [4]*Thread
	var errs [len(threads)]error
	var group sync.WaitGroup
	for i := range threads {
		group.Go(func() { threads[i], errs[i] = StartDevice(1, func(engine.Device) error { return nil }) })
	}
	group.Wait()
	for i, thread := range threads {
		require.NoError(t, errs[i])
		assert.Len(t, hiddenWindows(t), len(threads)-i)
		var renderer string
		thread.Do(func() { renderer = gl.GoStr(gl.GetString(gl.RENDERER)) })
		assert.Equal(t, thread.Renderer(), renderer)
		thread.Close()
	}
	assert.Empty(t, hiddenWindows(t))
}

func TestAFailureLeavesNoWindow(t *testing.T) {
	startWGL(t).Close()
	_, err := StartDevice(1, func(engine.Device) error { return assert.AnError })
	require.ErrorContains(t, err, assert.AnError.Error())
	assert.Empty(t, hiddenWindows(t))

	_, err = openHiddenWindow(func(uintptr) error { return assert.AnError })
	require.ErrorIs(t, err, assert.AnError)
	assert.Empty(t, hiddenWindows(t))
}
