package facility

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
)

func (r *request) warn(format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, args...))
}

// count words a number of things, as in "1 row" or "2 rows".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// length words a distance in the user's unit.
func (r *request) length(d float64) string {
	return strings.TrimSpace(rounded(d) + " " + r.Unit)
}

// rounded words a number with at least three significant digits, and with no exponent at everyday sizes.
func rounded(x float64) string {
	if x >= 100 && x < 1e15 || x <= -100 && x > -1e15 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

var demandLike = regexp.MustCompile(`(?i)^(pop(ulation)?([_\d].*)?|demand|people|customers|households|residents)$`)

// warnOfInputs points out what is allowed, but is probably not what was meant.
func (q *question) warnOfInputs() {
	if q.Demand == "" && demandLike.MatchString(q.Weights) {
		q.warn("--weights %s is taken as the cost of opening each site; if it is the weight of each point, use --demand", q.Weights)
	}
	if q.boundary != nil {
		q.warnIfOutsideBoundary()
	}
	if q.Fixed != "" {
		q.warnOfFixed()
	}
}

func (q *question) warnIfOutsideBoundary() {
	box := q.boundary.Bound()
	inside := func(p orb.Point) bool { // a boundary's longitudes may run past 180
		return box.Contains(p) || !q.Planar && (box.Contains(orb.Point{p[0] - 360, p[1]}) || box.Contains(orb.Point{p[0] + 360, p[1]}))
	}
	if !slices.ContainsFunc(q.input.points, inside) {
		q.warn("no point of %s is inside the boundary %s; check the coordinates of both with geokm inspect", q.input.layer.Name, q.boundaryName)
	}
}

func (q *question) warnOfFixed() {
	marked := q.markedSites()
	if len(marked) == 0 {
		q.warn("%s: no row is true, yes or 1 in field %q, so --fixed keeps no site open", q.candidates.layer.Name, q.Fixed)
	}
	all := append(q.existingSites(), marked...)
	if shared := len(all) - len(q.placesOf(all)); shared > 0 {
		q.warn("%s: left out %s at the place of another fixed or existing one; a place opens once, at its lowest cost",
			q.candidates.layer.Name, count(shared, "fixed site"))
	}
}

// warnIfApart catches a layer of sites in the wrong CRS, or with its axes swapped.
func (q *question) warnIfApart(layer *rows, sites, points box) {
	const farMetres, farExtents = 300e3, 10
	gap := points.gap(sites)
	if !q.Planar && gap*q.metres > farMetres && gap > farExtents*points.diagonal() {
		q.warn("every site in %s is over %s from every point of %s; check the coordinates of both with geokm inspect",
			layer.layer.Name, q.length(gap), q.input.layer.Name)
	}
}

func (q *question) warnOfPlan(n *network) {
	if n.unserved > 0 {
		q.warn("%d of %d points, with %s%% of the demand, are unserved: no site is within --max-distance %s",
			n.unserved, len(q.input.points), rounded(100*n.unservedDemand/q.demand), q.length(q.reach))
	}
	if q.command != Assign && q.K == 0 && (q.Weights != "" || q.OpenCost > 0) && len(n.sites) != q.MaxSites {
		q.warnOfCount(n)
	}
}

// warnOfCount speaks up when the costs alone chose an extreme number of sites.
func (q *question) warnOfCount(n *network) {
	const nearlyAll = 0.9
	const advice = "so the opening costs and distances are probably in units that do not match; %s --rate, or set the count with -k"
	choices := q.candidates
	if choices == nil {
		choices = q.input
	}
	open, taken, chosen := q.placesOf(n.sites), 0, 0
	for _, p := range choices.points {
		if open[q.place(p)] {
			taken++
		}
	}
	for _, s := range n.sites {
		if !s.fixed {
			chosen++
		}
	}
	switch closed := len(choices.points) - taken; {
	case closed > 0 && chosen == 0:
		q.warn("no new site pays for itself; if that is a surprise, the opening costs and distances may be in units that do not match: raise --rate, or set the count with -k")
	case closed > 0 && len(n.sites) == 1:
		q.warn("the costs open only one site, "+advice, "raise")
	case chosen > 1 && float64(taken) >= nearlyAll*float64(len(choices.points)):
		q.warn("the costs open %d sites, at all or nearly all of the places there are, "+advice, len(n.sites), "lower")
	}
}

func (q *question) warnOfCurve(rows []SweepRow) {
	short := 0
	for _, row := range rows {
		if row.Unserved > 0 {
			short++
		}
	}
	if short > 0 {
		q.warn("%d of the %d plans leave points beyond --max-distance %s unserved, and their costs leave those points out",
			short, len(rows), q.length(q.reach))
	}
}
