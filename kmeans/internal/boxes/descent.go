package boxes

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// descent is one goroutine's memory, and the job that it is on.
type descent struct {
	*Certifier
	ctx   context.Context
	found Certificate

	ceiling, tolerance  float64
	allowance, patience int // the work for one tolerance, and the total at which it next doubles

	clients           []int32 // those of the first list
	lists             []*list
	path              []frame // from the job's box to the present one
	sampled, repaired bool

	axes               space.Set
	costs, multipliers []float64
}

// frame is a box, and what the boxes within it start from.
type frame struct {
	extent
	level  int // of its list
	folded quadratic
}

// boxWork is what a box costs besides its clients, counted in clients.
const boxWork = 48

func (d *descent) run(ctx context.Context, c *Certifier, task *Task, job job) Certificate {
	d.Certifier, d.ctx = c, ctx
	d.found, d.repaired = Certificate{Ceiling: task.Ceiling}, false
	d.ceiling, d.tolerance = task.Ceiling, task.Tolerance
	d.sampled = task.Sampled
	if ctx.Err() != nil {
		return d.found
	}
	d.clients = c.gather(d.clients[:0], &job.bounds, 0)
	d.load(task.Multipliers)
	d.allowance = task.Effort * (len(d.clients) + boxWork)
	d.patience = d.allowance
	d.path = append(d.path[:0], frame{extent: job.extent()})
	if c.Candidates == nil {
		d.searchSpace(job.bounds)
	} else {
		d.searchCandidates(job.node)
	}
	return d.found
}

func (d *descent) list(level int) *list {
	for len(d.lists) <= level {
		d.lists = append(d.lists, &list{})
	}
	return d.lists[level]
}

func (d *descent) load(multipliers []float64) {
	all := d.list(0)
	all.reset(len(d.clients))
	all.size = len(d.clients)
	for a := range MostDims {
		if a < len(d.points) {
			space.Gather(all.column(a), d.points[a], d.clients)
		} else {
			clear(all.column(a))
		}
	}
	space.Gather(all.column(demandColumn), d.demand, d.clients)
	space.Gather(all.column(multiplierColumn), multipliers, d.clients)
	space.Gather(all.column(radiusColumn), d.radii, d.clients)
	all.pad()
}

// A list longer than longList is kept only if it is a quarter shorter than the
// one before, so that all together take a few times the memory of the first.
const longList = 1 << 14

// narrow finds the clients of the frame at some depth from those of the one
// before. The list that it returns lasts until the next call.
func (d *descent) narrow(depth int) (*list, quadratic) {
	parent, f := &d.path[depth-1], &d.path[depth]
	var offset [MostDims]float64
	f.level, f.folded = parent.level, parent.folded
	for a := range offset {
		offset[a] = f.centre[a] - parent.centre[a]
		f.folded.pull[a] -= parent.folded.demand * offset[a]
	}
	f.folded.value = parent.folded.at(offset)

	from, clients := d.lists[f.level], d.list(f.level+1)
	folded := clients.sift(from, &f.extent, d.lines == nil && d.metric.Power == 2)
	folded.add(&f.folded)
	if from.size <= longList || 4*clients.size <= 3*from.size {
		f.level, f.folded = f.level+1, folded
	}
	d.spend(from.size + boxWork)
	return clients, folded
}

func (d *descent) spend(work int) {
	if d.found.Work += work; d.found.Work > d.patience {
		d.patience += d.allowance
		d.tolerance *= 2
	}
}

// enter adds a box to the path.
func (d *descent) enter(box *bounds) (*list, quadratic) {
	d.path = append(d.path, frame{extent: box.extent()})
	return d.narrow(len(d.path) - 1)
}

func (d *descent) leave() { d.path = d.path[:len(d.path)-1] }

func (d *descent) box() *extent { return &d.path[len(d.path)-1].extent }

// limits returns a limit on the surplus at each corner of the present box, the
// greatest of which holds all over it, and last the surplus at its centre.
func (d *descent) limits(clients *list, folded *quadratic) [corners + 1]float64 {
	box := d.box()
	rates, multipliers := clients.column(demandColumn), clients.column(multiplierColumn)
	if d.lines != nil && clients.size > 0 {
		d.costs, d.multipliers = space.Resize(d.costs, len(rates)), space.Resize(d.multipliers, len(rates))
		d.axes = clients.points(d.axes, len(d.points))
		kernel.Costs(d.costs, d.axes, 0, box.centre[:], &kernel.Shape{Limit: math.Inf(1)})
		d.lines.straighten(d.costs, d.multipliers, clients)
		rates, multipliers = d.costs, d.multipliers
	}
	limits := clients.tangents(rates, multipliers, box, d.lines != nil || d.metric.Power == 1)
	if folded.demand > 0 {
		addFolded(&limits, folded, box)
	}
	return limits
}

// addFolded adds a tangent plane of the folded clients' surplus, which is concave.
// Any one is a limit, and the tightest touches about where the whole surplus is greatest.
func addFolded(limits *[corners + 1]float64, folded *quadratic, box *extent) {
	var slope, rise [MostDims]float64
	for a, half := range box.half {
		if half > 0 { // the others' slope, along two opposite edges
			last := corners - 1
			slope[a] = (limits[1<<a] - limits[0] + limits[last] - limits[last-1<<a]) / (4 * half)
		}
	}
	middle := folded.value
	for a, offset := range folded.top(box, slope) {
		middle += folded.demand * offset * offset
		rise[a] = 2 * (folded.pull[a] - folded.demand*offset) * box.half[a]
	}
	x, y, z := rise[0], rise[1], rise[2]
	for corner, rise := range [corners]float64{-x - y - z, x - y - z, y - x - z, x + y - z, z - x - y, x - y + z, y - x + z, x + y + z} {
		limits[corner] += middle + rise
	}
	limits[corners] += folded.value
}

// highest returns the corner with the greatest limit.
func highest(limits *[corners + 1]float64) (best int) {
	for corner := 1; corner < corners; corner++ {
		if limits[corner] > limits[best] {
			best = corner
		}
	}
	return best
}

// surplus measures a list at one place, and leaves the unit costs in costs.
func (d *descent) surplus(clients *list, x [MostDims]float64) float64 {
	if clients.size == 0 {
		return 0
	}
	d.costs = space.Resize(d.costs, kernel.Padded(clients.size))
	d.axes = clients.points(d.axes, len(d.points))
	d.rows.Fill(d.costs, d.axes, 0, x[:len(d.points)])
	d.spend(clients.size / 4) // these loops are that much quicker than a box's
	return kernel.Surplus(d.costs, clients.column(demandColumn), clients.column(multiplierColumn))
}

// repair lowers the surplus at a place by some amount, which the clients share
// as they share the surplus. Lower multipliers undo nothing that was proven. It
// returns the present box's clients anew.
func (d *descent) repair(x [MostDims]float64, amount float64) (*list, quadratic) {
	all := d.lists[0]
	if surplus := d.surplus(all, x); surplus > 0 {
		share := min(1, amount/surplus)
		demand, multipliers, radii := all.column(demandColumn), all.column(multiplierColumn), all.column(radiusColumn)
		for i, cost := range d.costs[:all.size] {
			if own := multipliers[i] - demand[i]*cost; own > 0 {
				multipliers[i] -= share * own
				radii[i] = d.radius(multipliers[i], demand[i])
			}
		}
		d.repaired = true
		if d.Candidates == nil {
			nearest := slices.Index(d.costs, slices.Min(d.costs[:all.size]))
			d.found.Peaks = d.place(d.found.Peaks, x, int(d.clients[nearest]))
		}
	}
	for depth := 1; depth < len(d.path)-1; depth++ {
		d.narrow(depth)
	}
	return d.narrow(len(d.path) - 1)
}

// searchCandidates brings the candidates under a node below the ceiling.
func (d *descent) searchCandidates(at int32) {
	if d.ctx.Err() != nil || math.IsInf(d.cheapest[at], 1) {
		return
	}
	node, box := d.Candidates.Nodes[at], boundsOf(d.Candidates.Box(at))
	clients, folded := d.enter(&box)
	defer d.leave()
	limits := d.limits(clients, &folded)
	switch {
	case limits[highest(&limits)]-d.cheapest[at] <= d.ceiling:
	case node.Right != 0:
		d.searchCandidates(at + 1)
		d.searchCandidates(node.Right)
	default:
		d.priceLeaf(node, clients, folded)
	}
}

// sampleStride is how far apart the candidates of a sample are.
const sampleStride = 5

// priceLeaf prices a leaf's candidates, and repairs the worst until none is above the ceiling.
func (d *descent) priceLeaf(leaf space.Node, clients *list, folded quadratic) {
	first, left := leaf.Lo, make([]int32, 0, space.LeafSize)
	for j := leaf.Lo; j < leaf.Hi; j++ {
		if !d.sampled || (int(j)+d.runs)%sampleStride == 0 {
			left = append(left, j-first)
		}
	}
	var excess [space.LeafSize]float64
	place := func(n int32) (x [MostDims]float64) {
		d.Candidates.Points.Append(x[:0], int(first+n))
		return x
	}
	for repairs := 0; ; repairs++ {
		left = slices.DeleteFunc(left, func(n int32) bool {
			x := place(n)
			excess[n] = d.surplus(clients, x) + folded.at(d.box().offset(x)) - d.Opening[first+n] - d.ceiling
			// A candidate that is above the ceiling with next to no surplus pays its excess.
			if excess[n] > 0 && (d.Opening[first+n]+d.ceiling <= d.tolerance || repairs > space.LeafSize) {
				d.found.Excess += excess[n]
				d.found.PeakCandidates = append(d.found.PeakCandidates, first+n)
				return true
			}
			return excess[n] <= 0
		})
		if len(left) == 0 {
			return
		}
		worst := left[0]
		for _, n := range left {
			if excess[n] > excess[worst] {
				worst = n
			}
		}
		d.found.PeakCandidates = append(d.found.PeakCandidates, first+worst)
		clients, folded = d.repair(place(worst), excess[worst]+d.tolerance)
	}
}
