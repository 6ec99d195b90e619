package cpu

import (
	"slices"
	"sync"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

const (
	maxCachedFilters = 64
	maxCachedBytes   = 32 << 20
)

// A filterCache keeps the filters that were used last. Its zero value is empty.
type filterCache struct {
	mutex sync.Mutex
	// entries has the most recent first, where a repeated call finds it at once.
	entries []*cachedFilter
	bytes   int
}

type filterKey struct {
	geometry     plan.Geometry
	channels     int
	inFixedPoint bool
}

// A cachedFilter holds the filter that its key asks for, or none if fixed point is too coarse for it.
type cachedFilter struct {
	key   filterKey
	fixed *fixedFilter
	float *floatFilter
	bytes int
}

// find returns the entry for key, or nil.
func (c *filterCache) find(key *filterKey) *cachedFilter {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for i, entry := range c.entries {
		if entry.key == *key {
			copy(c.entries[1:], c.entries[:i])
			c.entries[0] = entry
			return entry
		}
	}
	return nil
}

// add keeps entry, and drops the oldest ones to make room. Filters are built outside the lock, so two calls may add
// the same one, and the copy that is never found ages out.
func (c *filterCache) add(entry *cachedFilter) {
	if entry.bytes > maxCachedBytes {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.entries, c.bytes = slices.Insert(c.entries, 0, entry), c.bytes+entry.bytes
	for last := len(c.entries) - 1; last >= maxCachedFilters || c.bytes > maxCachedBytes; last-- {
		c.bytes -= c.entries[last].bytes
		c.entries = slices.Delete(c.entries, last, last+1)
	}
}
