package cover

import (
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

// runs appends, in rising order, runs that hold all the points within the outer square of x. Whole ones are within the inner.
func (u *subset) runs(into []run, at int32, x []float64, inner, outer float64) []run {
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
	switch whole := far <= inner; {
	case near > outer:
		return into
	case !whole && node.Right != 0 && hi-lo > space.LeafSize/2:
		return u.runs(u.runs(into, at+1, x, inner, outer), node.Right, x, inner, outer)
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
	switch len(x) {
	case 2:
		xs, ys := u.points[0][r.lo:r.hi][:len(into)], u.points[1][r.lo:r.hi][:len(into)]
		x0, y0 := x[0], x[1]
		for n := range into {
			dx, dy := xs[n]-x0, ys[n]-y0
			into[n] = float64(dx*dx) + dy*dy
		}
		return into
	case 3:
		xs, ys, zs := u.points[0][r.lo:r.hi][:len(into)], u.points[1][r.lo:r.hi][:len(into)], u.points[2][r.lo:r.hi][:len(into)]
		x0, y0, z0 := x[0], x[1], x[2]
		for n := range into {
			dx, dy, dz := xs[n]-x0, ys[n]-y0, zs[n]-z0
			into[n] = float64(dx*dx) + dy*dy + dz*dz
		}
		return into
	}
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
			runs = u.runs(runs[:0], 0, x, e.outer, e.outer)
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
