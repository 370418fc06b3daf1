package cover

import (
	"context"
	"math"

	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// subset is some of a tree's points, found through the tree's boxes.
type subset struct {
	tree   *space.Tree
	points space.Set
	before []int32 // for each of the tree's points, how many of the subset precede it
}

func newSubset(tree *space.Tree, chosen []int32) *subset {
	u := &subset{tree: tree, points: tree.Points.Pick(nil, chosen), before: make([]int32, tree.Points.Len()+1)}
	for _, i := range chosen {
		u.before[i+1] = 1
	}
	for i := 1; i < len(u.before); i++ {
		u.before[i] += u.before[i-1]
	}
	return u
}

// run is the subset's points from lo up to hi. It is whole if all are known to be within a ball.
type run struct {
	lo, hi int32
	whole  bool
}

// runs appends, in rising order, runs that hold all the points within a square of x.
func (u *subset) runs(into []run, at int32, x []float64, square float64) []run {
	node := u.tree.Nodes[at]
	lo, hi := u.before[node.Lo], u.before[node.Hi]
	if lo == hi {
		return into
	}
	near, far, box := 0.0, 0.0, u.tree.Box(at)
	for a, v := range x {
		nearest, farthest := box[2*a]-v, box[2*a+1]-v
		if nearest+farthest < 0 {
			nearest, farthest = -farthest, -nearest
		}
		if nearest > 0 {
			near += nearest * nearest
		}
		far += farthest * farthest
	}
	switch whole := far <= square; {
	case near > square:
		return into
	case !whole && node.Right != 0 && hi-lo > space.LeafSize/2:
		return u.runs(u.runs(into, at+1, x, square), node.Right, x, square)
	case len(into) > 0 && into[len(into)-1].hi == lo && into[len(into)-1].whole == whole:
		into[len(into)-1].hi = hi
		return into
	default:
		return append(into, run{lo, hi, whole})
	}
}

// squares measures a run from x, in the order of operations of Set.Square.
func (u *subset) squares(into []float64, r run, x []float64) []float64 {
	into = space.Resize(into, int(r.hi-r.lo))
	clear(into)
	for a, axis := range u.points {
		v := x[a]
		for n, coordinate := range axis[r.lo:r.hi][:len(into)] {
			into[n] += (coordinate - v) * (coordinate - v)
		}
	}
	return into
}

func (s *Solver) straightFinder(clients []int32, e edge) finder {
	u := newSubset(s.in.Clients, clients)
	return func(candidates []int32, visit func(int, *column)) {
		var c column
		var x, squares []float64
		var runs []run
		for n, j := range candidates {
			x = s.in.Candidates.Points.Append(x[:0], int(j))
			runs = u.runs(runs[:0], 0, x, e.outer)
			c.clear()
			for _, r := range runs {
				squares = u.squares(squares, r, x)
				for at, square := range squares {
					if row := r.lo + int32(at); square <= e.inner || square <= e.outer && s.within(e, clients[row], j, square) {
						c.add(row, square)
					}
				}
			}
			visit(n, &c)
		}
	}
}

// A box of candidates is summed as one, from its middle and with a longer radius,
// once it is no wider than widestBox of the radius. From finestBox it is not divided.
const widestBox, finestBox = 0.5, 0.004

// straightSums is sums for straight lines. It stores no pair, and reads a run inside a ball from running totals.
func (s *Solver) straightSums(ctx context.Context, clients []int32, values []float64, e edge, floor float64) []float64 {
	u, tree := newSubset(s.in.Clients, clients), s.in.Candidates
	totals := make([]float64, len(values)+1)
	for n, value := range values {
		totals[n+1] = totals[n] + value
	}
	sums, radius := make([]float64, tree.Points.Len()), math.Sqrt(e.outer)
	tops := subtrees(tree, 1024)
	parallel.For(s.Threads, len(tops), func(_, job int) {
		var runs []run
		var squares []float64
		around := func(x []float64, square float64) (sum float64) {
			runs = u.runs(runs[:0], 0, x, square)
			for _, r := range runs {
				if r.whole { // each addition between the two totals lost at most half a unit in the last place
					sum += totals[r.hi] - totals[r.lo] + float64(r.hi-r.lo)*totals[r.hi]*0x1p-52
					continue
				}
				squares = u.squares(squares, r, x)
				for at, value := range values[r.lo:r.hi] {
					if squares[at] <= square {
						sum += value
					}
				}
			}
			return sum
		}
		x := make([]float64, len(tree.Points))
		var descend func(at int32, limit float64)
		descend = func(at int32, limit float64) {
			node, half, ended := tree.Nodes[at], middle(x, tree.Box(at)), ctx.Err() != nil
			if half <= widestBox*radius && !ended {
				limit = around(x, (radius+half)*(radius+half)*(1+1e-12))
			}
			switch {
			case limit <= floor || half <= finestBox*radius || ended:
				for j := node.Lo; j < node.Hi; j++ {
					sums[j] = limit
				}
			case node.Right != 0:
				descend(at+1, limit)
				descend(node.Right, limit)
			default:
				for j := node.Lo; j < node.Hi; j++ {
					sums[j] = around(tree.Points.Append(x[:0], int(j)), e.outer)
				}
			}
		}
		descend(tops[job], totals[len(values)]*(1+float64(len(values))*0x1p-52))
	})
	return sums
}

// middle sets x to a box's centre, and returns the distance from it to the farthest corner.
func middle(x []float64, box space.Box) float64 {
	square := 0.0
	for a := range x {
		x[a] = (box[2*a] + box[2*a+1]) / 2
		half := max(x[a]-box[2*a], box[2*a+1]-x[a])
		square += half * half
	}
	return math.Sqrt(square)
}

// subtrees lists the highest nodes of at most size points.
func subtrees(tree *space.Tree, size int32) []int32 {
	var tops []int32
	done := int32(0)
	for at, node := range tree.Nodes {
		if node.Lo >= done && (node.Hi-node.Lo <= size || node.Right == 0) {
			tops = append(tops, int32(at))
			done = node.Hi
		}
	}
	return tops
}
