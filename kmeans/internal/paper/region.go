package paper

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/dissect"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// A region is a cell of the dissection. A basic one has no children and,
// unless places all but coincide, at most one candidate that can move.
type region struct {
	parent, left, right *region
	cell                space.Box
	side                float64 // the cell's longest

	clients []int32 // in a basic region
	movers  []int32 // in a basic region: the candidates that can move
	// standIn is the closed candidate whose coordinates all others here get,
	// when the region is one step of a larger region's grid. It is -1 if none.
	standIn int32

	// No swap leaves a client here farther than the root of reach from a site
	// that is open now, and only the closing of a site in serving can move one.
	bounds  space.Box // of the clients; nil if there are none
	reach   float64
	serving []int32

	inside [][]list // by shape: the rounded lists that real swaps in here have
	splits []split
}

// newRegion builds the regions from a node of the dissection down.
func (t *table) newRegion(tree *dissect.Tree, at int32, parent *region) *region {
	node := tree.Nodes[at]
	r := &region{parent: parent, cell: node.Box, standIn: -1}
	for a := 0; a < len(r.cell); a += 2 {
		r.side = max(r.side, r.cell[a+1]-r.cell[a])
	}
	for _, place := range tree.Members(at) {
		if j := t.candidateAt[place]; j >= 0 && t.canMove[j] {
			if r.movers = append(r.movers, j); len(r.movers) > 1 && node.Left != 0 {
				r.movers, r.left, r.right = nil, t.newRegion(tree, node.Left, r), t.newRegion(tree, node.Right, r)
				t.gather(r)
				return r
			}
		}
	}
	for _, j := range r.movers {
		if t.basicOf[j] = r; !t.plan.open[j] {
			r.standIn = j
		}
	}
	for _, place := range tree.Members(at) {
		if client := t.clientAt[place]; client >= 0 {
			t.addClient(r, client)
		}
	}
	return r
}

func (t *table) addClient(r *region, client int32) {
	r.clients = append(r.clients, client)
	var point space.Box
	for _, axis := range t.plan.in.Clients.Points {
		point = append(point, axis[client], axis[client])
	}
	r.bounds = enclose(r.bounds, point)
	near := t.plan.neighbours(int(client))
	r.reach = max(r.reach, near[t.shapes.mostCloses].square)
	if limit := t.plan.in.Metric.ReachSquare; limit > 0 {
		r.reach = min(r.reach, limit)
	}
	for _, n := range near[:t.shapes.mostCloses] {
		if i, found := slices.BinarySearch(r.serving, n.site); !found {
			r.serving = slices.Insert(r.serving, i, n.site)
		}
	}
}

// gather sums up a region's children.
func (t *table) gather(r *region) {
	r.bounds = enclose(slices.Clone(r.left.bounds), r.right.bounds)
	r.reach = max(r.left.reach, r.right.reach)
	r.serving = slices.Concat(r.left.serving, r.right.serving)
	slices.Sort(r.serving)
	r.serving = slices.Compact(r.serving)

	middle := make([]float64, len(r.cell)/2)
	for a := range middle {
		middle[a] = (r.cell[2*a] + r.cell[2*a+1]) / 2
	}
	for _, j := range []int32{r.left.standIn, r.right.standIn} {
		if j >= 0 && (r.standIn < 0 || space.Square(t.plan.at(j), middle) < space.Square(t.plan.at(r.standIn), middle)) {
			r.standIn = j
		}
	}
}

// enclose grows a box, in place, to hold another. Either may be nil.
func enclose(box, other space.Box) space.Box {
	if box == nil {
		return slices.Clone(other)
	}
	for a := 0; a < len(other); a += 2 {
		box[a], box[a+1] = min(box[a], other[a]), max(box[a+1], other[a+1])
	}
	return box
}

// matters reports whether opening or closing j can change the cost of a client in r.
func (t *table) matters(r *region, j int32) bool {
	if t.plan.open[j] {
		_, found := slices.BinarySearch(r.serving, j)
		return found
	}
	return r.bounds != nil && r.bounds.Square(t.plan.at(j)) <= r.reach
}

// hiddenIn reports whether j, which is in r, matters to no client outside r.
func (t *table) hiddenIn(r *region, j int32) bool {
	for ; r.parent != nil; r = r.parent {
		if sibling := r.parent.other(r); t.matters(sibling, j) {
			return false
		}
	}
	return true
}

func (r *region) other(child *region) *region {
	if child == r.left {
		return r.right
	}
	return r.left
}

// snap rounds the coordinates of a centre that opens to a grid of about that
// step. The grid's cells are the dissection's own, so coarser grids nest.
// A centre that closes stays exact, because its clients must recognise it.
func (t *table) snap(j int32, step float64) int32 {
	if t.plan.open[j] {
		return j
	}
	for r := t.basicOf[j].parent; r != nil && r.side <= step; r = r.parent {
		j = r.standIn
	}
	return j
}

// step is the spacing of a region's grid. A basic region's candidate is exact.
func (t *table) step(r *region) float64 {
	if r.left == nil {
		return 0
	}
	return r.side / float64(t.Grid)
}

// insideRounding rounds centres in r to its grid, and their weights to as fine a scale.
func (t *table) insideRounding(r *region) func(key) key {
	type class struct {
		cell   int32
		weight float64
	}
	first := map[class]key{}
	return func(k key) key {
		if k < firstCandidate {
			return k
		}
		j := t.snap(k.candidate(), t.step(r))
		// Nothing is outside the root, but hiding all would leave no shortlist.
		if r.parent != nil && t.hiddenIn(r, j) {
			if t.closes(k) {
				return hiddenClosing
			}
			return hiddenOpening
		}
		ratio := math.Log1p(max(t.Epsilon, 1/float64(t.Grid)))
		c := class{j, math.Ceil(math.Log(t.plan.in.Opening[k.candidate()]) / ratio)}
		if first[c] == farKey {
			first[c] = k
		}
		return first[c]
	}
}

// outsideRounding rounds centres outside r, in steps that grow with their
// distance. They are known only to within the given step.
func (t *table) outsideRounding(r *region, known float64) func(key) key {
	return func(k key) key {
		if k < firstCandidate {
			return farKey
		}
		j := t.snap(k.candidate(), known)
		if r.left != nil {
			j = t.snap(j, max(r.side, math.Sqrt(r.cell.Square(t.plan.at(j))))/float64(t.Grid))
		}
		if !t.matters(r, j) {
			return farKey
		}
		return keyOf(j)
	}
}
