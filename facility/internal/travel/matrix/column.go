package matrix

import (
	"iter"
	"math"
	"slices"
	"sort"
)

// A column has the distances to one site, by point key. It starts as a list, at 12 bytes
// a pair, and becomes an array, at 8 bytes a key, when half of the keys have a value.
type column struct {
	dense  bool
	keys   []int32 // of a list; rising once it is finished
	values []float64
}

// A conflict is a pair that was given two values.
type conflict struct {
	key           int32
	first, second float64
}

// add takes a finite value for one of so many keys.
func (c *column) add(key int32, value float64, keys int) *conflict {
	if c.dense {
		if old := c.values[key]; old != value && !math.IsInf(old, 1) {
			return &conflict{key, old, value}
		}
		c.values[key] = value
		return nil
	}
	c.keys = append(c.keys, key)
	c.values = append(c.values, value)
	if 2*len(c.keys) < keys {
		return nil
	}
	list := *c
	*c = column{dense: true, values: slices.Repeat([]float64{math.Inf(1)}, keys)}
	for i, key := range list.keys {
		if twice := c.add(key, list.values[i], keys); twice != nil {
			return twice
		}
	}
	return nil
}

// finish sorts a list and takes out its repeats.
func (c *column) finish() *conflict {
	if c.dense {
		return nil
	}
	if !slices.IsSorted(c.keys) {
		sort.Sort(byKey{c})
	}
	kept := 0
	for i, key := range c.keys {
		if kept == 0 || key != c.keys[kept-1] {
			c.keys[kept], c.values[kept] = key, c.values[i]
			kept++
		} else if c.values[i] != c.values[kept-1] {
			return &conflict{key, c.values[kept-1], c.values[i]}
		}
	}
	c.keys, c.values = c.keys[:kept], c.values[:kept]
	return nil
}

type byKey struct{ *column }

func (c byKey) Len() int           { return len(c.keys) }
func (c byKey) Less(i, j int) bool { return c.keys[i] < c.keys[j] }
func (c byKey) Swap(i, j int) {
	c.keys[i], c.keys[j] = c.keys[j], c.keys[i]
	c.values[i], c.values[j] = c.values[j], c.values[i]
}

func (c *column) at(key int32) float64 {
	if c.dense {
		return c.values[key]
	}
	if i, found := slices.BinarySearch(c.keys, key); found {
		return c.values[i]
	}
	return math.Inf(1)
}

// all yields every key that has a route, and perhaps others, at +Inf.
func (c *column) all() iter.Seq2[int32, float64] {
	return func(yield func(int32, float64) bool) {
		for i, value := range c.values {
			key := int32(i)
			if !c.dense {
				key = c.keys[i]
			}
			if !yield(key, value) {
				return
			}
		}
	}
}
