package render

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
)

// pagePoints holds the points that are shown, a column for each of their figures.
type pagePoints struct {
	PointCount int   `json:"pointCount"`
	Unserved   int   `json:"unserved"`
	Unplaced   int   `json:"unplaced"`
	Points     []int `json:"points"` // x, y and site of each

	Rows           []int          `json:"rows,omitempty"` // each less the one before
	Demands        []float64      `json:"demands,omitempty"`
	Distances      []float64      `json:"distances,omitempty"` // -1 for none
	Others         []int          `json:"others,omitempty"`
	OtherDistances []float64      `json:"otherDistances,omitempty"`
	Names          map[int]string `json:"names,omitempty"`
	Parts          map[int][]Part `json:"parts,omitempty"`
}

func newPagePoints(plan *Plan, v *view) pagePoints {
	p := pagePoints{PointCount: len(plan.Points), Unserved: plan.Unserved, Points: []int{}}
	// Unserved points are what a planner looks for, so they are sampled apart.
	var unserved, shown []int
	for i, site := range plan.SiteOf {
		if !placed(plan.Points[i]) {
			p.Unplaced++
		} else if site < 0 {
			unserved = append(unserved, i)
		}
	}
	for i := range sample(len(plan.Points)) {
		if plan.SiteOf[i] >= 0 && placed(plan.Points[i]) {
			shown = append(shown, i)
		}
	}
	for k := range sample(len(unserved)) {
		shown = append(shown, unserved[k])
	}
	for _, i := range shown {
		p.Points = append(v.onGrid(p.Points, plan.Points[i], plan.Points[i][0] < 0), int(plan.SiteOf[i]))
	}
	if plan.Describe != nil {
		p.describe(plan, shown)
	}
	return p
}

func (p *pagePoints) describe(plan *Plan, shown []int) {
	digits := 3
	if plan.Compared {
		digits = 5 // better and worse are told from these
	}
	distance := func(d float64) float64 {
		if math.IsNaN(d) || math.IsInf(d, 0) {
			return -1
		}
		return significant(d, digits)
	}
	p.Names, p.Parts = map[int]string{}, map[int][]Part{}
	lastRow := 0
	for k, i := range shown {
		point := plan.Describe(i)
		p.Rows = append(p.Rows, point.Row-lastRow)
		lastRow = point.Row
		p.Demands = append(p.Demands, rounded(point.Demand))
		p.Distances = append(p.Distances, distance(point.Distance))
		p.Others = append(p.Others, point.Other)
		p.OtherDistances = append(p.OtherDistances, distance(point.OtherDistance))
		if plan.NameOf != nil && (len(shown) <= mostNamedPoints || plan.SiteOf[i] < 0 && len(p.Names) < mostNamedPoints) {
			if name := plan.NameOf(i); name != "" {
				p.Names[k] = shortened(name, longestName)
			}
		}
		if len(point.Parts) > 0 {
			p.Parts[k] = point.Parts
		}
	}
	if !slices.ContainsFunc(p.Demands, func(d float64) bool { return d != 1 }) {
		p.Demands = nil
	}
	if !slices.ContainsFunc(p.Others, func(site int) bool { return site >= 0 }) {
		p.Others, p.OtherDistances = nil, nil
	}
}

// sample yields at most mostPoints positions below n: one at random from each
// equal stretch, since a fixed stride would draw stripes on gridded data.
func sample(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		random := rand.New(rand.NewPCG(1, 1))
		count := int64(min(n, mostPoints))
		for k := range count {
			from, to := k*int64(n)/count, (k+1)*int64(n)/count
			if !yield(int(from + random.Int64N(to-from))) {
				return
			}
		}
	}
}
