// Package compare sets two stored plans for the same points side by side.
package compare

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
)

// Comparison is what changes from Before to After. Their points are in the same order.
type Comparison struct {
	Before, After *Plan
	Unit          string // of both plans' distances; "" if it is not known
	SameModel     bool   // so the costs can be compared

	Demand Demand
	// The mean distances of the demand that both plans serve.
	MeanBefore, MeanAfter float64
}

// Demand is how much of it a change touches.
type Demand struct {
	Total, Moved                float64
	BetterOff, WorseOff         float64 // of that which both plans serve
	NewlyServed, NoLongerServed float64
}

// New compares two plans.
func New(before, after *Plan, warnings *message.Warnings) (*Comparison, error) {
	c := &Comparison{Before: before, After: after, SameModel: true}
	if err := cmp.Or(alignPoints(before, after), after.convertTo(before)); err != nil {
		return nil, err
	}
	a, b := before.Summary, after.Summary
	if known := cmp.Or(a, b); known != nil {
		c.Unit = known.Unit
	}
	const advice = "cost the sites of one in the other's terms with assign --sites"
	switch {
	case a == nil || b == nil:
		warnings.Add("a GeoPackage holds no summary, so both plans are taken to have one unit, power and rate")
	case a.Unit != b.Unit || a.Power != b.Power || a.Rate != b.Rate:
		c.SameModel = false
		warnings.Add("the plans differ in unit, power or rate, so their costs are not compared; " + advice)
	case measure(a) != measure(b):
		warnings.Add("one plan measures %s and the other %s, so the change is not only that of the sites; "+advice, measure(a), measure(b))
	}
	for i := range before.Points {
		if before.Points[i].Demand != after.Points[i].Demand {
			c.SameModel = false
			warnings.Add("the plans have different demand, so their costs are not compared, and the points count as in %v", after.Name)
			break
		}
	}
	matchSites(before, after)
	c.followPoints()
	return c, nil
}

// measure is the part of a model's words that says how distances were measured.
func measure(s *load.StoredSummary) string {
	if comma := strings.LastIndex(s.Model, ", "); comma >= 0 {
		return s.Model[comma+2:]
	}
	return "in straight lines"
}

// alignPoints puts the points in one order, which for a file that was sorted anew is that of their places.
func alignPoints(before, after *Plan) error {
	if len(before.Points) != len(after.Points) {
		return message.Errorf("%v has %s and %v has %s; compare needs two results for the same points",
			before.Name, words.Count(len(before.Points), "point"), after.Name, words.Amount(float64(len(after.Points))))
	}
	differs := func() int {
		for i := range before.Points {
			if a, b := before.Points[i].At, after.Points[i].At; load.Placed(a) && load.Placed(b) && !samePlace(a, b) {
				return i
			}
		}
		return -1
	}
	if differs() < 0 {
		return nil
	}
	for _, plan := range []*Plan{before, after} {
		slices.SortStableFunc(plan.Points, func(a, b Point) int {
			return cmp.Or(cmp.Compare(a.At[0], b.At[0]), cmp.Compare(a.At[1], b.At[1]), cmp.Compare(a.Demand, b.Demand))
		})
	}
	if i := differs(); i >= 0 {
		return message.Errorf("%v has a point at %v where %v has one at %v; compare needs two results for the same points",
			before.Name, before.Points[i].At, after.Name, after.Points[i].At)
	}
	return nil
}

// samePlace allows for a file that passed through another format: about a centimetre in degrees.
func samePlace(a, b orb.Point) bool {
	return math.Abs(a[0]-b[0]) <= 1e-7 && math.Abs(a[1]-b[1]) <= 1e-7
}

// matchSites pairs the sites that are at one place, or with no place have the same fields of their own.
func matchSites(before, after *Plan) {
	type identity struct {
		at   orb.Point
		name string
	}
	identify := func(s *Site) identity {
		if load.Placed(s.At) {
			return identity{at: s.At}
		}
		return identity{name: s.OwnFields()}
	}
	waiting := map[identity][]int{}
	for i := range before.Sites {
		before.Sites[i].match = i
		waiting[identify(&before.Sites[i])] = append(waiting[identify(&before.Sites[i])], i)
	}
	for i := range after.Sites {
		site := &after.Sites[i]
		site.match = len(before.Sites) + i
		if same := waiting[identify(site)]; len(same) > 0 {
			site.match, waiting[identify(site)] = same[0], same[1:]
			site.Counterpart, before.Sites[site.match].Counterpart = site.match, i
			site.InBoth, before.Sites[site.match].InBoth = true, true
		}
	}
	// A repeated row, which serves no one, neither opens nor closes a place that is in both plans.
	for _, plan := range []*Plan{before, after} {
		kept := map[identity]int{}
		for i := range plan.Sites {
			if site := &plan.Sites[i]; site.InBoth {
				kept[identify(site)] = site.Counterpart
			}
		}
		for i := range plan.Sites {
			if site := &plan.Sites[i]; !site.InBoth && site.Demand == 0 {
				site.Counterpart, site.InBoth = kept[identify(site)]
			}
		}
	}
}

func (c *Comparison) followPoints() {
	d, shared := &c.Demand, 0.0
	for i, after := range c.After.Points {
		before, demand := c.Before.Points[i], after.Demand
		servedBefore, distanceBefore := before.Served()
		servedAfter, distanceAfter := after.Served()
		both, stays := min(servedBefore, servedAfter), 0.0
		for _, was := range before.Trips {
			for _, is := range after.Trips {
				if c.Before.Sites[was.Site].match == c.After.Sites[is.Site].match {
					stays += min(was.Share, is.Share)
				}
			}
		}
		part := func(share float64) float64 { // of the demand, with no specks from rounding
			if share < 1-whole {
				return 0
			}
			return share * demand
		}
		d.Total += demand
		d.Moved += part(both - stays)
		d.NewlyServed += part(servedAfter - both)
		d.NoLongerServed += part(servedBefore - both)
		if distanceAfter < distanceBefore*whole {
			d.BetterOff += part(both)
		} else if distanceAfter*whole > distanceBefore {
			d.WorseOff += part(both)
		}
		shared += both * demand
		c.MeanBefore += both * demand * distanceBefore
		c.MeanAfter += both * demand * distanceAfter
	}
	if shared > 0 {
		c.MeanBefore, c.MeanAfter = c.MeanBefore/shared, c.MeanAfter/shared
	}
}
