package cover

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/cover/sets"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// sketch is some clients and candidates as a system of sets. Where their pairs
// are too many to store, one member of each small cell stands for the rest.
type sketch struct {
	sets.System
	clients, candidates []int32 // all that it stands for
	rows, columns       []int32 // those that it holds
	rowOf, columnOf     []int32 // for each of the former, the position of its stand-in
	// exact says that nothing was merged.
	exact bool
}

// A merged sketch has about sketchPairs for each client, and at least leastSketch of MostPairs.
const sketchPairs, leastSketch = 8, 0.125

// sketch merges as little as the memory allows. A nil cost is 1 for each candidate.
func (s *Solver) sketch(ctx context.Context, clients, candidates []int32, e edge, cost []float64) *sketch {
	k := s.outline(clients, candidates, e, cost)
	k.System = s.system(ctx, k.rows, k.columns, e, cost)
	if !k.exact {
		clear(k.Weight)
		for n, i := range clients {
			k.Weight[k.rowOf[n]] += s.weight[i]
		}
	}
	return k
}

// outline chooses a sketch's rows and columns.
func (s *Solver) outline(clients, candidates []int32, e edge, cost []float64) *sketch {
	most := float64(s.MostPairs)
	k := &sketch{
		clients: clients, rows: clients, rowOf: space.Count(nil, len(clients)),
		candidates: candidates, columns: candidates, columnOf: space.Count(nil, len(candidates)), exact: true,
	}
	if float64(len(clients))*float64(len(candidates)) <= most {
		return k
	}
	pairs := s.pairs(clients, candidates, e)
	if pairs <= most {
		return k
	}
	k.exact = false
	most = min(most, max(leastSketch*float64(s.MostPairs), sketchPairs*float64(len(clients))))
	radius := min(math.Sqrt(e.inner), math.Sqrt(model.Diagonal(s.in.Clients.Box(0), s.in.Candidates.Box(0))))
	// On a surface, a disc meets about 3 / side^2 cells, and there is at least one disc.
	side, stride := math.Sqrt(3/math.Sqrt(most*pairs/float64(len(clients))/float64(len(candidates)))), 1.0
	for pairs > most {
		if s.in.Given == nil {
			k.rows, k.rowOf = representatives(s.in.Clients, clients, gridCells(s.in.Clients, clients, side*radius), nil)
			k.columns, k.columnOf = representatives(s.in.Candidates, candidates, gridCells(s.in.Candidates, candidates, side*radius), cost)
		} else {
			stride *= 1.1 * math.Sqrt(pairs/most)
			k.rows, k.rowOf = representatives(s.in.Clients, clients, runCells(len(clients), stride), nil)
			k.columns, k.columnOf = representatives(s.in.Candidates, candidates, runCells(len(candidates), stride), cost)
		}
		pairs = s.pairs(k.rows, k.columns, e)
		side *= 1.1 * math.Pow(pairs/most, 0.3)
	}
	return k
}

// gridCells numbers the cubes of a grid that hold the chosen points, in the order in which they are met.
func gridCells(tree *space.Tree, chosen []int32, side float64) []int32 {
	cellOf, numbers, box := make([]int32, len(chosen)), map[uint64]int32{}, tree.Box(0)
	last := uint64(0)
	for n, i := range chosen {
		key := uint64(0)
		for a, axis := range tree.Points {
			key = (key ^ key>>29 + uint64(min((axis[i]-box[2*a])/max(side, 1e-300), 1e18))) * 0x9e3779b97f4a7c15
		}
		if n > 0 && key == last {
			cellOf[n] = cellOf[n-1]
			continue
		}
		number, met := numbers[key]
		if !met {
			number = int32(len(numbers))
			numbers[key] = number
		}
		cellOf[n], last = number, key
	}
	return cellOf
}

// runCells groups neighbours in a list, where coordinates are only hints.
func runCells(count int, stride float64) []int32 {
	cellOf := make([]int32, count)
	for n := range cellOf {
		cellOf[n] = int32(float64(n) / stride)
	}
	return cellOf
}

// representatives picks from each cell the cheapest member, and of those the nearest to the
// cell's mean. It returns them in rising order, and for each chosen point the position of its own.
func representatives(tree *space.Tree, chosen, cellOf []int32, cost []float64) (picked, positionOf []int32) {
	var cells space.Groups
	count := int(slices.Max(cellOf)) + 1
	cells.Fill(cellOf, count)
	best, mean := make([]int32, count), make([]float64, len(tree.Points))
	for cell := range best {
		members := cells.Of(cell)
		clear(mean)
		for a, axis := range tree.Points {
			for _, n := range members {
				mean[a] += axis[chosen[n]] / float64(len(members))
			}
		}
		cheapest, nearest := math.Inf(1), math.Inf(1)
		for _, n := range members {
			price, square := costOf(cost, chosen[n]), tree.Points.Square(int(chosen[n]), mean)
			if price < cheapest || price == cheapest && square < nearest {
				best[cell], cheapest, nearest = chosen[n], price, square
			}
		}
	}
	picked = union(best, nil)
	return picked, space.Gather(nil, positions(picked, best), cellOf)
}

func costOf(cost []float64, j int32) float64 {
	if cost == nil {
		return 1
	}
	return cost[j]
}

// system lists the pairs within an edge. Once the context has ended, columns are left empty.
func (s *Solver) system(ctx context.Context, clients, candidates []int32, e edge, cost []float64) sets.System {
	const size = 8 * batch
	parts, find := make([]sets.Lists, (len(candidates)+size-1)/size), s.finder(clients, e)
	parallel.Ranges(s.Threads, len(candidates), size, func(lo, hi int) {
		part := &parts[lo/size]
		if ctx.Err() == nil {
			find(candidates[lo:hi], func(_ int, c *column) { part.Add(c.rows) })
		}
		for part.Len() < hi-lo {
			part.Add(nil)
		}
	})
	system := sets.System{Columns: sets.Join(parts), Weight: space.Gather(nil, s.weight, clients), Cost: make([]float64, len(candidates))}
	for n, j := range candidates {
		system.Cost[n] = costOf(cost, j)
	}
	return system
}

// patience is the effort that a sketch deserves. A merged one's last gains would be lost on the real clients.
func (k *sketch) patience() float64 {
	if k.exact {
		return 1
	}
	return 0.1
}

func (k *sketch) sites(columns []int32) []int32 { return space.Gather(nil, k.columns, columns) }
