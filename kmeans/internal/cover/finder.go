package cover

import (
	"slices"

	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// column is the clients around one candidate, as rising positions in a list of clients.
type column struct {
	rows    []int32
	squares []float64
}

func (c *column) clear() { c.rows, c.squares = c.rows[:0], c.squares[:0] }

func (c *column) add(row int32, square float64) {
	c.rows = append(c.rows, row)
	c.squares = append(c.squares, square)
}

// finder visits the candidates' columns in turn. It is safe for concurrent use, and reuses a column's memory.
type finder func(candidates []int32, visit func(n int, c *column))

// finder searches a rising list of clients, within an edge.
func (s *Solver) finder(clients []int32, e edge) finder {
	if s.in.Given == nil {
		return s.straightFinder(clients, e)
	}
	rowOf := slices.Repeat([]int32{-1}, len(s.demand))
	for row, i := range clients {
		rowOf[i] = int32(row)
	}
	if s.known != nil && e.inner <= s.known.square {
		return s.known.finder(rowOf, e.inner)
	}
	return s.givenFinder(rowOf, e)
}

// batch is the number of candidates that one call of a finder should take.
const batch = 32

func (s *Solver) givenFinder(rowOf []int32, e edge) finder {
	limits := make([]float64, len(rowOf))
	for i, row := range rowOf {
		limits[i] = e.radius * (1 + 1e-12) // squares decide, as they do for a plan
		if row < 0 {
			limits[i] = -1
		}
	}
	search := s.in.Given.Within(limits)
	return func(candidates []int32, visit func(int, *column)) {
		type pair struct {
			row    int32
			square float64
		}
		var found [batch][]pair
		var c column
		for lo := 0; lo < len(candidates); lo += batch {
			some := candidates[lo:min(lo+batch, len(candidates))]
			search(some, func(n int, client int32, distance float64) {
				if distance*distance <= e.inner {
					found[n] = append(found[n], pair{rowOf[client], distance * distance})
				}
			})
			for n := range some {
				slices.SortFunc(found[n], func(a, b pair) int { return int(a.row - b.row) })
				c.clear()
				for _, p := range found[n] {
					c.add(p.row, p.square)
				}
				found[n] = found[n][:0]
				visit(lo+n, &c)
			}
		}
	}
}

// memory holds every candidate's clients up to a square, since a given distance is dear to find again.
type memory struct {
	square  float64
	columns []column // rows are clients
}

// remember stores the given distances within an edge, if they fit.
func (s *Solver) remember(ended func() bool, e edge) {
	if s.in.Given == nil || s.known != nil && e.inner <= s.known.square {
		return
	}
	all := space.Count(nil, len(s.in.Opening))
	if s.pairs(s.clients, all, e) > float64(s.MostPairs) {
		return
	}
	known := &memory{square: e.inner, columns: make([]column, len(all))}
	find := s.finder(space.Count(nil, len(s.demand)), e)
	parallel.Ranges(s.Threads, len(all), batch, func(lo, hi int) {
		if !ended() {
			find(all[lo:hi], func(n int, c *column) { known.columns[lo+n] = column{slices.Clone(c.rows), slices.Clone(c.squares)} })
		}
	})
	if !ended() {
		s.known = known
	}
}

func (m *memory) finder(rowOf []int32, square float64) finder {
	return func(candidates []int32, visit func(int, *column)) {
		var c column
		for n, j := range candidates {
			c.clear()
			stored := &m.columns[j]
			for at, i := range stored.rows {
				if rowOf[i] >= 0 && stored.squares[at] <= square {
					c.add(rowOf[i], stored.squares[at])
				}
			}
			visit(n, &c)
		}
	}
}

// An estimate of the pairs measures at most this many candidates and clients.
const sampledCandidates, sampledClients = 256, 16384

// pairs estimates how many pairs are within an edge.
func (s *Solver) pairs(clients, candidates []int32, e edge) float64 {
	if len(clients) == 0 || len(candidates) == 0 {
		return 0
	}
	rows, columns, found := spaced(clients, sampledClients), spaced(candidates, sampledCandidates), 0
	e.outer = e.inner
	s.finder(rows, e)(columns, func(_ int, c *column) { found += len(c.rows) })
	return float64(found) * float64(len(clients)) / float64(len(rows)) * float64(len(candidates)) / float64(len(columns))
}
