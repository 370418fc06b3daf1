package road

import (
	"context"
	"iter"
	"math"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/travel/road/graph"
	"github.com/geokm/geokm/facility/internal/travel/road/lanes"
)

// A Pair is a point and a site, which is -1 if the point has none.
type Pair struct{ Point, Site int32 }

// Routes are those of some pairs. The routes to one site are a tree, so they
// take no more memory than the roads that they use. It is safe for concurrent use.
type Routes struct {
	trips     *Trips
	pairs     []Pair
	distances []float64
	starts    []int32 // each pair's first step, or -1 if it uses no road
	steps     []step
}

// A step is a node on the way to a site. The last has an arc and a next step of -1.
type step struct{ node, arc, next int32 }

// Routes finds the best route for each pair, with one search from each site that ends at its farthest point.
func (t *Trips) Routes(ctx context.Context, pairs []Pair) (*Routes, error) {
	r := &Routes{trips: t, pairs: pairs, distances: make([]float64, len(pairs)), starts: make([]int32, len(pairs))}
	bySite := graph.Collect(len(t.sites), func(add func(int32, int32)) {
		for i, pair := range pairs {
			r.distances[i], r.starts[i] = math.Inf(1), -1
			switch {
			case pair.Site < 0 || t.siteStops[pair.Site].Node < 0 || t.pointStops[pair.Point].Node < 0:
			case t.sites[pair.Site] == t.points[pair.Point]:
				r.distances[i] = 0
			default:
				add(pair.Site, int32(i))
			}
		}
	})

	tree := graph.NewTree(t.streets.graph)
	stepAt := make([]int32, t.streets.graph.Len()) // one more than a node's latest step
	var targets []int32
	for site := range int32(len(t.sites)) {
		served := bySite.Of(site)
		if len(served) == 0 {
			continue
		}
		t.progress(routing, float64(bySite.Start(site))/float64(len(bySite.Items)))
		targets = targets[:0]
		for _, i := range served {
			targets = append(targets, t.pointStops[pairs[i].Point].Node)
		}
		if err := tree.Grow(ctx, t.siteStops[site], targets); err != nil {
			return nil, err
		}
		firstStep := int32(len(r.steps))
		for _, i := range served {
			stop := t.pointStops[pairs[i].Point]
			if cost := tree.Cost(stop.Node) + stop.Cost; cost < graph.None {
				r.distances[i] = lanes.InUnits(cost, t.perUnit)
				r.starts[i] = r.trace(tree, stop.Node, stepAt, firstStep)
			}
		}
	}
	t.progress(routing, 1)
	return r, nil
}

// trace adds the steps from a node until it meets one of this site's, which start at firstStep. It returns the node's step.
func (r *Routes) trace(tree *graph.Tree, start int32, stepAt []int32, firstStep int32) int32 {
	for node := start; node >= 0 && stepAt[node] <= firstStep; {
		parent, arc := tree.Parent(node)
		next := int32(len(r.steps)) + 1
		stepAt[node] = next
		switch {
		case parent < 0:
			next = -1
		case stepAt[parent] > firstStep:
			next = stepAt[parent] - 1
		}
		r.steps = append(r.steps, step{node, arc, next})
		node = parent
	}
	return stepAt[start] - 1
}

// Distance is that of a pair, or +Inf.
func (r *Routes) Distance(pair int) float64 { return r.distances[pair] }

// Line draws a pair's trip from the point to the site, whichever way it is made. It is nil if there is no route.
func (r *Routes) Line(pair int) orb.LineString {
	return r.draw(pair, func(int32) bool { return true })
}

// Branches draws the trips so that each site has each stretch of road once: a
// line ends where it meets an earlier one of its site. It yields the site too.
func (r *Routes) Branches() iter.Seq2[int32, orb.LineString] {
	return func(yield func(int32, orb.LineString) bool) {
		drawn := make([]bool, len(r.steps))
		isNew := func(step int32) bool {
			was := drawn[step]
			drawn[step] = true
			return !was
		}
		for i, pair := range r.pairs {
			if line := r.draw(i, isNew); line != nil && !yield(pair.Site, line) {
				return
			}
		}
	}
}

// draw follows a pair's steps for as long as goOn allows.
func (r *Routes) draw(pair int, goOn func(step int32) bool) orb.LineString {
	if math.IsInf(r.distances[pair], 1) {
		return nil
	}
	streets := r.trips.streets
	line := orb.LineString{r.trips.points[r.pairs[pair].Point]}
	at := r.starts[pair]
	if at >= 0 {
		line = extend(line, streets.pointOf(streets.origins[r.steps[at].node]))
	}
	for ; at >= 0 && goOn(at); at = r.steps[at].next {
		if s := r.steps[at]; s.next >= 0 {
			line = streets.appendBack(line, s.arc, r.steps[s.next].node)
		} else {
			line = extend(line, r.trips.sites[r.pairs[pair].Site])
		}
	}
	if len(line) == 1 {
		line = append(line, line[0])
	}
	return line
}
