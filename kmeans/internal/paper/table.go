package paper

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/geokm/geokm/kmeans/internal/dissect"
	"github.com/geokm/geokm/kmeans/internal/parallel"
)

// table is the dynamic program of Section 5, for one plan and one dissection.
//
// An entry belongs to a region, a list of rounded centres outside it and a list
// of rounded centres inside it. Inside lists are made from the basic regions up
// and outside lists from the root down, so only keys of real candidates appear.
type table struct {
	*method
	ctx     context.Context
	shapes  *shapes
	canMove []bool    // one a candidate
	basicOf []*region // one a candidate that can move
	filled  atomic.Int64
}

// An entry is the best of the real swaps in a region that round to its inside list.
type entry struct {
	change float64 // in the weights of the region's centres and the cost of its clients
	swap   list
}

// entries holds a region's entries: for each outside shape and inside shape, a
// matrix with a row for each outside list and a column for each inside list.
type entries [][][]entry

// A split is the paper's compatibility rule for the centres inside a region:
// which of its lists each pair of its children's lists, of two shapes, rounds to.
type split struct {
	left, right int     // the shapes
	rounded     []int32 // a row for each left list
}

// rootEntries returns the allowed swaps of the root's table, best first.
func (m *method) rootEntries(ctx context.Context, tree *dissect.Tree) ([]entry, error) {
	in, sites := m.plan.in, len(m.plan.sites)
	t := &table{
		method: m, ctx: ctx, shapes: newShapes(m.Delta, in.MinSites-sites, in.MaxSites-sites),
		canMove: make([]bool, len(in.Opening)), basicOf: make([]*region, len(in.Opening)),
	}
	for j := range t.canMove {
		t.canMove[j] = m.movable(tree, int32(j))
	}
	root := t.newRegion(tree, 0, nil)
	if err := t.listInside(root); err != nil {
		return nil, err
	}
	nothing := t.newListSet(1)
	t.add(nothing, list{})
	filled, err := t.fill(root, nothing.byShape, m.Threads)
	if err != nil {
		return nil, err
	}
	m.entries += t.filled.Load()
	var found []entry
	for s, whole := range t.shapes.whole {
		if whole {
			found = append(found, filled[0][s]...)
		}
	}
	slices.SortStableFunc(found, func(a, b entry) int { return cmp.Compare(a.change, b.change) })
	return found, nil
}

// listInside finds the inside lists of r and of all regions below it.
func (t *table) listInside(r *region) error {
	set := t.newListSet(0)
	r.inside = set.byShape
	if r.left == nil {
		lists := []list{{}}
		for _, j := range r.movers {
			for _, l := range lists {
				if l[t.Delta-1] == farKey && t.shapeOf(l.with(keyOf(j))) >= 0 {
					lists = append(lists, l.with(keyOf(j)))
				}
			}
		}
		for _, l := range lists {
			t.add(set, l)
		}
		return nil
	}
	if err := cmp.Or(t.listInside(r.left), t.listInside(r.right), t.room(r.left.inside, r.right.inside)); err != nil {
		return err
	}
	round := t.insideRounding(r)
	lefts, rights := roundAll(r.left.inside, round), roundAll(r.right.inside, round)
	for leftShape, lefts := range lefts {
		for rightShape, rights := range rights {
			if t.shapes.sum[leftShape][rightShape] < 0 || len(lefts)*len(rights) == 0 {
				continue
			}
			s := split{leftShape, rightShape, make([]int32, 0, len(lefts)*len(rights))}
			for _, a := range lefts {
				for _, b := range rights {
					s.rounded = append(s.rounded, t.add(set, a.join(b)).index)
				}
			}
			r.splits = append(r.splits, s)
		}
	}
	return nil
}

// pairs counts the pairs of lists that can be parts of one swap.
func (t *table) pairs(some, others [][]list) float64 {
	pairs := 0.0
	for a := range some {
		for b := range others {
			if t.shapes.sum[a][b] >= 0 {
				pairs += float64(len(some[a])) * float64(len(others[b]))
			}
		}
	}
	return pairs
}

// room returns an error if the run has ended, or if there is no memory for all pairs of the lists.
func (t *table) room(some, others [][]list) error {
	if pairs := t.pairs(some, others); pairs > mostRegionEntries {
		return tooLarge(t.Settings, pairs, mostRegionEntries, "table entries in one region")
	}
	return t.ctx.Err()
}

// fill computes a region's entries for the given outside lists.
func (t *table) fill(r *region, outside [][]list, threads int) (entries, error) {
	if err := t.room(outside, r.inside); err != nil {
		return nil, err
	}
	if r.left == nil {
		return t.fillBasic(r, outside), nil
	}
	var children [2]child
	var faults [2]error
	parallel.For(threads, 2, func(_, side int) {
		children[side], faults[side] = t.fillChild([]*region{r.left, r.right}[side], outside, (threads+1)/2)
	})
	if err := cmp.Or(faults[:]...); err != nil {
		return nil, err
	}
	filled := t.newEntries(r, outside)
	for _, s := range r.splits {
		for outShape, lists := range outside {
			if inShape := t.shapes.sum[s.left][s.right]; t.shapes.sum[outShape][inShape] >= 0 {
				width := len(r.inside[inShape])
				for row := range lists {
					merge(filled[outShape][inShape][row*width:], s, &children, outShape, row)
				}
			}
		}
		if t.ctx.Err() != nil {
			break
		}
	}
	return filled, t.ctx.Err()
}

func (t *table) newEntries(r *region, outside [][]list) entries {
	filled := make(entries, len(outside))
	for outShape, outer := range outside {
		filled[outShape] = make([][]entry, len(r.inside))
		for inShape, inner := range r.inside {
			if count := len(outer) * len(inner); count > 0 && t.shapes.sum[outShape][inShape] >= 0 {
				filled[outShape][inShape] = slices.Repeat([]entry{{change: math.Inf(1)}}, count)
				t.filled.Add(int64(count))
			}
		}
	}
	return filled
}

// fillBasic is the base case: it costs each client against the rounded centres.
func (t *table) fillBasic(r *region, outside [][]list) entries {
	in, filled := t.plan.in, t.newEntries(r, outside)
	var swap []int32
	for outShape, matrices := range filled {
		for inShape, matrix := range matrices {
			for i := range matrix {
				inner := r.inside[inShape]
				e := entry{swap: inner[i%len(inner)]}
				swap = e.swap.appendCandidates(swap[:0])
				for _, j := range swap {
					if t.plan.open[j] {
						e.change -= in.Opening[j]
					} else {
						e.change += in.Opening[j]
					}
				}
				swap = outside[outShape][i/len(inner)].appendCandidates(swap)
				for _, client := range r.clients {
					before, after := t.plan.neighbours(int(client))[0].square, t.plan.squareAfter(int(client), swap)
					if after != before {
						e.change += in.Demand[client] * (in.Metric.Cost(after) - in.Metric.Cost(before))
					}
				}
				matrix[i] = e
			}
		}
	}
	return filled
}

// A child is a region's table as its parent reads it.
type child struct {
	inside  [][]list
	entries entries
	// sees is the compatibility rule for the centres outside the child: which of
	// its outside lists it sees for each outside list of the parent (a row) and
	// each inside list of its sibling, by the shapes of those two.
	sees [][][]place
}

func (t *table) fillChild(r *region, parentOutside [][]list, threads int) (child, error) {
	sibling := r.parent.other(r)
	if err := t.room(parentOutside, sibling.inside); err != nil {
		return child{}, err
	}
	beyond := roundAll(parentOutside, t.outsideRounding(r, 0))
	beside := roundAll(sibling.inside, t.outsideRounding(r, t.step(sibling)))
	c := child{inside: r.inside, sees: make([][][]place, len(beyond))}
	outside := t.newListSet(int(t.pairs(beyond, beside)))
	for outShape, outer := range beyond {
		c.sees[outShape] = make([][]place, len(beside))
		for siblingShape, inner := range beside {
			if t.shapes.sum[outShape][siblingShape] < 0 {
				continue
			}
			sees := make([]place, 0, len(outer)*len(inner))
			for _, a := range outer {
				for _, b := range inner {
					sees = append(sees, t.add(outside, a.join(b)))
				}
			}
			c.sees[outShape][siblingShape] = sees
		}
	}
	var err error
	c.entries, err = t.fill(r, outside.byShape, threads)
	return c, err
}

func roundAll(byShape [][]list, round func(key) key) [][]list {
	rounded := make([][]list, len(byShape))
	for s, lists := range byShape {
		rounded[s] = make([]list, len(lists))
		for i, l := range lists {
			rounded[s][i] = l.rounded(round)
		}
	}
	return rounded
}

// merge lowers one row of a parent's entries with each compatible pair of its children's.
func merge(best []entry, s split, children *[2]child, outShape, row int) {
	left, right := &children[0], &children[1]
	lefts, rights := len(left.inside[s.left]), len(right.inside[s.right])
	leftSees, rightSees := left.sees[outShape][s.right][row*rights:], right.sees[outShape][s.left][row*lefts:]
	for a, rightRow := range rightSees[:lefts] {
		rightEntries := right.entries[rightRow.shape][s.right][int(rightRow.index)*rights:]
		for b, leftRow := range leftSees[:rights] {
			x, y := &left.entries[leftRow.shape][s.left][int(leftRow.index)*lefts+a], &rightEntries[b]
			if e := &best[s.rounded[a*rights+b]]; x.change+y.change < e.change {
				*e = entry{x.change + y.change, x.swap.join(y.swap)}
			}
		}
	}
}
