package engine

import "slices"

// maxCached bounds the entries of a cache and the idle textures of a pool, so that a scan of them is short and many
// small jobs do not pile up objects in the driver.
const maxCached = 32

// A cache keeps the most recently used values that fit in its budget.
type cache[K comparable, V any] struct {
	budget int64
	evict  func(V) // may be nil

	entries []cached[K, V] // the most recent last
	bytes   int64
}

type cached[K comparable, V any] struct {
	key   K
	value V
	bytes int64
}

func (c *cache[K, V]) get(key K) (value V, ok bool) {
	for i, entry := range slices.Backward(c.entries) {
		if entry.key == key {
			c.entries = append(slices.Delete(c.entries, i, i+1), entry)
			return entry.value, true
		}
	}
	return value, false
}

// reserve evicts until an entry of the given size fits, or nothing is left.
func (c *cache[K, V]) reserve(bytes int64) {
	for len(c.entries) > 0 && (c.bytes+bytes > c.budget || len(c.entries) >= maxCached) {
		c.evictOldest()
	}
}

// put keeps the value, unless it alone is over the budget.
func (c *cache[K, V]) put(key K, value V, bytes int64) {
	if bytes <= c.budget {
		c.reserve(bytes)
		c.entries = append(c.entries, cached[K, V]{key, value, bytes})
		c.bytes += bytes
	}
}

func (c *cache[K, V]) clear() {
	for len(c.entries) > 0 {
		c.evictOldest()
	}
}

func (c *cache[K, V]) evictOldest() {
	if c.evict != nil {
		c.evict(c.entries[0].value)
	}
	c.bytes -= c.entries[0].bytes
	c.entries = slices.Delete(c.entries, 0, 1)
}
