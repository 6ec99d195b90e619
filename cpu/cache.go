package cpu

import (
	"slices"
	"sync"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

const (
	maxCachedFilters = 64
	maxCachedBytes   = 32 << 20
)

// A filterCache is a least-recently-used cache of filters. Its zero value is empty.
type filterCache struct {
	mutex sync.Mutex
	// entries is ordered from the most recently used, so that a repeated call finds its filter first.
	entries []*cachedFilter
	bytes   int
	// parent is set in the cache of a picture that is resized in bands. That one has no byte limit, and keeps what it takes
	// from its parent, so that no band builds a filter again.
	parent *filterCache
}

type filterKey struct {
	geometry     plan.Geometry
	channels     int
	inFixedPoint bool
	// split means that the pass that reads bytes has weights made of bytes, on every instruction set alike. magnified means
	// that a colour matrix follows.
	split, magnified bool
	// banded means that the filter has no vertical taps of use until forBand is called.
	banded bool
}

// A cachedFilter holds the filter for its key. Both filters are nil if the key asks for fixed point and that is not
// precise enough.
type cachedFilter struct {
	key   filterKey
	fixed *fixedFilter
	float *floatFilter
	spans *simd.SpanFilter
	reach reach
	bytes int
}

type reach struct{ x, y plan.Reach }

// get returns the entry for key, which it builds if need be.
func (c *filterCache) get(set *simd.Set, key *filterKey) *cachedFilter {
	entry := c.find(key)
	switch {
	case entry != nil:
		return entry
	case c.parent != nil:
		entry = c.parent.get(set, key)
		c.entries = append(c.entries, entry)
		return entry
	}
	entry = &cachedFilter{key: *key}
	entry.reach.x, entry.reach.y = key.geometry.Reach()
	if key.inFixedPoint {
		entry.fixed, entry.bytes = newFixedFilter(set, entry.key)
	} else {
		entry.float = newFloatFilter(set, &entry.key)
		entry.bytes = entry.float.bytes
	}
	if key.geometry.AntiRing() > 0 && (entry.fixed != nil || entry.float != nil) {
		entry.spans = newSpanFilter(set, &entry.key)
		entry.bytes += entry.spans.Size()
	}
	c.add(entry)
	return entry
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

// add inserts entry, and evicts the oldest entries to make room. Filters are built outside the lock, so two calls may
// add the same one; the duplicate is never found, and is evicted in time.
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
