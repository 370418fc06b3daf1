// Package graph finds shortest paths in a directed graph with whole-number
// costs. Every method therefore gives the same cost for a pair, to the bit.
package graph

import "github.com/geokm/geokm/facility/internal/travel/road/lanes"

// None is the cost of no route. A route that would cost as much is none.
const None = lanes.None

// An Arc leads to a node, at a cost below None.
type Arc struct {
	To   int32
	Cost uint32
}

// Lists holds a list for each of a range of keys, all in one array.
type Lists[T any] struct {
	starts []int32
	Items  []T
}

// A Graph lists the arcs out of each node.
type Graph = Lists[Arc]

// Collect calls each twice, to count the items and to store them, so that nothing grows.
func Collect[T any](keys int, each func(add func(key int32, item T))) *Lists[T] {
	starts := make([]int32, keys+2)
	each(func(key int32, _ T) { starts[key+2]++ })
	for key := range keys {
		starts[key+2] += starts[key+1]
	}
	items := make([]T, starts[keys+1])
	each(func(key int32, item T) {
		items[starts[key+1]] = item
		starts[key+1]++
	})
	return &Lists[T]{starts[:keys+1], items}
}

// Len is the number of keys.
func (l *Lists[T]) Len() int { return len(l.starts) - 1 }

// Of returns the list of a key.
func (l *Lists[T]) Of(key int32) []T { return l.Items[l.starts[key]:l.starts[key+1]] }

// Start is the position in Items of the list of a key.
func (l *Lists[T]) Start(key int32) int32 { return l.starts[key] }

// endList ends the list of the next key, after items were appended for it.
func (l *Lists[T]) endList() { l.starts = append(l.starts, int32(len(l.Items))) }

// A Stop is where a trip starts or ends: a node, and the cost between it and
// the place itself. Node is -1 for a place that is off the graph.
type Stop struct {
	Node int32
	Cost uint32
}

// A Label is a cost and a number, ordered by cost and then by number.
type Label uint64

// Unreached is above every label that has a route.
const Unreached Label = None << 32

func newLabel(cost uint32, number int32) Label { return Label(cost)<<32 | Label(uint32(number)) }

// Cost is None or more if there is no route.
func (l Label) Cost() uint32 { return uint32(l >> 32) }

// Number is that of a source, or in a queue that of a node.
func (l Label) Number() int32 { return int32(uint32(l)) }

func (l Label) plus(cost uint32) Label { return l + Label(cost)<<32 }

func filled[T any](n int, value T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = value
	}
	return values
}
