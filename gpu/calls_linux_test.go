//go:build cgo && !nogpu && !android

package gpu_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/gltrace"
)

// docs/embedding.md gives these counts.
func TestARepeatedCallAsksTheDriverLittleAndFlushesOnce(t *testing.T) {
	inContext(t, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src, dst := newTexture(gpu.RGBA8, 40, 30), newTexture(gpu.RGBA8, 90, 70)
		count := func(method gpuresize.Method) (queries int) {
			call := func() { require.NoError(a, r.ResizeTexture(dst, src, &gpuresize.Options{Method: method})) }
			call()
			byName := map[string]int{}
			for _, c := range gltrace.Record(call) {
				if byName[c.Name]++; c.ReturnsValue() {
					queries++
				}
			}
			assert.Equal(a, 1, byName["glFlush"])
			assert.Zero(a, byName["glFinish"])
			return queries
		}
		assert.Equal(a, 27, count(gpuresize.Patch(1)))
		assert.Equal(a, 25, count(gpuresize.Keys(-0.5)))
		a.dirtyState(src, dst)
		assert.Equal(a, 37, count(gpuresize.Patch(1)), "with every binding in use")
	})
}
