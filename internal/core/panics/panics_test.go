package panics

import (
	"io"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func element(list []int, i int) int { return list[i] }

func TestAWorkersPanicReachesTheCallerAfterTheOthersEnd(t *testing.T) {
	var g Group
	var finished atomic.Int32
	err := Catch(func() error {
		for i := range 4 {
			g.Go(func() { finished.Add(int32(element([]int{1, 1, 1}, i))) })
		}
		g.Wait()
		return nil
	})
	require.ErrorAs(t, err, new(*Error))
	assert.Regexp(t, `^internal error: .*index out of range.*, in panics.element \(panics_test.go:\d+\)$`, err.Error())
	assert.EqualValues(t, 3, finished.Load())
	assert.NotPanics(t, g.Wait, "the group can be used again")
}

func TestCatchKeepsAnError(t *testing.T) {
	assert.Same(t, io.EOF, Catch(func() error { return io.EOF }))
}
