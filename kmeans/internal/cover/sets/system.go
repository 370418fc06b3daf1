// Package sets solves set covering and maximal covering on plain lists, and
// bounds both by Lagrangian relaxation. A row is something to cover, and a
// column covers some rows. It knows nothing of places or distances.
package sets

import (
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// Lists stores lists of numbers end to end. The zero value holds none.
type Lists struct {
	ends  []int32
	items []int32
}

// Len is the number of lists.
func (l *Lists) Len() int { return len(l.ends) }

// Size is the number of items in all the lists.
func (l *Lists) Size() int { return len(l.items) }

// Of returns one list.
func (l *Lists) Of(n int32) []int32 {
	if n == 0 {
		return l.items[:l.ends[0]]
	}
	return l.items[l.ends[n-1]:l.ends[n]]
}

// Add appends a list.
func (l *Lists) Add(list []int32) {
	l.items = append(l.items, list...)
	l.ends = append(l.ends, int32(len(l.items)))
}

// Join puts the parts' lists one after another.
func Join(parts []Lists) Lists {
	size := 0
	for _, part := range parts {
		size += part.Size()
	}
	all := Lists{items: make([]int32, 0, size)}
	for _, part := range parts {
		for _, end := range part.ends {
			all.ends = append(all.ends, int32(len(all.items))+end)
		}
		all.items = append(all.items, part.items...)
	}
	return all
}

// Transpose lists, for each item below count, the lists that hold it, in rising order.
func (l *Lists) Transpose(count int) Lists {
	t := Lists{ends: make([]int32, count), items: make([]int32, len(l.items))}
	for _, item := range l.items {
		t.ends[item]++
	}
	start := int32(0)
	for item, size := range t.ends {
		t.ends[item] = start
		start += size
	}
	for n := range int32(l.Len()) {
		for _, item := range l.Of(n) {
			t.items[t.ends[item]] = n
			t.ends[item]++
		}
	}
	return t
}

// System is a covering problem.
type System struct {
	Columns Lists     // the rows of each column
	Weight  []int64   // one a row, positive; whole numbers keep every sum exact
	Cost    []float64 // one a column, positive
}

func (s *System) columnCount() int32 { return int32(len(s.Cost)) }

func (s *System) cost(plan []int32) float64 { return sum(s.Cost, plan) }

// evenCosts reports whether all columns cost the same.
func (s *System) evenCosts() bool {
	return !slices.ContainsFunc(s.Cost, func(cost float64) bool { return cost != s.Cost[0] })
}

// covered is the weight of the rows that a plan covers.
func (s *System) covered(plan []int32) int64 {
	seen, total := make([]bool, len(s.Weight)), int64(0)
	for _, j := range plan {
		for _, i := range s.Columns.Of(j) {
			if !seen[i] {
				seen[i] = true
				total += s.Weight[i]
			}
		}
	}
	return total
}

func sum[T int64 | float64](values []T, chosen []int32) T {
	var a, b, c, d T // four sums, so that no addition waits for the one before
	for ; len(chosen) >= 4; chosen = chosen[4:] {
		a += values[chosen[0]]
		b += values[chosen[1]]
		c += values[chosen[2]]
		d += values[chosen[3]]
	}
	for _, i := range chosen {
		a += values[i]
	}
	return a + b + (c + d)
}

// part is some of a system's columns and rows, numbered afresh.
type part struct {
	System
	columns, rows []int32 // their numbers in the whole
}

func whole(s *System) *part {
	return &part{System: *s, columns: space.Count(nil, len(s.Cost)), rows: space.Count(nil, len(s.Weight))}
}

// without drops the marked columns and rows, and whatever is left empty. Either list of marks may be nil.
func (p *part) without(columnGone, rowGone []bool) *part {
	const unused = -1
	number := slices.Repeat([]int32{unused}, len(p.Weight))
	kept := marked(columnGone, len(p.Cost), false)
	size := 0
	for _, j := range kept {
		for _, i := range p.Columns.Of(j) {
			if rowGone == nil || !rowGone[i] {
				number[i] = 0
				size++
			}
		}
	}
	rest := &part{}
	for i := range number {
		if number[i] != unused {
			number[i] = int32(len(rest.rows))
			rest.rows = append(rest.rows, p.rows[i])
			rest.Weight = append(rest.Weight, p.Weight[i])
		}
	}
	items := make([]int32, 0, size)
	for _, j := range kept {
		before := len(items)
		for _, i := range p.Columns.Of(j) {
			if number[i] != unused {
				items = append(items, number[i])
			}
		}
		if len(items) > before {
			rest.Columns.ends = append(rest.Columns.ends, int32(len(items)))
			rest.columns = append(rest.columns, p.columns[j])
			rest.Cost = append(rest.Cost, p.Cost[j])
		}
	}
	rest.Columns.items = items
	return rest
}

// marked lists the numbers below count whose mark is the wanted one. Nil marks none.
func marked(marks []bool, count int, wanted bool) []int32 {
	var list []int32
	for n := range int32(count) {
		if (marks != nil && marks[n]) == wanted {
			list = append(list, n)
		}
	}
	return list
}

// lift turns a plan of the part into one of the whole.
func (p *part) lift(plan []int32) []int32 { return space.Gather(nil, p.columns, plan) }

// lower keeps the columns of a plan of the whole that the part has.
func (p *part) lower(plan []int32) []int32 {
	var kept []int32
	for _, j := range plan {
		if at, found := slices.BinarySearch(p.columns, j); found {
			kept = append(kept, int32(at))
		}
	}
	return kept
}
